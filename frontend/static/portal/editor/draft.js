// The offer while it is typed, and the changes that can be made to all of it at once.
import { newKey } from "../lib/api.js";
import { readNumber, shifted } from "../lib/decimal.js";
import { SIDES, processOf, productOf } from "../lib/offers.js";
import { draftStore } from "../lib/session.js";
import { asTyped, fromRows, isFilled } from "../lib/steps.js";

/** @type {Seen} */
export const NOTHING = { id: null, levels: [] };

/** @param {Subject} subject */
export const storeOf = ({ entity, mode, kind, day }) => draftStore([entity, mode, kind, day]);

/** Without what else is known of it, since this is kept with the draft.
 * @type {(seen: Seen) => Seen} */
export const seenOf = ({ id, levels, details }) => ({ id, levels, details });

/** @type {(offer: SentOffer, seen: Seen) => Draft} */
export const draftOf = ({ basis, curves, details }, seen) => ({
  basis,
  curves: curves.map(asTyped),
  details,
  seen: seenOf(seen),
  key: newKey(),
});

/** One that an older portal kept has seen nothing, so it replaces nothing unasked.
 * @type {(subject: Subject) => Draft | null} */
export function storedDraft(subject) {
  const stored = storeOf(subject).read();
  return stored && { seen: NOTHING, ...stored };
}

/** Whether it is what the browser keeps, which another tab may have changed.
 * @type {(subject: Subject, draft: Draft) => boolean} */
export const isStored = (subject, draft) => storedDraft(subject)?.key === draft.key;

/** @param {DraftCurve} curve */
export const spanOf = ({ direction, from, to }) => ({
  direction,
  fromPeriod: Number(from),
  toPeriod: Number(to),
});

/** Null while a cell or a period cannot be read.
 * @type {(curve: DraftCurve) => Curve | null} */
export function finished(curve) {
  const steps = fromRows(curve.rows);
  const hasPeriods = [curve.from, curve.to].every((text) => /^\s*\d{1,4}\s*$/.test(text));
  return steps && hasPeriods ? { ...spanOf(curve), ...steps } : null;
}

/** The curves that can be read and have steps.
 * @param {Draft} draft */
export const readable = (draft) =>
  draft.curves.flatMap((curve) => finished(curve) ?? []).filter((curve) => curve.prices.length);

/** @type {(draft: Draft, subject: Subject) => object} */
export const inputOf = (draft, { entity, mode, day, kind }) => ({
  entity,
  mode,
  day,
  curves: readable(draft),
  process: processOf(kind),
  ...(productOf(kind) === "ENERGY" ? { basis: draft.basis } : { product: kind }),
});

/** @type {(curves: DraftCurve[], shift: import("../lib/shifting.js").Shift) => void} */
export function shiftPrices(curves, { by, asPercent, scope }) {
  const chosen = curves.filter(({ direction }) => !(scope in SIDES) || direction === scope);
  for (const row of chosen.flatMap((curve) => curve.rows)) {
    const price = readNumber(row[1] ?? "");
    if (price !== null) row[1] = shifted(price, by, asPercent);
  }
}

/** Put a curve into the draft. Others of its direction make room, and keep what is left of them.
 * @type {(draft: Draft, curve: DraftCurve) => void} */
export function place(draft, curve) {
  const { fromPeriod, toPeriod } = spanOf(curve);
  draft.curves = draft.curves
    .flatMap((other) => {
      const span = spanOf(other);
      if (other === curve) return [];
      const overlaps = span.fromPeriod <= toPeriod && span.toPeriod >= fromPeriod;
      if (other.direction !== curve.direction || !overlaps) return [other];
      return [
        ...(span.fromPeriod < fromPeriod
          ? [{ ...structuredClone(other), to: String(fromPeriod - 1) }]
          : []),
        ...(span.toPeriod > toPeriod
          ? [{ ...structuredClone(other), from: String(toPeriod + 1) }]
          : []),
      ];
    })
    .concat(curve)
    .sort((one, other) => Number(one.from) - Number(other.from));
}

/** Join neighbouring curves that have the same steps, and drop those with none.
 * @param {Draft} draft */
export function tidy(draft) {
  /** @type {Partial<Record<Direction, DraftCurve>>} */
  const last = {};
  const steps = (/** @type {DraftCurve} */ { rows }) =>
    String(rows.slice(0, rows.findLastIndex(isFilled) + 1).map((row) => row.join("\t")));
  draft.curves = draft.curves.filter((curve) => {
    const before = last[curve.direction];
    const joins =
      before && Number(before.to) + 1 === Number(curve.from) && steps(before) === steps(curve);
    if (joins) before.to = curve.to;
    else last[curve.direction] = curve;
    return !joins && curve.rows.some(isFilled);
  });
}
