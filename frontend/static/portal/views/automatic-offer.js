// One automatic offer: why it was made, from what, and with which adjustments.
import { CURVE, DAY, GROUND, graphql } from "../lib/api.js";
import { offerPanels } from "../lib/curves.js";
import { h, redraw } from "../lib/dom.js";
import { linkTo, nameOf, remarks } from "../lib/offers.js";
import { session } from "../lib/session.js";
import { dayInWords, moment } from "../lib/time.js";
import { action, card, facts, notice, page } from "../lib/ui.js";

const QUERY = `query ($id: ID!) {
  offer: sealedOffer(id: $id) {
    entity mode day product participant automatic reason pricesWithheld ranges { ${CURVE} }
    adjustments { ${GROUND} } copiedFrom { id day } review { reviewedBy reviewedAt }
  }
}`;

/** @param {Route} route */
export default async function automaticOffer({ parts: [id] }) {
  /** @type {{offer: EffectiveOffer | null}} */
  const { offer } = await graphql(QUERY, { id });
  if (!offer?.automatic) return page("Not found", "You have no such automatic offer.");
  const { day } = await graphql(`query ($day: Date!) { day: dispatchDay(day: $day) { ${DAY} } }`, {
    day: offer.day,
  });
  const subject = { ...offer, kind: offer.product };
  const { element, showPlace } = offerPanels(
    { basis: "LEVEL", curves: offer.ranges },
    day,
    subject,
  );
  const outcome = h("div.outcome");
  const review = () =>
    graphql("mutation ($id: ID!) { reviewAutomaticOffer(id: $id) { id } }", { id }).then(redraw);
  const mine = session.me.memberships.some(({ participant }) => participant === offer.participant);
  const { copiedFrom: source, review: seen } = offer;
  return [
    page(
      `Automatic offer for ${nameOf(subject)}`,
      dayInWords(offer.day),
      !seen && mine && action("Mark as reviewed", review, outcome, "primary"),
      h("a.button", { href: linkTo("history", subject) }, "History"),
    ),
    outcome,
    seen && notice("good", `Reviewed by ${seen.reviewedBy}, ${moment(seen.reviewedAt)}.`),
    h(
      "div.card",
      facts({
        Why: offer.reason,
        "Prices from":
          source && h("a", { href: `/submissions/${source.id}` }, `The offer for ${source.day}`),
      }),
    ),
    offer.pricesWithheld
      ? notice("", "Its prices are those of the entity's former owner, so they are not shown.")
      : [
          card(
            "Adjustments",
            remarks(offer.adjustments, "warn", showPlace) || h("p.quiet", "None were needed."),
          ),
          element,
        ],
  ];
}
