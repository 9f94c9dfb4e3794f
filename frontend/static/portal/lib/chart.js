// The charts: price against MW for curves and ranked sets, and prices and output against time.
import { h, svg } from "./dom.js";
import { clock } from "./time.js";
import { legend } from "./ui.js";

const HEIGHT = 290;
const MARGIN = { left: 52, right: 16, top: 24, bottom: 34 };
const BOTTOM = HEIGHT - MARGIN.bottom;
const MINUTE = 60_000;

/** @typedef {(value: number) => number} Scale */

/** Round values that enclose a range.
 * @type {(values: number[], count: number) => number[]} */
function ticks(values, count) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const rough = (high - low || Math.abs(high) || 1) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  const length = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

/** Axes through these values, and where a value lies on them.
 * @type {(xs: number[], ys: number[], width: number, units: string[], xLabel?: (value: number) => Child) => {x: Scale, y: Scale, axes: Child}} */
function frame(xs, ys, width, [xUnit, yUnit], xLabel = String) {
  const right = width - MARGIN.right;
  /** @type {(axis: number[], start: number, end: number) => Scale} */
  const scale = (axis, start, end) => (value) =>
    start + ((value - axis[0]) / (axis[axis.length - 1] - axis[0])) * (end - start);
  const [x, y] = [scale(xs, MARGIN.left, right), scale(ys, BOTTOM, MARGIN.top)];
  const axes = [
    ys.map((value) => [
      svg("line.grid", { x1: MARGIN.left, x2: right, y1: y(value), y2: y(value) }),
      svg("text", { x: MARGIN.left - 8, y: y(value) + 4, "text-anchor": "end" }, value),
    ]),
    xs.map((value) =>
      svg("text", { x: x(value), y: BOTTOM + 16, "text-anchor": "middle" }, xLabel(value)),
    ),
    svg("text", { x: right, y: HEIGHT - 3, "text-anchor": "end" }, xUnit),
    svg("text", { x: 2, y: 11 }, yUnit),
  ];
  return { x, y, axes };
}

