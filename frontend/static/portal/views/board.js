// The day board: every offer of a Dispatch Day, with what needs action first.
import { DAY, PAGE, everyRow, graphql, save } from "../lib/api.js";
import { countdown, periodCountdown } from "../lib/countdowns.js";
import { address, fill, h, redraw, repeat } from "../lib/dom.js";
import { follow } from "../lib/live.js";
import { nameOf } from "../lib/offers.js";
import { currentPeriod, today } from "../lib/real-time.js";
import { mayTrade, refreshSession, session, watchDrafts } from "../lib/session.js";
import { dayInWords, now, periodTimes } from "../lib/time.js";
import {
  action,
  badge,
  dayPicker,
  failure,
  inWords,
  legend,
  notice,
  page,
  table,
} from "../lib/ui.js";
import { portfolioActions } from "../portfolio/actions.js";
import { NEEDS, needOf, row, subjectAt } from "./board-rows.js";
import { declare } from "./declare.js";

const BY_URGENCY = Object.keys(NEEDS);
const REFRESH_MS = 20_000;
const POSITIONS = `query ($day: Date!, $after: String) {
  list: positions(day: $day, first: 1000, after: $after) { ${PAGE} edges { node {
    registration { entity mode participant characteristics { capacityMw } }
    product state outlook lastAttempt { id warnings { code } } unavailable { fromPeriod toPeriod unavailableMw }
    balancingOffers { process coverage { direction fromPeriod toPeriod origin } }
    effectiveOffer {
      submission { id submittedBy receivedAt priceRange { minimum maximum } }
      id automatic coverage { direction fromPeriod toPeriod origin } breaches { direction fromPeriod toPeriod }
    }
  } } }
}`;
const GATES = `query ($date: Date!) { day: dispatchDay(day: $date) { ${DAY} gateOpensAt gateClosesAt updateGateMinutes sealed extensionReason } }`;
const DIGEST = `query ($date: Date!) { day: dispatchDay(day: $date) { seal { file { name content } } } }`;

