// Typing Commercial Offer Data, with a dry run at each pause.
import { DAY, GROUND, OFFER_DATA, graphql, newKey, submitOnce } from "../lib/api.js";
import { readNumber } from "../lib/decimal.js";
import { fill, go, h } from "../lib/dom.js";
import { concerns, remarks } from "../lib/offers.js";
import { draftStore, mayTrade } from "../lib/session.js";
import { fromRows, stepGrid, toRows } from "../lib/steps.js";
import { DUBLIN, dayInWords, periodTimes } from "../lib/time.js";
import { action, card, check, failure, field, inWords, notice, page, select } from "../lib/ui.js";
import { COSTS, CURVES, SOURCES, offerDataChart } from "./parts.js";

const PAUSE_MS = 250;
const TERMS = `query ($day: Date!, $unit: String!, $from: ID!) {
  day: tradingDay(day: $day) { ${DAY} firstOpenPeriod priceLimits { minimum maximum } }
  irishUnits(day: $day, unit: $unit) { edges { node { code participant kind currency timeline { data { ${OFFER_DATA} } } } } }
  submission(id: $from) { kind offerData { ${OFFER_DATA} } }
}`;

/** @typedef {{source: string, inc: string[][], dec: string[][], typed: Record<string, string>, declared: boolean, key: string}} DataDraft */

/** @param {Route} route */
export default async function submitData({ parts: [date], query, alive }) {
  const { day, irishUnits, submission } = await graphql(TERMS, {
    day: date,
    unit: query.get("unit") ?? "",
    from: query.get("from") ?? "",
  });
  /** @type {IrishUnit | undefined} */
  const unit = irishUnits.edges[0]?.node;
  if (!unit) return page("Not found", "You represent no such unit.");
  const store = draftStore(["ireland", unit.code, date]);
  /** @type {DataDraft} */
  const draft = (!submission && store.read()) || startingDraft(submission, unit, day);
  query.delete("from");
  history.replaceState(null, "", `?${query}`);

  const [verdictBox, picture, details, outcome] = [
    h("div.stack", { role: "status" }),
    h("div"),
    h("div.row.fields"),
    h("div.outcome"),
  ];
  const times = h("span.quiet");
  const headings = ["MW", `Price (${unit.currency})`];
  const grids = CURVES.map(([name, label]) =>
    stepGrid(draft[name], { name: label, headings, onEdit: edited }),
  );
  const form = () => (draft.source === "SIMPLE" ? "Simple" : "Complex");
  let timer = 0;

  function edited() {
    draft.key = newKey();
    store.write(draft);
    clearTimeout(timer);
    timer = setTimeout(judge, PAUSE_MS);
  }

  async function judge() {
    const { key } = draft;
    /** @type {Ground[]} */
    let grounds = [];
    /** @type {Child} */
    let told;
    try {
      const dryRun = `query ($input: ${form()}OfferDataInput!) { verdict: check${form()}OfferData(input: $input) { grounds { ${GROUND} } warnings { ${GROUND} } } }`;
      const { verdict } = await graphql(
        dryRun,
        { input: inputOf(draft, /** @type {IrishUnit} */ (unit), date) },
        { quietly: true },
      );
      ({ grounds } = verdict);
      told = [
        grounds.length
          ? notice("bad", "Would be rejected.")
          : notice("good", "Would be validated."),
        remarks(grounds, "bad"),
        remarks(verdict.warnings, "warn"),
      ];
    } catch (error) {
      told = failure(error);
    }
    if (key !== draft.key || alive.aborted) return;
    fill(verdictBox, told);
    CURVES.forEach(([, , direction], index) =>
      grids[index].mark(
        grounds.filter((ground) => concerns(ground, { direction })),
        [],
      ),
    );
    fill(picture, offerDataChart({ inc: fromRows(draft.inc), dec: fromRows(draft.dec) }, grounds));
    times.textContent = periodTimes(
      day,
      Number(draft.typed.fromPeriod),
      Number(draft.typed.toPeriod),
      DUBLIN,
    );
  }

  function drawDetails() {
    /** @type {(name: string, label: string) => HTMLElement} */
    const typed = (name, label) => {
      const input = h("input", { inputmode: "decimal", size: 9, value: draft.typed[name] });
      input.oninput = () => ((draft.typed[name] = input.value), edited());
      return field(label, input);
    };
    const declared = h("input", { type: "checkbox", checked: draft.declared });
    declared.onchange = () => ((draft.declared = declared.checked), edited());
    fill(
      details,
      draft.source === "SIMPLE"
        ? [typed("fromPeriod", "From period"), typed("toPeriod", "To period"), times]
        : [
            costsOf(/** @type {IrishUnit} */ (unit)).map(([name, label]) => typed(name, label)),
            check("I declare that this data reflects costs", declared),
          ],
    );
  }

  const send = async () => {
    const mutation = `mutation ($input: ${form()}OfferDataInput!, $key: String!) { sent: submit${form()}OfferData(input: $input, idempotencyKey: $key) { id status } }`;
    store.write(draft);
    const { sent } = await submitOnce(mutation, {
      input: inputOf(draft, unit, date),
      key: draft.key,
    });
    if (sent.status === "VALIDATED") store.forget();
    else edited();
    go(`/submissions/${sent.id}`);
  };
  const submit = action("Submit data", send, outcome, "primary");
  submit.disabled = !mayTrade(unit.participant);
  const kinds = Object.fromEntries(
    SOURCES.map((source) => [
      source,
      inWords(source) + (source === "DEFAULT_COMPLEX" ? ", from this day on" : ""),
    ]),
  );
  const kind = select(
    kinds,
    draft.source,
    (chosen) => ((draft.source = chosen), drawDetails(), edited()),
  );
  drawDetails();
  await judge();
  const limits =
    day.priceLimits && ` · floor €${day.priceLimits.minimum}, cap €${day.priceLimits.maximum}`;
  return [
    page(`Offer data for ${unit.code}`, [dayInWords(date), limits], submit),
    outcome,
    h("div.card", h("div.row.fields", field("Kind of data", kind), details)),
    h(
      "div.editor",
      CURVES.map(([, label], index) => card(`${label} curve`, grids[index].element)),
      h("div.card", verdictBox, picture),
    ),
  ];
}

