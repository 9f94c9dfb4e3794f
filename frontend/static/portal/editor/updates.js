// What the editor does with a real-time update: it starts from what counts, and sends what differs.
import { CURVE, graphql, nodes } from "../lib/api.js";
import { curveAt, cutTo, sameSteps } from "../lib/curves.js";
import { processOf } from "../lib/offers.js";
import { firstOpenPeriod, periodCountdown } from "../lib/real-time.js";
import { inWords } from "../lib/ui.js";
import { draftOf, finished, place, readable } from "./draft.js";
import { loadTerms, preview } from "./requests.js";

const COUNTING = `query ($day: Date!, $entity: String!) {
  positions(day: $day, filter: { entity: $entity }, first: 200) { edges { node {
    registration { mode } product effectiveOffer { ranges { ${CURVE} } } balancingOffers { process ranges { ${CURVE} } }
  } } }
}`;

/** @type {(subject: Subject) => Promise<{sealed: Curve[], counting: Curve[]}>} */
async function loadCurves({ entity, mode, day, kind }) {
  /** @type {Position[]} */
  const all = nodes((await graphql(COUNTING, { day, entity })).positions);
  const own = all.find((one) => one.product === "ENERGY" && one.registration.mode === mode);
  const served = own?.balancingOffers.find(({ process }) => process === processOf(kind));
  if (!served)
    throw new Error(
      `There is no ${inWords(kind)} to make: the day is not sealed, or the mode does not serve it.`,
    );
  return { sealed: own?.effectiveOffer?.ranges ?? [], counting: served.ranges };
}

/** @type {(draft: Draft, from: Curve[]) => Draft} */
function changes(draft, from) {
  const curves = cutTo(
    readable(draft),
    (curve, period) => !sameSteps(curve, curveAt(from, curve.direction, period)),
  );
  return { ...draftOf({ basis: draft.basis, curves }), key: draft.key };
}

/** @type {(subject: Subject) => Promise<Job>} */
export async function updateJob(subject) {
  const [terms, { sealed, counting }] = await Promise.all([
    loadTerms(subject),
    loadCurves(subject),
  ]);
  const { day } = terms;
  const served = sealed.filter(({ direction }) =>
    counting.some((one) => one.direction === direction),
  );
  return {
    ...terms,
    standing: { basis: "LEVEL", curves: counting },
    earlier: { name: "sealed", copy: "Back to the sealed offer", curves: served },
    opening: "These are the curves that count. Change one; only what differs is sent.",
    resume(saved) {
      if (saved.basis !== "LEVEL") return saved;
      const typed = [
        ...changes(saved, saved.over ?? counting).curves,
        ...saved.curves.filter((curve) => !finished(curve)),
      ];
      const draft = { ...draftOf({ basis: "LEVEL", curves: counting }), key: saved.key };
      for (const curve of typed) place(draft, curve);
      return typed.length ? draft : null;
    },
    toSend: (draft) => changes(draft, counting),
    async preview(draft) {
      const [{ verdict }, fresh] = await Promise.all([
        preview(draft, subject),
        loadCurves(subject),
      ]);
      const sent = verdict.offer?.levels ?? [];
      const ranges = cutTo(fresh.counting, ({ direction }, period) =>
        curveAt(sent, direction, period),
      );
      return { verdict, counting: { automatic: false, ranges } };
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