/** @type {(width: number, label: string, entries: [string, string][], ...content: Child[]) => HTMLElement} */
const figure = (width, label, entries, ...content) =>
  h(
    "figure.chart",
    svg("svg", { viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": label }, content),
    legend(entries),
  );

/**
 * @param {Series[]} series
 * @param {{marks?: [string, number][], xUnit?: string, yUnit?: string, width?: number}} [options]
 */
export function stepChart(series, { marks = [], xUnit = "MW", yUnit = "€/MWh", width = 540 } = {}) {
  const shown = series.filter(({ treads }) => treads.length);
  const treads = shown.flatMap((one) => one.treads);
  if (!treads.length) return h("p.empty", "There is nothing to draw yet.");
  width = Math.min(width, innerWidth - 50);
  const xs = ticks(
    [0, ...treads.flatMap(({ from, to }) => [from, to]), ...marks.map(([, at]) => at)],
    width / 70,
  );
  const ys = ticks([...treads.map(({ price }) => price), ...(shown[0].bars ? [0] : [])], 6);
  const { x, y, axes } = frame(xs, ys, width, [xUnit, yUnit]);

  /** @param {Tread} tread */
  const bar = ({ from, to, price, label }) =>
    svg(
      "rect",
      {
        x: x(from),
        width: x(to) - x(from),
        y: Math.min(y(price), y(0)),
        height: Math.max(Math.abs(y(price) - y(0)), 2),
      },
      svg("title", label),
    );
  /** @param {Tread[]} steps */
  const staircase = (steps) => [
    svg("path", {
      d: steps.map((s, i) => `${i ? "L" : "M"}${x(s.from)} ${y(s.price)}H${x(s.to)}`).join(""),
    }),
    steps.map(({ from, to, price, label, faulty }) =>
      svg(
        "line",
        { class: faulty ? "faulty" : "reach", x1: x(from), x2: x(to), y1: y(price), y2: y(price) },
        svg("title", label),
      ),
    ),
  ];
  const names = shown.map(({ label }) => label).join(", ");
  return figure(
    width,
    `Price against ${xUnit}: ${names}`,
    shown.map(({ style, label }) => [style, label]),
    axes,
    marks.map(([label, at], index) => [
      svg("line.mark", { x1: x(at), x2: x(at), y1: MARGIN.top - 6, y2: BOTTOM }),
      svg(
        "text",
        {
          x: x(at),
          y: index % 2 ? BOTTOM - 5 : MARGIN.top - 10,
          dx: index % 2 && 4,
          "text-anchor": index % 2 ? "start" : "end",
        },
        label,
      ),
    ]),
    shown.map((one) =>
      svg("g", { class: one.style }, one.bars ? one.treads.map(bar) : staircase(one.treads)),
    ),
  );
}

/** Prices over a day's periods. A line's gaps are undefined; `shades` tint runs of periods.
 * @type {(lines: {style: string, name: string, prices: (number | undefined)[]}[], shades: (Span & {style: string, name: string})[], day: Day, about: {unit: string, period: number}) => HTMLElement} */
export function dayChart(lines, shades, day, { unit, period }) {
  const all = lines.flatMap(({ prices }) => prices.filter((price) => price !== undefined));
  if (!all.length) return h("p.empty", "There is nothing to draw yet.");
  const width = Math.min(540, innerWidth - 50);
  const stride = 240 / day.periodMinutes;
  const xs = Array.from({ length: Math.round(day.periodCount / stride) }, (_, n) => n * stride);
  const time = (/** @type {number} */ elapsed) =>
    clock(Date.parse(day.startsAt) + elapsed * day.periodMinutes * MINUTE);
  const units = [time(day.periodCount).slice(6), unit];
  const { x, y, axes } = frame([...xs, day.periodCount], ticks(all, 6), width, units, (at) =>
    time(at).slice(0, 5),
  );
  /** @type {(span: Span, style: string) => Element} */
  const shade = ({ fromPeriod, toPeriod }, style) => {
    const [left, right] = [fromPeriod - 1, toPeriod].map((at) =>
      x(Math.min(Math.max(at, 0), day.periodCount)),
    );
    const size = { width: Math.max(right - left, 0), height: BOTTOM - MARGIN.top };
    return svg("rect", { class: style, x: left, y: MARGIN.top, ...size });
  };
  /** @param {(number | undefined)[]} prices */
  const path = (prices) =>
    prices
      .map((price, n) =>
        price === undefined
          ? ""
          : `${prices[n - 1] === undefined ? "M" : "L"}${x(n)} ${y(price)}H${x(n + 1)}`,
      )
      .join("");
  return figure(
    width,
    "Prices over the day",
    [...new Map([...lines, ...shades].map(({ style, name }) => [style, name]))],
    svg(
      "g.shades",
      shades.map((span) => shade(span, span.style)),
      shade({ fromPeriod: period, toPeriod: period }, "chosen"),
    ),
    axes,
    lines.map(({ style, prices }) =>
      svg("g.thin", { class: style }, svg("path", { d: path(prices) })),
    ),
  );
}

/** Output against time, between two instants. Lines of one style share a line of the legend.
 * @type {(lines: ProfileLine[], from: number, to: number, timeLabel: (at: number) => string) => HTMLElement} */
export function profileChart(lines, from, to, timeLabel) {
  const width = Math.min(1100, innerWidth - 50);
  const rough = (to - from) / MINUTE / (width / 110);
  const step = MINUTE * ([5, 10, 15, 30, 60, 120, 240].find((size) => size >= rough) ?? 480);
  const first = Math.floor(from / step);
  const length = Math.max(Math.ceil(to / step) - first, 1) + 1;
  const xs = Array.from({ length }, (_, index) => (first + index) * step);
  const shown = lines.map((line) => ({
    ...line,
    corners: within(line.points, xs[0], xs[length - 1]),
  }));
  const ys = ticks([0, ...shown.flatMap(({ corners }) => corners.map(([, mw]) => mw))], 6);
  const { x, y, axes } = frame(xs, ys, width, ["Dublin time", "MW"], timeLabel);
  const names = new Map(lines.map(({ style, name }) => [style, name]));
  return figure(
    width,
    `Output against time: ${[...names.values()].join(", ")}`,
    [...names],
    axes,
    shown.map(({ style, label, corners }) => {
      const d = corners.map(([at, mw], index) => `${index ? "L" : "M"}${x(at)} ${y(mw)}`).join("");
      return svg("g", { class: style }, svg("path", { d }, svg("title", label)));
    }),
  );
}

/** A profile's corners, cut to a stretch of time.
 * @type {(points: ProfilePoint[], from: number, to: number) => number[][]} */
function within(points, from, to) {
  const corners = points.map(({ at, mw }) => [Date.parse(at), Number(mw)]);
  return corners.slice(1).flatMap(([end, endMw], index) => {
    const [start, startMw] = corners[index];
    if (end < from || start > to) return [];
    if (start === end) return [corners[index], [end, endMw]];
    const level = (/** @type {number} */ at) =>
      startMw + ((endMw - startMw) * (at - start)) / (end - start);
    return [Math.max(start, from), Math.min(end, to)].map((at) => [at, level(at)]);
  });
}

/** A day's periods as lanes of coloured runs.
 * @type {(periodCount: number, lanes: (Span & {style: string, label: string})[][]) => Element} */
export function strip(periodCount, lanes) {
  const summary =
    lanes
      .flat()
      .map(({ label }) => label)
      .join("; ") || "No curves";
  const box = {
    viewBox: `0 0 ${periodCount} ${lanes.length * 10 - 1}`,
    preserveAspectRatio: "none",
  };
  return svg(
    "svg.strip",
    { ...box, role: "img", "aria-label": summary, class: lanes.length > 2 && "lanes" },
    lanes.map((runs, index) => [
      svg("rect.track", { y: index * 10, width: periodCount, height: 9 }),
      runs.map(({ fromPeriod, toPeriod, style, label }) =>
        svg(
          "rect",
          {
            class: style,
            x: fromPeriod - 1,
            y: index * 10,
            width: toPeriod - fromPeriod + 1,
            height: 9,
          },
          svg("title", label),
        ),
      ),
    ]),
  );
}
