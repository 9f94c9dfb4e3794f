// Copy and shift many offers at once. Each becomes a draft, as if it had been typed in its editor.
import { draftOf, shiftPrices, storeOf, storedDraft } from "../editor/draft.js";
import { newKey } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { nameOf } from "../lib/offers.js";
import { shiftForm } from "../lib/shifting.js";
import { addDays } from "../lib/time.js";
import { action, check, field, form, notice } from "../lib/ui.js";
import { loadCounting } from "./requests.js";

/** @typedef {import("./requests.js").Counted} Counted */

/** Steps at the price limits are the gate's to make.
 * @type {(from: Counted | undefined, seen: Seen) => Draft | null} */
function copyOf(from, seen) {
  const curves = from?.ranges.filter(({ origin }) => origin !== "PRICE_LIMIT") ?? [];
  return curves.length ? draftOf({ basis: "LEVEL", curves }, seen) : null;
}

/** @type {(drafts: [Subject, Draft | null][]) => boolean} */
const store = (drafts) =>
  drafts.every(([subject, draft]) =>
    draft ? storeOf(subject).write(draft) : (storeOf(subject).forget(), true),
  );

/** @type {(words: string, subjects: Subject[]) => string} */
const naming = (words, subjects) =>
  subjects.length ? ` ${words} ${subjects.map(nameOf).join(", ")}.` : "";

/**
 * @param {string} day
 * @param {{all: () => Subject[], chosen: () => Subject[], untickIfNewer: (subject: Subject, counting: string | null) => boolean, tickAll: (on: boolean) => void, onChange: () => void}} board
 */
export function portfolioActions(day, board) {
  const outcome = h("div.outcome", { role: "status" });
  const source = h("input", { type: "date", value: addDays(day, -1), required: true });
  const every = h("input", { type: "checkbox", onchange: () => board.tickAll(every.checked) });
  const count = h("span.quiet");
  const review = h("a.button.primary", { href: `/portfolio/${day}` });

  /** The drafts as they were before each change, and what was said of it.
   * @type {{before: [Subject, Draft | null][], told: Child}[]} */
  const changes = [];

  function showLast() {
    const last = changes.at(-1);
    const undo = () => (store(changes.pop()?.before ?? []), showLast());
    fill(
      outcome,
      last && notice("", h("div.row.spread", last.told, action("Undo", undo, outcome, "small"))),
    );
    board.onChange();
  }

  /** @type {(done: "Copied" | "Shifted", make: (counted: Counted) => Draft | null) => Promise<void>} */
  async function change(done, make) {
    const subjects = board.chosen();
    if (!subjects.length) throw new Error("Tick the rows to change first.");
    const counting = await loadCounting(day);
    const newer = subjects.filter((subject) => {
      const standing = counting.get(nameOf(subject))?.standing;
      return board.untickIfNewer(subject, standing?.levels.length ? standing.id : null);
    });
    /** @type {[Subject, Draft | null][]} */
    const made = subjects
      .filter((subject) => !newer.includes(subject))
      .map((subject) => {
        const counted = counting.get(nameOf(subject));
        return [subject, counted ? make(counted) : null];
      });
    const changed = made.filter(([, draft]) => draft);
    /** @type {[Subject, Draft | null][]} */
    const before = changed.map(([subject]) => [subject, storedDraft(subject)]);
    if (!store(changed)) {
      store(before);
      board.onChange();
      throw new Error("This browser has no room for so many drafts. Do fewer at a time.");
    }
    const overwritten = before.flatMap(([subject, draft]) =>
      draft && done === "Copied" ? [subject] : [],
    );
    const left = made.flatMap(([subject, draft]) => (draft ? [] : [subject]));
    const told = h(
      "span",
      `${done}: ${changed.length}. Nothing is submitted yet.`,
      naming("With no prices to start from:", left),
      h("strong", naming("Left alone, as a newer offer has come since it was ticked:", newer)),
      h("strong", naming("This replaced the unsent drafts of", overwritten)),
    );
    changes.push({ before, told });
    showLast();
  }

  async function copy() {
    if (!source.value) throw new Error("Choose the day to copy from.");
    const then = await loadCounting(source.value, day);
    await change("Copied", ({ subject, standing }) =>
      copyOf(then.get(nameOf(subject)), storedDraft(subject)?.seen ?? standing),
    );
  }

  /** @param {import("../lib/shifting.js").Shift} asked */
  const shift = (asked) =>
    change("Shifted", (counted) => {
      const draft = storedDraft(counted.subject) ?? copyOf(counted, counted.standing);
      if (draft) shiftPrices(draft.curves, asked);
      return draft && { ...draft, key: newKey() };
    });

  return {
    element: h(
      "div.card",
      h(
        "div.row.fields.spread",
        h("div.row", check("Select all shown", every), count),
        form(action("Copy", copy, outcome), field("Copy from", source)),
        shiftForm(shift, outcome),
        review,
      ),
      outcome,
    ),
    /** @param {number} possible How many rows could be ticked. */
    show(possible) {
      const chosen = board.chosen().length;
      const drafts = board.all().filter((subject) => storeOf(subject).exists()).length;
      every.checked = chosen > 0 && chosen === possible;
      every.indeterminate = chosen > 0 && chosen < possible;
      count.textContent = `${chosen} selected`;
      review.textContent = `Review ${drafts} draft${drafts === 1 ? "" : "s"}`;
      review.hidden = !drafts;
    },
  };
}
