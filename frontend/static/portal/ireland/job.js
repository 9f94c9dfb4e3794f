// What the editor does with Commercial Offer Data. Inc is its upward curve, and dec its downward.
import { finished } from "../editor/draft.js";
import { DAY, GROUND, OFFER_DATA, graphql, nodes } from "../lib/api.js";
import { firstClosureCountdown, periodCountdown } from "../lib/countdowns.js";
import { euros, readNumber } from "../lib/decimal.js";
import { COSTS, cutTo, isAlike } from "../lib/differences.js";
import { linkTo } from "../lib/offers.js";
import { firstOpenPeriod } from "../lib/real-time.js";
import { submitOnce } from "../lib/sending.js";
import { addDays } from "../lib/time.js";
import { CURVES, contentOf, inIrishTerms, spanOf } from "./parts.js";

const TIMELINE = `timeline { source fromPeriod toPeriod data { ${OFFER_DATA} } }`;
const NEWS = `query ($day: Date!, $unit: String!, $filter: SubmissionFilter, $byTheDay: SubmissionFilter) {
  day: tradingDay(day: $day) {
    ${DAY} gateClosure1 updateGateMinutes: gateClosure2Minutes priceLimits { minimum maximum }
  }
  units: irishUnits(day: $day, unit: $unit) { edges { node { ${TIMELINE} } } }
  latest: submissions(filter: $filter, first: 1) { edges { node { id submittedBy receivedAt } } }
  held: submissions(filter: $byTheDay, first: 1) { edges { node { offerData { ${OFFER_DATA} } } } }
}`;
const EARLIER = `query ($day: Date!, $unit: String!, $filter: SubmissionFilter) {
  units: irishUnits(day: $day, unit: $unit) { edges { node { ${TIMELINE} } } }
  versions: submissions(filter: $filter, first: 40) { edges { node { id day receivedAt status } } }
}`;
const VERSION = `query ($id: ID!) { submission(id: $id) { day offerData { ${OFFER_DATA} } } }`;

/** @param {IrishUnit} unit */
export const costsOf = ({ kind }) =>
  Object.entries(COSTS).filter(([name]) => (name === "shutdownCost") === (kind === "DEMAND_SIDE"));

/** The periods of a draft of simple data.
 * @type {(draft: Draft) => Span} */
export const typedSpan = ({ details }) => ({
  fromPeriod: Number(details?.fromPeriod),
  toPeriod: Number(details?.toPeriod),
});

/** The latest of that kind, or else of the next that would hold.
 * @type {(timeline: IrishUnit["timeline"], kind: string) => OfferData | undefined} */
const holding = (timeline, kind) =>
  [kind, "DAY_COMPLEX", "DEFAULT_COMPLEX"]
    .map((source) => timeline.findLast((span) => span.source === source)?.data)
    .find(Boolean);

/** As a draft holds it: both curves over the whole day, and the rest as details.
 * @type {(data: OfferData | null | undefined, day: Day, span?: Span) => SentOffer} */
export function offerOf(data, day, span) {
  const none = { quantities: [], prices: [] };
  const { levels, details } = contentOf(data ?? { inc: none, dec: none }, spanOf(null, day));
  const periods = span
    ? { fromPeriod: String(span.fromPeriod), toPeriod: String(span.toPeriod) }
    : undefined;
  return { basis: "LEVEL", curves: levels, details: { ...details, ...periods } };
}

/** @type {(subject: Subject, unit: IrishUnit) => Promise<{day: TradingDay, standing: Standing}>} */
async function loadNews({ entity, day: date, kind }, { currency }) {
  const filter = {
    entity,
    kind,
    status: "VALIDATED",
    day: kind === "DEFAULT_COMPLEX" ? null : date,
  };
  // The latest default data, which a new one replaces, may be for a later day and not hold yet.
  const variables = { day: date, unit: entity, filter, byTheDay: { ...filter, toDay: date } };
  const answer = await graphql(NEWS, variables, { quietly: true });
  const day = inIrishTerms(answer.day, currency);
  /** @type {[IrishUnit, Submission?]} */
  const [{ timeline }, latest] = [answer.units.edges[0].node, answer.latest.edges[0]?.node];
  const data = answer.held.edges[0]?.node.offerData ?? holding(timeline, kind);
  const told = {
    id: latest?.id ?? null,
    submittedBy: String(latest?.submittedBy),
    receivedAt: String(latest?.receivedAt),
  };
  if (kind !== "SIMPLE")
    return {
      day,
      standing: { ...told, ...contentOf(data, spanOf(null, day)), offer: offerOf(data, day) },
    };
  const open = Math.min(firstOpenPeriod(day), day.periodCount);
  const [fromPeriod, toPeriod] = [data?.fromPeriod, data?.toPeriod].map((period) =>
    Math.max(period ?? 0, open),
  );
  const levels = timeline.flatMap((span) =>
    span.source === kind ? contentOf(span.data, span).levels : [],
  );
  return {
    day,
    standing: { ...told, levels, offer: offerOf(data, day, { fromPeriod, toPeriod }) },
  };
}

