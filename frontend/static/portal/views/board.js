// The day board: every offer of a Dispatch Day, with what needs action first.
import { DAY, PAGE, everyRow, graphql, save } from "../lib/api.js";
import { strip } from "../lib/chart.js";
import { fill, h, redraw, repeat } from "../lib/dom.js";
import { DIRECTIONS, SIDES, countdown, linkTo, nameOf, periods } from "../lib/offers.js";
import { currentPeriod, firstOpenPeriod, periodCountdown, today } from "../lib/real-time.js";
import { mayTrade, refreshSession, session } from "../lib/session.js";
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
import { declare } from "./declare.js";

const BY_URGENCY = ["IN_BREACH", "REJECTED", "MISSING", "AUTOMATIC", "VALIDATED", "OPTIONAL"];
const REFRESH_MS = 20_000;
const POSITIONS = `query ($day: Date!, $after: String) {
  list: positions(day: $day, first: 1000, after: $after) { ${PAGE} edges { node {
    registration { entity mode participant characteristics { capacityMw } }
    product state outlook lastAttempt { id warnings { code } } unavailable { fromPeriod toPeriod unavailableMw }
    balancingOffers { process coverage { direction fromPeriod toPeriod origin } }
    effectiveOffer {
      id automatic coverage { direction fromPeriod toPeriod origin } breaches { direction fromPeriod toPeriod }
    }
  } } }
}`;
const DIGEST = `query ($date: Date!) { day: dispatchDay(day: $date) { seal { file { name content } } } }`;