/** @param {Route} route */
export default async function board(route) {
  const { parts, query, alive } = route;
  const date = parts[0] ?? session.market.nextDispatchDay.day;
  /** @type {() => Promise<[{day: DispatchDay & {extensionReason: string}}, Position[]]>} */
  const load = () => Promise.all([graphql(GATES, { date }), everyRow(POSITIONS, { day: date })]);
  const [{ day }, first] = await load();
  let positions = first;
  let state = query.get("state") ?? "";
  /** @type {Position[]} */
  let shown = [];
  /** With the submission that counted when it was ticked.
   * @type {Map<string, string | null>} */
  const ticked = new Map();
  const keyOf = (/** @type {Position} */ position) => nameOf(subjectAt(position, date));
  /** @type {(position: Position, on: boolean) => unknown} */
  const tick = (position, on) =>
    on
      ? ticked.set(keyOf(position), position.effectiveOffer?.submission?.id ?? null)
      : ticked.delete(keyOf(position));
  const chosen = () => shown.filter((position) => ticked.has(keyOf(position)));
  const isOpen = !day.sealed && now() < Date.parse(day.gateClosesAt) && mayTrade();
  const actions =
    isOpen &&
    portfolioActions(date, {
      all: () => positions.map((position) => subjectAt(position, date)),
      chosen: () => chosen().map((position) => subjectAt(position, date)),
      untickIfNewer: (subject, counting) =>
        ticked.get(nameOf(subject)) !== counting && ticked.delete(nameOf(subject)),
      tickAll(on) {
        for (const position of shown.filter(isMine)) tick(position, on);
        drawRows();
      },
      onChange: drawRows,
    });
  const [chips, rows, stale] = [h("div.row"), h("div"), h("div.outcome")];
  const declared = h("div.outcome", { role: "status" });
  const search = h("input", {
    type: "search",
    placeholder: "Find a mode",
    "aria-label": "Find a mode",
    value: query.get("find"),
    oninput: drawRows,
  });

  function drawRows() {
    const wanted = search.value.trim().toLowerCase();
    const several = new Set(positions.map(({ registration }) => registration.participant)).size > 1;
    // Pinned, so that the board stays on its day when the gate closes, and Back returns to all of it.
    if (!alive.aborted)
      history.replaceState(null, "", address(`/board/${date}`, { find: search.value, state }));
    shown = positions
      .filter((position) => needOf(position) === (state || needOf(position)))
      .filter(({ registration: r }) =>
        `${r.entity} ${r.mode} ${r.participant}`.toLowerCase().includes(wanted),
      )
      .sort((one, other) => BY_URGENCY.indexOf(needOf(one)) - BY_URGENCY.indexOf(needOf(other)));
    const focused = rows.contains(document.activeElement) && document.activeElement?.ariaLabel;
    const headings = [
      "Mode",
      "State",
      `Periods, ${periodTimes(day, 1, day.periodCount)}`,
      "Submitted",
      day.sealed ? "At the gate" : "If you do nothing",
      "_Actions",
    ];
    const empty = positions.length
      ? "Nothing matches."
      : "You have no registered modes on this day.";
    fill(
      rows,
      table(
        headings,
        shown.map((position) =>
          row(position, day, { several, tick: tickFor(position), declareFor }),
        ),
        { style: "board", empty },
      ),
    );
    if (focused)
      controlsIn(rows)
        .find(({ ariaLabel }) => ariaLabel === focused)
        ?.focus();
    showChoice();
  }

  const showChoice = () => actions && actions.show(shown.filter(isMine).length);

  /** @param {Position} position */
  function tickFor(position) {
    const key = keyOf(position);
    const onchange = () => (tick(position, !ticked.has(key)), showChoice());
    const attributes = {
      type: "checkbox",
      checked: ticked.has(key),
      "aria-label": `Select ${key}`,
    };
    return isOpen && isMine(position) && h("input", { ...attributes, onchange });
  }

  function draw() {
    const counts = Map.groupBy(positions, needOf);
    /** @type {(value: string, ...label: Child[]) => HTMLElement} */
    const chip = (value, ...label) => {
      const choose = () => {
        state = value;
        for (const other of chips.children) other.ariaPressed = String(other === button);
        drawRows();
      };
      const button = h(
        "button.small",
        { "aria-pressed": String(state === value), onclick: choose },
        label,
      );
      return button;
    };
    if (!counts.has(/** @type {any} */ (state))) state = "";
    fill(
      chips,
      chip("", `All ${positions.length}`),
      BY_URGENCY.map(
        (/** @type {any} */ name) =>
          counts.has(name) && chip(name, `${inWords(name)} ${counts.get(name)?.length}`),
      ),
    );
    drawRows();
  }

  /** @param {Registration} mode */
  function declareFor(mode) {
    declare(mode, day, alive, (id) => {
      const link = h("a", { href: `/submissions/${id}` }, "The declaration and its receipt");
      fill(declared, notice("good", `Declared for ${nameOf({ ...mode, kind: "ENERGY" })}. `, link));
      return refresh();
    });
  }

  async function refresh() {
    try {
      const [gates, fresh] = await load();
      fill(stale);
      if (JSON.stringify(gates.day) !== JSON.stringify(day)) {
        // Drawing all afresh would take an open dialog away.
        const box = document.querySelector("dialog");
        Object.assign(day, gates.day);
        if (box) box.addEventListener("close", redraw, { signal: alive });
        else redraw();
      }
      if (JSON.stringify(fresh) === JSON.stringify(positions)) return;
      positions = fresh;
      draw();
    } catch (error) {
      fill(stale, failure(error), notice("warn", "The board below may be out of date."));
    }
  }
  follow(route, refresh);
  watchDrafts(alive, drawRows);
  rows.onkeydown = walkRows;
  // For what is no event, such as an edit of the registry.
  repeat(alive, REFRESH_MS, () => document.hidden || refresh());
  const saveDigest = async () => save((await graphql(DIGEST, { date })).day.seal.file);
  const gateMoved = () => refreshSession().finally(redraw);
  draw();
  return [
    page(
      dayInWords(date),
      ["Dispatch Day ", day.sealed && badge("SEALED", "info")],
      day.sealed && action("Download signed digest", saveDigest, stale),
      day.sealed && currentPeriod(day) <= day.periodCount
        ? periodCountdown(day, alive, drawRows)
        : countdown(day, alive, gateMoved),
    ),
    day.extensionReason &&
      notice("warn", `The operator extended this deadline: ${day.extensionReason}`),
    session.market.sealingPaused && notice("warn", "The operator has paused sealing."),
    stale,
    declared,
    h(
      "div.row.spread",
      h(
        "div.row",
        dayPicker(date, (other) => `/board/${other}`),
        date !== today() && h("a.button", { href: `/board/${today()}` }, "Today"),
        search,
      ),
      chips,
    ),
    actions && actions.element,
    h(
      "div.card",
      rows,
      legend([
        ["submitted", "Submitted"],
        ["previous_day", "Copied from the day before"],
        ["price_limit", "At the price limits"],
        ["updated", "Updated"],
        ["unavailable", "Not fully available"],
        ["breach", "Due, and lacking"],
        ["past", "Closed to updates"],
        ["track", "No curve. Upward is above, downward below"],
      ]),
    ),
  ];
}

/** @param {Position} position */
const isMine = ({ registration }) => mayTrade(registration.participant);

/** @type {(element: Element) => HTMLElement[]} */
const controlsIn = (element) =>
  /** @type {any[]} */ ([...element.querySelectorAll("input, a, button")]);

/** ↑, ↓, Home and End go from row to row, and Enter on a row's tick opens its editor.
 * @param {KeyboardEvent} event */
function walkRows(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  const all = [.../** @type {Element} */ (event.currentTarget).querySelectorAll("tbody tr")];
  const at = all.findIndex((one) => one.contains(target));
  const to = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: all.length - 1 }[event.key];
  if (event.key === "Enter" && target.matches("input"))
    controlsIn(all[at])
      .find((one) => one.matches("[href^='/editor']"))
      ?.click();
  if (to === undefined || !all[to]) return;
  event.preventDefault();
  controlsIn(all[to])[0].focus();
}
