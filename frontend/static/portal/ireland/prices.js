// A Trading Day's imbalance prices; for the operator, also each period's ranked set.
import { graphql } from "../lib/api.js";
import { stepChart } from "../lib/chart.js";
import { euros, money } from "../lib/decimal.js";
import { address, go, h, redraw } from "../lib/dom.js";
import { session } from "../lib/session.js";
import { DUBLIN, dayInWords, moment } from "../lib/time.js";
import { action, card, dayPicker, facts, field, notice, page, select, table } from "../lib/ui.js";
import { dublin, euro, flagsOf } from "./parts.js";

const PRICES = `query ($day: Date!, $operator: Boolean!) {
  calculation(day: $day) {
    version calculatedAt settlementPrices pricingPeriods { startsAt niv price } notes @include(if: $operator)
    differences {
      since prices { period before after }
      units { unit causes mwhBefore mwhAfter amountBefore amountAfter }
    }
  }
}`;
const RANKED_SET = `query ($day: Date!, $at: DateTime!) {
  calculation(day: $day) { rankedSet(startsAt: $at) {
    niv price marginalPrice
    actions { rank unit instructionId quantity price replacedPrice soFlagged nonMarginal nivTag parTag }
  } }
}`;
const PER_SETTLEMENT_PERIOD = 6;

/** @param {Route} route */
export default async function prices({ parts: [day], query }) {
  const operator = session.me.isOperator;
  const { calculation } = await graphql(PRICES, { day, operator });
  const outcome = h("div.outcome");
  const calculate = () =>
    graphql("mutation ($day: Date!) { calculateTradingDay(day: $day) { version } }", { day }).then(
      redraw,
    );
  const version =
    calculation &&
    ` · version ${calculation.version}, ${moment(calculation.calculatedAt, { inZone: DUBLIN })}`;
  const heading = [
    page(
      "Imbalance prices",
      [dayInWords(day), version],
      operator && action("Calculate", calculate, outcome),
      dayPicker(day, (other) => `/ireland/${other}/prices`),
    ),
    outcome,
  ];
  if (!calculation)
    return [heading, h("div.card", h("p.empty", "This day has not been calculated."))];

  /** @type {Fields[]} */
  const all = calculation.pricingPeriods;
  const rows = calculation.settlementPrices.map(
    (/** @type {string | null} */ mean, /** @type {number} */ index) => {
      const six = all.slice(index * PER_SETTLEMENT_PERIOD, (index + 1) * PER_SETTLEMENT_PERIOD);
      return [
        index + 1,
        h("span.whole", dublin(six[0].startsAt)),
        ...six.map(({ price }) => (price === null ? "–" : money(price))),
        h("strong", mean === null ? "–" : money(mean)),
      ];
    },
  );
  const minutes = Array.from({ length: PER_SETTLEMENT_PERIOD }, (_, index) => `#+${index * 5} min`);
  const at = query.get("at") || (all.find(({ niv }) => Number(niv)) ?? all[0]).startsAt;
  return [
    heading,
    calculation.notes?.map((/** @type {string} */ note) => notice("warn", note)),
    calculation.differences && differences(day, calculation.differences),
    operator && (await rankedSet(day, at, all)),
    card(
      "Prices in €/MWh",
      table(["#Period", "From", ...minutes, "#Settlement price"], rows, {
        style: "dense",
        tall: true,
      }),
    ),
  ];
}

/** @type {(day: string, found: Fields) => HTMLElement} */
function differences(day, { since, prices: changed, units }) {
  const unitRows = units.map((/** @type {Fields} */ one) => [
    h("a", { href: address(`/ireland/${day}/statement`, { unit: one.unit }) }, one.unit),
    `${one.mwhBefore} → ${one.mwhAfter}`,
    `${euro(one.amountBefore)} → ${euro(one.amountAfter)}`,
    one.causes.join(" "),
  ]);
  const priceRows = changed.map((/** @type {Fields} */ { period, before, after }) => [
    period,
    ...[before, after].map((price) => (price === null ? "–" : money(price))),
  ]);
  return card(
    `What differs from version ${since}`,
    table(["Unit", "#MWh", "#Amount", "Why"], unitRows, { empty: "None of your units differs." }),
    table(["#Period", "#Price before", "#Price now"], priceRows, {
      style: "dense",
      tall: true,
      empty: "No settlement price differs.",
    }),
  );
}

/** @type {(day: string, at: string, all: Fields[]) => Promise<Child>} */
async function rankedSet(day, at, all) {
  const ranked = (await graphql(RANKED_SET, { day, at })).calculation.rankedSet;
  if (!ranked) return notice("bad", "No pricing period of this day starts then.");
  const choices = Object.fromEntries(
    all.map(({ startsAt, niv }) => [startsAt, `${dublin(startsAt)} · NIV ${niv}`]),
  );
  const chooser = select(choices, at, (chosen) => go(address(location.pathname, { at: chosen })));
  const rows = ranked.actions.map((/** @type {Fields} */ one) => [
    one.rank,
    h("a", { href: address(`/ireland/instructions/${one.instructionId}`, { day }) }, one.unit),
    one.quantity,
    money(one.price),
    money(one.replacedPrice),
    flagsOf(one) || "–",
    one.nivTag,
    one.parTag,
  ]);
  const headings = [
    "#Rank",
    "Unit",
    "#MWh",
    "#Price",
    "#Replaced",
    "Flags",
    "#NIV tag",
    "#PAR tag",
  ];
  return h(
    "div.columns",
    card(
      "Ranked set",
      h(
        "div.row.fields",
        field("Pricing period", chooser),
        facts({
          NIV: `${ranked.niv} MWh`,
          "Marginal price": ranked.marginalPrice,
          "Imbalance price": ranked.price,
        }),
      ),
      chart(ranked.actions),
    ),
    card(
      "Actions (a tag of 1 is kept)",
      table(headings, rows, {
        style: "dense",
        tall: true,
        empty: "No action is ranked in this period.",
      }),
    ),
  );
}

/** Bids lie left of zero and offers right of it, each cut into its kept and its tagged part.
 * @type {(actions: Fields[]) => HTMLElement} */
function chart(actions) {
  /** @type {Series[]} */
  const series = [
    ["kept", "Kept, unflagged"],
    ["flagged", "Kept, flagged"],
    ["tagged", "NIV-tagged"],
  ].map(([style, label]) => ({ style, label, bars: true, treads: [] }));
  let from = actions.reduce((sum, { quantity }) => sum + Math.min(Number(quantity), 0), 0);
  for (const one of actions) {
    const width = Math.abs(one.quantity);
    const label = `${one.unit}: ${one.quantity} MWh at ${euros(one.price)}. Flags: ${flagsOf(one) || "none"}`;
    const [kept, to, price] = [from + width * one.nivTag, from + width, Number(one.price)];
    if (kept > from) series[flagsOf(one) ? 1 : 0].treads.push({ from, to: kept, price, label });
    if (to > kept) series[2].treads.push({ from: kept, to, price, label });
    from = to;
  }
  return stepChart(series, { xUnit: "MWh" });
}
