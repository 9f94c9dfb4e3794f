// One instruction: which data priced it, which settles it, and why.
import { graphql } from "../lib/api.js";
import { money } from "../lib/decimal.js";
import { h } from "../lib/dom.js";
import { session } from "../lib/session.js";
import { dayInWords } from "../lib/time.js";
import { badge, card, facts, inWords, notice, page, table } from "../lib/ui.js";
import { dublin, offerDataChart } from "./parts.js";

const CHOICE =
  "source submissionId reasons passedOver inc { quantities prices } dec { quantities prices }";
const QUERY = `query ($id: ID!) {
  instruction(id: $id) {
    unit code modelled tradingDay issuedAt effectiveAt holdsUntil gateClosure2 targetMw
    acceptance {
      pricing { ...valuation } settlement { ...valuation }
      actions { startsAt quantity price soFlagged nonMarginal nivTag }
    }
  }
} fragment valuation on Valuation { ${CHOICE} mwh amount quantities { startsAt step mwh price amount } }`;
const SELECTION = `query ($unit: String!, $issuedAt: DateTime!, $effectiveAt: DateTime!) {
  selection: offerDataSelection(unit: $unit, issuedAt: $issuedAt, effectiveAt: $effectiveAt) {
    reasons pricing { ${CHOICE} } settlement { ${CHOICE} }
  }
}`;

/** @param {Route} route */
export default async function instruction({ parts: [id] }) {
  /** @type {{instruction: Instruction | null}} */
  const { instruction: order } = await graphql(QUERY, { id });
  if (!order) return page("Not found", "You have no such instruction.");
  const { acceptance } = order;
  const selection =
    acceptance || !order.modelled ? null : (await graphql(SELECTION, order)).selection;
  const lacking = { reasons: selection?.reasons, passedOver: [] };
  /** @type {[string, Valuation][]} */
  const valuations = acceptance
    ? [
        ["Pricing", acceptance.pricing],
        ...acceptance.settlement.map(
          (part) => /** @type {[string, Valuation]} */ (["Settlement", part]),
        ),
      ]
    : selection
      ? [
          ["Pricing", selection.pricing ?? lacking],
          ["Settlement", selection.settlement ?? lacking],
        ]
      : [];
  const moments = [
    ["Gate Closure 2", order.gateClosure2, "closure"],
    ["Issued", order.issuedAt],
    ["Takes effect", order.effectiveAt],
    ["Ends", order.holdsUntil],
  ].sort((one, other) => Date.parse(one[1]) - Date.parse(other[1]));
  const prices = `/ireland/${order.tradingDay}/prices?at=${encodeURIComponent(acceptance?.actions[0]?.startsAt ?? "")}`;
  return [
    page(
      `${order.unit}: ${order.code} to ${order.targetMw} MW`,
      dayInWords(order.tradingDay),
      acceptance &&
        h("a.button", { href: prices }, session.me.isOperator ? "Ranked set" : "Imbalance prices"),
      h("a.button", { href: `/ireland/${order.tradingDay}` }, "Trading Day"),
    ),
    card(
      "Timing",
      h(
        "ol.moments",
        moments.map(([name, at, style]) =>
          h("li", { class: style }, h("strong", name), dublin(at, true)),
        ),
      ),
    ),
    !order.modelled &&
      notice("warn", `The code ${order.code} is kept on record, but opens no acceptance here.`),
    selection &&
      notice("", "No calculation includes this instruction yet, so there are no amounts."),
    h(
      "div.columns",
      valuations.map(([title, valuation]) =>
        valuationCard(title, valuation, Number(order.targetMw)),
      ),
    ),
    acceptance && card("Actions, flags and tags", actions(acceptance.actions)),
  ];
}

/** @type {(title: string, valuation: Valuation, target: number) => HTMLElement} */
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
      Energy: rows && `${valuation.mwh} MWh`,
      Amount: rows && `€${money(valuation.amount)}`,
      Data: submissionId && h("a", { href: `/submissions/${submissionId}` }, "The submission"),
    }),
    source && offerDataChart(valuation, [], [[`Target ${target}`, target]]),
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
    [one.soFlagged && "SO", one.nonMarginal && "non-marginal"].filter(Boolean).join(", ") || "–",
    one.nivTag ?? "Too small to rank",
  ]);
  return table(["Pricing period", "#MWh", "#Price (€)", "Flags", "#Kept by NIV tagging"], rows, {
    style: "dense",
    tall: true,
  });
}