/** @param {IrishUnit} unit */
const costsOf = ({ kind }) =>
  Object.entries(COSTS).filter(([name]) => (name === "shutdownCost") === (kind === "DEMAND_SIDE"));

/** From a given submission, or else from the complex data that is in force.
 * @type {(submission: Submission | null, unit: IrishUnit, day: Fields) => DataDraft} */
function startingDraft(submission, unit, day) {
  const data = submission?.offerData ?? unit.timeline.find((span) => !span.data.fromPeriod)?.data;
  const first = day.firstOpenPeriod ?? 1;
  return {
    source: submission?.kind ?? (data ? "DAY_COMPLEX" : "DEFAULT_COMPLEX"),
    inc: data ? toRows(data.inc) : [],
    dec: data ? toRows(data.dec) : [],
    typed: {
      ...Object.fromEntries(Object.keys(COSTS).map((name) => [name, data?.[name] ?? ""])),
      fromPeriod: String(data?.fromPeriod ?? first),
      toPeriod: String(data?.toPeriod ?? first),
    },
    declared: false,
    key: newKey(),
  };
}

/** @type {(draft: DataDraft, unit: IrishUnit, day: string) => object} */
function inputOf({ source, typed, declared, ...draft }, unit, day) {
  const [inc, dec] = CURVES.map(([name]) => {
    const steps = fromRows(draft[name]);
    if (!steps) throw new Error(`A cell of the ${name} curve is empty or not a number.`);
    return { quantities: steps.quantities, prices: steps.prices };
  });
  /** @type {(name: string, label: string) => string} */
  const number = (name, label) => {
    const value = readNumber(typed[name]);
    if (value === null) throw new Error(`${label}: this is not a number.`);
    return value;
  };
  const common = {
    unit: unit.code,
    inc,
    dec,
    [source === "DEFAULT_COMPLEX" ? "validFrom" : "tradingDay"]: day,
  };
  if (source === "SIMPLE") {
    return {
      ...common,
      fromPeriod: Number(number("fromPeriod", "From period")),
      toPeriod: Number(number("toPeriod", "To period")),
    };
  }
  const given = costsOf(unit).filter(([name]) => typed[name].trim());
  return {
    ...common,
    ...Object.fromEntries(given.map(([name, label]) => [name, number(name, label)])),
    costReflective: declared,
  };
}
