// What the Irish views share.
import { graphql, save } from "../lib/api.js";
import { stepChart } from "../lib/chart.js";
import { euros, money } from "../lib/decimal.js";
import { COSTS } from "../lib/differences.js";
import { h } from "../lib/dom.js";
import { concerns, periods } from "../lib/offers.js";
import { DUBLIN, clock } from "../lib/time.js";
import { action, card, facts, inWords, table } from "../lib/ui.js";

/** @type {[name: "inc" | "dec", label: string, direction: Direction][]} */
export const CURVES = [
  ["inc", "Inc", "UP"],
  ["dec", "Dec", "DOWN"],
];
export const SOURCES = ["SIMPLE", "DAY_COMPLEX", "DEFAULT_COMPLEX"];

/** A day that the shared parts show in Irish terms.
 * @type {<T>(day: T, currency?: string) => T & Pick<Day, "zone" | "sides" | "currency">} */
export const inIrishTerms = (day, currency = "EUR") => ({
  ...day,
  zone: DUBLIN,
  sides: { UP: "Inc", DOWN: "Dec" },
  currency,
});

/** Its costs, and its curves over these periods.
 * @type {(data: OfferData | null | undefined, span: Span) => Required<Content>} */
export const contentOf = (data, { fromPeriod, toPeriod }) => ({
  levels: data
    ? CURVES.map(([name, , direction]) => ({
        ...data[name],
        indivisible: [],
        direction,
        fromPeriod,
        toPeriod,
      }))
    : [],
  details: Object.fromEntries(Object.keys(COSTS).map((name) => [name, data?.[name] ?? ""])),
});

/** The periods of simple data, or else the whole day.
 * @type {(data: OfferData | null | undefined, day: Day) => Span} */
export const spanOf = (data, day) => ({
  fromPeriod: data?.fromPeriod ?? 1,
  toPeriod: data?.toPeriod ?? day.periodCount,
});

/** @param {() => string} day */
export function downloads(day) {
  const outcome = h("div.outcome");
  const buttons = ["XLSX", "CSV"].map((format) => {
    const query = `query ($day: Date!) { file: exportedOfferData(day: $day, format: ${format}) { name content } }`;
    return action(
      format,
      async () => save((await graphql(query, { day: day() })).file),
      outcome,
      "small",
    );
  });
  return [h("div.row", "The Irish data in force, to edit and upload:", buttons), outcome];
}

/** @type {(at: string | number, seconds?: boolean) => string} */
export const dublin = (at, seconds = false) => clock(at, { inZone: DUBLIN, seconds });

/** Lifting a cap, or leaving the grid, names no level.
 * @param {Pick<Instruction, "code" | "targetMw">} order */
export const targetOf = ({ code, targetMw }) =>
  /LCLO|CRLO|DESY/.test(code) ? null : Number(targetMw);

/** An amount that may be unknown.
 * @param {string | null} amount */
export const euro = (amount) => (amount === null ? "No amount" : euros(amount));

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
