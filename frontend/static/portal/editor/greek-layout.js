// A Greek draft on the screen: by its ranges or as a whole day, beside its charts.
import { offerChart, pricesChart } from "../lib/curves.js";
import { fitsTheDay } from "../lib/day-grid.js";
import { fill, h } from "../lib/dom.js";
import { DIRECTIONS, productOf } from "../lib/offers.js";
import { asTyped } from "../lib/steps.js";
import { periodTimes } from "../lib/time.js";
import { place, readable, spanOf } from "./draft.js";
import { side } from "./side.js";
import { wholeDay } from "./whole-day.js";

// With more ranges than this, a list of them is no way to see the day.
const MOST_RANGES = 12;
const HELP = {
  ranges:
    "Tab, ↑, ↓ and Enter move between cells. Paste from a spreadsheet into any cell. Empty a row to drop its step.",
  day: "Arrows move, and with Shift select. Ctrl+D fills down. Copy and paste as in a spreadsheet; a table with headings can fill both directions.",
};

/** @type {(desk: Desk, job: Job & Terms) => Layout} */
export function greekLayout(desk, { subject, registration, earlier, firstPeriod }) {
  const [kind, { day }] = [productOf(subject.kind), desk];
  const withParts = registration.indivisibleAllowed && kind === "ENERGY";
  const sides = DIRECTIONS.map((direction, index) =>
    side(desk, direction, { kind, withParts, onTurn: () => sides[1 - index].draw() }),
  );
  const grid = wholeDay(desk, { withParts, firstPeriod });
  const gridCard = h("section.card.wide", grid.element);
  const [picture, help] = [h("div.stack"), h("p.helptext")];
  const chosen = localStorage.getItem("editor");
  let isWholeDay = chosen ? chosen === "day" : desk.draft.curves.length > MOST_RANGES;
  const views = [false, true].map((wanted) => {
    const onclick = () => {
      localStorage.setItem("editor", wanted ? "day" : "ranges");
      isWholeDay = wanted;
      draw();
      drawCharts();
    };
    return h("button", { onclick }, wanted ? "Whole day" : "By ranges");
  });

  function draw() {
    views.forEach((view, index) => (view.ariaPressed = String(isWholeDay === Boolean(index))));
    gridCard.hidden = !isWholeDay;
    for (const { element } of sides) element.hidden = isWholeDay;
    help.textContent = `${HELP[isWholeDay ? "day" : "ranges"]} Ctrl+Enter reviews.`;
    for (const part of isWholeDay ? [grid] : sides) part.draw();
  }

  function drawCharts() {
    const { period, verdict, draft } = desk;
    const curves = readable(draft);
    const about = {
      kind,
      period,
      registration,
      grounds: verdict.grounds,
      earlier: earlier.curves,
      earlierName: earlier.name,
    };
    fill(
      picture,
      isWholeDay && [h("h2", "Prices over the day"), pricesChart(curves, day, about)],
      h("h2", `Period ${period} `, h("span.quiet", periodTimes(day, period, period))),
      offerChart({ basis: draft.basis, curves }, about),
    );
  }

  return {
    above: h("div.row", { role: "group", "aria-label": "View" }, views),
    cards: [sides.map(({ element }) => element), gridCard],
    picture,
    help,
    draw,
    drawCharts,
    mark: () => (isWholeDay ? grid.draw() : sides.forEach((one) => one.mark())),
    focusOn(ground) {
      if (isWholeDay && fitsTheDay(desk.draft.curves, day)) return grid.focusOn(ground);
      isWholeDay = false;
      draw();
      sides[ground.direction === "DOWN" ? 1 : 0].focusOn(ground);
    },
    selected() {
      if (!isWholeDay) return sides.flatMap((one) => one.current() ?? []);
      const { direction, fromPeriod, toPeriod } = grid.selected();
      // Each gets its own part of what is selected, so that the rest stays as it is.
      return desk.draft.curves.flatMap((curve) => {
        const span = spanOf(curve);
        const [from, to] = [
          Math.max(span.fromPeriod, fromPeriod),
          Math.min(span.toPeriod, toPeriod),
        ];
        if (curve.direction !== direction || from > to) return [];
        const part = { ...structuredClone(curve), from: String(from), to: String(to) };
        place(desk.draft, part);
        return part;
      });
    },
    putTable(draft, { offer }) {
      const curves = offer?.curves.map(asTyped) ?? [];
      if (!fitsTheDay(curves, day))
        throw new Error("The table gives a period twice, or one that the day does not have.");
      for (const curve of curves) place(draft, curve);
    },
  };
}
