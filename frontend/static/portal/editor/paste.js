// What is pasted is read by the server, as a file would be, and put into the draft here.
import { CURVE, OFFER_DATA, graphql } from "../lib/api.js";
import { productOf } from "../lib/offers.js";
import { COLUMNS, isFilled } from "../lib/steps.js";
import { spanOf } from "./draft.js";

const READ = `query ($text: String!, $into: PasteTargetInput!) {
  pasted: readPasted(text: $text, into: $into) {
    notes reading block { column step values } offer { basis curves { ${CURVE} } } offerData { ${OFFER_DATA} }
  }
}`;
const STEP_HEADINGS = ["MW", "Price", "Indivisible"];

/** @type {(text: string, subject: Subject, target: PasteTarget, basis: string) => Promise<Pasted>} */
export async function readPasted(text, { entity, mode, day, kind }, target, basis) {
  const into = { entity, mode, day, kind: productOf(kind), basis, ...target };
  return (await graphql(READ, { text, into })).pasted;
}

/** MW with prices make whole steps, so no old ones may stay behind them.
 * @param {PastedColumn[]} block */
export const hasWholeSteps = (block) =>
  ["QUANTITY", "PRICE"].every((name) => block.some(({ column }) => column === name));

/** Put one row of a block into a curve's steps. A column with no number of its own is for `step`.
 * @type {(rows: string[][], block: PastedColumn[], line: number, step: number) => void} */
export function putLine(rows, block, line, step) {
  for (const { column, step: own, values } of block) {
    const index = (own ?? step) - 1;
    while (rows.length <= index) rows.push(["", "", ""]);
    rows[index][COLUMNS.indexOf(column)] = values[line] ?? "";
  }
}

/** Into one curve, from the row `first`. Returns its notes.
 * @type {(rows: string[][], block: PastedColumn[], first: number) => string[]} */
function putSteps(rows, block, first) {
  const { length } = block[0].values;
  const isWide = block.some(({ step }) => step && step > 1);
  if (isWide && length > 1)
    throw new Error(
      "Each of these rows is a whole curve. Paste one, or paste them into the whole day.",
    );
  const start = isWide ? Math.min(...block.map(({ step }) => step ?? 1)) - 1 : first;
  const end = isWide ? Math.max(...block.map(({ step }) => step ?? 1)) : first + length;
  const left = rows.slice(end).filter(isFilled).length;
  if (hasWholeSteps(block)) rows.splice(start);
  const columns = isWide ? block : block.map((column) => ({ ...column, step: null }));
  for (let line = 0; line < length; line += 1) putLine(rows, columns, line, first + line + 1);
  const fate = hasWholeSteps(block) ? "were removed" : "are as they were";
  return left ? [`The old steps below what was pasted, ${left} in all, ${fate}.`] : [];
}

/** For a table of one curve's steps, with so many columns.
 * @type {(desk: Desk, curve: DraftCurve, width: number, span?: () => Span) => (text: string, row: number, column: number) => void} */
export const pasteIntoSteps =
  (desk, curve, width, span = () => spanOf(curve)) =>
  (text, row, column) => {
    const index = desk.draft.curves.indexOf(curve);
    const target = {
      ...span(),
      direction: curve.direction,
      headings: STEP_HEADINGS.slice(column, width),
    };
    desk.paste(text, target, (draft, block) => putSteps(draft.curves[index].rows, block, row));
  };
