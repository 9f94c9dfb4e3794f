// A curve's steps as cells to type in or paste into, for the Greek and the Irish editor.
import { readNumber } from "./decimal.js";
import { h } from "./dom.js";

export const COLUMNS = ["QUANTITY", "PRICE", "INDIVISIBLE"];
const ROWS_OFFERED = 10;
export const NOT_A_NUMBER = "This is not a number. Write it like 1234.50.";

/** @param {string[]} row */
export const isFilled = (row) => row.some((cell) => cell?.trim());

/** @type {(curve: PriceCurve & {indivisible?: string[]}) => string[][]} */
export const toRows = ({ quantities, prices, indivisible = [] }) =>
  Array.from({ length: Math.max(quantities.length, prices.length) }, (_, index) =>
    [quantities, prices, indivisible].map((cells) => cells[index] ?? ""),
  );

/** @type {(curve: Curve) => DraftCurve & {origin?: string}} */
export const asTyped = (curve) => ({
  direction: curve.direction,
  from: String(curve.fromPeriod),
  to: String(curve.toPeriod),
  rows: toRows(curve),
});

/** The steps as the server takes them, or null while a cell is no number. Empty rows are none.
 * @type {(rows: string[][]) => (PriceCurve & {indivisible: string[]}) | null} */
export function fromRows(rows) {
  const steps = rows.filter(isFilled);
  const [quantities, prices, parts] = COLUMNS.map((_, column) =>
    steps.map((row) => readNumber(row[column]?.trim() || (column === 2 ? "0" : ""))),
  );
  if ([...quantities, ...prices, ...parts].includes(null)) return null;
  return /** @type {any} */ ({ quantities, prices, indivisible: parts.some(Number) ? parts : [] });
}

/**
 * Edits `rows` in place. Up, Down and Enter move. More than one cell that is pasted goes to `onPaste`.
 * @param {string[][]} rows
 * @param {{name: string, headings: string[], onEdit: (typedIn: Element) => void, onPaste: (text: string, row: number, column: number) => void}} about
 */
export function stepGrid(rows, { name, headings, onEdit, onPaste }) {
  const body = h("tbody");
  /** @type {HTMLInputElement[][]} */
  const inputs = [];

  /** @type {(row: number, column: number, text: string) => void} */
  const put = (row, column, text) => {
    while (rows.length <= row) rows.push(["", "", ""]);
    rows[row][column] = text;
  };

  /** @type {(row: number, column: number) => HTMLInputElement} */
  const cell = (row, column) => {
    const label = `${name}, step ${row + 1}, ${headings[column]}`;
    const input = h("input", { inputmode: "decimal", autocomplete: "off", "aria-label": label });
    input.value = rows[row]?.[column] ?? "";
    input.oninput = () => {
      put(row, column, input.value);
      grow();
      onEdit(input);
    };
    input.onkeydown = (event) => {
      const move = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
      if (!move || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      focus(row + move, column);
    };
    input.onpaste = (event) => {
      const text = event.clipboardData?.getData("text/plain") ?? "";
      if (!/[\t\r\n]/.test(text.trimEnd())) return;
      event.preventDefault();
      onPaste(text, row, column);
    };
    return input;
  };

  function grow() {
    const used = rows.findLastIndex(isFilled) + 1;
    while (inputs.length < Math.max(used, Math.min(used + 1, ROWS_OFFERED))) {
      const row = inputs.length;
      inputs.push(headings.map((_, column) => cell(row, column)));
      body.append(
        h(
          "tr",
          h("th", { scope: "row" }, row + 1),
          inputs[row].map((input) => h("td", input)),
        ),
      );
    }
  }

  /** @type {(row: number, column: number) => void} */
  function focus(row, column) {
    inputs[row]?.[column]?.focus();
    inputs[row]?.[column]?.select();
  }

  /** The server counts only the rows that are filled.
   * @param {number} step */
  const rowOf = (step) => rows.flatMap((row, index) => (isFilled(row) ? [index] : []))[step - 1];

  grow();
  const head = h(
    "tr",
    h("th", "Step"),
    headings.map((heading) => h("th", heading)),
  );
  return {
    element: h("table.steps", h("thead", head), body),
    /** @param {Ground} ground */
    focusOn: ({ step, column }) =>
      focus(rowOf(step ?? 1) ?? 0, Math.max(COLUMNS.indexOf(column ?? ""), 0)),
    /** @type {(grounds: Ground[], warnings: Ground[]) => void} */
    mark(grounds, warnings) {
      inputs.forEach((line, row) =>
        line.forEach((input, column) => {
          const here = (/** @type {Ground} */ ground) =>
            rowOf(ground.step ?? 0) === row && ground.column === COLUMNS[column];
          const isDue = input.value.trim() || (column < 2 && isFilled(rows[row] ?? []));
          const fault =
            isDue && readNumber(input.value) === null ? NOT_A_NUMBER : grounds.find(here)?.message;
          const doubt = warnings.find(here)?.message;
          input.ariaInvalid = fault ? "true" : null;
          input.classList.toggle("doubtful", Boolean(doubt && !fault));
          input.title = fault ?? doubt ?? "";
        }),
      );
    },
  };
}