/** @param {Route} route */
export default async function board({ parts, alive }) {
  const date = parts[0] ?? session.market.nextDispatchDay.day;
  // Pinned, so that the board stays on its day when the gate closes.
  history.replaceState(null, "", `/board/${date}`);
  /** @type {[{day: DispatchDay & {extensionReason: string}}, Position[]]} */
  const [{ day }, first] = await Promise.all([
    graphql(
      `query ($date: Date!) { day: dispatchDay(day: $date) { ${DAY} gateOpensAt gateClosesAt updateGateMinutes sealed extensionReason } }`,
      { date },
    ),
    everyRow(POSITIONS, { day: date }),
  ]);
  let positions = first;
  let state = "";
  const [chips, rows, stale] = [h("div.row"), h("div"), h("div.outcome")];
  const declared = h("div.outcome", { role: "status" });
  const search = h("input", {
    type: "search",
    placeholder: "Find a mode",
    "aria-label": "Find a mode",
    oninput: drawRows,
  });

  function drawRows() {
    const wanted = search.value.trim().toLowerCase();
    const several = new Set(positions.map(({ registration }) => registration.participant)).size > 1;
    const shown = positions
      .filter((position) => position.state === (state || position.state))
      .filter(({ registration: r }) =>
        `${r.entity} ${r.mode} ${r.participant}`.toLowerCase().includes(wanted),
      )
      .sort((one, other) => BY_URGENCY.indexOf(one.state) - BY_URGENCY.indexOf(other.state));
    const headings = [
      "Mode",
      "State",
      `Periods, ${periodTimes(day, 1, day.periodCount)}`,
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
        shown.map((position) => row(position, day, several, declareFor)),
        { style: "board", empty },
      ),
    );
  }

  function draw() {
    const counts = Map.groupBy(positions, (position) => position.state);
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
    if (!counts.has(state)) state = "";
    fill(
      chips,
      chip("", `All ${positions.length}`),
      BY_URGENCY.map(
        (name) => counts.has(name) && chip(name, `${inWords(name)} ${counts.get(name)?.length}`),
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
      const fresh = await everyRow(POSITIONS, { day: date });
      fill(stale);
      if (JSON.stringify(fresh) === JSON.stringify(positions)) return;
      positions = fresh;
      draw();
    } catch (error) {
      fill(stale, failure(error), notice("warn", "The board below may be out of date."));
    }
  }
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

/** Upward above downward; under them, what is not available.
 * @type {(position: Position, day: DispatchDay) => Element} */
function periodsOf({ effectiveOffer, balancingOffers, unavailable }, day) {
  /** @type {any[]} */
  const runs = [
    ...(effectiveOffer?.coverage ?? []),
    ...(effectiveOffer?.breaches ?? []).map((breach) => ({ ...breach, origin: "BREACH" })),
    ...balancingOffers.flatMap(({ coverage }) => coverage.filter(isUpdated)),
  ];
  const closed = Math.min(firstOpenPeriod(day) - 1, day.periodCount);
  const isLive = balancingOffers.length > 0 && closed > 0 && currentPeriod(day) <= day.periodCount;
  const past = { fromPeriod: 1, toPeriod: closed, style: "past", label: "Closed to updates" };
  const lanes = DIRECTIONS.map((direction) => [
    ...runs
      .filter((run) => run.direction === direction)
      .map((run) => ({
        ...run,
        style: run.origin.toLowerCase(),
        label: `${SIDES[direction]} ${periods(run)}: ${inWords(run.origin)}`,
      })),
    ...(isLive ? [past] : []),
  ]);
  const lacking = unavailable.map((run) => ({ ...run, style: "unavailable", label: lack(run) }));
  return strip(day.periodCount, lacking.length ? [...lanes, lacking] : lanes);
}

/** @param {{origin: string}} run */
const isUpdated = ({ origin }) => origin === "UPDATED";

/** @param {UnavailableRange} run */
const lack = (run) => `${run.unavailableMw} MW not available in ${periods(run)}.`;

/** @param {Position} position */
function sinceTheGate({ balancingOffers, unavailable }) {
  const updates = balancingOffers.map(({ process, coverage }) => {
    const where = [...new Set(coverage.filter(isUpdated).map(periods))].join(", ");
    return where && ` ${inWords(process)} updated in ${where}.`;
  });
  return [updates, unavailable.map((run) => h("strong", " ", lack(run)))];
}

/** @type {(position: Position, day: DispatchDay, several: boolean, declareFor: (mode: Registration) => void) => Child[]} */
function row(position, day, several, declareFor) {
  const { registration, product, state, outlook, effectiveOffer, lastAttempt } = position;
  const subject = { ...registration, day: day.day, kind: product };
  const trades = mayTrade(registration.participant);
  /** @type {(text: string, href: string) => HTMLElement} */
  const link = (text, href) => h("a", { href, "aria-label": `${text}: ${nameOf(subject)}` }, text);
  const open = now() < Date.parse(day.gateClosesAt);
  return [
    [nameOf(subject), several && h("small", ` ${registration.participant}`)],
    badge(state),
    periodsOf(position, day),
    [outlook, product === "ENERGY" && sinceTheGate(position)],
    [
      open &&
        lastAttempt?.warnings.some(({ code }) => code !== "ENERGY_OWED") &&
        state !== "REJECTED" &&
        link("Warning", `/submissions/${lastAttempt?.id}`),
      state === "REJECTED" && link("Why", `/submissions/${lastAttempt?.id}`),
      effectiveOffer?.id &&
        effectiveOffer.automatic &&
        link("Review", `/automatic/${effectiveOffer.id}`),
      open && link(trades ? "Edit" : "Open", linkTo("editor", subject)),
      firstOpenPeriod(day) <= day.periodCount &&
        position.balancingOffers.map(({ process }) =>
          link(
            `Update ${inWords(process)}`,
            linkTo("editor", { ...subject, kind: `${process}_UPDATE` }),
          ),
        ),
      trades &&
        product === "ENERGY" &&
        currentPeriod(day) <= day.periodCount &&
        h(
          "button.small",
          {
            onclick: () => declareFor(registration),
            "aria-label": `Unavailable: ${nameOf(subject)}`,
          },
          "Unavailable",
        ),
      link("History", linkTo("history", subject)),
    ],
  ];
}
