// The editor: a draft that is saved at each key, and judged by the server at each pause.
import { newKey } from "../lib/api.js";
import { offerChart } from "../lib/curves.js";
import { address, fill, go, h } from "../lib/dom.js";
import {
  DIRECTIONS,
  linkTo,
  nameOf,
  periods,
  processOf,
  productOf,
  remarks,
  subjectOf,
} from "../lib/offers.js";
import { draftStore, mayTrade } from "../lib/session.js";
import { dayInWords, periodTimes } from "../lib/time.js";
import { action, failure, notice, page } from "../lib/ui.js";
import { confirmSubmission, offerRepair } from "./dialogs.js";
import { draftOf, finished, readable } from "./draft.js";
import * as server from "./requests.js";
import { side } from "./side.js";
import { toolbar } from "./toolbar.js";
import { updateJob } from "./updates.js";

const PAUSE_MS = 250;

/** @param {Route} route */
export default async function editor(route) {
  const { alive, query } = route;
  const subject = subjectOf(route);
  const [isUpdate, product] = [Boolean(processOf(subject.kind)), productOf(subject.kind)];
  const job = await (isUpdate ? updateJob : server.offerJob)(subject);
  const { day, registration, standing, earlier, versions } = job;
  const store = draftStore([subject.entity, subject.mode, subject.kind, subject.day]);
  const stored = store.read();
  const saved = stored && job.resume(stored);
  const keep = () => store.write({ ...desk.draft, over: isUpdate ? standing?.curves : undefined });
  const [picture, verdictBox, outcome] = [
    h("div.stack"),
    h("div.verdict.stack", { tabindex: 0 }),
    h("div.outcome"),
  ];
  const headline = h("div", { role: "status" });
  /** @type {Draft[]} */
  const undoable = [];
  let timer = 0;

  /** @type {import("./side.js").Desk} */
  const desk = {
    draft: saved ?? draftOf(standing ?? { basis: "LEVEL", curves: [] }),
    day,
    kind: product,
    indivisibleAllowed: registration.indivisibleAllowed && product === "ENERGY",
    period: 1,
    verdict: { grounds: [], warnings: [] },
    edited() {
      // Another offer needs another key; the same offer, sent again, keeps its own.
      desk.draft.key = newKey();
      if (!keep()) fill(outcome, notice("warn", "This browser has no room to keep your draft."));
      showMarks();
      clearTimeout(timer);
      timer = setTimeout(judge, PAUSE_MS);
    },
    rearrange(change) {
      undoable.push(structuredClone(desk.draft));
      change();
      redrawAll();
    },
    turnTo(period, by) {
      desk.period = period;
      sides[by === "UP" ? 1 : 0].draw();
      drawChart();
    },
  };
  job.dropClosed(desk.draft);
  if (isUpdate) desk.period = Number(desk.draft.curves[0]?.from ?? 1);
  const sides = DIRECTIONS.map((direction) => side(desk, direction));
  const startFrom = (/** @type {SentOffer} */ offer) =>
    desk.rearrange(() => (desk.draft = draftOf(offer)));
  const undo = h("button", { disabled: true }, "Undo");
  undo.onclick = () => {
    desk.draft = undoable.pop() ?? desk.draft;
    redrawAll();
  };

  function redrawAll() {
    job.dropClosed(desk.draft);
    undo.disabled = !undoable.length;
    sides.forEach((one) => one.draw());
    desk.edited();
  }

  function drawChart() {
    const offer = { basis: desk.draft.basis, curves: readable(desk.draft) };
    const { kind, period, verdict } = desk;
    fill(
      picture,
      h("h2", `Period ${period} `, h("span.quiet", periodTimes(day, period, period))),
      offerChart(offer, {
        kind,
        period,
        grounds: verdict.grounds,
        earlier: earlier.curves,
        earlierName: earlier.name,
        registration,
      }),
    );
  }

  function showMarks() {
    sides.forEach((one) => one.mark());
    drawChart();
  }

  /** @param {Ground} ground */
  function goTo(ground) {
    desk.period = Math.min(Math.max(ground.fromPeriod ?? 1, 1), day.periodCount);
    sides.forEach((one) => one.draw());
    drawChart();
    sides[ground.direction === "DOWN" ? 1 : 0].focusOn(ground);
  }

  /** @param {Verdict} verdict */
  function showVerdict(verdict) {
    desk.verdict = verdict;
    const count = verdict.grounds.length;
    const text = count
      ? `Would be rejected on ${count} ground${count > 1 ? "s" : ""}.`
      : "Would be validated.";
    const mend = verdict.suggestion && action("See a repair", repair, outcome, "small");
    fill(headline, notice(count ? "bad" : "good", h("div.row.spread", h("strong", text), mend)));
    fill(
      verdictBox,
      remarks(verdict.grounds, "bad", goTo),
      remarks(verdict.warnings, "warn", goTo),
    );
    showMarks();
  }

  /** @param {Child} message */
  function showNoVerdict(message) {
    desk.verdict = { grounds: [], warnings: [] };
    fill(headline, message);
    fill(verdictBox);
    showMarks();
  }

  function unreadable() {
    const curve = desk.draft.curves.find((one) => !finished(one));
    return curve && `A cell of periods ${curve.from}–${curve.to} is empty or not a number.`;
  }

  async function judge() {
    const { key } = desk.draft;
    const fault = unreadable();
    if (fault) return showNoVerdict(notice("bad", fault));
    const draft = job.toSend(desk.draft);
    if (!draft.curves.length) return showNoVerdict(notice("", job.opening));
    try {
      const verdict = await server.dryRun(draft, subject);
      if (key === desk.draft.key) showVerdict(verdict);
    } catch (error) {
      if (key === desk.draft.key) showNoVerdict(failure(error));
    }
  }

  async function repair() {
    const { verdict } = await job.preview(job.toSend(desk.draft));
    offerRepair({ subject, day, alive, verdict }, startFrom);
  }

  async function review() {
    const fault = unreadable();
    if (fault) throw new Error(fault);
    // What is confirmed is what is sent, whatever is typed while the server answers.
    const draft = job.toSend(structuredClone(desk.draft));
    if (isUpdate && !draft.curves.length) throw new Error("Nothing differs from what counts.");
    keep();
    const { verdict, counting } = await job.preview(draft);
    showVerdict(verdict);
    if (verdict.grounds.length) {
      goTo(verdict.grounds[0]);
      throw new Error("Not submitted: the offer would be rejected. Mend it first.");
    }
    confirmSubmission({ subject, day, alive, verdict }, counting, async () => {
      const submission = await server.submit(draft, subject);
      if (submission.status === "VALIDATED") store.forget();
      else desk.edited();
      go(`/submissions/${submission.id}`);
    });
  }

  function gateMoved() {
    if (!job.dropClosed(desk.draft)) return judge();
    // What an open review shows would now be late.
    document.querySelector("dialog")?.close();
    fill(
      outcome,
      notice("warn", "A period's gate has closed, and it was taken out of your draft."),
    );
    desk.period = Math.max(desk.period, Number(desk.draft.curves[0]?.from ?? 1));
    return redrawAll();
  }

  const trader = mayTrade(registration.participant);
  const submit = action("Review and submit", review, outcome, "primary");
  submit.disabled = !trader;
  submit.title = "Ctrl+Enter";
  const shortcut = (/** @type {KeyboardEvent} */ event) => {
    if (
      event.key === "Enter" &&
      (event.ctrlKey || event.metaKey) &&
      !document.querySelector("dialog")
    )
      submit.click();
  };
  document.addEventListener("keydown", shortcut, { signal: alive });
  alive.addEventListener("abort", () => clearTimeout(timer));

  const from = query.get("from");
  sides.forEach((one) => one.draw());
  if (from) {
    startFrom(await server.loadVersion(from, subject.day));
    // So that a reload returns to the draft, and not to where it started.
    history.replaceState(null, "", linkTo("editor", subject));
    if (query.has("repair")) repair().catch((error) => fill(outcome, failure(error)));
  }
  drawChart();
  judge();

  const limits = day.priceLimits.map(
    (span) =>
      (span.limits ? `€${span.limits.minimum} to €${span.limits.maximum}` : "none") +
      (day.priceLimits.length > 1 ? ` in ${periods(span)}` : ""),
  );
  const discard = action(
    "Discard it",
    () => (store.forget(), go(linkTo("editor", subject))),
    outcome,
    "small",
  );
  const shown = () => sides.flatMap((one) => one.current() ?? []);
  return [
    page(
      nameOf(subject),
      [
        dayInWords(subject.day),
        ` · price limits ${limits.join(", ")} · `,
        h(
          "a",
          {
            href: isUpdate
              ? address("/submissions", { entity: subject.entity, day: subject.day })
              : linkTo("history", subject),
          },
          "History",
        ),
      ],
      job.countdown(alive, gateMoved),
      submit,
    ),
    !trader &&
      notice("", "You can try offers out here, but only a trader of this participant can submit."),
    saved && !from && notice("", h("div.row", "Your unsubmitted draft was restored.", discard)),
    toolbar(desk, { earlier, versions, shown, startFrom, undo, outcome }),
    outcome,
    h(
      "div.editor",
      sides.map((one) => one.element),
      h("div.card", headline, verdictBox, picture),
    ),
    h(
      "p.helptext",
      "Tab, ↑, ↓ and Enter move between cells. Paste a block from a spreadsheet into any cell. Empty a row to drop its step. Ctrl+Enter reviews.",
    ),
  ];
}
