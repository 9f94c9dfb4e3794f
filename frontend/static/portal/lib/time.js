// Market time is the server's. Every time that is shown carries its zone.

export const ZONES = { "Europe/Athens": "Athens time", "Europe/Brussels": "Central European" };
export const DUBLIN = "Europe/Dublin";
/** By hours ahead of UTC. Browsers do not agree on these names.
 * @type {Record<string, Record<number, string>>} */
const ABBREVIATIONS = {
  "Europe/Athens": { 2: "EET", 3: "EEST" },
  "Europe/Brussels": { 1: "CET", 2: "CEST" },
  [DUBLIN]: { 0: "GMT", 1: "IST" },
};
const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

let offset = 0;

/** Taken as of when we asked, so that a countdown errs towards less time left.
 * @type {(serverTime: string, askedAt: number) => void} */
export function setServerTime(serverTime, askedAt) {
  offset = Date.parse(serverTime) - askedAt;
}
export const now = () => performance.now() + offset;

export const zone = () => localStorage.getItem("zone") ?? "Europe/Athens";
export const chooseZone = (/** @type {string} */ name) => localStorage.setItem("zone", name);

/** @type {Map<string, Intl.DateTimeFormat>} */
const formats = new Map();

/** @type {(at: string | number, options: Intl.DateTimeFormatOptions) => string} */
function format(at, options) {
  const key = JSON.stringify(options);
  const found =
    formats.get(key) ?? new Intl.DateTimeFormat("en-GB", { hourCycle: "h23", ...options });
  formats.set(key, found);
  return found.format(new Date(at));
}

/** @type {(at: string | number, timeZone: string) => number} */
const hoursAhead = (at, timeZone) =>
  Number(/GMT\+(\d+)/.exec(format(at, { timeZone, timeZoneName: "shortOffset" }))?.[1] ?? 0);

/** @typedef {{inZone?: string, seconds?: boolean}} Style */

/** "16:45 EET"
 * @type {(at: string | number, style?: Style) => string} */
export function clock(at, { inZone = zone(), seconds = false } = {}) {
  const time = format(at, { timeZone: inZone, timeStyle: seconds ? "medium" : "short" });
  return `${time} ${ABBREVIATIONS[inZone][hoursAhead(at, inZone)]}`;
}

/** "28 Apr 2026, 16:45 EEST"
 * @type {(at: string | number, style?: Style) => string} */
export const moment = (at, style = {}) =>
  `${format(at, { timeZone: style.inZone ?? zone(), dateStyle: "medium" })}, ${clock(at, style)}`;

/** @param {string} day */
export const dayInWords = (day) => format(day, { timeZone: "UTC", dateStyle: "full" });

/** @type {(day: string, days: number) => string} */
export function addDays(day, days) {
  if (Number.isNaN(Date.parse(day))) throw new Error(`"${day}" is not a date, such as 2026-04-29.`);
  return new Date(Date.parse(day) + days * DAY).toISOString().slice(0, 10);
}

/** Counted in elapsed time from the day's start, which is right when the clocks change.
 * @type {(day: Day, first: number, last: number, inZone?: string) => string} */
export function periodTimes(day, first, last, inZone = day.zone ?? zone()) {
  if (!(first >= 1 && first <= last && last <= day.periodCount)) return "";
  const [start, end] = [first - 1, last].map((elapsed) =>
    clock(Date.parse(day.startsAt) + elapsed * day.periodMinutes * MINUTE, { inZone }),
  );
  return start.slice(5) === end.slice(5) ? `${start.slice(0, 5)}–${end}` : `${start}–${end}`;
}

/** The instant at which the chosen zone's clocks show a time such as "2026-04-28T16:45".
 * @param {string} wallClock */
export function instantAt(wallClock) {
  const asUtc = Date.parse(`${wallClock}Z`);
  const offsetAt = (/** @type {number} */ at) => hoursAhead(at, zone()) * 60 * MINUTE;
  return asUtc - offsetAt(asUtc - offsetAt(asUtc));
}

/** @param {number} milliseconds */
export function duration(milliseconds) {
  const days = Math.floor(milliseconds / DAY);
  return `${days ? `${days} d ` : ""}${new Date(milliseconds).toISOString().slice(11, 19)}`;
}
