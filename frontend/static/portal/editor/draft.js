// The offer while it is typed, and the changes that can be made to all of it at once.
import { newKey } from "../lib/api.js";
import { readNumber, shifted } from "../lib/decimal.js";
import { processOf, productOf } from "../lib/offers.js";
import { fromRows, toRows } from "../lib/steps.js";

/** @type {(offer: SentOffer) => Draft} */
export const draftOf = ({ basis, curves }) => ({
  basis,
  key: newKey(),
  curves: curves.map((curve) => ({
    direction: curve.direction,
    from: String(curve.fromPeriod),
    to: String(curve.toPeriod),
    rows: toRows(curve),
  })),
});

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

/** @type {(curves: DraftCurve[], by: string, asPercent: boolean) => void} */
export function shiftPrices(curves, by, asPercent) {
  for (const row of curves.flatMap((curve) => curve.rows)) {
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
