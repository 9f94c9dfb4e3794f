// What every editor does: a draft that is saved at each key, judged by the server at each pause,
// and reviewed before it is sent. The job knows the market, and the layout shows the draft.
import { Conflict, newKey } from "../lib/api.js";
import { isAlike } from "../lib/differences.js";
import { fill, go, h } from "../lib/dom.js";
import { follow } from "../lib/live.js";
import { linkTo, nameOf } from "../lib/offers.js";
import { readingOf } from "../lib/reading.js";
import { mayTrade } from "../lib/session.js";
import { dayInWords } from "../lib/time.js";
import { action, failure, notice, page } from "../lib/ui.js";
import { undoHistory } from "../lib/undo.js";
import { resolveConflict, whoAndWhen } from "./conflict.js";
import { confirmSubmission, offerRepair } from "./dialogs.js";
import { draftOf, finished, isStored, seenOf, storeOf, storedDraft } from "./draft.js";
import { readPasted } from "./paste.js";
import { toolbar } from "./toolbar.js";
import { verdictPanel } from "./verdict.js";

const PAUSE_MS = 250;
const NO_REMARKS = { grounds: [], warnings: [] };
const closeDialog = () => document.querySelector("dialog")?.close();
const isSending = () => document.querySelector("dialog [aria-busy]") !== null;
const closeLateReview = () => isSending() || closeDialog();

