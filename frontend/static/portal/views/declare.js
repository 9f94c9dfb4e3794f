// Declare a mode unavailable. It opens filled in for a trip: all of it, from now to the day's end.
import { GROUND, graphql, newKey, submitOnce } from "../lib/api.js";
import { readNumber } from "../lib/decimal.js";
import { fill, h } from "../lib/dom.js";
import { nameOf, remarks } from "../lib/offers.js";
import { currentPeriod } from "../lib/real-time.js";
import { dayInWords, periodTimes } from "../lib/time.js";
import { action, dialog, field, form, select } from "../lib/ui.js";

const CHECK = `query ($input: NonAvailabilityInput!) {
  verdict: checkNonAvailability(input: $input) { grounds { ${GROUND} } }
}`;
const DECLARE = `mutation ($input: NonAvailabilityInput!, $key: String!) {
  verdict: declareNonAvailability(input: $input, idempotencyKey: $key) { id grounds { ${GROUND} } }
}`;

/** @type {(registration: Registration, day: Day, alive: AbortSignal, done: (id: string) => unknown) => void} */
export function declare({ entity, mode, characteristics: { capacityMw } }, day, alive, done) {
  const outcome = h("div.outcome");
  const first = currentPeriod(day);
  const left = Array.from({ length: day.periodCount - first + 1 }, (_, index) => first + index);
  const choices = Object.fromEntries(left.map((p) => [p, `${p} · ${periodTimes(day, p, p)}`]));
  const [from, to] = [first, day.periodCount].map((period) => select(choices, String(period)));
  const mw = h("input.short", { inputmode: "decimal", value: capacityMw });
  const reason = h("input", { maxlength: 500, size: 40, autofocus: true });
  // The same declaration, sent again after a lost answer, keeps its key.
  const keys = new Map();

  async function send() {
    const unavailableMw = readNumber(mw.value);
    if (unavailableMw === null) throw new Error("Type the MW as a number.");
    // A period may have ended since the dialog opened.
    const fromPeriod = Math.max(Number(from.value), Math.min(currentPeriod(day), Number(to.value)));
    const ranges = [{ fromPeriod, toPeriod: Number(to.value), unavailableMw }];
    const input = { entity, mode, day: day.day, reason: reason.value, ranges };
    const text = JSON.stringify(input);
    if (!keys.has(text)) keys.set(text, newKey());
    let { verdict } = await graphql(CHECK, { input });
    if (!verdict.grounds.length)
      ({ verdict } = await submitOnce(DECLARE, { input, key: keys.get(text) }));
    if (verdict.grounds.length) return fill(outcome, remarks(verdict.grounds, "bad"));
    box.close();
    return done(verdict.id);
  }

  const box = dialog(
    `${nameOf({ entity, mode, kind: "ENERGY" })} is not available`,
    alive,
    h(
      "p.quiet",
      `${dayInWords(day.day)}. Its capacity is ${capacityMw} MW; 0 MW revokes. Its offers stay due.`,
    ),
    form(
      action("Declare", send, outcome, "primary"),
      field("From period", from),
      field("To period", to),
      field("MW not available", mw),
      field("Technical reason", reason),
    ),
    outcome,
    h("div", h("button", { onclick: () => box.close() }, "Cancel")),
  );
}
