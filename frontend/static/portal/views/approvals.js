// Indivisible steps: a participant applies, and the operator decides.
import { PAGE, asUpload, everyRow, graphql, saveDocument } from "../lib/api.js";
import { h, redraw } from "../lib/dom.js";
import { mayTrade, session } from "../lib/session.js";
import { moment } from "../lib/time.js";
import { action, badge, card, facts, field, page, select } from "../lib/ui.js";

const APPROVALS = `query ($after: String) {
  list: approvals(first: 200, after: $after) { ${PAGE} edges { node {
    id entity participant status appliedAt justification validFrom revokedFrom reason documents { id name size }
  } } }
}`;
const ENTITIES = `query ($after: String) {
  list: entities(first: 1000, after: $after) { ${PAGE} edges { node { code mayBeIndivisible participant } } }
}`;
const APPLY = `mutation ($entity: String!, $justification: String!, $documents: [FileInput!]!) {
  applyForIndivisibleSteps(entity: $entity, justification: $justification, documents: $documents) { id }
}`;

export default async function approvals() {
  /** @type {[Fields[], Entity[]]} */
  const [all, entities] = await Promise.all([everyRow(APPROVALS), everyRow(ENTITIES)]);
  const eligible = entities.filter(
    ({ mayBeIndivisible, participant }) => mayBeIndivisible && mayTrade(participant),
  );
  return [
    page(
      "Approvals",
      "Load portfolios and pumping need the operator's approval for indivisible steps.",
    ),
    h(
      "div.columns",
      h(
        "div.stack",
        all.length ? all.map(approval) : h("div.card", h("p.empty", "No applications so far.")),
      ),
      eligible.length > 0 && application(eligible),
    ),
  ];
}

/** @param {Entity[]} eligible */
function application(eligible) {
  const outcome = h("div.outcome");
  const entity = select(Object.fromEntries(eligible.map(({ code }) => [code, code])), null);
  const justification = h("textarea", { rows: 4 });
  const files = h("input", { type: "file", multiple: true });
  const send = async () => {
    const documents = await Promise.all([...(files.files ?? [])].map(asUpload));
    await graphql(APPLY, { entity: entity.value, justification: justification.value, documents });
    redraw();
  };
  return card(
    "Apply",
    field("Entity", entity),
    field("Why it needs indivisible steps", justification),
    field("Technical documents: 1 to 5, each up to 10 MB, and 20 MB in all", files),
    outcome,
    h("div", action("Send the application", send, outcome, "primary")),
  );
}

/** @param {Fields} one */
function approval(one) {
  const outcome = h("div.outcome");
  const documents = one.documents.map((/** @type {Upload} */ file) =>
    action(
      `${file.name} (${Math.ceil(file.size / 1024)} kB)`,
      () => saveDocument(file.id),
      outcome,
      "small",
    ),
  );
  return card(
    one.entity,
    facts({
      Status: badge(one.status),
      Participant: one.participant,
      Applied: one.appliedAt && moment(one.appliedAt),
      From: one.validFrom,
      "Revoked from": one.revokedFrom,
      "Operator's reason": one.reason,
    }),
    one.justification && h("p", one.justification),
    h("div.row", documents),
    session.me.isOperator && ["APPLIED", "APPROVED"].includes(one.status) && decision(one, outcome),
    outcome,
  );
}

/** @type {(one: Fields, outcome: Element) => HTMLElement} */
function decision({ id, status }, outcome) {
  const day = h("input", { type: "date", value: session.market.nextDispatchDay.day });
  const reason = h("input");
  /** @type {(label: string, declared: string, call: string, style?: string) => HTMLElement} */
  const button = (label, declared, call, style) =>
    action(
      label,
      () =>
        graphql(`mutation ($id: ID!, ${declared}) { ${call} { id } }`, {
          id,
          day: day.value,
          reason: reason.value,
        }).then(redraw),
      outcome,
      style,
    );
  return h(
    "div.row.fields",
    field("From Dispatch Day", day),
    status === "APPLIED" &&
      button(
        "Approve",
        "$day: Date!",
        "approveIndivisibleSteps(id: $id, validFrom: $day)",
        "primary",
      ),
    field("Reason", reason),
    status === "APPLIED"
      ? button("Refuse", "$reason: String!", "refuseIndivisibleSteps(id: $id, reason: $reason)")
      : button(
          "Revoke",
          "$day: Date!, $reason: String!",
          "revokeIndivisibleSteps(id: $id, revokedFrom: $day, reason: $reason)",
        ),
  );
}
