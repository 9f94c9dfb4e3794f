// One submission: its verdict, its grounds in their places, and its receipt.
import { offerDataPanels } from "../ireland/parts.js";
import {
  CURVE,
  DAY,
  DECLARATION,
  GROUND,
  OFFER_DATA,
  graphql,
  nodes,
  save,
  saveDocument,
} from "../lib/api.js";
import { countdownTo } from "../lib/countdowns.js";
import { h, redraw } from "../lib/dom.js";
import { offerPanels } from "../lib/offer-panels.js";
import { isIrish, linkTo, nameOf, processOf, remarks } from "../lib/offers.js";
import { declarationPanel, firstOpenPeriod } from "../lib/real-time.js";
import { readingOf } from "../lib/reading.js";
import { mayTrade } from "../lib/session.js";
import { DUBLIN, dayInWords, moment, now, zone } from "../lib/time.js";
import { action, badge, card, facts, inWords, notice, page } from "../lib/ui.js";
import { subjectAt } from "./board-rows.js";

const QUERY = `query ($id: ID!) {
  submission(id: $id) {
    id entity mode day kind status receivedAt submittedBy channel participant
    document { id name notes reading }
    grounds { ...remark } warnings { ...remark } misfits { ...remark } suggestion { changes { code } }
    aftermath { state until outlook }
    standing { id receivedAt } offer { basis curves { ${CURVE} } } offerData { ${OFFER_DATA} }
    declaration { ${DECLARATION} }
  }
} fragment remark on Ground { ${GROUND} }`;

const TERMS = `query ($day: Date!, $filter: EntityFilter) {
  owed: positions(day: $day, filter: { owing: true }, first: 200) { edges { node {
    registration { entity mode participant } product state effectiveOffer { breaches { code } }
  } } }
  day: dispatchDay(day: $day) { ${DAY} gateClosesAt updateGateMinutes sealed }
  entities(day: $day, filter: $filter, first: 1) { edges { node { modes {
    mode characteristics { capacityMw technicalMinimumMw maxContributions { product direction mw } }
  } } } }
}`;

/** @type {Record<string, string>} */
const HEADLINES = {
  OPEN: "Rejected.",
  MENDED: "Rejected, and mended since.",
  CLOSED: "Rejected, and its gate has closed.",
};

export const isLive = true;

/** @param {Route} route */
export default async function submission({ parts: [id], alive }) {
  /** @type {{submission: Submission | null}} */
  const { submission: sent } = await graphql(QUERY, { id });
  if (!sent) return page("Not found", "You have no such submission.");
  const outcome = h("div.outcome");
  const receipt = async () =>
    save(
      (
        await graphql("query ($id: ID!) { submission(id: $id) { receipt { name content } } }", {
          id,
        })
      ).submission.receipt,
    );
  const { links, panels, showPlace, standing } = sent.offer
    ? await greek(sent, sent.offer)
    : sent.declaration
      ? await declared(sent, sent.declaration)
      : irish(sent);
  const { document: file, aftermath } = sent;
  const inZone = isIrish(sent.kind) ? DUBLIN : zone();
  const isOpen = aftermath?.state === "OPEN";
  /** @type {(title: string, grounds: Ground[], style: string) => Child} */
  const section = (title, grounds, style) =>
    grounds.length > 0 && card(title, remarks(grounds, style, showPlace));
  return [
    page(
      nameOf(sent),
      dayInWords(sent.day),
      aftermath?.until && countdownTo(aftermath.until, inZone, alive, redraw),
      links,
      action("Download receipt", receipt, outcome),
    ),
    outcome,
    aftermath
      ? notice(
          isOpen ? "bad" : "",
          h("strong", HEADLINES[aftermath.state]),
          isOpen && " If you do nothing:",
          ` ${aftermath.outlook} `,
          sent.standing &&
            h("a", { href: `/submissions/${sent.standing.id}` }, "See the one that counts."),
        )
      : notice(
          !isIrish(sent.kind) && !sent.standing ? "warn" : "good",
          h("strong", "Validated. "),
          standing,
        ),
    h(
      "div.card",
      facts({
        Verdict: badge(sent.status, aftermath && !isOpen ? "" : undefined),
        Received: moment(sent.receivedAt, {
          seconds: true,
          inZone,
        }),
        "Sent by": sent.submittedBy,
        Channel: inWords(sent.channel),
        Participant: sent.participant,
        File: file && action(file.name, () => saveDocument(file.id), outcome, "small"),
      }),
      file && readingOf(file),
    ),
    section("Grounds for rejection", sent.grounds, "bad"),
    section("Warnings", sent.warnings, "warn"),
    section("What no longer fits the registry", sent.misfits, "warn"),
    panels,
  ];
}

