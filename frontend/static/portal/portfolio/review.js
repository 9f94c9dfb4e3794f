// All of a day's drafts on one page: each one's verdict and difference, and one submission.
import { replacingAColleague, whoAndWhen } from "../editor/conflict.js";
import { finished, inputOf, isStored, storeOf, storedDraft } from "../editor/draft.js";
import { CURVE, Conflict, DAY, GROUND, graphql } from "../lib/api.js";
import { submitBar } from "../lib/choosing.js";
import { countdown } from "../lib/countdowns.js";
import { difference, isAlike } from "../lib/differences.js";
import { fill, h, redraw } from "../lib/dom.js";
import { follow } from "../lib/live.js";
import { linkTo, nameOf, remarks } from "../lib/offers.js";
import { steadyKeys, submitOnce } from "../lib/sending.js";
import { watchDrafts } from "../lib/session.js";
import { dayInWords } from "../lib/time.js";
import { action, badge, check, failure, notice, page, table } from "../lib/ui.js";
import { loadCounting } from "./requests.js";

const GATES = `query ($date: Date!) { day: dispatchDay(day: $date) { ${DAY} gateOpensAt gateClosesAt sealed } }`;
const CHECK = `query ($offers: [OfferInput!]!) {
  verdicts: checkOffers(offers: $offers) { grounds { ${GROUND} } warnings { ${GROUND} } offer { levels { ${CURVE} } } }
}`;
const SUBMIT = `mutation ($offers: [OfferInput!]!, $key: String!) {
  sent: submitOffers(offers: $offers, idempotencyKey: $key) { id entity mode kind status grounds { ${GROUND} } }
}`;

/** @typedef {import("./requests.js").Counted & {draft: Draft}} Drafted */
/** @typedef {Drafted & {verdict: Verdict, levels: Curve[], hindrance: Child, isSame: boolean}} Item */

/** @param {Drafted} one */
const offerOf = ({ subject, draft }) => ({
  [subject.kind === "ENERGY" ? "energy" : "capacity"]: inputOf(draft, subject),
});

/** @type {(date: string) => Promise<{day: DispatchDay, items: Item[]}>} */
async function load(date) {
  const [{ day }, counting] = await Promise.all([graphql(GATES, { date }), loadCounting(date)]);
  const drafted = [...counting.values()]
    .flatMap((counted) => {
      const draft = storedDraft(counted.subject);
      return draft ? [{ ...counted, draft }] : [];
    })
    // Capacity first, so that a portfolio's energy meets the capacity offer that comes with it.
    .sort(
      (one, other) =>
        Number(one.subject.kind === "ENERGY") - Number(other.subject.kind === "ENERGY"),
    );
  const { verdicts } = await graphql(CHECK, { offers: drafted.map(offerOf) });
  const items = drafted.map((one, index) => {
    const [verdict, { draft, standing }] = [verdicts[index], one];
    const { levels } = verdict.offer;
    const isSame = standing.id !== null && isAlike(standing, { levels }, day);
    const hindrance = !draft.curves.every(finished)
      ? notice("bad", "A cell is empty or not a number.")
      : !isSame && standing.id && standing.id !== draft.seen.id
        ? notice(
            "warn",
            `${whoAndWhen(standing)}. Open the editor to keep theirs, keep yours or merge.`,
          )
        : remarks(verdict.grounds, "bad");
    return { ...one, verdict, levels, hindrance, isSame };
  });
  return { day, items };
}

/** @param {Item} item */
const whoseItWas = ({ standing, isSame, hindrance }) =>
  standing.id && !isSame && !hindrance && replacingAColleague(standing);

/** @param {Item} item */
const needsALook = (item) =>
  item.verdict.warnings.length > 0 || !item.levels.length || Boolean(whoseItWas(item));