/** @type {(draft: Draft, subject: Subject, unit: IrishUnit) => object} */
function inputOf({ curves, details = {}, declared = false }, { day, kind }, unit) {
  const [inc, dec] = CURVES.map(([, , direction]) => {
    const curve = curves.find((one) => one.direction === direction);
    const { quantities = [], prices = [], indivisible = [] } = (curve && finished(curve)) ?? {};
    if (indivisible.length) throw new Error("Irish data has no indivisible MW. Undo that paste.");
    return { quantities, prices };
  });
  /** @type {(name: string, label: string) => string} */
  const number = (name, label) => {
    const value = readNumber(details[name] ?? "");
    if (value === null) throw new Error(`${label}: this is not a number.`);
    return value;
  };
  const common = {
    unit: unit.code,
    inc,
    dec,
    [kind === "DEFAULT_COMPLEX" ? "validFrom" : "tradingDay"]: day,
  };
  if (kind === "SIMPLE") {
    const [fromPeriod, toPeriod] = [
      number("fromPeriod", "From period"),
      number("toPeriod", "To period"),
    ].map(Number);
    return { ...common, fromPeriod, toPeriod };
  }
  const given = costsOf(unit).filter(([name]) => details[name]?.trim());
  const costs = Object.fromEntries(given.map(([name, label]) => [name, number(name, label)]));
  return { ...common, ...costs, costReflective: declared };
}

/** @type {(subject: Subject, unit: IrishUnit) => Promise<Job>} */
export async function offerDataJob(subject, unit) {
  const { entity, kind } = subject;
  const [news, before] = await Promise.all([
    loadNews(subject, unit),
    graphql(EARLIER, { day: addDays(subject.day, -1), unit: entity, filter: { entity, kind } }),
  ]);
  const { day } = news;
  let { standing } = news;
  const isSimple = kind === "SIMPLE";
  const name = isSimple ? "SimpleOfferData" : "ComplexOfferData";
  const yesterday = holding(before.units.edges[0]?.node.timeline ?? [], kind);

  /** Simple data replaces only the periods that it names.
   * @type {Job["inReach"]} */
  function inReach(content, draft) {
    const { fromPeriod, toPeriod } = typedSpan(draft);
    const isNamed = (/** @type {Curve} */ _, /** @type {number} */ period) =>
      fromPeriod <= period && period <= toPeriod;
    return isSimple ? { levels: cutTo(content.levels, isNamed) } : content;
  }

  /** @type {Job["preview"]} */
  async function preview(draft) {
    const { verdict } = await graphql(
      `query ($input: ${name}Input!) { verdict: check${name}(input: $input) {
        grounds { ${GROUND} } warnings { ${GROUND} } offerData { ${OFFER_DATA} }
      } }`,
      { input: inputOf(draft, subject, unit) },
      { quietly: true },
    );
    const mine = contentOf(verdict.offerData, spanOf(verdict.offerData, day));
    return {
      verdict,
      mine,
      counting: { ...inReach(standing, draft), name: "the data that holds now" },
    };
  }

  return {
    subject,
    day,
    standing,
    participant: unit.participant,
    earlier: {
      name: "the day before",
      copy: "Copy yesterday",
      ...offerOf(yesterday, day),
      ...(!yesterday && { curves: [] }),
    },
    versions: nodes(before.versions),
    limits: day.priceLimits
      ? `floor ${euros(day.priceLimits.minimum)}, cap ${euros(day.priceLimits.maximum)}`
      : "no floor and cap",
    historyPath: linkTo("history", subject),
    opening: "",
    mayWithdraw: false,
    mayMerge: !isSimple,
    async loadNews() {
      const fresh = await loadNews(subject, unit);
      ({ standing } = fresh);
      return fresh;
    },
    async loadVersion(id) {
      const { submission } = await graphql(VERSION, { id });
      const data = submission?.offerData;
      if (!data) throw new Error("You have no such submission.");
      return offerOf(
        data,
        day,
        data.fromPeriod && submission.day === day.day ? spanOf(data, day) : undefined,
      );
    },
    firstPeriod: () => 1,
    isTouchedBy: (draft, theirs) =>
      !isSimple || !isAlike(inReach(draft.seen, draft), inReach(theirs, draft), day),
    inReach,
    toSend: (draft) => draft,
    dryRun: async (draft) => (await preview(draft)).verdict,
    preview,
    contentOf: async (draft) => (await preview(draft)).mine,
    async submit(draft) {
      const mutation = `mutation ($input: ${name}Input!, $key: String!, $seen: ID) {
        sent: submit${name}(input: $input, idempotencyKey: $key, basedOn: { submission: $seen }) { id status }
      }`;
      const variables = {
        input: inputOf(draft, subject, unit),
        key: draft.key,
        seen: draft.seen.id,
      };
      return (await submitOnce(mutation, variables)).sent;
    },
    countdown: (alive, onChange) => [
      firstClosureCountdown(day, alive),
      periodCountdown(day, alive, onChange),
    ],
    dropClosed: () => false,
  };
}
