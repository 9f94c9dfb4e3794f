// The router. Each view is a module whose default export turns a Route into nodes.
// One that also exports `isLive` is drawn afresh after each event.
import { byId, fill, h } from "./lib/dom.js";
import { follow } from "./lib/live.js";
import { refreshSession, session } from "./lib/session.js";
import { failure, page } from "./lib/ui.js";
import { drawShell } from "./shell.js";

/** @type {[RegExp, () => Promise<{default: (route: Route) => Promise<Child>, isLive?: boolean}>][]} */
const VIEWS = [
  [/^\/board(?:\/([^/]+))?$/, () => import("./views/board.js")],
  [/^\/portfolio\/([^/]+)$/, () => import("./portfolio/review.js")],
  [/^\/editor\/([^/]+)$/, () => import("./editor/view.js")],
  [/^\/history\/([^/]+)$/, () => import("./views/history.js")],
  [/^\/(rejections|submissions)$/, () => import("./views/submissions.js")],
  [/^\/submissions\/([^/]+)$/, () => import("./views/submission.js")],
  [/^\/automatic$/, () => import("./views/automatic-offers.js")],
  [/^\/automatic\/([^/]+)$/, () => import("./views/automatic-offer.js")],
  [/^\/upload$/, () => import("./views/upload.js")],
  [/^\/notifications$/, () => import("./views/notifications.js")],
  [/^\/registry$/, () => import("./views/registry.js")],
  [/^\/approvals$/, () => import("./views/approvals.js")],
  [/^\/feeds$/, () => import("./views/feeds.js")],
  [/^\/account$/, () => import("./views/account.js")],
  [/^\/api$/, () => import("./views/api.js")],
  [/^\/ireland\/instructions\/([^/]+)$/, () => import("./ireland/instruction.js")],
  [/^\/ireland\/([^/]+)\/submit$/, () => import("./ireland/submit.js")],
  [/^\/ireland\/([^/]+)\/prices$/, () => import("./ireland/prices.js")],
  [/^\/ireland\/([^/]+)\/statement$/, () => import("./ireland/statement.js")],
  [/^\/ireland(?:\/([^/]+))?$/, () => import("./ireland/day.js")],
];

const main = byId("main");
let leaving = new AbortController();

/** @param {boolean} arriving False when the same view is only drawn afresh. */
async function show(arriving) {
  leaving.abort();
  const { signal: alive } = (leaving = new AbortController());
  const since = performance.now();
  main.ariaBusy = "true";
  // A click on the view that is being left would act on another day than the user asked for.
  main.inert = arriving;
  const slow = setTimeout(() => {
    if (arriving && !alive.aborted) put(h("p.empty", { role: "status" }, "Loading…"));
  }, 150);
  /** @type {Child} */
  let content;
  try {
    const known = session.me ? null : refreshSession();
    if (location.pathname === "/") {
      await known;
      const irish = session.me.hasIrishUnits && !session.me.hasGreekEntities;
      history.replaceState(null, "", irish ? "/ireland" : "/board");
    }
    const path = location.pathname.replace(/\/$/, "");
    const [pattern, load] = VIEWS.find(([pattern]) => pattern.test(path)) ?? [];
    const [view] = await Promise.all([load?.(), known]);
    drawShell();
    const parts = pattern?.exec(path)?.slice(1) ?? [];
    content = view
      ? await view.default({ parts, query: new URLSearchParams(location.search), alive, since })
      : page("Not found", "The portal has no such page.");
    if (view?.isLive) follow({ alive, since }, redrawUnlessBusy);
  } catch (error) {
    const again = h("button", { onclick: () => location.reload() }, "Try again");
    content = [page("This page could not be shown"), failure(error), h("div", again)];
  }
  clearTimeout(slow);
  if (alive.aborted) return;
  put(content);
  main.ariaBusy = "false";
  if (arriving) {
    scrollTo(0, 0);
    main.focus({ preventScroll: true });
  }
}

/** @param {Child} content */
function put(content) {
  fill(main, content);
  main.inert = false;
}

function redrawUnlessBusy() {
  if (
    main.ariaBusy === "true" ||
    main.querySelector(":is(input, select, textarea):focus, [aria-busy]")
  )
    throw new Error("Not while the user is at work in it.");
  return show(false);
}

document.addEventListener("click", (event) => {
  const link = event.target instanceof Element && event.target.closest("a");
  const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!link || modified || link.hash || link.origin !== location.origin) return;
  if (!VIEWS.some(([pattern]) => pattern.test(link.pathname))) return;
  event.preventDefault();
  history.pushState(null, "", link.href);
  show(true);
});
addEventListener("popstate", () => location.hash || show(true));
addEventListener("redraw", () => show(false));
show(true);
