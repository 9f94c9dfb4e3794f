// An offer's whole day as a sheet: a row for each hour or period, and columns for its steps.
import { readNumber } from "./decimal.js";
import { fill, h } from "./dom.js";
import { DIRECTIONS, SIDES, concerns, periods } from "./offers.js";
import { sheet } from "./sheet.js";
import { COLUMNS, NOT_A_NUMBER, isFilled } from "./steps.js";
import { periodTimes } from "./time.js";
import { inWords, notice, select } from "./ui.js";

const MOST_STEPS = 10;
const PARTS = ["MW", "Price", "Indivisible"];

/** @typedef {{curves: (DraftCurve & {origin?: string})[], grounds: Ground[], warnings: Ground[], firstPeriod: number, withParts: boolean}} Shown */
/** Where a row and a column lie in the offer.
 * @typedef {{direction: Direction, spans: Span[], width: number}} Frame */
/** @typedef {{write: (entries: import("./sheet.js").Entry[], frame: Frame, typedIn?: string) => void, paste: (text: string, area: import("./sheet.js").Area, frame: Frame, headings: string[]) => void}} GridEditing */

/** @type {(curves: Shown["curves"], direction: Direction, period: number) => Shown["curves"][0] | undefined} */
export const holding = (curves, direction, period) =>
  curves.find(
    (c) => c.direction === direction && Number(c.from) <= period && period <= Number(c.to),
  );

/** Whether each curve has rows of its own to lie in.
 * @type {(curves: DraftCurve[], day: Day) => boolean} */
export const fitsTheDay = (curves, day) =>
  curves.every(
    (curve) =>
      periodTimes(day, Number(curve.from), Number(curve.to)) &&
      !curves.some(
        (other) =>
          other !== curve &&
          other.direction === curve.direction &&
          Number(other.from) <= Number(curve.from) &&
          Number(curve.from) <= Number(other.to),
      ),
  );

/** @type {(count: number, width: number) => string[]} */
const headingsOf = (count, width) =>
  Array.from(
    { length: count * width },
    (_, n) => `${PARTS[n % width]} ${Math.floor(n / width) + 1}`,
  );

/**
 * @param {Day} day
 * @param {() => Shown} read
 * @param {(period: number) => void} onTurn
 * @param {GridEditing} [editing]
 */
