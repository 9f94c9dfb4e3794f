// One automatic offer: why it was made, from what, and with which adjustments.
import { CURVE, DAY, GROUND, graphql } from "../lib/api.js";
import { periodCountdown } from "../lib/countdowns.js";
import { address, h, redraw } from "../lib/dom.js";
import { offerPanels } from "../lib/offer-panels.js";
import { linkTo, nameOf, remarks } from "../lib/offers.js";
import { firstOpenPeriod } from "../lib/real-time.js";
import { session } from "../lib/session.js";
import { dayInWords, moment } from "../lib/time.js";
import { action, card, facts, notice, page } from "../lib/ui.js";

const QUERY = `query ($id: ID!) {
  offer: sealedOffer(id: $id) {
    entity mode day product participant automatic reason pricesWithheld ranges { ${CURVE} origin }
    adjustments { ${GROUND} } copiedFrom { id day } review { reviewedBy reviewedAt }
  }
}`;

export const isLive = true;

/** @param {Route} route */
export default async function automaticOffer({ parts: [id], alive }) {
  /** @type {{offer: EffectiveOffer | null}} */
  const { offer } = await graphql(QUERY, { id });
  if (!offer?.automatic) return page("Not found", "You have no such automatic offer.");
  const { day } = await graphql(
    `query ($day: Date!) { day: dispatchDay(day: $day) { ${DAY} updateGateMinutes } }`,
    {
      day: offer.day,
    },
  );
  const subject = { ...offer, kind: offer.product };
  const { element, showPlace } = await offerPanels(
    { basis: "LEVEL", curves: offer.ranges },
    day,
    subject,
  );
  const outcome = h("div.outcome");
  const review = () =>
    graphql("mutation ($id: ID!) { reviewAutomaticOffer(id: $id) { id } }", { id }).then(redraw);
  const mine = session.me.memberships.some(({ participant }) => participant === offer.participant);
  const { copiedFrom: source, review: seen } = offer;
  const mayUpdate = offer.product === "ENERGY" && firstOpenPeriod(day) <= day.periodCount;
  return [
    page(
      `Automatic offer for ${nameOf(subject)}`,
      dayInWords(offer.day),
      mayUpdate && periodCountdown(day, alive, redraw),
      !seen && mine && action("Mark as reviewed", review, outcome, "primary"),
      h("a.button", { href: linkTo("history", subject) }, "History"),
    ),
    outcome,
    notice(
      "",
      mayUpdate
        ? [
            "If you do nothing, it counts as your own for the whole day. Periods that are still open can be updated from the ",
            h("a", { href: address(`/board/${offer.day}`, { find: offer.entity }) }, "day board"),
            ".",
          ]
        : "It counts as your own, and can no longer be changed.",
    ),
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
