// The day's grid, bound to the draft.
import { dayGrid, holding } from "../lib/day-grid.js";
import { isFilled } from "../lib/steps.js";
import { place, tidy } from "./draft.js";
import { hasWholeSteps, putLine } from "./paste.js";

/** @typedef {import("../lib/day-grid.js").Frame} Frame */

/** Give those periods a curve of their own, with a change to its steps.
 * @type {(draft: Draft, direction: Direction, span: Span, change: (rows: string[][]) => void) => void} */
function changeSteps(draft, direction, { fromPeriod, toPeriod }, change) {
  const rows = structuredClone(holding(draft.curves, direction, fromPeriod)?.rows ?? []);
  change(rows);
  place(draft, { direction, from: String(fromPeriod), to: String(toPeriod), rows });
}

/** @type {(draft: Draft, block: PastedColumn[], area: import("../lib/sheet.js").Area, frame: Frame, day: Day) => string[]} */
function putBlock(draft, block, { top, bottom, left }, { direction, spans, width }, day) {
  const [{ length }, step] = [block[0].values, Math.floor(left / width) + 1];
  const steps = block.map((column) => column.step ?? step);
  const [isWhole, last] = [hasWholeSteps(block) && Math.min(...steps) === 1, Math.max(...steps)];
  const targets = spans.slice(top, length === 1 ? bottom + 1 : top + length);
  if (spans[0].fromPeriod > 1 && length > targets.length)
    throw new Error(
      `Of these ${length} rows, only ${targets.length} fit into the periods that are open. Leave out the closed ones.`,
    );
  let cut = 0;
  targets.forEach((span, line) =>
    changeSteps(draft, direction, span, (rows) => {
      if (isWhole) cut += Number(rows.splice(0).slice(last).some(isFilled));
      putLine(rows, block, line % length, step);
    }),
  );
  tidy(draft);
  const hours = (day.periodCount * day.periodMinutes) / 60;
  const byPeriod = spans[0].fromPeriod === spans[0].toPeriod && hours !== day.periodCount;
  const isUsualDay = length * hours === 24 * spans.length;
  return [
    hours !== 24 &&
      isUsualDay &&
      `The clocks change, and this day has ${hours} hours. The rows went in as they came: check those after the change.`,
    length > targets.length &&
      `Rows beyond the day's end, ${length - targets.length} in all, were not used.`,
    cut > 0 && `Old steps beyond step ${last} were removed, in ${cut} of the rows.`,
    byPeriod && length === hours && `These ${hours} rows went into ${hours} periods, not hours.`,
  ].filter((note) => note !== false);
}

/** @type {(desk: Desk, about: {withParts: boolean, firstPeriod: () => number}) => ReturnType<typeof dayGrid>} */
export function wholeDay(desk, { withParts, firstPeriod }) {
  const { day } = desk;
  const read = () => ({
    ...desk.verdict,
    curves: desk.draft.curves,
    firstPeriod: firstPeriod(),
    withParts,
  });
  return dayGrid(day, read, desk.turnTo, {
    write(entries, { direction, spans, width }, typedIn) {
      for (const [row, own] of Map.groupBy(entries, ([row]) => row))
        changeSteps(desk.draft, direction, spans[row], (rows) => {
          for (const [, column, text] of own) {
            const index = Math.floor(column / width);
            while (rows.length <= index) rows.push(["", "", ""]);
            rows[index][column % width] = text;
          }
        });
      tidy(desk.draft);
      desk.edited(typedIn);
    },
    paste(text, area, frame, headings) {
      const { direction, spans } = frame;
      const [{ fromPeriod }, { toPeriod }] = [spans[area.top], spans[area.bottom]];
      desk.paste(text, { direction, fromPeriod, toPeriod, headings }, (draft, block) =>
        putBlock(draft, block, area, frame, day),
      );
    },
  });
}
