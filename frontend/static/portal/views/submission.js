// One submission: its verdict, its grounds in their places, and its receipt.
import { offerDataPanels } from "../ireland/parts.js";
import {
  CURVE,
  DAY,
  DECLARATION,
  GROUND,
  OFFER_DATA,
  graphql,
  save,
  saveDocument,
} from "../lib/api.js";
import { offerPanels } from "../lib/curves.js";
import { address, h } from "../lib/dom.js";
import { isIrish, linkTo, nameOf, processOf, productOf, remarks } from "../lib/offers.js";
import { declarationPanel, firstOpenPeriod } from "../lib/real-time.js";
import { readingOf } from "../lib/reading.js";
import { DUBLIN, dayInWords, moment, now, zone } from "../lib/time.js";
import { action, badge, card, facts, inWords, notice, page } from "../lib/ui.js";

const QUERY = `query ($id: ID!) {
  submission(id: $id) {
    id entity mode day kind status receivedAt submittedBy channel participant
    document { id name notes reading }
    grounds { ...remark } warnings { ...remark } misfits { ...remark } suggestion { changes { code } }
    standing { id receivedAt } offer { basis curves { ${CURVE} } } offerData { ${OFFER_DATA} }
    declaration { ${DECLARATION} }
  }
} fragment remark on Ground { ${GROUND} }`;

const TERMS = `query ($day: Date!, $filter: EntityFilter) {
  day: dispatchDay(day: $day) { ${DAY} gateClosesAt updateGateMinutes sealed }
  entities(day: $day, filter: $filter, first: 1) { edges { node { modes {
    mode characteristics { capacityMw technicalMinimumMw maxContributions { product direction mw } }
  } } } }
}`;

/** @param {Route} route */
export default async function submission({ parts: [id] }) {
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
  const { document: file } = sent;
  /** @type {(title: string, grounds: Ground[], style: string) => Child} */
  const section = (title, grounds, style) =>
    grounds.length > 0 && card(title, remarks(grounds, style, showPlace));
  return [
    page(nameOf(sent), dayInWords(sent.day), links, action("Download receipt", receipt, outcome)),
    outcome,
    notice(
      sent.grounds.length ? "bad" : !isIrish(sent.kind) && !sent.standing ? "warn" : "good",
      h("strong", `${inWords(sent.status)}. `),
      standing,
    ),
    h(
      "div.card",
      facts({
        Verdict: badge(sent.status),
        Received: moment(sent.receivedAt, {
          seconds: true,
          inZone: isIrish(sent.kind) ? DUBLIN : zone(),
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
  const { day, entities } = await graphql(TERMS, {
    day: sent.day,
    filter: { entity: sent.entity.trim() || "?" },
  });
  const registration = entities.edges[0]?.node.modes.find(
    (/** @type {Registration} */ one) => one.mode === sent.mode,
  );
  const { element, showPlace } = offerPanels(offer, day, {
    kind: productOf(sent.kind),
    grounds: sent.grounds,
    registration,
  });
  const isUpdate = processOf(sent.kind);
  const editable =
    registration &&
    (isUpdate
      ? day.sealed && firstOpenPeriod(day) <= day.periodCount
      : now() < Date.parse(day.gateClosesAt));
  const counts = sent.standing;
  const none =
    sent.status === "VALIDATED"
      ? "It has lapsed, as the mode is not registered to its sender on this day."
      : "No validated offer stands for this day. The day board says what the gate does.";
  return {
    panels: element,
    showPlace,
    links: [
      editable &&
        sent.suggestion &&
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

/** For an update or a declaration, which count period by period.
 * @type {(sent: Submission) => Child} */
function inItsPeriods({ id, standing, grounds }) {
  if (grounds.length) return "It changed nothing.";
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
  const href = address(`/ireland/${sent.day}/submit`, { unit: sent.entity, from: sent.id });
  return {
    panels: sent.offerData && offerDataPanels(sent.offerData, sent.grounds),
    links: h("a.button", { href }, "Open in the editor"),
    standing: [
      "The ",
      h("a", { href: `/ireland/${sent.day}` }, "timeline"),
      " shows which data is in force.",
    ],
  };
}
