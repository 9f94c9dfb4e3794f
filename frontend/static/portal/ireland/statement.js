// What a unit is paid for a Trading Day. Each amount links to its instruction and its submission.
import { graphql, save } from "../lib/api.js";
import { money } from "../lib/decimal.js";
import { address, h } from "../lib/dom.js";
import { periods } from "../lib/offers.js";
import { dayInWords } from "../lib/time.js";
import { action, card, dayPicker, facts, inWords, notice, page, table } from "../lib/ui.js";
import { PATH, chainChart } from "./chain.js";
import { dublin, euro } from "./parts.js";

const COST = "item period amount instructionId submissionId";
const STATEMENT = `query ($day: Date!, $unit: String!) {
  calculation(day: $day) {
    version acceptances(unit: $unit) { ${PATH} }
    statement(unit: $unit) {
      unit mwh imbalance premium discount makeWhole payback amount notes notification { at mw }
      lines {
        period startsAt instructionId kind opensAt source submissionId step
        mwh price imbalancePrice imbalance premium discount amount
      }
      runs { fromPeriod toPeriod energyCost paid makeWhole costs { ${COST} } }
      paybacks { ${COST} }
    }
  }
}`;
const FILE = `query ($day: Date!, $unit: String!, $version: Int) {
  calculation(day: $day, version: $version) { statement(unit: $unit) { file { name content } } }
}`;

/** @param {Route} route */
export default async function statement({ parts: [day], query }) {
  const unit = query.get("unit") ?? "";
  const { calculation } = await graphql(STATEMENT, { day, unit });
  const [paid, outcome] = [calculation?.statement, h("div.outcome")];
  const download = async () => {
    const found = await graphql(FILE, { day, unit, version: calculation.version });
    save(found.calculation.statement.file);
  };
  const heading = page(
    `Statement for ${paid?.unit ?? unit}`,
    [dayInWords(day), calculation && ` · version ${calculation.version}`],
    paid && action("Download .xlsx", download, outcome),
    h("a.button", { href: address(`/ireland/${day}`, { unit }) }, "Trading Day"),
    dayPicker(day, (other) => address(`/ireland/${other}/statement`, { unit })),
  );
  if (!paid) {
    const why = calculation
      ? "This version has no statement for the unit."
      : "This day has not been calculated.";
    return [heading, h("div.card", h("p.empty", why))];
  }
  return [
    heading,
    outcome,
    paid.notes.map((/** @type {string} */ note) => notice("warn", note)),
    card(
      "Total",
      facts({
        Energy: `${paid.mwh} MWh`,
        "Imbalance component": euro(paid.imbalance),
        Premium: euro(paid.premium),
        Discount: euro(paid.discount),
        "Make-whole": euro(paid.makeWhole),
        "Paid back": euro(paid.payback),
        "To the unit": h("strong", euro(paid.amount)),
      }),
      chainChart(calculation.acceptances, paid.notification),
    ),
    card("Energy, in euro", energy(paid.lines, day)),
    paid.runs.map((/** @type {Fields & Span} */ run) =>
      card(
        `Make-whole payment for ${run.fromPeriod < run.toPeriod ? "periods" : "period"} ${periods(run)}`,
        costs(run.costs, day),
        facts({
          "Plus its energy at its own prices": euro(run.energyCost),
          "Less what its energy was paid": euro(run.paid),
          "Make-whole, if positive": h("strong", euro(run.makeWhole)),
        }),
      ),
    ),
    paid.paybacks.length > 0 && card("Costs avoided, and paid back", costs(paid.paybacks, day)),
  ];
}

/** @type {(row: Fields, day: string, text: string) => HTMLElement} */
const instructionLink = ({ instructionId, opensAt }, day, text) =>
  h(
    "a.whole",
    { href: address(`/ireland/instructions/${instructionId}`, { day, opens: opensAt }) },
    text,
  );

/** @type {(row: Fields, text: string) => HTMLElement} */
const submissionLink = ({ submissionId }, text) =>
  h("a.whole", { href: `/submissions/${submissionId}` }, text);

/** @type {(lines: Fields[], day: string) => HTMLElement} */
function energy(lines, day) {
  const figures = {
    price: "#Price",
    imbalancePrice: "#Imbalance price",
    imbalance: "#Imbalance",
    premium: "#Premium",
    discount: "#Discount",
    amount: "#Amount",
  };
  const rows = lines.map((line) => [
    line.period,
    h("span.whole", dublin(line.startsAt)),
    instructionLink(line, day, `${inWords(line.kind)} from ${dublin(line.opensAt)}`),
    line.source ? submissionLink(line, `${inWords(line.source)}, step ${line.step}`) : "No data",
    line.mwh,
    ...Object.keys(figures).map((name) => (line[name] === null ? "–" : money(line[name]))),
  ]);
  return table(["#Period", "From", "Acceptance", "Data", "#MWh", ...Object.values(figures)], rows, {
    style: "dense",
    tall: true,
    empty: "No energy was accepted.",
  });
}

/** @type {(all: Fields[], day: string) => HTMLElement} */
function costs(all, day) {
  const rows = all.map((cost) => [
    cost.period,
    inWords(cost.item.toUpperCase()),
    instructionLink(cost, day, "Instruction"),
    submissionLink(cost, "Submission"),
    money(cost.amount),
  ]);
  return table(["#Period", "Cost", "Caused by", "Stated in", "#Euro"], rows, {
    style: "dense",
    tall: true,
  });
}
