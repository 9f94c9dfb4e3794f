// A Greek offer that can only be read: its whole day as a grid, beside its charts.
import { CURVE, graphql } from "./api.js";
import { curveTable, offerChart, pricesChart } from "./curves.js";
import { dayGrid, fitsTheDay } from "./day-grid.js";
import { fill, h } from "./dom.js";
import { productOf } from "./offers.js";
import { asTyped } from "./steps.js";
import { addDays, periodTimes } from "./time.js";
import { card } from "./ui.js";

const DAY_BEFORE = `query ($entity: String!, $mode: String, $product: Product!, $day: Date!, $before: Date!) {
  offer: effectiveOffer(entity: $entity, mode: $mode, product: $product, day: $before) { ranges(onDay: $day) { ${CURVE} } }
}`;

/** `showPlace` turns to a remark's place.
 * @param {SentOffer} offer
 * @param {Day} day
 * @param {Subject & {grounds?: Ground[], warnings?: Ground[], registration?: Registration}} about */
export async function offerPanels(
  offer,
  day,
  { entity, mode, kind, grounds = [], warnings = [], registration },
) {
  const product = productOf(kind);
  const variables = { entity, mode, product, day: day.day, before: addDays(day.day, -1) };
  // It is only a backdrop, and a rejected offer may name what has no day before.
  const before = await graphql(DAY_BEFORE, variables).catch(() => null);
  const earlier = { earlier: before?.offer?.ranges ?? [], earlierName: "the day before" };
  const charts = h("div.card");
  const turnTo = (/** @type {number} */ period) => {
    const about = { kind: product, period, grounds, registration, ...earlier };
    fill(
      charts,
      h("h2", "Prices over the day"),
      pricesChart(offer.curves, day, about),
      h("h2", `Period ${period} `, h("span.quiet", periodTimes(day, period, period))),
      offerChart(offer, about),
    );
  };
  const curves = offer.curves.map((curve) => ({ ...asTyped(curve), origin: curve.origin }));
  const grid = dayGrid(
    day,
    () => ({ curves, grounds, warnings, firstPeriod: 1, withParts: false }),
    turnTo,
  );
  grid.draw();
  const first = (grounds.find(({ step }) => step) ?? offer.curves[0])?.fromPeriod ?? 1;
  turnTo(Math.min(Math.max(first, 1), day.periodCount));
  const ranges = h("div");
  const ontoggle = () => fill(ranges, curveTable(offer.curves, grounds));
  const isCumulative = offer.basis === "CUMULATIVE" && product === "ENERGY";
  const element = h(
    "div.whole-day",
    card(
      `Curves${isCumulative ? " (downward MW are cumulative)" : ""}`,
      grid.element,
      h("details", { ontoggle, open: !fitsTheDay(curves, day) }, h("summary", "As ranges"), ranges),
    ),
    charts,
  );
  return { element, showPlace: grid.focusOn };
}
