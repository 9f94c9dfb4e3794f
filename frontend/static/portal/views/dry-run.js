// A file's dry run: what each of its offers would change, and the choice of those to submit.
import { replacingAColleague, whoAndWhen } from "../editor/conflict.js";
import { contentOf, inIrishTerms, offerDataPanels, spanOf } from "../ireland/parts.js";
import { CURVE, Conflict, DAY, DECLARATION, GROUND, OFFER_DATA, graphql } from "../lib/api.js";
import { submitBar } from "../lib/choosing.js";
import { curveAt, curveTable } from "../lib/curves.js";
import { cutTo, difference, isAlike } from "../lib/differences.js";
import { fill, h } from "../lib/dom.js";
import { follow } from "../lib/live.js";
import { isIrish, nameOf, processOf, remarks } from "../lib/offers.js";
import { readingOf } from "../lib/reading.js";
import { declarationPanel } from "../lib/real-time.js";
import { steadyKeys, submitOnce } from "../lib/sending.js";
import { mayTrade } from "../lib/session.js";
import { dayInWords, moment } from "../lib/time.js";
import { badge, card, check, notice, table } from "../lib/ui.js";

const VERDICT = `entity mode day kind status grounds { ${GROUND} } warnings { ${GROUND} }`;
const SENT = `offer { levels { ${CURVE} } } offerData { ${OFFER_DATA} } declaration { ${DECLARATION} }`;
const CHECK = `query ($file: FileInput!) {
  check: checkOfferFile(file: $file, listConflicts: true) {
    notes reading conflicts divisible verdicts { ${VERDICT} ${SENT} replaces { id day submittedBy receivedAt ${SENT} } }
  }
}`;
const SUBMIT = `mutation ($file: FileInput!, $key: String!, $only: [ChosenOfferInput!]) {
  sent: submitOfferFile(file: $file, idempotencyKey: $key, only: $only) { id ${VERDICT} document { notes reading } }
}`;

/** @typedef {Verdict & {index: number, on: Day, before: Content, after: Content, isSame: boolean, isUnseen: boolean}} Item */

/** @type {(verdict: Verdict) => Promise<Day>} */
async function loadDay({ day, kind }) {
  const field = isIrish(kind) ? "tradingDay" : "dispatchDay";
  const found = (
    await graphql(`query ($day: Date!) { day: ${field}(day: $day) { ${DAY} } }`, { day })
  ).day;
  return isIrish(kind) ? inIrishTerms(found, "its currency") : found;
}

/** @type {(verdict: Verdict, day: Day) => Pick<Item, "before" | "after" | "isSame">} */
function compared(verdict, day) {
  const { kind, replaces, declaration } = verdict;
  const [before, after] = [replaces, verdict].map((one) =>
    one?.offerData
      ? contentOf(one.offerData, spanOf(one.offerData, day))
      : { levels: one?.offer?.levels ?? [] },
  );
  if (processOf(kind) || kind === "SIMPLE")
    before.levels = cutTo(before.levels, ({ direction }, period) =>
      curveAt(after.levels, direction, period),
    );
  const isSame =
    replaces !== null &&
    replaces.day <= verdict.day &&
    isAlike(before, after, day) &&
    JSON.stringify(declaration) === JSON.stringify(replaces.declaration);
  return { before, after, isSame };
}

/** @type {(file: object) => Promise<Reading & {divisible: boolean, items: Item[]}>} */
async function load(file) {
  /** @type {{check: Reading & {divisible: boolean, conflicts: number[], verdicts: Verdict[]}}} */
  const {
    check: { verdicts, conflicts, ...found },
  } = await graphql(CHECK, { file });
  const days = new Map();
  const items = verdicts.map(async (verdict, index) => {
    const key = `${verdict.day} ${isIrish(verdict.kind)}`;
    if (!days.has(key)) days.set(key, loadDay(verdict));
    const on = await days.get(key);
    return { ...verdict, ...compared(verdict, on), index, on, isUnseen: conflicts.includes(index) };
  });
  return { ...found, items: await Promise.all(items) };
}

/** @type {(item: Item) => Child} */
function whoseItWas({ replaces, isSame, isUnseen, on }) {
  if (!replaces || isSame) return null;
  return isUnseen
    ? notice("warn", `${whoAndWhen(replaces, on)}. Tick this row to replace it.`)
    : replacingAColleague(replaces, on);
}

/** @param {Item} item */
const needsALook = (item) => item.warnings.length > 0 || item.isUnseen || Boolean(whoseItWas(item));

