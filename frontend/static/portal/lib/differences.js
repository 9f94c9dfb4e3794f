// What differs between two offers of either market, to work with and to show.
import { curveAt, headings } from "./curves.js";
import { canonical, money } from "./decimal.js";
import { h } from "./dom.js";
import { DIRECTIONS, SIDES, periods } from "./offers.js";
import { periodTimes } from "./time.js";
import { notice, table } from "./ui.js";

const MOST_DIFFERENCES = 60;
export const COSTS = {
  noLoadCost: "No-load cost",
  hotStartCost: "Hot start",
  warmStartCost: "Warm start",
  coldStartCost: "Cold start",
  shutdownCost: "Shutdown cost",
};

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
function differingSteps(before, after, day) {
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
  if (!runs.length) return null;
  const withParts = runs.some(({ was, is }) => [...was, ...is].some((step) => step[2]));
  const rows = runs.slice(0, MOST_DIFFERENCES).flatMap((run) =>
    Array.from({ length: Math.max(run.was.length, run.is.length) }, (_, index) => index)
      .filter((index) => String(run.was[index]) !== String(run.is[index]))
      .map((index, row) => [
        !row && (day.sides ?? SIDES)[run.direction],
        !row &&
          h(
            "span.whole",
            periods(run),
            " ",
            h("span.quiet", periodTimes(day, run.fromPeriod, run.toPeriod)),
          ),
        index + 1,
        ...(withParts ? [0, 1, 2] : [0, 1]).map((column) =>
          replaced(run.was[index]?.[column], run.is[index]?.[column]),
        ),
      ]),
  );
  const rest = runs.length - MOST_DIFFERENCES;
  return [
    h("p.quiet", inShort(runs)),
    table(headings(withParts, day.currency), rows, { style: "dense", tall: true }),
    rest > 0 && notice("warn", `${rest} more curves differ.`),
  ];
}

/** Whether they differ in that period and direction.
 * @type {(one: Curve[], other: Curve[], direction: Direction, period: number) => boolean} */
export const differAt = (one, other, direction, period) =>
  !sameSteps(curveAt(one, direction, period), curveAt(other, direction, period));

/** The directions and periods in which two offers differ.
 * @type {(one: Curve[], other: Curve[], day: Day) => [Direction, number][]} */
export const differences = (one, other, day) =>
  DIRECTIONS.flatMap((direction) =>
    Array.from(
      { length: day.periodCount },
      (_, index) => /** @type {[Direction, number]} */ ([direction, index + 1]),
    ),
  ).filter((slot) => differAt(one, other, ...slot));

/** The names of the Irish costs that differ.
 * @type {(one: Content, other: Content) => string[]} */
export const differingCosts = (one, other) =>
  Object.keys(COSTS).filter(
    (name) => canonical(one.details?.[name] ?? "") !== canonical(other.details?.[name] ?? ""),
  );

/** @type {(one: Content, other: Content, day: Day) => boolean} */
export const isAlike = (one, other, day) =>
  !differences(one.levels, other.levels, day).length && !differingCosts(one, other).length;

/** @type {(before: Content, after: Content, day: Day) => Child} */
export function difference(before, after, day) {
  if (isAlike(before, after, day)) return notice("", "There is no difference.");
  const costs = differingCosts(before, after).map((name) => [
    COSTS[/** @type {keyof COSTS} */ (name)],
    replaced(before.details?.[name], after.details?.[name]),
  ]);
  return [
    differingSteps(before.levels, after.levels, day),
    costs.length > 0 && table(["Cost", `#${day.currency}`], costs, { style: "dense" }),
  ];
}

/** @type {(was?: string, is?: string) => Child} */
const replaced = (was, is) => (was === is ? is : [was && h("del", was), " ", is && h("ins", is)]);

/** How far prices move, so that a long table need not be read to see a slip. For the eye only.
 * @type {(runs: Fields[]) => string} */
function inShort(runs) {
  /** @type {[string[] | undefined, string[] | undefined][]} */
  const pairs = runs.flatMap(({ was, is }) =>
    Array.from(
      { length: Math.max(was.length, is.length) },
      (_, index) => /** @type {any} */ ([was[index], is[index]]),
    ),
  );
  const moves = pairs.flatMap(([was, is]) =>
    was && is && was[1] !== is[1] ? Number(is[1]) - Number(was[1]) : [],
  );
  const ends = new Set(
    [Math.min(...moves), Math.max(...moves)].map(
      (by) => `${by < 0 ? "−" : "+"}${Math.abs(by).toFixed(2)}`,
    ),
  );
  return [
    moves.length > 0 && `Prices move by ${[...ends].join(" to ")}.`,
    pairs.some(([was, is]) => was && is && (was[0] !== is[0] || was[2] !== is[2])) && "MW change.",
    pairs.some(([was]) => !was) && "Steps are added.",
    pairs.some(([, is]) => !is) && "Steps are removed.",
  ]
    .filter(Boolean)
    .join(" ");
}
