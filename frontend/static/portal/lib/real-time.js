// After the seal: which periods still take updates, and declarations on the screen.
import { h } from "./dom.js";
import { periods } from "./offers.js";
import { now, periodTimes } from "./time.js";
import { card, facts, table } from "./ui.js";

const MINUTE = 60_000;

export const today = () =>
  new Date(now()).toLocaleDateString("sv", { timeZone: "Europe/Brussels" });

/** Below 1 before the day, and beyond its last after it.
 * @type {(day: Day, at: number) => number} */
const periodAt = (day, at) =>
  Math.floor((at - Date.parse(day.startsAt)) / (day.periodMinutes * MINUTE)) + 1;

/** @param {Day} day */
export const currentPeriod = (day) => Math.max(periodAt(day, now()), 1);

/** @param {GatedDay} day */
export const firstOpenPeriod = (day) =>
  Math.max(periodAt(day, now() + day.updateGateMinutes * MINUTE) + 1, 1);

/** @type {(declaration: Declaration, day?: Day) => HTMLElement} */
export function declarationPanel({ reason, ranges }, day) {
  const rows = ranges.map((range) => [
    [
      periods(range),
      " ",
      day && h("span.quiet", periodTimes(day, range.fromPeriod, range.toPeriod)),
    ],
    range.unavailableMw,
  ]);
  return card(
    "Declaration",
    facts({ Reason: reason }),
    table(["Periods", "#MW not available"], rows),
  );
}
