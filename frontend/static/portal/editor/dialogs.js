// The two moments at which a trader sees a difference and says yes: a repair, and submitting.
import { difference } from "../lib/differences.js";
import { h } from "../lib/dom.js";
import { nameOf, remarks } from "../lib/offers.js";
import { dayInWords } from "../lib/time.js";
import { action, check, dialog, notice } from "../lib/ui.js";

/** @typedef {{job: Job, alive: AbortSignal, verdict: Verdict, mine: Content}} About */

/** @type {(about: About, counting: Counting, send: () => Promise<void>) => void} */
export function confirmSubmission({ job, alive, verdict, mine }, counting, send) {
  const { subject, day } = job;
  const outcome = h("div.outcome");
  const submit = action("Submit offer", send, outcome, "primary");
  const meant = h("input", {
    type: "checkbox",
    onchange: () => (submit.disabled = !meant.checked),
  });
  submit.disabled = verdict.warnings.length > 0;
  const against = counting.levels.length
    ? `Changes against ${counting.name}:`
    : "Nothing counts there now, so all of this is new.";
  const box = dialog(
    `Submit ${nameOf(subject)} for ${dayInWords(subject.day)}`,
    alive,
    !mine.levels.length &&
      notice("warn", "This offer has no curves. It withdraws what you submitted."),
    h("p", against),
    difference(counting, mine, day),
    remarks(verdict.warnings, "warn"),
    submit.disabled && check("I have read the warnings, and mean this offer", meant),
    outcome,
    h(
      "div.row.choices",
      submit,
      h("button", { onclick: () => box.close() }, "Back to the editor"),
      h("div.row.aside", job.countdown(alive)),
    ),
  );
  (submit.disabled ? meant : submit).focus();
}

/** @type {(about: About, accept: (offer: SentOffer) => void) => void} */
export function offerRepair({ job: { day }, alive, verdict, mine }, accept) {
  const { suggestion } = verdict;
  if (!suggestion) throw new Error("There is no repair for the offer as it is now.");
  const take = () => {
    box.close();
    accept(suggestion.offer);
  };
  const box = dialog(
    "Suggested repair",
    alive,
    h("p", "The closest valid offer. Accepting it changes your draft, and submits nothing."),
    h("div.verdict", { tabindex: 0 }, remarks(suggestion.changes, "")),
    difference(mine, { levels: suggestion.offer.curves }, day),
    h(
      "div.row",
      h("button.primary", { onclick: take, autofocus: true }, "Accept the repair"),
      h("button", { onclick: () => box.close() }, "Keep my draft"),
    ),
  );
}
