// What the gate did in the participant's place: automatic offers, and breaches.
import { DAY, PAGE, graphql } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { nameOf } from "../lib/offers.js";
import { firstOpenPeriod, today } from "../lib/real-time.js";
import { addDays } from "../lib/time.js";
import { badge, field, filters, page, paged, select, table } from "../lib/ui.js";

/** @param {string} list */
const listOf = (list) => `query ($filter: SealedOfferFilter, $after: String) {
  list: ${list}(filter: $filter, after: $after) { ${PAGE} edges { node {
    id entity mode day product reason review { reviewedBy } breaches { place message }
  } } }
}`;

const DAYS = `query ($today: Date!, $next: Date!) { today: dispatchDay(day: $today) { ...gates } next: dispatchDay(day: $next) { ...gates } }
fragment gates on DispatchDay { ${DAY} updateGateMinutes }`;

export const isLive = true;

/** @param {Route} route */
export default async function automaticOffers({ query }) {
  const [entity, day, seen] = ["entity", "day", "reviewed"].map(
    (name) => query.get(name)?.trim() || null,
  );
  /** @type {DispatchDay[]} */
  const days = Object.values(await graphql(DAYS, { today: today(), next: addDays(today(), 1) }));
  /** @param {EffectiveOffer} offer */
  function outlook(offer) {
    const own = offer.product === "ENERGY" && days.find((one) => one.day === offer.day);
    return own && firstOpenPeriod(own) <= own.periodCount
      ? h("strong", `It counts. Periods from ${firstOpenPeriod(own)} on can still be updated.`)
      : h("span.quiet", "It counts, for good.");
  }
  const name = (/** @type {EffectiveOffer} */ offer) => nameOf({ ...offer, kind: offer.product });
  /** @param {EffectiveOffer} offer */
  const automatic = (offer) => [
    h("a.whole", { href: `/automatic/${offer.id}` }, name(offer)),
    h("span.whole", offer.day),
    offer.reason,
    outlook(offer),
    offer.review ? badge("REVIEWED", "good") : badge("TO_REVIEW", "warn"),
  ];
  /** @param {EffectiveOffer} offer */
  const breach = (offer) => [
    h("a.whole", { href: `/board/${offer.day}` }, name(offer)),
    h("span.whole", offer.day),
    offer.breaches[0].message,
    offer.breaches.map(({ place }) => place).join("; "),
  ];
  const [offers, breaches] = await Promise.all([
    paged(
      listOf("automaticOffers"),
      { filter: { entity, day, reviewed: seen && seen === "yes" } },
      (rows) =>
        table(["Offer", "Day", "Why", "If you do nothing", "Review"], rows.map(automatic), {
          empty: "No automatic offers.",
        }),
    ),
    paged(listOf("breaches"), { filter: { entity, day } }, (rows) =>
      table(["Offer", "Day", "Why", "Where"], rows.map(breach), { empty: "No breaches." }),
    ),
  ]);
  return [
    page("Automatic offers", "The gate made these, and they count as your own."),
    filters(
      field("Entity", h("input", { name: "entity", value: entity })),
      field("Day", h("input", { name: "day", type: "date", value: day })),
      field(
        "Review",
        select({ "": "Any", no: "To review", yes: "Reviewed" }, seen, null, { name: "reviewed" }),
      ),
    ),
    offers,
    h("h2", "Breaches"),
    breaches,
  ];
}