/** @param {Route} route */
export default async function review(route) {
  const [date] = route.parts;
  const { day, items: first } = await load(date);
  let items = first;
  const [list, summary, outcome] = [h("div.drafts"), h("div.card.choices"), h("div.outcome")];
  const discarded = h("div.outcome", { role: "status" });
  /** Where the user has chosen otherwise than we would. */
  const chosen = new Map();
  const keyOf = steadyKeys();
  let isSent = false;
  const isTicked = (/** @type {Item} */ item) =>
    !item.hindrance && (chosen.get(nameOf(item.subject)) ?? !item.isSame);

  async function send() {
    const sending = items.filter(isTicked);
    if (sending.some(({ subject, draft }) => !isStored(subject, draft))) {
      await refresh();
      throw new Error("Not submitted: a draft was changed in another tab. Look at it again.");
    }
    const offers = sending.map((item) => ({
      ...offerOf(item),
      basedOn: { submission: item.draft.seen.id },
    }));
    isSent = true;
    try {
      /** @type {{sent: Submission[]}} */
      const { sent } = await submitOnce(SUBMIT, { offers, key: keyOf(offers) });
      const done = [
        ...sending.filter((_, index) => !sent[index].grounds.length),
        ...items.filter((item) => item.isSame && !item.hindrance),
      ];
      for (const { subject, draft } of done)
        if (isStored(subject, draft)) storeOf(subject).forget();
      showSent(sent, items.filter((item) => !done.includes(item)).length);
    } catch (error) {
      isSent = false;
      if (error instanceof Conflict) await refresh();
      throw error;
    }
  }

  /** @type {(sent: Submission[], left: number) => void} */
  function showSent(sent, left) {
    const rejected = sent.filter(({ grounds }) => grounds.length).length;
    const rows = sent.map((one) => [
      h("a", { href: `/submissions/${one.id}` }, nameOf(one)),
      badge(one.status),
      remarks(one.grounds, "bad"),
    ]);
    summary.hidden = true;
    fill(
      list,
      notice(
        rejected ? "bad" : "good",
        `Submitted: ${sent.length - rejected} validated, ${rejected} rejected.`,
      ),
      left > 0 &&
        notice(
          "warn",
          h(
            "div.row.spread",
            `Drafts still unsent: ${left}.`,
            h("button.small", { onclick: redraw }, "Review them"),
          ),
        ),
      h("div.card", table(["Offer", "Verdict", "Grounds"], rows)),
    );
  }

  function drawSummary() {
    const ticked = items.filter(isTicked);
    const held = items.filter(({ hindrance }) => hindrance).length;
    const isWarned = ticked.some(needsALook);
    summary.hidden = !items.length;
    fill(summary, submitBar({ count: ticked.length, isWarned, held }, send, outcome));
  }

  /** @param {Item} item */
  function card(item) {
    const { subject, standing, automatic, ranges, levels, verdict, hindrance, isSame } = item;
    const name = nameOf(subject);
    const tick = h("input", {
      type: "checkbox",
      checked: isTicked(item),
      disabled: Boolean(hindrance),
    });
    tick.onchange = () => (chosen.set(name, tick.checked), drawSummary());
    const restore = () => (storeOf(subject).write(item.draft), fill(discarded), refresh());
    const discard = () => {
      storeOf(subject).forget();
      const undo = action("Undo", restore, outcome, "small");
      fill(discarded, notice("", h("div.row.spread", `The draft of ${name} was discarded.`, undo)));
      return refresh();
    };
    const isLikeTheGates =
      !standing.id && automatic && isAlike({ levels: ranges }, { levels }, day);
    return h(
      "section.card",
      h(
        "div.row.spread",
        h(
          "div.row",
          h("h2", check(name, tick)),
          badge(isSame ? "UNCHANGED" : standing.id ? "REPLACES" : "NEW", isSame ? "" : "info"),
        ),
        h(
          "div.row",
          h("a", { href: linkTo("editor", subject), "aria-label": `Edit: ${name}` }, "Edit"),
          action("Discard", discard, outcome, "small"),
        ),
      ),
      hindrance,
      whoseItWas(item),
      standing.id &&
        !levels.length &&
        notice("warn", "This offer has no curves. It withdraws what you submitted."),
      remarks(verdict.warnings, "warn"),
      isLikeTheGates
        ? h("p.quiet", "The same as the gate would copy from the day before.")
        : !isSame && difference({ levels: ranges }, { levels }, day),
    );
  }

  function draw() {
    const urgency = (/** @type {Item} */ item) =>
      item.hindrance ? 0 : needsALook(item) ? 1 : item.isSame ? 4 : item.standing.id ? 2 : 3;
    const cards = items.toSorted((one, other) => urgency(one) - urgency(other)).map(card);
    fill(list, cards.length ? cards : h("p.empty", "You have no unsent drafts for this day."));
    drawSummary();
  }

  async function refresh() {
    const fresh = await load(date);
    const state = (/** @type {Item[]} */ all) =>
      JSON.stringify(all.map((item) => [item.draft.key, item.standing.id, item.verdict]));
    Object.assign(day, fresh.day);
    if (isSent || state(fresh.items) === state(items)) return;
    ({ items } = fresh);
    draw();
  }

  draw();
  follow(route, refresh);
  watchDrafts(route.alive, () => refresh().catch((error) => fill(outcome, failure(error))));
  return [
    page(
      "Review and submit",
      `${dayInWords(date)} · each draft against what counts now`,
      h("a.button", { href: `/board/${date}` }, "Day board"),
      countdown(day, route.alive, refresh),
    ),
    discarded,
    list,
    summary,
  ];
}
