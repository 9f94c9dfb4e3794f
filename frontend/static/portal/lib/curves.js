// Greek curves on the screen: as charts, and as a table.
import { dayChart, stepChart } from "./chart.js";
import { euros, money } from "./decimal.js";
import { h } from "./dom.js";
import { DIRECTIONS, SIDES, concerns, periods } from "./offers.js";
import { inWords, table } from "./ui.js";

/** @type {Record<string, string>} */
const ORIGINS = { PREVIOUS_DAY: "Copied from the day before", PRICE_LIMIT: "At the price limits" };

/** @param {string} kind */
const unitOf = (kind) => (kind === "ENERGY" ? "€/MWh" : "€/MW");

/** @param {boolean} withParts */
export const headings = (withParts, currency = "€") => [
  "Direction",
  "Periods",
  "#Step",
  "#MW",
  `#Price (${currency})`,
  ...(withParts ? ["#Indivisible MW"] : []),
];

/** @type {(curves: Curve[], direction: Direction, period: number) => Curve | undefined} */
export const curveAt = (curves, direction, period) =>
  curves.find((c) => c.direction === direction && c.fromPeriod <= period && period <= c.toPeriod);

/** @type {(curve: Curve | undefined, kind: string, basis: string, grounds: Ground[]) => Tread[]} */
function treads(curve, kind, basis, grounds) {
  if (!curve) return [];
  const typed = curve.quantities.map(Number);
  const total = typed[typed.length - 1];
  let edges = [0, ...typed];
  if (kind === "ENERGY" && curve.direction === "DOWN") {
    edges = basis === "LEVEL" ? [...typed, 0] : edges.map((reduction) => total - reduction);
  }
  return curve.prices.slice(0, typed.length).map((price, index) => ({
    from: edges[index],
    to: edges[index + 1],
    price: Number(price),
    label: `Step ${index + 1}: ${curve.quantities[index]} MW at ${euros(price)}`,
    faulty: grounds.some((ground) => concerns(ground, curve) && ground.step === index + 1),
  }));
}

/**
 * Both directions at one period, beside an earlier offer's if there is one.
 * @param {SentOffer} offer
 * @param {{kind: string, period: number, grounds?: Ground[], earlier?: Curve[], earlierName?: string, registration?: Registration}} about
 */
export function offerChart(
  { basis, curves },
  { kind, period, grounds = [], earlier = [], earlierName = "", registration },
) {
  /** @type {[string, number][]} */
  const marks = [];
  if (registration && kind === "ENERGY") {
    const { capacityMw, technicalMinimumMw } = registration.characteristics;
    marks.push([`Capacity ${capacityMw}`, Number(capacityMw)]);
    if (technicalMinimumMw)
      marks.push([`Technical minimum ${technicalMinimumMw}`, Number(technicalMinimumMw)]);
  }
  for (const { product, direction, mw } of registration?.characteristics.maxContributions ?? []) {
    if (product === kind) marks.push([`${SIDES[direction]} maximum ${mw}`, Number(mw)]);
  }
  const series = DIRECTIONS.flatMap((direction) => [
    {
      label: SIDES[direction],
      style: direction.toLowerCase(),
      treads: treads(curveAt(curves, direction, period), kind, basis, grounds),
    },
    {
      label: earlierName,
      style: `${direction.toLowerCase()} earlier`,
      treads: treads(curveAt(earlier, direction, period), kind, "LEVEL", []),
    },
  ]);
  return stepChart(series, { marks, yUnit: unitOf(kind) });
}

/** Each step's price over the day, before the first and last step of an earlier offer.
 * @param {Curve[]} curves
 * @param {Day} day
 * @param {{kind: string, period: number, grounds?: Ground[], earlier?: Curve[], earlierName?: string}} about */
export function pricesChart(
  curves,
  day,
  { kind, period, grounds = [], earlier = [], earlierName = "" },
) {
  const lines = DIRECTIONS.flatMap((direction) => {
    const [before, now] = [earlier, curves].map((all) =>
      Array.from({ length: day.periodCount }, (_, n) => curveAt(all, direction, n + 1)?.prices),
    );
    /** @type {(all: typeof now, step: number, name: string, more?: string) => Parameters<typeof dayChart>[0][0]} */
    const line = (all, step, name, more = "") => ({
      name,
      style: direction.toLowerCase() + more,
      prices: all.map((prices) => (prices?.at(step) ? Number(prices.at(step)) : undefined)),
    });
    const steps = Math.max(0, ...now.map((prices) => prices?.length ?? 0));
    return [
      ...Array.from({ length: steps }, (_, step) => line(now, step, SIDES[direction])),
      ...(before.some(Boolean) ? [0, -1] : []).map((step) =>
        line(before, step, earlierName, " earlier"),
      ),
    ];
  });
  const shades = [
    ...curves.flatMap(({ origin = "SUBMITTED", ...curve }) =>
      origin === "SUBMITTED"
        ? []
        : { ...curve, style: origin.toLowerCase(), name: ORIGINS[origin] ?? inWords(origin) },
    ),
    ...grounds.flatMap(({ fromPeriod, toPeriod }) =>
      fromPeriod && toPeriod ? { fromPeriod, toPeriod, style: "breach", name: "Faulty" } : [],
    ),
  ];
  return dayChart(lines, shades, day, { unit: unitOf(kind), period });
}

/** @type {(curves: Curve[], grounds?: Ground[]) => HTMLElement} */
export function curveTable(curves, grounds = []) {
  const withParts = curves.some((curve) => curve.indivisible.length);
  const rows = curves.flatMap((curve) => {
    const own = grounds.filter((ground) => concerns(ground, curve));
    const length = Math.max(curve.quantities.length, curve.prices.length, 1);
    return Array.from({ length }, (_, index) => {
      /** @type {(column: string, text?: string) => HTMLElement} */
      const cell = (column, text) => {
        const fault = own.find((ground) => ground.step === index + 1 && ground.column === column);
        return h("td.number", { class: fault && "faulty", title: fault?.message }, text);
      };
      return h(
        "tr",
        { class: !index && "first" },
        h("td", !index && SIDES[curve.direction]),
        h(
          "td",
          { class: !index && own.some((ground) => !ground.step) && "faulty" },
          !index && periods(curve),
        ),
        h("td.number", index + 1),
        cell("QUANTITY", curve.quantities[index]),
        cell("PRICE", curve.prices[index] && money(curve.prices[index])),
        withParts && cell("INDIVISIBLE", curve.indivisible[index]),
      );
    });
  });
  return table(headings(withParts), rows, {
    style: "dense",
    tall: true,
    empty: "It has no curves.",
  });
}
