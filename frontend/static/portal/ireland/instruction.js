// One instruction: its chain of acceptances, which data priced and settles each, and why.
import { graphql } from "../lib/api.js";
import { money } from "../lib/decimal.js";
import { address, h, redraw } from "../lib/dom.js";
import { session } from "../lib/session.js";
import { DUBLIN, dayInWords, moment } from "../lib/time.js";
import {
  action,
  badge,
  card,
  facts,
  field,
  form,
  inWords,
  notice,
  page,
  table,
} from "../lib/ui.js";
import { PATH, chainChart } from "./chain.js";
import { dublin, euro, flagsOf, offerDataChart, settledOn, sources, targetOf } from "./parts.js";

const CHOICE =
  "source submissionId reasons passedOver inc { quantities prices } dec { quantities prices }";
const QUERY = `query ($id: ID!, $day: Date) {
  instruction(id: $id) {
    id unit code modelled tradingDay issuedAt effectiveAt standsUntil gateClosure2 targetMw
    withdrawnAt withdrawalReason
    acceptances(day: $day) {
      ${PATH} pricing { ...valuation } settlement { ...valuation } unsettled { reasons mwh }
      actions { startsAt quantity price soFlagged nonMarginal nivTag }
    }
  }
} fragment valuation on Valuation {
  ${CHOICE} mwh unpricedMwh amount quantities { startsAt step mwh price amount }
}`;
const NOTIFICATION = `query ($day: Date!, $unit: String!) {
  calculation(day: $day) { statement(unit: $unit) { notification { at mw } } }
}`;
const WITHDRAW = `mutation ($id: ID!, $reason: String!) {
  withdrawInstruction(id: $id, reason: $reason) { id }
}`;
const SELECTION = `query ($unit: String!, $issuedAt: DateTime!, $effectiveAt: DateTime!) {
  selection: offerDataSelection(unit: $unit, issuedAt: $issuedAt, effectiveAt: $effectiveAt) {
    reasons pricing { ${CHOICE} } settlement { ${CHOICE} }
  }
}`;

/** @param {Route} route */
export default async function instruction({ parts: [id], query }) {
  /** @type {{instruction: Instruction | null}} */
  const { instruction: order } = await graphql(QUERY, { id, day: query.get("day") });
  if (!order) return page("Not found", "You have no such instruction.");
  const { unit, acceptances, withdrawnAt } = order;
  const day = query.get("day") ?? order.tradingDay;
  const opens = query.get("opens");
  const chosen = acceptances.find(({ opensAt }) => opensAt === opens) ?? acceptances[0];
  const prices = address(`/ireland/${day}/prices`, { at: chosen?.actions[0]?.startsAt });
  return [
    page(
      `${unit}: ${order.code}${targetOf(order) === null ? "" : ` to ${order.targetMw} MW`}`,
      dayInWords(day),
      chosen && [
        h("a.button", { href: address(`/ireland/${day}/statement`, { unit }) }, "Statement"),
        h("a.button", { href: prices }, session.me.isOperator ? "Ranked set" : "Imbalance prices"),
      ],
      h("a.button", { href: `/ireland/${day}` }, "Trading Day"),
    ),
    withdrawnAt &&
      notice(
        "warn",
        `The operator withdrew it on ${moment(withdrawnAt, { inZone: DUBLIN })}, and later calculations omit it: `,
        h("q", order.withdrawalReason),
      ),
    timing(order),
    !order.modelled &&
      notice("warn", `The code ${order.code} is kept on record, but opens no acceptance here.`),
    chosen
      ? [await chainCard(order, day, chosen), acceptance(chosen, targetOf(order))]
      : order.modelled && !withdrawnAt && (await selection(order)),
    session.me.isOperator && !withdrawnAt && withdrawal(order.id),
  ];
}

/** @param {Instruction} order */
function timing({ gateClosure2, issuedAt, effectiveAt, standsUntil, modelled, withdrawnAt }) {
  const moments = [
    ["Gate Closure 2", gateClosure2, "closure"],
    ["Issued", issuedAt],
    ["Takes effect", effectiveAt],
  ].sort((one, other) => Date.parse(one[1]) - Date.parse(other[1]));
  const end = standsUntil ? moment(standsUntil, { inZone: DUBLIN }) : "the next instruction";
  return card(
    "Timing",
    h(
      "ol.moments",
      moments.map(([name, at, style]) =>
        h("li", { class: style }, h("strong", name), dublin(at, true)),
      ),
      modelled && !withdrawnAt && h("li", h("strong", "Stands until"), end),
    ),
  );
}

