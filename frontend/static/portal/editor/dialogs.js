// The two moments at which a trader sees a difference and says yes: a repair, and submitting.
import { difference } from "../lib/curves.js";
import { h } from "../lib/dom.js";
import { nameOf, remarks } from "../lib/offers.js";
import { dayInWords } from "../lib/time.js";
import { action, check, dialog, notice } from "../lib/ui.js";

/** @typedef {{subject: Subject, day: Day, alive: AbortSignal, verdict: Verdict}} About */

/** @type {(about: About, counting: Counting | null, send: () => Promise<void>) => void} */
export function confirmSubmission({ subject, day, alive, verdict }, counting, send) {
  const outcome = h("div.outcome");
  const curves = verdict.offer?.levels ?? [];
  const submit = action("Submit offer", send, outcome, "primary");
  const meant = h("input", {
    type: "checkbox",
    onchange: () => (submit.disabled = !meant.checked),
  });
  submit.disabled = verdict.warnings.length > 0;
  const against = !counting
    ? "No offer counts now, so all of this is new."
    : `Changes against the ${counting.automatic ? "automatic offer that would count" : "offer that counts"} now:`;
  const box = dialog(
    `Submit ${nameOf(subject)} for ${dayInWords(subject.day)}`,
    alive,
    !curves.length && notice("warn", "This offer has no curves. It withdraws what you submitted."),
    h("p", against),
    difference(counting?.ranges ?? [], curves, day),
    remarks(verdict.warnings, "warn"),
    submit.disabled && check("I have read the warnings, and mean this offer", meant),
    outcome,
    h("div.row", submit, h("button", { onclick: () => box.close() }, "Back to the editor")),
  );
  (submit.disabled ? meant : submit).focus();
}

/** @type {(about: About, accept: (offer: SentOffer) => void) => void} */
export function offerRepair({ day, alive, verdict }, accept) {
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
    difference(verdict.offer?.levels ?? [], suggestion.offer.curves, day),
    h(
      "div.row",
      h("button.primary", { onclick: take, autofocus: true }, "Accept the repair"),
      h("button", { onclick: () => box.close() }, "Keep my draft"),
    ),
  );
}