/** @typedef {{links: Child, panels: Child, standing: Child, showPlace?: (ground: Ground) => void}} Parts */

/** @type {(sent: Submission, offer: SentOffer) => Promise<Parts>} */
async function greek(sent, offer) {
  const { day, entities, owed } = await graphql(TERMS, {
    day: sent.day,
    filter: { entity: sent.entity.trim() || "?" },
  });
  const registration = entities.edges[0]?.node.modes.find(
    (/** @type {Registration} */ one) => one.mode === sent.mode,
  );
  const { element, showPlace } = await offerPanels(offer, day, { ...sent, registration });
  const isUpdate = processOf(sent.kind);
  const editable =
    registration &&
    (isUpdate
      ? day.sealed && firstOpenPeriod(day) <= day.periodCount
      : now() < Date.parse(day.gateClosesAt));
  const counts = sent.standing;
  const none = "It has lapsed, as the mode is not registered to its sender on this day.";
  return {
    panels: element,
    showPlace,
    links: [
      editable && !isUpdate && !sent.grounds.length && nextMissing(nodes(owed), sent.day),
      editable &&
        sent.suggestion &&
        sent.aftermath?.state === "OPEN" &&
        h(
          "a.button.primary",
          { href: linkTo("editor", sent, { from: sent.id, repair: 1 }) },
          "See a repair",
        ),
      editable &&
        h("a.button", { href: linkTo("editor", sent, { from: sent.id }) }, "Open in the editor"),
      registration && !isUpdate && h("a.button", { href: linkTo("history", sent) }, "History"),
      h("a.button", { href: `/board/${sent.day}` }, "Day board"),
    ],
    standing: isUpdate
      ? inItsPeriods(sent)
      : !counts
        ? none
        : counts.id === sent.id
          ? "This is the offer that counts."
          : [
              "The offer that counts is the one ",
              h(
                "a",
                { href: `/submissions/${counts.id}` },
                `received ${moment(counts.receivedAt, { seconds: true })}`,
              ),
              ".",
            ],
  };
}

/** What is heading for a breach comes first.
 * @type {(owed: Position[], day: string) => Child} */
function nextMissing(owed, day) {
  const mine = owed.filter(({ registration }) => mayTrade(registration.participant));
  const next = mine.find(({ effectiveOffer }) => effectiveOffer?.breaches.length) ?? mine[0];
  const subject = next && subjectAt(next, day);
  return (
    subject &&
    h("a.button.primary", { href: linkTo("editor", subject) }, `Next missing: ${nameOf(subject)}`)
  );
}

/** For an update or a declaration, which count period by period.
 * @type {(sent: Submission) => Child} */
function inItsPeriods({ id, standing }) {
  if (!standing || standing.id === id)
    return "It counts in each of its periods until a later one names that period.";
  return [
    "In all its periods, ",
    h("a", { href: `/submissions/${standing.id}` }, "later ones"),
    " count.",
  ];
}

/** @type {(sent: Submission, declaration: Declaration) => Promise<Parts>} */
async function declared(sent, declaration) {
  const { day } = await graphql(`query ($day: Date!) { day: dispatchDay(day: $day) { ${DAY} } }`, {
    day: sent.day,
  });
  return {
    panels: declarationPanel(declaration, day),
    links: h("a.button", { href: `/board/${sent.day}` }, "Day board"),
    standing: inItsPeriods(sent),
  };
}

/** @type {(sent: Submission) => Parts} */
function irish(sent) {
  return {
    panels: sent.offerData && offerDataPanels(sent.offerData, sent.grounds),
    links: [
      h("a.button", { href: linkTo("editor", sent, { from: sent.id }) }, "Open in the editor"),
      h("a.button", { href: linkTo("history", sent) }, "History"),
    ],
    standing: [
      "The ",
      h("a", { href: `/ireland/${sent.day}` }, "timeline"),
      " shows which data is in force.",
    ],
  };
}
