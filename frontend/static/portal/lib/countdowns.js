// The time that is left until a gate, by the server's clock. Each follows changes made to its day.
import { h, repeat } from "./dom.js";
import { periods } from "./offers.js";
import { firstOpenPeriod } from "./real-time.js";
import { clock, duration, moment, now } from "./time.js";

const MINUTE = 60_000;

/** @typedef {{figure: string, caption: string, isSoon?: boolean, phase?: unknown}} Face */

/** `onChange` is called when the phase changes.
 * @type {(alive: AbortSignal, read: () => Face, onChange?: () => unknown) => HTMLElement} */
function timer(alive, read, onChange) {
  const [figure, caption] = [h("strong", { role: "timer" }), h("span")];
  const element = h("div.gate", figure, caption);
  let last = read().phase;
  const tick = () => {
    const face = read();
    [figure.textContent, caption.textContent] = [face.figure, face.caption];
    element.classList.toggle("soon", Boolean(face.isSoon));
    if (last !== (last = face.phase)) onChange?.();
  };
  tick();
  repeat(alive, 250, tick);
  return element;
}

/** @type {(closes: number, what: string, inZone?: string) => Face} */
function facing(closes, what, inZone) {
  const [left, when] = [closes - now(), moment(closes, { inZone })];
  // A second's grace, so that the server agrees that the phase has changed.
  const phase = left > -1000;
  return left > 0
    ? {
        figure: duration(left),
        caption: `until ${what}, ${when}`,
        isSoon: left < 15 * MINUTE,
        phase,
      }
    : { figure: "Gate closed", caption: when, phase };
}

/** To the opening or the deadline of a Dispatch Day.
 * @type {(day: DispatchDay, alive: AbortSignal, onChange?: () => unknown) => HTMLElement} */
export const countdown = (day, alive, onChange) =>
  timer(
    alive,
    () =>
      now() < Date.parse(day.gateOpensAt) + 1000
        ? { figure: "Not open yet", caption: `The gate opens ${moment(day.gateOpensAt)}` }
        : facing(Date.parse(day.gateClosesAt), "the gate closes"),
    onChange,
  );

/** @type {(at: string, inZone: string, alive: AbortSignal, onChange?: () => unknown) => HTMLElement} */
export const countdownTo = (at, inZone, alive, onChange) =>
  timer(alive, () => facing(Date.parse(at), "its gate closes", inZone), onChange);

/** @type {(day: TradingDay, alive: AbortSignal) => HTMLElement} */
export const firstClosureCountdown = (day, alive) =>
  timer(alive, () => {
    const face = facing(Date.parse(day.gateClosure1), "Gate Closure 1", day.zone);
    return now() < Date.parse(day.gateClosure1) ? face : { ...face, figure: "GC1 passed" };
  });

/** To the next period's gate: that of Greek updates, or the Irish GC2.
 * @type {(day: GatedDay, alive: AbortSignal, onChange?: () => unknown) => HTMLElement} */
export function periodCountdown(day, alive, onChange) {
  const read = () => {
    const first = firstOpenPeriod(day);
    if (first > day.periodCount)
      return { figure: "Gates closed", caption: "No period is open any more.", phase: first };
    const minutes = (first - 1) * day.periodMinutes - day.updateGateMinutes;
    const gate = Date.parse(day.startsAt) + minutes * MINUTE;
    const open = periods({ fromPeriod: first, toPeriod: day.periodCount });
    const caption = day.zone
      ? `until GC2 of period ${first}, ${moment(gate, { inZone: day.zone })}`
      : `Open for updates: ${open}. Period ${first} closes at ${clock(gate)}.`;
    return {
      figure: duration(gate - now()),
      caption,
      isSoon: gate - now() < 2 * MINUTE,
      phase: first,
    };
  };
  return timer(alive, read, onChange);
}