export function dayGrid(day, read, onTurn, editing) {
  const perHour = 60 / day.periodMinutes;
  const { curves: first, grounds: faults } = read();
  const offered = DIRECTIONS.find((one) => first.some(({ direction }) => direction === one));
  /** @type {Frame} */
  const frame = { direction: faults[0]?.direction ?? offered ?? "UP", spans: [], width: 2 };
  let byHour = Number.isInteger(perHour) && perHour > 1;
  const labels = new Map();
  const cells = sheet(
    (row) => onTurn(frame.spans[row].fromPeriod),
    editing && {
      write: (entries, typedIn) => editing.write(entries, frame, typedIn),
      paste(text, area) {
        // A column for every period of the day cannot be meant for its hours.
        const count = text
          .trim()
          .split("\n")
          .filter((line) => /^[^a-z]*$/i.test(line)).length;
        if (byHour && !area.top && count === frame.spans.length * perHour) showBy(false);
        const headings = headingsOf(MOST_STEPS, frame.width).slice(area.left);
        editing.paste(text, area, { ...frame }, headings);
      },
    },
  );
  const misfit = h("div.outcome");
  const tabs = DIRECTIONS.map((direction) =>
    h("button.small", { onclick: () => ((frame.direction = direction), draw()) }),
  );
  const sizes = { hour: "A row for each hour", period: "A row for each period" };
  const size = select(sizes, null, (chosen) => showBy(chosen === "hour"), { "aria-label": "Rows" });
  const showBy = (/** @type {boolean} */ hours) => ((byHour = hours), draw());

  /** @type {(span: Span, shown: Shown, count: number) => import("./sheet.js").Cell[]} */
  function rowOf(span, { curves, grounds, warnings }, count) {
    const { direction, width } = frame;
    const curve = holding(curves, direction, span.fromPeriod);
    const [faults, doubts] = [grounds, warnings].map((all) =>
      all.filter((ground) => concerns(ground, { direction, ...span })),
    );
    const key = periods(span);
    if (!labels.has(key))
      labels.set(key, `${periodTimes(day, span.fromPeriod, span.toPeriod)} · ${key}`);
    const made = curve?.origin && curve.origin !== "SUBMITTED" ? curve.origin : "";
    const style = curve && Number(curve.from) < span.fromPeriod ? "same" : "";
    const row = [
      {
        text: labels.get(key),
        style: faults.length ? "faulty" : made.toLowerCase(),
        title: faults[0]?.message ?? (made && inWords(made)),
      },
    ];
    // The server counts only the steps that are filled.
    for (let index = 0, step = 0; index < count; index += 1) {
      const typed = curve?.rows[index] ?? [];
      const isUsed = isFilled(typed);
      step += Number(isUsed);
      for (let part = 0; part < width; part += 1) {
        const text = typed[part] ?? "";
        const here = (/** @type {Ground} */ g) =>
          isUsed && g.step === step && g.column === COLUMNS[part];
        const isWrong = (text.trim() || (isUsed && part < 2)) && readNumber(text) === null;
        const [fault, doubt] = [
          isWrong ? NOT_A_NUMBER : faults.find(here)?.message,
          doubts.find(here)?.message,
        ];
        const marks = [fault ? "faulty" : doubt ? "doubtful" : style, !part && "first"];
        row.push({ text, style: marks.filter(Boolean).join(" "), title: fault ?? doubt ?? "" });
      }
    }
    return row;
  }

  function draw() {
    const shown = read();
    const { curves, grounds, firstPeriod } = shown;
    const edges = [
      firstPeriod - 1,
      ...curves.flatMap(({ from, to }) => [Number(from) - 1, Number(to)]),
    ];
    const isHourly = perHour > 1 && edges.every((edge) => edge % perHour === 0);
    byHour &&= isHourly;
    [size.value, size.options[0].disabled] = [byHour ? "hour" : "period", !isHourly];
    const length = byHour ? perHour : 1;
    frame.spans = [];
    for (let from = firstPeriod; from <= day.periodCount; from += length)
      frame.spans.push({ fromPeriod: from, toPeriod: from + length - 1 });
    frame.width = shown.withParts || curves.some(({ rows }) => rows.some((row) => row[2])) ? 3 : 2;
    const own = curves.filter(({ direction }) => direction === frame.direction);
    const used = Math.max(0, ...own.map(({ rows }) => rows.findLastIndex(isFilled) + 1));
    const count = Math.max(used, 1, editing ? Math.min(used + 1, MOST_STEPS) : 0);
    const rows = frame.spans.map((span) => rowOf(span, shown, count));
    cells.show(SIDES[frame.direction], headingsOf(count, frame.width), rows);
    DIRECTIONS.forEach((direction, index) => {
      const isFaulty = grounds.some((ground) => ground.direction === direction);
      tabs[index].textContent = SIDES[direction] + (isFaulty ? " ⚠" : "");
      tabs[index].ariaPressed = String(direction === frame.direction);
    });
    const text = "Some curves overlap, or lie outside the day. Only the ranges show them all.";
    fill(misfit, !fitsTheDay(curves, day) && notice("warn", text));
  }

  const fillDown =
    editing && h("button.small", { onclick: cells.fillDown, title: "Ctrl+D" }, "Fill down");
  return {
    element: h(
      "div.stack",
      h("div.row.spread", h("div.row", tabs), h("div.row", fillDown, size)),
      misfit,
      cells.element,
    ),
    draw,
    /** @param {Pick<Ground, "direction" | "fromPeriod" | "step" | "column">} place */
    focusOn({ direction, fromPeriod, step, column }) {
      frame.direction = direction ?? frame.direction;
      draw();
      if (!frame.spans.length) return;
      const row = frame.spans.findIndex(({ toPeriod }) => toPeriod >= (fromPeriod ?? 1));
      cells.select([
        row,
        ((step ?? 1) - 1) * frame.width + Math.max(COLUMNS.indexOf(column ?? ""), 0),
      ]);
    },
    selected() {
      const { top, bottom } = cells.area();
      const [{ fromPeriod }, { toPeriod }] = [frame.spans[top], frame.spans[bottom]];
      return { direction: frame.direction, fromPeriod, toPeriod };
    },
  };
}
