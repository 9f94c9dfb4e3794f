// Greek curves on the screen: as a chart, as a table, and as the difference of two offers.
import { stepChart } from "./chart.js";
import { canonical, money } from "./decimal.js";
import { fill, h } from "./dom.js";
import { DIRECTIONS, SIDES, concerns, periods } from "./offers.js";
import { periodTimes } from "./time.js";
import { card, field, notice, select, table } from "./ui.js";

const MOST_DIFFERENCES = 60;

/** @param {boolean} withParts */
const headings = (withParts) => [
  "Direction",
  "Periods",
  "#Step",
  "#MW",
  "#Price (€)",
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
    label: `Step ${index + 1}: ${curve.quantities[index]} MW at €${money(price)}`,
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
  return stepChart(series, { marks, yUnit: kind === "ENERGY" ? "€/MWh" : "€/MW" });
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

/** The chart and the table side by side. `showPlace` turns both to a remark's place.
 * @param {SentOffer} offer
 * @param {Day} day
 * @param {{kind: string, grounds?: Ground[], registration?: Registration}} about */
export function offerPanels(offer, day, about) {
  const [picture, cells] = [h("div"), h("div")];
  const all = Array.from({ length: day.periodCount }, (_, index) => index + 1);
  const choices = Object.fromEntries(all.map((p) => [p, `${p} · ${periodTimes(day, p, p)}`]));
  const draw = (/** @type {number} */ period) => {
    chooser.value = String(period);
    fill(picture, offerChart(offer, { ...about, period }));
  };
  const chooser = select(choices, null, (period) => draw(Number(period)));
  /** @param {{fromPeriod: number | null} | undefined} place */
  const showPlace = (place) => draw(Math.min(Math.max(place?.fromPeriod ?? 1, 1), day.periodCount));
  showPlace(about.grounds?.find((ground) => ground.step) ?? offer.curves[0]);
  fill(cells, curveTable(offer.curves, about.grounds));
  const basis =
    offer.basis === "CUMULATIVE" && about.kind === "ENERGY" ? " (downward MW are cumulative)" : "";
  const element = h(
    "div.columns",
    card(`Curves${basis}`, cells),
    card("Chart", h("div.row", field("Period", chooser)), picture),
  );
  return { element, showPlace };
}

/** The parts of curves that lie in the periods for which `keeps` holds.
 * @type {(curves: Curve[], keeps: (curve: Curve, period: number) => unknown) => Curve[]} */
export const cutTo = (curves, keeps) =>
  curves.flatMap((curve) => {
    /** @type {Curve[]} */
    const parts = [];
    for (let period = curve.fromPeriod; period <= curve.toPeriod; period += 1) {
      if (!keeps(curve, period)) continue;
      const last = parts.at(-1);
      if (last?.toPeriod === period - 1) last.toPeriod = period;
      else parts.push({ ...curve, fromPeriod: period, toPeriod: period });
    }
    return parts;
  });

/** @type {(one: Curve | undefined, other: Curve | undefined) => boolean} */
export const sameSteps = (one, other) => String(stepsOf(one)) === String(stepsOf(other));

/** @param {Curve | undefined} curve */
const stepsOf = (curve) =>
  curve?.quantities.map((mw, index) => {
    const part = canonical(curve.indivisible[index] ?? "0");
    return [canonical(mw), money(canonical(curve.prices[index] ?? "0")), part === "0" ? "" : part];
  }) ?? [];

/** Only the steps that differ, with neighbouring periods joined. Both offers are in levels.
 * @type {(before: Curve[], after: Curve[], day: Day) => Child} */
export function difference(before, after, day) {
  const runs = [];
  for (const direction of DIRECTIONS) {
    let last = /** @type {Fields | null} */ (null);
    for (let period = 1; period <= day.periodCount; period += 1) {
      const [was, is] = [before, after].map((curves) =>
        stepsOf(curveAt(curves, direction, period)),
      );
      const signature = JSON.stringify([was, is]);
      if (String(was) === String(is)) last = null;
      else if (last?.signature === signature) last.toPeriod = period;
      else
        runs.push((last = { direction, fromPeriod: period, toPeriod: period, was, is, signature }));
    }
  }
  if (!runs.length) return notice("", "There is no difference.");
  const withParts = runs.some(({ was, is }) => [...was, ...is].some((step) => step[2]));
  const rows = runs.slice(0, MOST_DIFFERENCES).flatMap((run) =>
    Array.from({ length: Math.max(run.was.length, run.is.length) }, (_, index) => index)
      .filter((index) => String(run.was[index]) !== String(run.is[index]))
      .map((index, row) => [
        !row && SIDES[run.direction],
        !row &&
          h(
            "span.whole",
            periods(run),
            " ",
            h("span.quiet", periodTimes(day, run.fromPeriod, run.toPeriod)),
          ),
        index + 1,
        ...(withParts ? [0, 1, 2] : [0, 1]).map((column) => {
          const [was, is] = [run.was[index]?.[column], run.is[index]?.[column]];
          return was === is ? is : [was && h("del", was), " ", is && h("ins", is)];
        }),
      ]),
  );
  const rest = runs.length - MOST_DIFFERENCES;
  return [
    table(headings(withParts), rows, { style: "dense", tall: true }),
    rest > 0 && notice("warn", `${rest} more curves differ.`),
  ];
}
