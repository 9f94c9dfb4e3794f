// What the editor does with a real-time update: it starts from what counts, and sends what differs.
import { CURVE, graphql, nodes } from "../lib/api.js";
import { periodCountdown } from "../lib/countdowns.js";
import { curveAt } from "../lib/curves.js";
import { cutTo, sameSteps } from "../lib/differences.js";
import { address } from "../lib/dom.js";
import { processOf } from "../lib/offers.js";
import { firstOpenPeriod } from "../lib/real-time.js";
import { inWords } from "../lib/ui.js";
import { draftOf, readable } from "./draft.js";
import { offerJob, standingOf } from "./requests.js";

const COUNTING = `query ($day: Date!, $entity: String!, $filter: SubmissionFilter) {
  latest: submissions(filter: $filter, first: 1) { edges { node { id submittedBy receivedAt } } }
  positions(day: $day, filter: { entity: $entity }, first: 200) { edges { node {
    registration { mode } product effectiveOffer { ranges { ${CURVE} } } balancingOffers { process ranges { ${CURVE} } }
  } } }
}`;

/** @type {(subject: Subject) => Promise<{sealed: Curve[], standing: Standing}>} */
async function loadCurves({ entity, mode, day, kind }) {
  const filter = { entity, mode: mode || null, day, kind, status: "VALIDATED" };
  const { latest, positions } = await graphql(COUNTING, { day, entity, filter }, { quietly: true });
  /** @type {Position[]} */
  const all = nodes(positions);
  const own = all.find((one) => one.product === "ENERGY" && one.registration.mode === mode);
  const served = own?.balancingOffers.find(({ process }) => process === processOf(kind));
  if (!served)
    throw new Error(
      `There is no ${inWords(kind)} to make: the day is not sealed, or the mode does not serve it.`,
    );
  const offer = { basis: "LEVEL", curves: served.ranges, levels: served.ranges };
  const standing = standingOf({ ...latest.edges[0]?.node, offer });
  return { sealed: own?.effectiveOffer?.ranges ?? [], standing };
}

/** @type {(draft: Draft) => Draft} */
function changes(draft) {
  const curves = cutTo(
    readable(draft),
    (curve, period) => !sameSteps(curve, curveAt(draft.seen.levels, curve.direction, period)),
  );
  return { ...draftOf({ basis: draft.basis, curves }, draft.seen), key: draft.key };
}

/** @type {(subject: Subject) => Promise<Job & Terms>} */
export async function updateJob(subject) {
  const [job, { sealed, standing }] = await Promise.all([offerJob(subject), loadCurves(subject)]);
  const { day } = job;
  const served = sealed.filter(({ direction }) =>
    standing.levels.some((one) => one.direction === direction),
  );
  return {
    ...job,
    standing,
    earlier: { name: "sealed", copy: "Back to the sealed offer", curves: served },
    opening:
      "These are the curves that count. Change one; only what differs is sent, and a period left empty keeps its curve.",
    loadNews: async () => ({ day, standing: (await loadCurves(subject)).standing }),
    firstPeriod: () => firstOpenPeriod(day),
    toSend: changes,
    historyPath: address("/submissions", { entity: subject.entity, day: subject.day }),
    mayWithdraw: false,
    inReach: ({ levels }) => ({
      levels: cutTo(levels, (_, period) => period >= firstOpenPeriod(day)),
    }),
    async preview(draft) {
      const [{ verdict, mine }, fresh] = await Promise.all([
        job.preview(draft),
        loadCurves(subject),
      ]);
      const levels = cutTo(fresh.standing.levels, ({ direction }, period) =>
        curveAt(mine.levels, direction, period),
      );
      return { verdict, mine, counting: { name: "the curves that count now", levels } };
    },
    countdown: (alive, onChange) => periodCountdown(day, alive, onChange),
    dropClosed(draft) {
      const first = firstOpenPeriod(day);
      const closing = draft.curves.filter((curve) => Number(curve.from) < first);
      for (const curve of closing) curve.from = String(first);
      draft.curves = draft.curves.filter(
        (curve) => !closing.includes(curve) || Number(curve.to) >= first,
      );
      return closing.length > 0;
    },
  };
}
