// A Trading Day: which data is in force for each unit, its instructions, and the cost monitor.
import { DAY, PAGE, everyRow, graphql } from "../lib/api.js";
import { strip } from "../lib/chart.js";
import { money } from "../lib/decimal.js";
import { address, h } from "../lib/dom.js";
import { periods } from "../lib/offers.js";
import { mayTrade, session } from "../lib/session.js";
import { DUBLIN, dayInWords, moment, periodTimes } from "../lib/time.js";
import {
  badge,
  card,
  dayPicker,
  field,
  filters,
  inWords,
  legend,
  notice,
  page,
  paged,
  table,
} from "../lib/ui.js";
import { SOURCES, downloads, dublin, settledOn, sources, targetOf } from "./parts.js";

const TRADING_DAY = `query ($day: Date!) { day: tradingDay(day: $day) { ${DAY} gateClosure1 firstOpenPeriod } }`;
const UNITS = `query ($day: Date!, $unit: String, $after: String) {
  list: irishUnits(day: $day, unit: $unit, after: $after) { ${PAGE} edges { node {
    code participant currency warnings timeline { source fromPeriod toPeriod submissionId }
  } } }
}`;
const INSTRUCTIONS = `query ($filter: InstructionFilter, $after: String) {
  list: instructions(filter: $filter, after: $after) { ${PAGE} edges { node {
    id unit code modelled issuedAt effectiveAt gateClosure2 targetMw withdrawnAt
    acceptances { pricing { source } settlement { source } unsettled { mwh } }
  } } }
}`;
const MONITOR = `query ($day: Date!, $after: String) {
  list: costMonitor(day: $day, first: 1000, after: $after) { ${PAGE} edges { node { unit submissionId source item submitted reference } } }
}`;

export const isLive = true;

/** @param {Route} route */
export default async function tradingDay({ parts, query }) {
  const date = parts[0] ?? session.market.tradingDay;
  const unit = query.get("unit")?.trim() || null;
  const { day } = await graphql(TRADING_DAY, { day: date });
  const unitHeadings = [
    "Unit",
    `Data in force, ${periodTimes(day, 1, day.periodCount, DUBLIN)}`,
    "Submissions",
    "_Actions",
  ];
  const headings = [
    "Effective",
    "Unit",
    "Code",
    "#Target (MW)",
    "Issued",
    "Priced on",
    "Settled on",
  ];
  const [units, instructions, departures] = await Promise.all([
    paged(UNITS, { day: date, unit }, (rows) => [
      table(
        unitHeadings,
        rows.map((one) => unitRow(one, day)),
        { empty: "You have no such Irish units." },
      ),
      legend(SOURCES.map((source) => [source.toLowerCase(), inWords(source)])),
    ]),
    paged(INSTRUCTIONS, { filter: { tradingDay: date, unit } }, (rows) =>
      table(headings, rows.map(instructionRow), {
        empty: "No new instruction takes effect. A unit's statement shows one that still stands.",
      }),
    ),
    everyRow(MONITOR, { day: date }),
  ]);
  const gates = day.firstOpenPeriod
    ? `GC2 is still ahead from period ${day.firstOpenPeriod}`
    : "every GC2 has passed";
  const strays = departures.map((one) => [
    one.unit,
    h("a", { href: `/submissions/${one.submissionId}` }, inWords(one.source)),
    one.item,
    money(one.submitted),
    money(one.reference),
  ]);
  return [
    page(
      dayInWords(date),
      `Irish Trading Day · Gate Closure 1 ${moment(day.gateClosure1, { inZone: DUBLIN })} · ${gates}`,
      h("a.button", { href: `/ireland/${date}/prices` }, "Imbalance prices"),
      dayPicker(date, (other) => address(`/ireland/${other}`, { unit })),
    ),
    filters(field("Unit", h("input", { name: "unit", value: unit }))),
    units,
    downloads(() => date),
    h("h2", "Instructions"),
    instructions,
    card(
      "Cost monitor",
      table(["Unit", "Data", "Item", "#Submitted", "#Reference"], strays, {
        empty: "No complex data is beyond the margin of its reference costs.",
      }),
    ),
  ];
}

/** @type {(unit: IrishUnit, day: Day) => Child[]} */
function unitRow({ code, participant, currency, warnings, timeline }, day) {
  const spans = timeline.map((span) => ({
    ...span,
    style: span.source.toLowerCase(),
    label: `${inWords(span.source)}, periods ${periods(span)}`,
  }));
  return [
    [h("strong", code), h("p.quiet.whole", `${participant} · ${currency}`)],
    [
      strip(
        day.periodCount,
        SOURCES.map((source) => spans.filter((span) => span.source === source)),
      ),
      warnings.map((text) => notice("warn", text)),
    ],
    spans.map((span) =>
      h("p", h("a.whole", { href: `/submissions/${span.submissionId}` }, span.label)),
    ),
    h(
      "div.row",
      h(
        "a.button.small",
        { href: address(`/ireland/${day.day}/submit`, { unit: code }) },
        mayTrade(participant) ? "Submit data" : "Try data",
      ),
      h(
        "a.button.small",
        { href: address(`/ireland/${day.day}/statement`, { unit: code }) },
        "Statement",
      ),
      h(
        "a.button.small",
        {
          href: address(`/history/${day.day}`, {
            entity: code,
            product: timeline[0]?.source ?? "DAY_COMPLEX",
          }),
        },
        "History",
      ),
    ),
  ];
}

/** @param {Instruction} instruction */
function instructionRow({
  id,
  unit,
  code,
  modelled,
  issuedAt,
  effectiveAt,
  gateClosure2,
  targetMw,
  withdrawnAt,
  acceptances,
}) {
  const lacking = modelled ? "Not calculated" : "Not modelled";
  return [
    h("a.whole", { href: `/ireland/instructions/${id}` }, dublin(effectiveAt)),
    unit,
    code,
    targetOf({ code, targetMw }) ?? "–",
    h(
      "span.whole",
      dublin(issuedAt),
      h(
        "span.quiet",
        Date.parse(issuedAt) < Date.parse(gateClosure2) ? " before GC2" : " at or after GC2",
      ),
    ),
    withdrawnAt
      ? badge("WITHDRAWN", "bad")
      : sources(acceptances.map(({ pricing }) => pricing)) || lacking,
    sources(acceptances.flatMap(settledOn)),
  ];
}
