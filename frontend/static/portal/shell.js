// What surrounds every view: the navigation, the user's choices, and the sandbox's clock.
import { graphql } from "./lib/api.js";
import { byId, fill, h, redraw } from "./lib/dom.js";
import { follow, listen } from "./lib/live.js";
import { refreshSession, session } from "./lib/session.js";
import { ZONES, chooseZone, clock, instantAt, moment, now, zone } from "./lib/time.js";
import { action, select } from "./lib/ui.js";

const REFRESH_MS = 15_000;
const unread = h("span.count");
const time = h("span");
let drawn = false;

export function drawShell() {
  const { me } = session;
  const greek = me.hasGreekEntities || !me.hasIrishUnits;
  const links = [
    greek && ["/board", "Day board"],
    me.hasIrishUnits && ["/ireland", greek ? "Ireland" : "Trading Day"],
    ["/upload", "Files"],
    ["/rejections", "Rejections"],
    greek && ["/automatic", "Automatic offers"],
    greek && ["/registry", "Registry"],
    greek && ["/approvals", "Approvals"],
    greek && me.isOperator && ["/feeds", "Feeds"],
    ["/api", "API"],
    me.isOperator && ["/admin/", "Admin"],
  ].filter((link) => link !== false);
  fill(
    byId("nav"),
    links.map(([href, text]) =>
      h("a", { href, "aria-current": location.pathname.startsWith(href) && "page" }, text),
    ),
  );
  if (!drawn) drawOnce(greek);
  drawn = true;
}

/** @param {boolean} greek */
function drawOnce(greek) {
  const changeZone = (/** @type {string} */ chosen) => {
    chooseZone(chosen);
    redraw();
  };
  fill(
    byId("tools"),
    greek && select(ZONES, zone(), changeZone, { "aria-label": "Time zone" }),
    h("a", { href: "/notifications" }, "Notifications", unread),
    h("a", { href: "/account" }, session.me.username),
  );
  document.getElementById("sandbox")?.append(time, session.me.isOperator ? clockControls() : "");
  const tick = () => {
    const inZone = greek ? zone() : "Europe/Dublin";
    time.textContent = `Market time: ${moment(now(), { inZone, seconds: true })}`;
    unread.textContent = String(session.me.pendingNotifications);
    unread.hidden = !session.me.pendingNotifications;
  };
  tick();
  addEventListener("session", tick);
  setInterval(tick, 1000);
  // A failure shows in whatever the user does next; the clock meanwhile runs on by itself.
  const refresh = () => document.hidden || refreshSession({ quietly: true }).catch(() => {});
  setInterval(refresh, REFRESH_MS);
  listen(session.eventCursor);
  follow({ alive: new AbortController().signal, since: 0 }, refresh);
  document.addEventListener("visibilitychange", refresh);
}

function clockControls() {
  const outcome = h("span.outcome", { role: "status" });
  const input = h("input", { type: "datetime-local", "aria-label": "New market time" });
  const setClock = async (/** @type {number} */ to) => {
    await graphql("mutation ($to: DateTime!) { setClock(to: $to) }", { to: new Date(to) });
    await refreshSession();
    redraw();
  };
  const beforeGate = (/** @type {number} */ seconds) => () =>
    setClock(Date.parse(session.market.nextDispatchDay.gateClosesAt) - seconds * 1000);
  const typed = async () => {
    if (!input.value) throw new Error(`Choose a date and time; it is now ${clock(now())}.`);
    await setClock(instantAt(input.value));
  };
  return h(
    "form",
    action("2 min before the gate", beforeGate(120), outcome),
    action("10 s before the gate", beforeGate(10), outcome),
    input,
    action("Set clock", typed, outcome),
    outcome,
  );
}
