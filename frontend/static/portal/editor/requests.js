// What the editor asks of the server, which is the only judge of the rules.
import { CURVE, DAY, GROUND, graphql, nodes } from "../lib/api.js";
import { submitOnce } from "../lib/sending.js";
import { countdown } from "../lib/countdowns.js";
import { euros } from "../lib/decimal.js";
import { linkTo, periods, processOf, productOf } from "../lib/offers.js";
import { addDays } from "../lib/time.js";
import { inputOf } from "./draft.js";

const EFFECTIVE = "effectiveOffer(entity: $entity, mode: $mode, product: $product";

const GATES = `${DAY} gateOpensAt gateClosesAt updateGateMinutes sealed
  priceLimits(product: $product) { fromPeriod toPeriod limits { minimum maximum } }`;
export const STANDING = `id submittedBy receivedAt offer { basis curves { ${CURVE} } levels { ${CURVE} } }`;

/** @type {(submission: Fields | null | undefined) => Standing} */
export const standingOf = (submission) => ({
  id: submission?.id ?? null,
  submittedBy: submission?.submittedBy,
  receivedAt: submission?.receivedAt,
  offer: submission?.offer ?? { basis: "LEVEL", curves: [] },
  levels: submission?.offer.levels ?? [],
});

/** Not from the effective offer, which a withdrawal leaves none of.
 * @param {string} fields */
const latest = (fields) =>
  `latest: submissions(filter: $ofTheDay, first: 1) { edges { node { standing { ${fields} } } } }`;

/** @param {Subject} subject */
const ofTheDay = ({ entity, mode, day, kind }) => ({
  entity,
  mode: mode || null,
  day,
  kind: productOf(kind),
});

/** @type {(answer: Fields) => Fields | undefined} */
const standingIn = (answer) => answer.latest.edges[0]?.node.standing;

/** What may change while the editor is open. Curves are fetched only if another offer counts.
 * @type {(subject: Subject, known: Standing) => Promise<Pick<Terms, "day" | "standing">>} */
async function loadNews(subject, known) {
  const ask = (/** @type {string} */ fields) =>
    graphql(
      `query ($product: Product!, $day: Date!, $ofTheDay: SubmissionFilter) {
        day: dispatchDay(day: $day) { ${GATES} } ${latest(fields)}
      }`,
      { day: subject.day, product: productOf(subject.kind), ofTheDay: ofTheDay(subject) },
      { quietly: true },
    );
  const news = await ask("id");
  const isKnown = (standingIn(news)?.id ?? null) === known.id;
  return { day: news.day, standing: isKnown ? known : standingOf(standingIn(await ask(STANDING))) };
}

/** @type {(subject: Subject) => Promise<Terms>} */
async function loadTerms({ entity, mode, day, kind }) {
  const answer = await graphql(
    `query ($entity: String!, $mode: String, $product: Product!, $day: Date!, $before: Date!, $filter: SubmissionFilter, $ofTheDay: SubmissionFilter) {
      dispatchDay(day: $day) { ${GATES} }
      entities(day: $day, filter: { entity: $entity }, first: 1) { edges { node { modes {
        entity mode participant duty indivisibleAllowed
        characteristics { capacityMw technicalMinimumMw maxContributions { product direction mw } }
      } } } }
      ${latest(STANDING)}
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
      ofTheDay: ofTheDay({ entity, mode, day, kind }),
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
    standing: standingOf(standingIn(answer)),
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
async function loadVersion(id, day) {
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
async function dryRun(draft, subject) {
  const name = nameOf(subject);
  const query = `query ($input: ${name}Input!) {
    verdict: check${name}(input: $input) { ${VERDICT} suggestion { changes { code } } }
  }`;
  return (await graphql(query, { input: inputOf(draft, subject) }, { quietly: true })).verdict;
}

/** A fresh verdict with the draft in levels, and the offer that counts at this moment.
 * @type {(draft: Draft, subject: Subject) => Promise<Preview>} */
async function preview(draft, subject) {
  const name = nameOf(subject);
  const { verdict, counting } = await graphql(
    `query ($input: ${name}Input!, $entity: String!, $mode: String, $product: Product!, $day: Date!) {
      verdict: check${name}(input: $input) {
        ${VERDICT} offer { levels { ${CURVE} } }
        suggestion { changes { ${GROUND} } offer { basis curves { ${CURVE} } } }
      }
      counting: ${EFFECTIVE}, day: $day) { automatic ranges { ${CURVE} } }
    }`,
    { ...subject, product: productOf(subject.kind), input: inputOf(draft, subject) },
  );
  const counts = counting?.automatic
    ? "the automatic offer that would count now"
    : "the offer that counts now";
  return {
    verdict,
    mine: { levels: verdict.offer.levels },
    counting: { name: counts, levels: counting?.ranges ?? [] },
  };
}

/** @type {(draft: Draft, subject: Subject) => Promise<Submission>} */
async function submit(draft, subject) {
  const name = nameOf(subject);
  const mutation = `mutation ($input: ${name}Input!, $key: String!, $seen: ID) {
    submission: submit${name}(input: $input, idempotencyKey: $key, basedOn: { submission: $seen }) { id status }
  }`;
  return (
    await submitOnce(mutation, {
      input: inputOf(draft, subject),
      key: draft.key,
      seen: draft.seen.id,
    })
  ).submission;
}

/** What the editor does with a day-ahead offer.
 * @type {(subject: Subject) => Promise<Job & Terms>} */
export async function offerJob(subject) {
  const terms = await loadTerms(subject);
  const { priceLimits } = terms.day;
  const limits = priceLimits.map(
    (span) =>
      (span.limits ? `${euros(span.limits.minimum)} to ${euros(span.limits.maximum)}` : "none") +
      (priceLimits.length > 1 ? ` in ${periods(span)}` : ""),
  );
  return {
    ...terms,
    subject,
    participant: terms.registration.participant,
    limits: `price limits ${limits.join(", ")}`,
    historyPath: linkTo("history", subject),
    opening: "Copy yesterday, or add a curve, to begin.",
    mayWithdraw: true,
    mayMerge: true,
    loadNews: (known) => loadNews(subject, known),
    loadVersion: (id) => loadVersion(id, subject.day),
    firstPeriod: () => 1,
    isTouchedBy: () => true,
    inReach: (content) => content,
    toSend: (draft) => draft,
    dryRun: (draft) => dryRun(draft, subject),
    preview: (draft) => preview(draft, subject),
    contentOf: async (draft) => (await preview(draft, subject)).mine,
    submit: (draft) => submit(draft, subject),
    countdown: (alive, onChange) => countdown(terms.day, alive, onChange),
    dropClosed: () => false,
  };
}
