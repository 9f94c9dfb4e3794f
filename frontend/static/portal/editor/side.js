// One direction of the editor: its ranges of periods, and the steps of the chosen one.
import { euros } from "../lib/decimal.js";
import { fill, h } from "../lib/dom.js";
import { SIDES, concerns, periods } from "../lib/offers.js";
import { stepGrid } from "../lib/steps.js";
import { periodTimes } from "../lib/time.js";
import { action, field, form, select } from "../lib/ui.js";
import { finished, place, spanOf } from "./draft.js";
import { pasteIntoSteps } from "./paste.js";

/** @type {(desk: Desk, direction: Direction, about: {kind: string, withParts: boolean, onTurn: () => void}) => {element: HTMLElement, draw: () => void, mark: () => void, current: () => DraftCurve | undefined, focusOn: (ground: Ground) => void}} */
export function side(desk, direction, { kind, withParts: isApproved, onTurn }) {
  const name = SIDES[direction];
  const ranges = h("select.ranges", { size: 4, "aria-label": `${name} ranges of periods` });
  const [detail, outcome] = [h("div.stack"), h("div.outcome")];
  /** @type {DraftCurve | undefined} */
  let current;
  /** @type {ReturnType<typeof stepGrid> | undefined} */
  let grid;
  const curves = () => desk.draft.curves.filter((curve) => curve.direction === direction);

  ranges.onchange = () => {
    current = curves()[ranges.selectedIndex];
    drawDetail();
    mark();
    desk.turnTo(Number(current.from));
    onTurn();
  };

  function draw() {
    const holds = (/** @type {DraftCurve} */ curve) =>
      Number(curve.from) <= desk.period && desk.period <= Number(curve.to);
    current = curves().find(holds) ?? curves()[0];
    fill(
      ranges,
      curves().map((curve) => h("option", { selected: curve === current })),
    );
    ranges.hidden = !current;
    drawDetail();
    mark();
  }

  function mark() {
    const { grounds, warnings } = desk.verdict;
    curves().forEach((curve, index) => {
      const span = spanOf(curve);
      const steps = finished(curve);
      const faulty = !steps || grounds.some((ground) => concerns(ground, span));
      const prices = steps?.prices.length ? `from ${euros(steps.prices[0])}` : "";
      const parts = [
        steps ? periods(span) : `${curve.from}–${curve.to}`,
        periodTimes(desk.day, span.fromPeriod, span.toPeriod),
        prices,
      ];
      ranges.options[index].text = (faulty ? "⚠ " : "") + parts.filter(Boolean).join(" · ");
      ranges.options[index].classList.toggle("faulty", faulty);
    });
    const span = current && spanOf(current);
    const own = (/** @type {Ground[]} */ all) =>
      all.filter((ground) => span && concerns(ground, span));
    grid?.mark(own(grounds), own(warnings));
  }

  function drawDetail() {
    const curve = current;
    const [first, last] = [curve?.from ?? 1, curve?.to ?? desk.day.periodCount].map((value) =>
      h("input.short", { inputmode: "numeric", value }),
    );
    const apply = () => {
      const [from, to] = [first, last].map((input) => Number(input.value));
      if (!Number.isInteger(from) || !Number.isInteger(to) || !periodTimes(desk.day, from, to)) {
        throw new Error(`Give a rising range within periods 1 to ${desk.day.periodCount}.`);
      }
      desk.period = from;
      const rows = structuredClone(curve?.rows ?? []);
      desk.rearrange(() =>
        place(desk.draft, { direction, from: String(from), to: String(to), rows }),
      );
      element.querySelector("input")?.focus();
    };
    const remove = () => {
      desk.rearrange(
        () => (desk.draft.curves = desk.draft.curves.filter((other) => other !== curve)),
      );
      element.querySelector("button")?.focus();
    };
    const withParts = isApproved || curve?.rows.some((row) => row[2]);
    const headings = ["MW", "Price (€)", ...(withParts ? ["Indivisible MW"] : [])];
    const onPaste = pasteIntoSteps(desk, /** @type {DraftCurve} */ (curve), headings.length);
    grid = curve && stepGrid(curve.rows, { name, headings, onEdit: desk.edited, onPaste });
    fill(
      detail,
      grid ? grid.element : h("p.quiet", "No curve yet."),
      form(
        action(curve ? "Apply" : "Add curve", apply, outcome),
        field("From period", first),
        field("To period", last),
      ),
      curve && h("p.helptext", "Apply gives those periods these steps, as a range of their own."),
      curve && h("div", action("Remove this range", remove, outcome, "small")),
    );
  }

  const bases = { LEVEL: "MW are levels", CUMULATIVE: "MW are cumulative" };
  const changeBasis = (/** @type {string} */ chosen) =>
    desk.rearrange(() => (desk.draft.basis = chosen));
  const basis = select(bases, desk.draft.basis, changeBasis, {
    "aria-label": "How downward MW are given",
  });
  basis.hidden = direction === "UP" || kind !== "ENERGY";
  const element = h(
    "section.card",
    { class: `side-${direction.toLowerCase()}` },
    h("h2", name),
    ranges,
    detail,
    basis,
    outcome,
  );
  return {
    element,
    mark,
    current: () => current,
    draw() {
      basis.value = desk.draft.basis;
      draw();
    },
    focusOn: (ground) => grid?.focusOn(ground),
  };
}