/** @type {(file: {name: string}, alive: AbortSignal) => Promise<HTMLElement>} */
export async function dryRunOf(file, alive) {
  const since = performance.now();
  let found = await load(file);
  const [element, bar, outcome] = [h("div.stack"), h("div.card.choices"), h("div.outcome")];
  const keyOf = steadyKeys();
  /** Where the user has chosen otherwise than we would. */
  const chosen = new Map();
  let isSent = false;
  const isTicked = (/** @type {Item} */ item) =>
    !found.divisible ||
    (chosen.get(item.index) ?? !(item.grounds.length || item.isSame || item.isUnseen));

  async function send() {
    const ticked = found.items.filter(isTicked);
    const only = ticked.map(({ index, replaces }) => ({
      index,
      basedOn: { submission: replaces?.id ?? null },
    }));
    isSent = true;
    try {
      const { sent } = await submitOnce(SUBMIT, {
        file,
        only,
        key: keyOf(ticked.map(({ index }) => index)),
      });
      fill(element, submitted(file.name, sent, found.items.length));
    } catch (error) {
      isSent = false;
      if (error instanceof Conflict) await refresh();
      throw error;
    }
  }

  async function refresh() {
    if (isSent) return;
    const fresh = await load(file);
    const state = (/** @type {Item[]} */ all) =>
      JSON.stringify(all.map((one) => [one.replaces?.id, one.grounds]));
    if (isSent || state(fresh.items) === state(found.items)) return;
    // What came while this was on the screen is not replaced unless it is ticked anew.
    for (const item of fresh.items) {
      const was = found.items[item.index];
      const isNewer = item.replaces?.id !== was.replaces?.id;
      item.isUnseen = item.replaces !== null && (isNewer || was.isUnseen);
      if (isNewer) chosen.delete(item.index);
    }
    found = fresh;
    draw();
  }

  function drawBar() {
    const ticked = found.items.filter(isTicked);
    const isWarned = found.notes.length > 0 || ticked.some(needsALook);
    const held = found.items.filter((one) => !isTicked(one) && !one.isSame).length;
    fill(
      bar,
      mayTrade()
        ? submitBar({ count: ticked.length, isWarned, held }, send, outcome)
        : "Only a trader can submit.",
    );
  }

  /** @param {Item} item */
  function row(item) {
    const { index, grounds, warnings, replaces, isSame } = item;
    const tick = h("input", {
      type: "checkbox",
      checked: isTicked(item),
      disabled: !found.divisible,
    });
    tick.onchange = () => (chosen.set(index, tick.checked), drawBar());
    const change = grounds.length
      ? "WOULD_BE_REJECTED"
      : isSame
        ? "UNCHANGED"
        : replaces
          ? "REPLACES"
          : "NEW";
    return [
      h("strong.whole", check(nameOf(item), tick)),
      h("span.whole", dayInWords(item.day)),
      badge(change, grounds.length ? "bad" : isSame ? "" : "info"),
      h(
        "div.stack",
        whoseItWas(item),
        remarks(grounds, "bad"),
        remarks(warnings, "warn"),
        details(item),
      ),
    ];
  }

  function draw() {
    const urgency = (/** @type {Item} */ one) =>
      one.grounds.length ? 0 : one.isSame ? 3 : needsALook(one) ? 1 : 2;
    const rows = found.items.toSorted((one, other) => urgency(one) - urgency(other)).map(row);
    const [rejected, valid] = [true, false].map((wanted) =>
      found.items.filter((one) => one.grounds.length > 0 === wanted),
    );
    const [same, fresh] = [
      valid.filter((one) => one.isSame).length,
      valid.filter((one) => !one.replaces).length,
    ];
    const counts = `${fresh} new, ${valid.length - same - fresh} to replace, ${same} unchanged, and ${rejected.length} to be rejected.`;
    fill(
      element,
      h(
        "section.card.dry-run",
        h("h2", `Dry run of ${file.name}`),
        notice("warn", h("strong", "Not submitted yet. "), counts),
        readingOf(found),
        table(["Offer", "Day", "If submitted", "Details"], rows),
      ),
      bar,
    );
    drawBar();
  }

  draw();
  follow({ alive, since }, refresh);
  return element;
}

/** Drawn only when opened, as a file may hold many thousands of steps.
 * @param {Item} item */
function details({ offer, offerData, declaration, grounds, replaces, isSame, before, after, on }) {
  const isChange = replaces && !isSame && !grounds.length;
  const whose =
    replaces && `${replaces.submittedBy}, ${moment(replaces.receivedAt, { inZone: on.zone })}`;
  const body = h("div.stack");
  const draw = () =>
    fill(
      body,
      isChange && !declaration
        ? difference(before, after, on)
        : [
            isChange &&
              replaces.declaration && [
                h("h3", "Now"),
                declarationPanel(replaces.declaration, on),
                h("h3", "In the file"),
              ],
            offer && curveTable(offer.levels, grounds),
            offerData && offerDataPanels(offerData, grounds),
            declaration && declarationPanel(declaration, on),
          ],
    );
  return h(
    "details",
    { ontoggle: draw },
    h("summary", isChange ? `The difference from that of ${whose}` : "What was understood"),
    body,
  );
}

/** @type {(name: string, sent: Submission[], total: number) => HTMLElement} */
function submitted(name, sent, total) {
  const failed = sent.filter(({ grounds }) => grounds.length).length;
  const left = total > sent.length ? ` Left out: ${total - sent.length}.` : "";
  const rows = sent
    .toSorted((one, other) => other.grounds.length - one.grounds.length)
    .map((one) => [
      h("a.whole", { href: `/submissions/${one.id}` }, nameOf(one)),
      h("span.whole", dayInWords(one.day)),
      badge(one.status),
      h("div.stack", remarks(one.grounds, "bad"), remarks(one.warnings, "warn")),
    ]);
  return card(
    name,
    notice(
      failed ? "bad" : "good",
      `Submitted: ${sent.length - failed} validated, ${failed} rejected.${left}`,
    ),
    sent[0].document && readingOf(sent[0].document),
    table(["Offer", "Day", "Verdict", "Details"], rows),
  );
}
