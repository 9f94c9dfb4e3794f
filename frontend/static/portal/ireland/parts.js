// What the Irish views share.
import { stepChart } from "../lib/chart.js";
import { money } from "../lib/decimal.js";
import { h } from "../lib/dom.js";
import { concerns, periods } from "../lib/offers.js";
import { DUBLIN, clock } from "../lib/time.js";
import { card, facts, inWords, table } from "../lib/ui.js";

/** @type {[name: "inc" | "dec", label: string, direction: Direction][]} */
export const CURVES = [
  ["inc", "Inc", "UP"],
  ["dec", "Dec", "DOWN"],
];
export const SOURCES = ["SIMPLE", "DAY_COMPLEX", "DEFAULT_COMPLEX"];
export const COSTS = {
  noLoadCost: "No-load cost",
  hotStartCost: "Hot start",
  warmStartCost: "Warm start",
  coldStartCost: "Cold start",
  shutdownCost: "Shutdown cost",
};

/** @type {(at: string | number, seconds?: boolean) => string} */
export const dublin = (at, seconds = false) => clock(at, { inZone: DUBLIN, seconds });

/** An amount that may be unknown.
 * @param {string | null} amount */
export const euro = (amount) =>
  amount === null ? "No amount" : `€${money(amount)}`.replace("€-", "−€");

/** The kinds of data that were used, each once.
 * @param {{source: string | null}[]} valuations */
export const sources = (valuations) =>
  [...new Set(valuations.map(({ source }) => (source ? inWords(source) : "No data")))].join(", ");

/** @param {Fields} action */
export const flagsOf = ({ soFlagged, nonMarginal }) =>
  [soFlagged && "SO", nonMarginal && "non-marginal"].filter(Boolean).join(", ");

/** What an acceptance's energy settles on, or fails to.
 * @param {Acceptance} acceptance */
export const settledOn = ({ settlement, unsettled }) => [
  ...settlement,
  ...unsettled.map(() => ({ source: null })),
];

/** A price reaches from its quantity towards zero.
 * @type {(data: {inc: PriceCurve | null, dec: PriceCurve | null}, grounds?: Ground[], marks?: [string, number][]) => HTMLElement} */
export function offerDataChart(data, grounds = [], marks = []) {
  const series = CURVES.map(([name, label, direction]) => {
    const levels = data[name]?.quantities.map(Number) ?? [];
    const treads = (data[name]?.prices ?? []).slice(0, levels.length).map((price, index) => ({
      from: levels[index] > 0 ? Math.max(levels[index - 1] ?? 0, 0) : levels[index],
      to: levels[index] < 0 ? Math.min(levels[index + 1] ?? 0, 0) : levels[index],
      price: Number(price),
      label: `${label} ${index + 1}: ${levels[index]} MW at ${money(price)}`,
      faulty: grounds.some(
        (ground) => concerns(ground, { direction }) && ground.step === index + 1,
      ),
    }));
    return { label, style: direction.toLowerCase(), treads };
  });
  return stepChart(series, { marks, yUnit: "Price" });
}

/** @type {(data: OfferData, grounds: Ground[]) => HTMLElement} */
export function offerDataPanels(data, grounds) {
  const rows = CURVES.flatMap(([name, label, direction]) =>
    data[name].quantities.map((quantity, index) => {
      /** @type {(column: string, text: string) => HTMLElement} */
      const cell = (column, text) => {
        const faulty = grounds.some(
          (g) => concerns(g, { direction }) && g.step === index + 1 && g.column === column,
        );
        return h("td.number", { class: faulty && "faulty" }, text);
      };
      return h(
        "tr",
        h("td", !index && label),
        h("td.number", index + 1),
        cell("QUANTITY", quantity),
        cell("PRICE", data[name].prices[index] ?? ""),
      );
    }),
  );
  const details = Object.fromEntries(
    Object.entries(COSTS).map(([name, label]) => [label, data[name]]),
  );
  details.Periods = data.fromPeriod && periods(/** @type {any} */ (data));
  return h(
    "div.columns",
    card(
      "Curves",
      facts(details),
      table(["Curve", "#Pair", "#MW", "#Price"], rows, { style: "dense" }),
    ),
    card("Chart", offerDataChart(data, grounds)),
  );
}
