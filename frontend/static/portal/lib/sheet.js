// Cells that behave as a spreadsheet's. One input moves to the active cell, so that typing,
// the clipboard and a phone's keyboard are the browser's own.
import { fill, h } from "./dom.js";

const PAGE_ROWS = 12;

/** @typedef {{text: string, style?: string, title?: string}} Cell */
/** @typedef {{top: number, left: number, bottom: number, right: number}} Area */
/** @typedef {[row: number, column: number, text: string]} Entry */
/** @typedef {{write: (entries: Entry[], typedIn?: string) => void, paste: (text: string, area: Area) => void}} Editing */

/** What was last copied here is pasted as it is, with no need to be read. */
let copied = "";

/** @type {(first: number, last: number) => number[]} */
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, n) => first + n);

/** @type {(element: HTMLElement, cell: Cell) => void} */
function dress(element, { text, style = "", title = "" }) {
  const node = /** @type {Text} */ (element.firstChild);
  if (node.data !== text) node.data = text;
  if (element.className !== style) element.className = style;
  if (element.title !== title) element.title = title;
}

/** With no `editing` it can only be read and copied.
 * @param {(row: number) => void} onRow
 * @param {Editing} [editing] */
export function sheet(onRow, editing) {
  const input = h("input", { inputmode: "decimal", autocomplete: "off", readonly: !editing });
  const [head, body] = [h("thead"), h("tbody")];
  const table = h("table", { role: "grid", "aria-multiselectable": "true" }, head, body);
  let [name, headings, rows] = ["", /** @type {string[]} */ ([]), /** @type {Cell[][]} */ ([])];
  /** The active cell, and the selection's opposite corner. */
  let [at, to] = [
    [0, 0],
    [0, 0],
  ];
  let [isInside, found] = [false, ""];

  /** @type {(row: number, column: number) => HTMLElement} */
  const cellAt = (row, column) => body.rows[row].cells[column + 1];
  /** @type {(row: number, column: number) => string} */
  const textAt = (row, column) => rows[row][column + 1].text;
  /** @param {number[]} place */
  const within = ([row, column]) => [
    Math.max(Math.min(row, rows.length - 1), 0),
    Math.max(Math.min(column, headings.length - 1), 0),
  ];
  const area = () => ({
    top: Math.min(at[0], to[0]),
    bottom: Math.max(at[0], to[0]),
    left: Math.min(at[1], to[1]),
    right: Math.max(at[1], to[1]),
  });
  /** @type {(text: (row: number, column: number) => string, over?: Area) => Entry[][]} */
  const entries = (text, { top, left, bottom, right } = area()) =>
    range(top, bottom).map((row) =>
      range(left, right).map((column) => [row, column, text(row, column)]),
    );

  function showSelection() {
    for (const cell of body.querySelectorAll("[aria-selected]")) cell.ariaSelected = null;
    for (const [row, column] of entries(textAt).flat()) cellAt(row, column).ariaSelected = "true";
    const [row, column] = at;
    if (input.parentElement !== cellAt(row, column)) cellAt(row, column).append(input);
    if (input.value !== textAt(row, column)) input.value = textAt(row, column);
    input.ariaLabel = `${name}, ${rows[row][0].text}, ${headings[column]}`;
    input.ariaInvalid = rows[row][column + 1].style?.includes("faulty") ? "true" : null;
  }

  /** @type {(active: number[], corner?: number[]) => void} */
  function select(active, corner = active) {
    [at, to, isInside] = [within(active), within(corner), false];
    showSelection();
    found = input.value;
    input.focus({ preventScroll: true });
    input.select();
    cellAt(to[0], to[1]).scrollIntoView({ block: "nearest", inline: "nearest" });
    onRow(at[0]);
  }

  /** @param {Entry[][]} changed */
  const write = (changed) => (editing?.write(changed.flat()), select(at, to));

  /** From the selection's first row; for a single row, from the one above it. */
  function fillDown() {
    const { top, bottom } = area();
    const source = top === bottom ? Math.max(top - 1, 0) : top;
    write(entries((_, column) => textAt(source, column)));
  }

  /** @param {KeyboardEvent} event */
  function destination({ key, shiftKey, ctrlKey, metaKey }) {
    const [row, column] = shiftKey && !["Enter", "Tab"].includes(key) ? to : at;
    const [far, back] = [ctrlKey || metaKey ? Infinity : 1, shiftKey ? -1 : 1];
    const vertical = {
      ArrowUp: [row - far, column],
      ArrowDown: [row + far, column],
      PageUp: [row - PAGE_ROWS, column],
      PageDown: [row + PAGE_ROWS, column],
      Enter: far === 1 && [row + back, column],
      // At either end of a row, Tab leaves the sheet.
      Tab: headings[column + back] && [row, column + back],
    }[key];
    const horizontal = {
      ArrowLeft: [row, column - far],
      ArrowRight: [row, column + far],
      Home: [far > 1 ? 0 : row, 0],
      End: [far > 1 ? Infinity : row, Infinity],
    }[key];
    return vertical || (!isInside && horizontal);
  }

  input.onkeydown = (event) => {
    const { key, code, shiftKey, ctrlKey, metaKey, altKey } = event;
    const isWhole = input.selectionEnd === input.value.length && !input.selectionStart;
    const place = !altKey && destination(event);
    const shortcut =
      (ctrlKey || metaKey) && (/^[a-z]$/i.test(key) ? key.toUpperCase() : code.slice(3));
    if (place && shiftKey && !["Enter", "Tab"].includes(key)) select(at, place);
    else if (place) select(place);
    else if (shortcut === "A" && !isInside) select([0, 0], [Infinity, Infinity]);
    else if (shortcut === "D") fillDown();
    else if (["Delete", "Backspace"].includes(key) && isWhole && !isInside)
      write(entries(() => ""));
    else if (key === "Escape" && input.value !== found) write([[[at[0], at[1], found]]]);
    else if (key === "F2") ((isInside = true), input.setSelectionRange(99, 99));
    else return;
    event.preventDefault();
  };
  input.oninput = () => editing?.write([[at[0], at[1], input.value]], String(input.ariaLabel));

  input.oncopy = input.oncut = (event) => {
    if (isInside) return;
    event.preventDefault();
    copied = entries(textAt)
      .map((line) => line.map(([, , text]) => text).join("\t"))
      .join("\n");
    event.clipboardData?.setData("text/plain", copied);
    if (event.type === "cut") write(entries(() => ""));
  };

  input.onpaste = (event) => {
    const text = event.clipboardData?.getData("text/plain").replaceAll("\r\n", "\n") ?? "";
    const isOneCell = !/[\t\n]/.test(text.trimEnd());
    if (!editing || (isInside && isOneCell)) return;
    event.preventDefault();
    const lines = (text === copied ? text : text.trim())
      .split("\n")
      .map((line) => line.split("\t"));
    const { top, left, bottom, right } = area();
    // As in a spreadsheet, it is repeated over a selection that is larger.
    const reach = [
      Math.max(bottom, top + lines.length - 1),
      Math.max(right, left + lines[0].length - 1),
    ];
    if (!(isOneCell || text === copied) || String(within(reach)) !== String(reach))
      return editing.paste(text, area());
    const over = { top, left, bottom: reach[0], right: reach[1] };
    write(
      entries(
        (row, column) => lines[(row - top) % lines.length][(column - left) % lines[0].length],
        over,
      ),
    );
  };

  /** @param {Event} event */
  function placeOf({ target }) {
    const cell = /** @type {HTMLTableCellElement} */ (
      /** @type {Element} */ (target).closest("td, th")
    );
    return cell && [/** @type {any} */ (cell.parentElement).rowIndex - 1, cell.cellIndex - 1];
  }
  table.onmousedown = (event) => {
    const place = placeOf(event);
    // A second click goes into the cell's text.
    if (event.target === input && document.activeElement === input && event.detail > 1)
      isInside = true;
    if (!place || event.button || (isInside && event.target === input)) return;
    event.preventDefault();
    // A heading stands for its whole row or column.
    const corner = place.map((index) => (index < 0 ? Infinity : index));
    select(event.shiftKey ? at : place, corner);
  };
  table.onmouseover = (event) => {
    const place =
      event.buttons === 1 && !isInside && document.activeElement === input && placeOf(event);
    if (place && place[0] >= 0) select(at, place[1] < 0 ? [place[0], Infinity] : place);
  };

  return {
    element: h("div.sheet", table),
    fillDown,
    select,
    area,
    /** Each row begins with its label.
     * @type {(title: string, columns: string[], cells: Cell[][]) => void} */
    show(title, columns, cells) {
      const hadFocus = document.activeElement === input;
      if (cells.length !== rows.length || String(columns) !== String(headings)) {
        fill(
          head,
          h(
            "tr",
            h("th", "Time"),
            columns.map((text) => h("th", { scope: "col" }, text)),
          ),
        );
        fill(
          body,
          cells.map(() =>
            h(
              "tr",
              h("th", { scope: "row" }, ""),
              columns.map(() => h("td", "")),
            ),
          ),
        );
      }
      [name, headings, rows, table.ariaLabel] = [title, columns, cells, title];
      rows.forEach((line, row) => {
        const elements = body.rows[row].cells;
        line.forEach((cell, column) => dress(elements[column], cell));
      });
      if (!rows.length) return;
      [at, to] = [within(at), within(to)];
      const typed = input.value;
      showSelection();
      if (!hadFocus || input.value !== typed) [found, isInside] = [input.value, false];
      if (hadFocus) input.focus({ preventScroll: true });
      // After a paste or an undo, typing replaces the cell.
      if (hadFocus && input.value !== typed) input.select();
    },
  };
}
