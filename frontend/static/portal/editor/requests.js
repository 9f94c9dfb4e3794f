// What the editor asks of the server, which is the only judge of the rules.
import { CURVE, DAY, GROUND, graphql, nodes, submitOnce } from "../lib/api.js";
import { countdown, processOf, productOf } from "../lib/offers.js";
import { addDays } from "../lib/time.js";
import { inputOf } from "./draft.js";

const EFFECTIVE = "effectiveOffer(entity: $entity, mode: $mode, product: $product";

/** @type {(subject: Subject) => Promise<Terms>} */
export async function loadTerms({ entity, mode, day, kind }) {
  const answer = await graphql(
    `query ($entity: String!, $mode: String, $product: Product!, $day: Date!, $before: Date!, $filter: SubmissionFilter) {
      dispatchDay(day: $day) {
        ${DAY} gateOpensAt gateClosesAt updateGateMinutes sealed priceLimits(product: $product) { fromPeriod toPeriod limits { minimum maximum } }
      }
      entities(day: $day, filter: { entity: $entity }, first: 1) { edges { node { modes {
        entity mode participant duty indivisibleAllowed
        characteristics { capacityMw technicalMinimumMw maxContributions { product direction mw } }
      } } } }
      counting: ${EFFECTIVE}, day: $day) { submission { offer { basis curves { ${CURVE} } } } }
      yesterday: ${EFFECTIVE}, day: $before) { ranges(onDay: $day) { ${CURVE} } }
      submissions(filter: $filter, first: 40) { edges { node { id mode day receivedAt status } } }
    }`,
    {
      entity,
      mode,
      product: productOf(kind),
      day,
      before: addDays(day, -1),
      filter: { entity, kind, mode: mode || null },
    },
  );
  /** @type {Registration | undefined} */
  const registration = answer.entities.edges[0]?.node.modes.find(
    (/** @type {Registration} */ one) => one.mode === mode,
  );
  if (!registration)
    throw new Error(`You represent no registered "${`${entity} ${mode}`.trim()}" on ${day}.`);
  return {
    registration,
    day: answer.dispatchDay,
    standing: answer.counting?.submission?.offer,
    earlier: {
      name: "the day before",
      copy: "Copy yesterday",
      curves: answer.yesterday?.ranges ?? [],
    },
    versions: nodes(answer.submissions),
  };
}

/** As it was typed if it is this day's, and otherwise moved onto this day's periods.
 * @type {(id: string, day: string) => Promise<SentOffer>} */
export async function loadVersion(id, day) {
  const { submission } = await graphql(
    `query ($id: ID!, $day: Date!) {
      submission(id: $id) { day offer { basis curves { ${CURVE} } levels(onDay: $day) { ${CURVE} } } }
    }`,
    { id, day },
  );
  if (!submission?.offer) throw new Error("You have no such submission.");
  return submission.day === day
    ? submission.offer
    : { basis: "LEVEL", curves: submission.offer.levels };
}

/** As the API names its input and its fields.
 * @param {Subject} subject */
const nameOf = ({ kind }) =>
  processOf(kind) ? "BalancingUpdate" : kind === "ENERGY" ? "EnergyOffer" : "CapacityOffer";
const VERDICT = `status grounds { ${GROUND} } warnings { ${GROUND} }`;

/** @type {(draft: Draft, subject: Subject) => Promise<Verdict>} */
export async function dryRun(draft, subject) {
  const name = nameOf(subject);
  const query = `query ($input: ${name}Input!) {
    verdict: check${name}(input: $input) { ${VERDICT} suggestion { changes { code } } }
  }`;
  return (await graphql(query, { input: inputOf(draft, subject) }, { quietly: true })).verdict;
}

/** A fresh verdict with the draft in levels, and the offer that counts at this moment.
 * @type {(draft: Draft, subject: Subject) => Promise<{verdict: Verdict, counting: Counting | null}>} */
export function preview(draft, subject) {
  const name = nameOf(subject);
  return graphql(
    `query ($input: ${name}Input!, $entity: String!, $mode: String, $product: Product!, $day: Date!) {
      verdict: check${name}(input: $input) {
        ${VERDICT} offer { levels { ${CURVE} } }
        suggestion { changes { ${GROUND} } offer { basis curves { ${CURVE} } } }
      }
      counting: ${EFFECTIVE}, day: $day) { automatic ranges { ${CURVE} } }
    }`,
    { ...subject, product: productOf(subject.kind), input: inputOf(draft, subject) },
  );
}

/** @type {(draft: Draft, subject: Subject) => Promise<Submission>} */
export async function submit(draft, subject) {
  const name = nameOf(subject);
  const mutation = `mutation ($input: ${name}Input!, $key: String!) {
    submission: submit${name}(input: $input, idempotencyKey: $key) { id status }
  }`;
  return (await submitOnce(mutation, { input: inputOf(draft, subject), key: draft.key }))
    .submission;
}

/** What the editor does with a day-ahead offer.
 * @type {(subject: Subject) => Promise<Job>} */
export async function offerJob(subject) {
  const terms = await loadTerms(subject);
  return {
    ...terms,
    opening: "Copy yesterday, or add a curve, to begin.",
    resume: (draft) => draft,
    toSend: (draft) => draft,
    preview: (draft) => preview(draft, subject),
    countdown: (alive, onChange) => countdown(terms.day, alive, onChange),
    dropClosed: () => false,
  };
}
