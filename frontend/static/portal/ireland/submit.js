// The editor of Commercial Offer Data. Each kind of data has a draft of its own.
import { openDesk } from "../editor/desk.js";
import { NOTHING, storeOf } from "../editor/draft.js";
import { pasteIntoSteps } from "../editor/paste.js";
import { graphql } from "../lib/api.js";
import { fill, go, h } from "../lib/dom.js";
import { concerns, linkTo } from "../lib/offers.js";
import { draftStore } from "../lib/session.js";
import { fromRows, stepGrid, toRows } from "../lib/steps.js";
import { periodTimes } from "../lib/time.js";
import { card, check, field, inWords, page, select } from "../lib/ui.js";
import { costsOf, offerDataJob, typedSpan } from "./job.js";
import { CURVES, SOURCES, downloads, offerDataChart, spanOf } from "./parts.js";

const UNIT = `query ($day: Date!, $unit: String!, $from: ID!) {
  irishUnits(day: $day, unit: $unit) { edges { node { code participant kind currency timeline { source } } } }
  submission(id: $from) { kind }
}`;

/** @param {Route} route */
export default async function submitData(route) {
  const {
    parts: [day],
    query,
  } = route;
  const { irishUnits, submission } = await graphql(UNIT, {
    day,
    unit: query.get("unit") ?? "",
    from: query.get("from") ?? "",
  });
  /** @type {IrishUnit | undefined} */
  const unit = irishUnits.edges[0]?.node;
  if (!unit) return page("Not found", "You represent no such unit.");
  const subjectFor = (/** @type {string} */ kind) => ({ entity: unit.code, mode: "", day, kind });
  adoptOlderDraft(draftStore(["ireland", unit.code, day]), subjectFor);
  const kind =
    SOURCES.find((source) => source === (submission?.kind ?? query.get("product"))) ??
    SOURCES.find((source) => storeOf(subjectFor(source)).exists()) ??
    (unit.timeline.length ? "DAY_COMPLEX" : "DEFAULT_COMPLEX");
  const subject = subjectFor(kind);
  return openDesk(route, await offerDataJob(subject, unit), (desk) => layout(desk, subject, unit));
}

/** The first release kept one draft for all kinds, in another form.
 * @type {(store: ReturnType<typeof draftStore>, subjectFor: (kind: string) => Subject) => void} */
function adoptOlderDraft(store, subjectFor) {
  const old = store.read();
  if (!old) return;
  const curves = CURVES.map(([name, , direction]) => ({
    direction,
    from: "1",
    to: "48",
    rows: old[name],
  }));
  const draft = {
    basis: "LEVEL",
    curves,
    details: old.typed,
    declared: old.declared,
    key: old.key,
    seen: NOTHING,
  };
  if (storeOf(subjectFor(old.source)).write(draft)) store.forget();
}

/** @type {(desk: Desk, subject: Subject, unit: IrishUnit) => Layout} */
function layout(desk, subject, unit) {
  const isSimple = subject.kind === "SIMPLE";
  const [details, picture, times] = [h("div.row.fields.undone"), h("div"), h("span.quiet")];
  const boxes = CURVES.map(() => h("div"));
  /** @type {ReturnType<typeof stepGrid>[]} */
  let grids = [];
  /** @type {(draft: Draft, direction: Direction) => DraftCurve} */
  const curveOf = ({ curves }, direction) =>
    /** @type {DraftCurve} */ (curves.find((curve) => curve.direction === direction));
  const span = () => {
    const { fromPeriod, toPeriod } = typedSpan(desk.draft);
    return isSimple && periodTimes(desk.day, fromPeriod, toPeriod)
      ? { fromPeriod, toPeriod }
      : spanOf(null, desk.day);
  };

  /** @type {(name: string, label: string) => HTMLElement} */
  function typed(name, label) {
    const input = h("input", {
      inputmode: "decimal",
      size: 9,
      value: desk.draft.details?.[name],
      "aria-label": label,
    });
    input.oninput = () => {
      desk.draft.details = { ...desk.draft.details, [name]: input.value };
      desk.edited(input);
    };
    return field(label, input);
  }

  function draw() {
    const declared = h("input", { type: "checkbox", checked: desk.draft.declared });
    declared.onchange = () => ((desk.draft.declared = declared.checked), desk.edited());
    fill(
      details,
      isSimple
        ? [typed("fromPeriod", "From period"), typed("toPeriod", "To period"), times]
        : [
            costsOf(unit).map(([name, label]) => typed(name, label)),
            check("I declare that this data reflects costs", declared),
          ],
    );
    const headings = ["MW", `Price (${unit.currency})`];
    grids = CURVES.map(([, name, direction], index) => {
      const curve = curveOf(desk.draft, direction);
      const onPaste = pasteIntoSteps(desk, curve, headings.length, span);
      const grid = stepGrid(curve.rows, { name, headings, onEdit: desk.edited, onPaste });
      fill(boxes[index], grid.element);
      return grid;
    });
    mark();
  }

  function mark() {
    const { fromPeriod, toPeriod } = typedSpan(desk.draft);
    times.textContent = periodTimes(desk.day, fromPeriod, toPeriod);
    CURVES.forEach(([, , direction], index) => {
      const own = (/** @type {Ground[]} */ all) =>
        all.filter((ground) => concerns(ground, { direction }));
      grids[index].mark(own(desk.verdict.grounds), own(desk.verdict.warnings));
    });
  }

  const kinds = Object.fromEntries(
    SOURCES.map((source) => [
      source,
      inWords(source) + (source === "DEFAULT_COMPLEX" ? ", from this day on" : ""),
    ]),
  );
  const kind = select(kinds, subject.kind, (chosen) =>
    go(linkTo("editor", { ...subject, kind: chosen })),
  );
  return {
    above: h("div.card", h("div.row.fields", field("Kind of data", kind), details)),
    cards: CURVES.map(([, label, direction], index) => {
      const element = card(`${label} curve`, boxes[index]);
      element.classList.add(`side-${direction.toLowerCase()}`);
      return element;
    }),
    picture,
    help: downloads(() => subject.day),
    draw,
    mark,
    drawCharts() {
      const [inc, dec] = CURVES.map(([, , direction]) =>
        fromRows(curveOf(desk.draft, direction).rows),
      );
      fill(picture, offerDataChart({ inc, dec }, desk.verdict.grounds));
    },
    focusOn: (ground) =>
      ground.direction && grids[ground.direction === "DOWN" ? 1 : 0].focusOn(ground),
    putTable(draft, { offerData: data }) {
      for (const [name, , direction] of CURVES)
        if (data?.[name].prices.length) curveOf(draft, direction).rows = toRows(data[name]);
      const names = isSimple ? ["fromPeriod", "toPeriod"] : costsOf(unit).map(([name]) => name);
      const given = names.flatMap((name) =>
        data?.[name] === null ? [] : [[name, String(data?.[name])]],
      );
      draft.details = { ...draft.details, ...Object.fromEntries(given) };
    },
  };
}