/** @type {(order: Instruction, day: string, chosen: Acceptance) => Promise<HTMLElement>} */
async function chainCard({ unit, acceptances }, day, chosen) {
  const { calculation } = await graphql(NOTIFICATION, { day, unit });
  const rows = acceptances.map((one) => {
    const name = `${inWords(one.kind)} from ${dublin(one.opensAt)}`;
    const href = address(location.pathname, { day, opens: one.opensAt });
    return [
      one === chosen ? h("strong", { "aria-current": "true" }, name) : h("a", { href }, name),
      dublin(one.closesAt),
      Number(one.pricing.unpricedMwh) ? one.pricing.unpricedMwh : one.pricing.mwh,
      sources([one.pricing]),
      sources(settledOn(one)) || "–",
    ];
  });
  return card(
    "Chain of acceptances",
    chainChart(acceptances, calculation.statement?.notification ?? []),
    table(["Acceptance", "Closes", "#MWh priced, with its tail", "Priced on", "Settled on"], rows, {
      style: "dense",
      tall: true,
    }),
  );
}

/** @type {(chosen: Acceptance, target: number | null) => Child} */
function acceptance({ kind, opensAt, pricing, settlement, unsettled, actions: all }, target) {
  return [
    h("h2", `Why this price: the ${kind.toLowerCase()} from ${dublin(opensAt)}`),
    unsettled.map(({ mwh, reasons }) =>
      notice("warn", `${mwh} MWh have no amount. ${reasons.join(" ")}`),
    ),
    h(
      "div.columns",
      valuationCard("Pricing", pricing, target),
      settlement.map((part) => valuationCard("Settlement", part, target)),
    ),
    card("Actions, flags and tags", actions(all)),
  ];
}

/** The data that it would select.
 * @param {Instruction} order */
async function selection(order) {
  const { reasons, pricing, settlement } = (await graphql(SELECTION, order)).selection;
  const [lacking, target] = [{ reasons, passedOver: [] }, targetOf(order)];
  return [
    notice("", "No calculation of this day includes the instruction, so there are no amounts."),
    h(
      "div.columns",
      valuationCard("Pricing", pricing ?? lacking, target),
      valuationCard("Settlement", settlement ?? lacking, target),
    ),
  ];
}

/** @param {string} id */
function withdrawal(id) {
  const [reason, outcome] = [h("input", { maxlength: 500, size: 50 }), h("div.outcome")];
  const withdraw = () => graphql(WITHDRAW, { id, reason: reason.value }).then(redraw);
  return card(
    "Withdraw a mistaken instruction",
    h("p.quiet", "This cannot be undone. It stays on record, and the next calculation omits it."),
    form(
      action("Withdraw", withdraw, outcome),
      field("Reason, which its participant can read", reason),
    ),
    outcome,
  );
}

/** @type {(title: string, valuation: Valuation, target: number | null) => HTMLElement} */
function valuationCard(title, valuation, target) {
  const { source, submissionId, passedOver, reasons, quantities } = valuation;
  const path = [
    ...passedOver.map((kind) => h("li", h("span.badge", `No ${inWords(kind).toLowerCase()} data`))),
    h("li", source ? badge(source, "good") : badge("NO_DATA", "bad")),
  ];
  const rows = quantities?.map((one) => [
    dublin(one.startsAt),
    one.step,
    one.mwh,
    money(one.price),
    money(one.amount),
  ]);
  return card(
    title,
    h("ol.path", path),
    facts({
      Energy:
        rows && `${Number(valuation.unpricedMwh) ? valuation.unpricedMwh : valuation.mwh} MWh`,
      "At its own prices": rows && euro(source || rows.length ? valuation.amount : null),
      Data: submissionId && h("a", { href: `/submissions/${submissionId}` }, "The submission"),
    }),
    source && offerDataChart(valuation, [], target === null ? [] : [[`Target ${target}`, target]]),
    h(
      "ol",
      reasons.map((reason) => h("li", reason)),
    ),
    rows &&
      table(["Period from", "#Step", "#MWh", "#Price (€)", "#Amount (€)"], rows, {
        style: "dense",
        tall: true,
        empty: "No energy was accepted.",
      }),
  );
}

/** @param {Fields[]} all */
function actions(all) {
  const rows = all.map((one) => [
    dublin(one.startsAt),
    one.quantity,
    money(one.price),
    flagsOf(one) || "–",
    one.nivTag ?? "Too small to rank",
  ]);
  return table(
    ["Pricing period", "#MWh", "#Price (€)", "Flags", "#Share kept by NIV tagging"],
    rows,
    {
      style: "dense",
      tall: true,
    },
  );
}
