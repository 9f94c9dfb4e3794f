// Declare a mode unavailable. It opens filled in for a trip: all of it, from now to the day's end.
import { Conflict, DECLARATION, GROUND, graphql } from "../lib/api.js";
import { steadyKeys, submitOnce } from "../lib/sending.js";
import { readNumber } from "../lib/decimal.js";
import { fill, h } from "../lib/dom.js";
import { follow } from "../lib/live.js";
import { nameOf, periods, remarks } from "../lib/offers.js";
import { currentPeriod } from "../lib/real-time.js";
import { dayInWords, moment, periodTimes } from "../lib/time.js";
import { action, dialog, field, form, notice, select } from "../lib/ui.js";

const CHECK = `query ($input: NonAvailabilityInput!) {
  verdict: checkNonAvailability(input: $input) { grounds { ${GROUND} } }
}`;
const LATEST = `query ($filter: SubmissionFilter) {
  latest: submissions(filter: $filter, first: 1) { edges { node { id submittedBy receivedAt declaration { ${DECLARATION} } } } }
}`;
const DECLARE = `mutation ($input: NonAvailabilityInput!, $key: String!, $seen: ID) {
  verdict: declareNonAvailability(input: $input, idempotencyKey: $key, basedOn: { submission: $seen }) { id grounds { ${GROUND} } }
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
  const [keyOf, known, closing] = [
    steadyKeys(),
    h("div.outcome", { role: "status" }),
    new AbortController(),
  ];
  /** @type {string | null} */
  let seen = null;

  /** What is replaced is only ever what this has shown. */
  async function showLatest() {
    const filter = {
      entity,
      mode: mode || null,
      day: day.day,
      kind: "NON_AVAILABILITY",
      status: "VALIDATED",
    };
    /** @type {Submission | undefined} */
    const latest = (await graphql(LATEST, { filter })).latest.edges[0]?.node;
    if (!latest?.declaration || latest.id === seen) return;
    const what = latest.declaration.ranges.map(
      (range) => `${range.unavailableMw} MW in ${periods(range)}`,
    );
    const text = `${latest.submittedBy} declared ${what.join(", ")} at ${moment(latest.receivedAt)}. Yours replaces that in its periods.`;
    fill(known, notice("warn", text));
    seen = latest.id;
  }
  // If this fails, the guard refuses the declaration and it is asked again.
  showLatest().catch(() => {});
  follow({ alive: AbortSignal.any([alive, closing.signal]), since: performance.now() }, showLatest);

  async function send() {
    const unavailableMw = readNumber(mw.value);
    if (unavailableMw === null) throw new Error("Type the MW as a number.");
    // A period may have ended since the dialog opened.
    const fromPeriod = Math.max(Number(from.value), Math.min(currentPeriod(day), Number(to.value)));
    const ranges = [{ fromPeriod, toPeriod: Number(to.value), unavailableMw }];
    const input = { entity, mode, day: day.day, reason: reason.value, ranges };
    const variables = { input, key: keyOf(input), seen };
    let { verdict } = await graphql(CHECK, { input });
    try {
      if (!verdict.grounds.length) ({ verdict } = await submitOnce(DECLARE, variables));
    } catch (error) {
      if (!(error instanceof Conflict)) throw error;
      await showLatest();
      throw new Error(
        "Not declared: another declaration came first. Declare again to replace it.",
        { cause: error },
      );
    }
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
    known,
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
  box.addEventListener("close", () => closing.abort());
}