/** @type {(route: Route, job: Job, makeLayout: (desk: Desk) => Layout) => Promise<Child>} */
export async function openDesk(route, job, makeLayout) {
  const { alive, query } = route;
  const { subject, day } = job;
  let { standing } = job;
  const [store, saved, from] = [storeOf(subject), storedDraft(subject), query.get("from")];
  const version = from && draftOf(await job.loadVersion(from), standing);
  const [newer, outcome] = [h("div.outcome", { role: "status" }), h("div.outcome.stack")];
  const panel = verdictPanel(goTo);
  let timer = 0;

  /** @type {Desk} */
  const desk = {
    draft: saved ?? draftOf(standing.offer, standing),
    day,
    period: job.firstPeriod(),
    verdict: NO_REMARKS,
    edited(typedIn) {
      changes.record(desk.draft, typedIn);
      layout.mark();
      saveAndJudge();
    },
    rearrange(change) {
      change();
      changes.record(desk.draft);
      redrawAll();
      saveAndJudge();
    },
    turnTo(period) {
      if (desk.period !== (desk.period = period)) layout.drawCharts();
    },
    paste: (...given) =>
      paste(...given).catch((error) => tell(failure(`Nothing was pasted. ${error.message}`))),
  };
  /** What the other does not name stays: an Irish draft's periods and declaration.
   * @type {(draft: Draft) => Draft} */
  const inItsPlace = (draft) => ({
    ...desk.draft,
    ...draft,
    details: { ...desk.draft.details, ...draft.details },
  });
  const take = (/** @type {Draft} */ draft) =>
    desk.rearrange(() => (desk.draft = inItsPlace(draft)));
  const startFrom = (/** @type {SentOffer} */ offer) => take(draftOf(offer, desk.draft.seen));
  if (version && !saved) desk.draft = inItsPlace(version);
  job.dropClosed(desk.draft);
  const layout = makeLayout(desk);
  const changes = undoHistory(desk.draft, goBackTo, alive);

  /** @param {Draft} draft */
  function goBackTo(draft) {
    desk.draft = draft;
    fill(outcome);
    redrawAll();
    saveAndJudge();
  }

  /** What another tab has kept, or else what counts. Nothing was typed here, so nothing is saved. */
  function showStored() {
    if (isSending()) return;
    closeDialog();
    desk.draft = storedDraft(subject) ?? inItsPlace(draftOf(standing.offer, standing));
    changes.record(desk.draft, "another tab");
    redrawAll();
    judgeSoon();
  }

  /** @param {Child} message */
  function tell(message) {
    fill(outcome, message);
    outcome.scrollIntoView({ block: "nearest" });
  }

  function saveAndJudge() {
    // Another offer needs another key; the same offer, sent again, keeps its own.
    desk.draft.key = newKey();
    if (!store.write(desk.draft))
      tell(notice("warn", "This browser has no room to keep your draft."));
    judgeSoon();
  }

  function judgeSoon() {
    clearTimeout(timer);
    timer = setTimeout(judge, PAUSE_MS);
  }

  function redrawAll() {
    const focused = document.activeElement?.ariaLabel;
    job.dropClosed(desk.draft);
    layout.draw();
    layout.drawCharts();
    if (focused)
      [...document.querySelectorAll("input")].find((cell) => cell.ariaLabel === focused)?.focus();
    showNewer();
  }

  /** @type {(...given: Parameters<Desk["paste"]>) => Promise<void>} */
  async function paste(text, target, putBlock) {
    const draft = structuredClone(desk.draft);
    const pasted = await readPasted(text, subject, target, draft.basis);
    if (draft.key !== desk.draft.key)
      throw new Error("The draft changed meanwhile, so paste it again.");
    if (pasted.block.length) pasted.notes.push(...putBlock(draft, pasted.block));
    else layout.putTable(draft, pasted);
    desk.rearrange(() => (desk.draft = draft));
    fill(outcome, readingOf(pasted));
    if (pasted.notes.length) outcome.scrollIntoView({ block: "nearest" });
  }

  const isBehind = () =>
    standing.id !== null &&
    standing.id !== desk.draft.seen.id &&
    job.isTouchedBy(desk.draft, standing);

  function showNewer() {
    const decide = action("See what changed", compare, outcome, "small");
    const text =
      isBehind() && `${whoAndWhen(standing, day)}. It counts, and your draft does not hold it.`;
    fill(newer, text && notice("warn", h("div.row.spread", text, decide)));
  }

  async function catchUp() {
    const [news, known] = [await job.loadNews(standing), standing];
    if (JSON.stringify(news.day) !== JSON.stringify(day)) {
      Object.assign(day, news.day);
      judge();
    }
    ({ standing } = news);
    if (standing.id === known.id || isSending()) return;
    // What an open dialog shows is out of date.
    closeDialog();
    if (store.exists()) return showNewer();
    showStored();
    if (standing.id) fill(newer, notice("", `${whoAndWhen(standing, day)}. It is shown below.`));
  }

  async function compare() {
    const [draft, theirs] = [readableDraft(), standing];
    const mine = await job.contentOf(draft);
    if (isAlike(mine, job.inReach(theirs, draft), day)) {
      take({ ...draft, seen: seenOf(theirs) });
      return fill(newer, notice("good", "The offer that counts is the same as your draft."));
    }
    return resolveConflict({ draft, mine, theirs, job, alive }, take);
  }

  /** @param {Ground} ground */
  function goTo(ground) {
    desk.period = Math.min(Math.max(ground.fromPeriod ?? 1, 1), day.periodCount);
    layout.focusOn(ground);
    layout.drawCharts();
  }

  /** @type {(verdict: Verdict | null, instead?: Child) => void} */
  function showVerdict(verdict, instead) {
    desk.verdict = verdict ?? NO_REMARKS;
    if (verdict)
      panel.show(verdict, verdict.suggestion && action("See a repair", repair, outcome, "small"));
    else panel.showNone(instead);
    layout.mark();
    layout.drawCharts();
  }

  /** A copy, so that what is confirmed is what is sent, whatever is typed while the server answers. */
  function readableDraft() {
    const curve = desk.draft.curves.find((one) => !finished(one));
    if (curve)
      throw new Error(`A cell of periods ${curve.from}–${curve.to} is empty or not a number.`);
    return structuredClone(desk.draft);
  }

  async function judge() {
    const { key } = desk.draft;
    try {
      const draft = job.toSend(readableDraft());
      if (!draft.curves.length) return showVerdict(null, notice("", job.opening));
      const verdict = await job.dryRun(draft);
      if (key === desk.draft.key) showVerdict(verdict);
    } catch (error) {
      if (key === desk.draft.key) showVerdict(null, failure(error));
    }
  }

  async function repair() {
    const { verdict, mine } = await job.preview(job.toSend(desk.draft));
    offerRepair({ job, alive, verdict, mine }, startFrom);
  }

  async function review() {
    const draft = job.toSend(readableDraft());
    if (!draft.curves.length && !job.mayWithdraw)
      throw new Error("Nothing differs from what counts.");
    // In this order, so that nothing can count unseen that came before the review was drawn up.
    await catchUp();
    if (desk.draft.seen.id !== draft.seen.id) return;
    if (isBehind()) return compare();
    draft.seen.id = standing.id;
    const { verdict, mine, counting } = await job.preview(draft);
    showVerdict(verdict);
    if (verdict.grounds.length) {
      goTo(verdict.grounds[0]);
      throw new Error("Not submitted: the offer would be rejected. Mend it first.");
    }
    return confirmSubmission({ job, alive, verdict, mine }, counting, () => send(draft));
  }

  /** @param {Draft} draft */
  async function send(draft) {
    // With its key, for a retry after a reload.
    if (!store.exists()) store.write(desk.draft);
    try {
      const submission = await job.submit(draft);
      if (submission.status !== "VALIDATED") saveAndJudge();
      else if (isStored(subject, draft)) store.forget();
      if (!alive.aborted) go(`/submissions/${submission.id}`);
    } catch (error) {
      if (!(error instanceof Conflict)) throw error;
      await catchUp();
      closeDialog();
      showNewer();
      await compare();
    }
  }

  async function gateMoved() {
    if (job.dropClosed(desk.draft)) return periodClosed();
    await judge();
    if (desk.verdict.grounds.some(({ code }) => code === "GATE_CLOSED")) closeLateReview();
  }

  function periodClosed() {
    closeLateReview();
    fill(
      outcome,
      notice("warn", "A period's gate has closed, and it was taken out of your draft."),
    );
    desk.period = Math.max(desk.period, Number(desk.draft.curves[0]?.from ?? 1));
    redrawAll();
    if (store.exists()) saveAndJudge();
    else judgeSoon();
  }

  const trader = mayTrade(job.participant);
  const submit = action("Review and submit", review, outcome, "primary");
  submit.disabled = !trader;
  submit.title = "Ctrl+Enter";
  const shortcut = (/** @type {KeyboardEvent} */ { key, ctrlKey, metaKey }) =>
    key === "Enter" && (ctrlKey || metaKey) && !document.querySelector("dialog") && submit.click();
  document.addEventListener("keydown", shortcut, { signal: alive });
  alive.addEventListener("abort", () => clearTimeout(timer));

  // So that a reload returns to the draft, and not to where it started.
  history.replaceState(null, "", linkTo("editor", subject));
  if (version && saved) take(version);
  if (version) store.write(desk.draft);
  if (version && query.has("repair")) repair().catch((error) => fill(outcome, failure(error)));
  layout.draw();
  layout.drawCharts();
  judge();
  showNewer();
  follow(route, catchUp);
  store.watch(alive, showStored);

  const discard = action(
    "Discard it",
    () => (store.forget(), go(linkTo("editor", subject))),
    outcome,
    "small",
  );
  const about = [
    dayInWords(subject.day),
    ` · ${job.limits} · `,
    h("a", { href: job.historyPath }, "History"),
  ];
  return [
    page(nameOf(subject), about, job.countdown(alive, gateMoved), submit),
    !trader &&
      notice("", "You can try offers out here, but only a trader of this participant can submit."),
    saved && !from && notice("", h("div.row", "Your unsubmitted draft was restored.", discard)),
    newer,
    toolbar(desk, job, { selected: layout.selected, startFrom, undo: changes.buttons, outcome }),
    layout.above,
    outcome,
    h("div.editor", layout.cards, panel.headline, h("div.card", panel.list, layout.picture)),
    layout.help,
  ];
}
