// A colleague's offer counts that the draft was not made from: keep theirs, keep mine, or merge.
import { cutTo, differAt, difference, differences, differingCosts } from "../lib/differences.js";
import { h } from "../lib/dom.js";
import { session } from "../lib/session.js";
import { moment } from "../lib/time.js";
import { dialog, notice } from "../lib/ui.js";
import { draftOf, seenOf } from "./draft.js";

/** @type {(standing: {submittedBy: string, receivedAt: string}, day?: Day) => string} */
export const whoAndWhen = ({ submittedBy, receivedAt }, day) =>
  `${submittedBy} submitted a newer offer at ${moment(receivedAt, { seconds: true, inZone: day?.zone })}`;

/** A warning, unless what is replaced is the user's own.
 * @type {(standing: {submittedBy: string, receivedAt: string}, day?: Day) => Child} */
export const replacingAColleague = ({ submittedBy, receivedAt }, day) =>
  submittedBy !== session.me.username &&
  notice(
    "warn",
    `This replaces what ${submittedBy} submitted at ${moment(receivedAt, { inZone: day?.zone })}.`,
  );

/** Null if both changed the same curve or cost, each in their own way.
 * @type {(base: Content, mine: Content, theirs: Content, job: Job) => SentOffer | null} */
function merged(base, mine, theirs, { day, firstPeriod }) {
  /** @type {(direction: Direction, period: number) => boolean} */
  const isMine = (direction, period) =>
    period >= firstPeriod() && differAt(base.levels, mine.levels, direction, period);
  const myCosts = differingCosts(base, mine);
  const clashes =
    differences(mine.levels, theirs.levels, day).some(
      (slot) => isMine(...slot) && differAt(base.levels, theirs.levels, ...slot),
    ) ||
    differingCosts(mine, theirs).some(
      (name) => myCosts.includes(name) && differingCosts(base, theirs).includes(name),
    );
  const curves = [
    ...cutTo(mine.levels, ({ direction }, period) => isMine(direction, period)),
    ...cutTo(theirs.levels, ({ direction }, period) => !isMine(direction, period)),
  ].sort((one, other) => one.fromPeriod - other.fromPeriod);
  const details = {
    ...theirs.details,
    ...Object.fromEntries(myCosts.map((name) => [name, mine.details?.[name] ?? ""])),
  };
  return clashes ? null : { basis: "LEVEL", curves, details };
}

/** `mine` is the draft as the server reads it.
 * @type {(about: {draft: Draft, mine: Content, theirs: Standing, job: Job, alive: AbortSignal}, choose: (draft: Draft) => void) => void} */
export function resolveConflict({ draft, mine, theirs, job, alive }, choose) {
  const { day } = job;
  const both = job.mayMerge && merged(draft.seen, mine, theirs, job);
  /** @type {(label: string, chosen: Draft, style?: string) => HTMLElement} */
  const choice = (label, chosen, style) =>
    h("button", { class: style, onclick: () => (box.close(), choose(chosen)) }, label);
  const box = dialog(
    "A newer offer counts",
    alive,
    h("p", `${whoAndWhen(theirs, day)}. Your choice changes your draft, and submits nothing.`),
    h("h3", "What they changed"),
    difference(draft.seen, theirs, day),
    h("h3", "What you changed"),
    difference(job.inReach(draft.seen, draft), mine, day),
    !both && notice("warn", "You both changed the same part, so these cannot be merged."),
    h(
      "div.row.choices",
      both && choice("Merge both", draftOf(both, theirs), "primary"),
      choice("Keep theirs", draftOf(theirs.offer, theirs)),
      choice("Keep mine", { ...draft, seen: seenOf(theirs) }),
      h("button", { onclick: () => box.close() }, "Decide later"),
    ),
  );
}
