// After the seal: which periods still take updates, and declarations on the screen.
import { h, repeat } from "./dom.js";
import { periods } from "./offers.js";
import { clock, duration, now, periodTimes } from "./time.js";
import { card, facts, table } from "./ui.js";

const MINUTE = 60_000;
const SOON_MS = 2 * MINUTE;

export const today = () =>
  new Date(now()).toLocaleDateString("sv", { timeZone: "Europe/Brussels" });

/** Below 1 before the day, and beyond its last after it.
 * @type {(day: Day, at: number) => number} */
const periodAt = (day, at) =>
  Math.floor((at - Date.parse(day.startsAt)) / (day.periodMinutes * MINUTE)) + 1;

/** @param {Day} day */
export const currentPeriod = (day) => Math.max(periodAt(day, now()), 1);

/** @param {DispatchDay} day */
export const firstOpenPeriod = (day) =>
  Math.max(periodAt(day, now() + day.updateGateMinutes * MINUTE) + 1, 1);

/** Counts down to the next period's gate, and calls `onChange` as each passes.
 * @type {(day: DispatchDay, alive: AbortSignal, onChange: () => unknown) => HTMLElement} */
export function periodCountdown(day, alive, onChange) {
  const [figure, caption] = [h("strong", { role: "timer" }), h("span")];
  const element = h("div.gate", figure, caption);
  let last = firstOpenPeriod(day);
  const tick = () => {
    const first = firstOpenPeriod(day);
    const minutes = (first - 1) * day.periodMinutes - day.updateGateMinutes;
    const gate = Date.parse(day.startsAt) + minutes * MINUTE;
    const open = periods({ fromPeriod: first, toPeriod: day.periodCount });
    [figure.textContent, caption.textContent] =
      first > day.periodCount
        ? ["Gates closed", "No period takes an update any more."]
        : [
            duration(gate - now()),
            `Open for updates: ${open}. Period ${first} closes at ${clock(gate)}.`,
          ];
    element.classList.toggle("soon", first <= day.periodCount && gate - now() < SOON_MS);
    if (last !== (last = first)) onChange();
  };
  tick();
  repeat(alive, 250, tick);
  return element;
}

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
