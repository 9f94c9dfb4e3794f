import { PAGE, graphql } from "../lib/api.js";
import { h, redraw } from "../lib/dom.js";
import { refreshSession, session } from "../lib/session.js";
import { DUBLIN, moment, zone } from "../lib/time.js";
import { action, badge, page, paged, table } from "../lib/ui.js";

const QUERY = `query ($filter: NotificationFilter, $after: String) {
  list: notifications(filter: $filter, after: $after) { ${PAGE} edges { node { id createdAt title text path read settled } } }
}`;

/** @param {string[] | null} ids Null for all. */
const markRead = (ids) =>
  graphql("mutation ($ids: [ID!]) { markNotificationsRead(ids: $ids) }", { ids }).then(() =>
    refreshSession(),
  );

export const isLive = true;

/** @param {Route} route */
export default async function notifications({ query }) {
  const unreadOnly = query.has("unread");
  const outcome = h("div.outcome");
  const inZone = session.me.hasGreekEntities ? zone() : DUBLIN;
  /** @param {Fields} one */
  const row = (one) => [
    one.settled ? badge("SETTLED", "") : !one.read && badge("NEW", "info"),
    [
      h(
        "a",
        { href: one.path, onclick: () => one.read || markRead([one.id]) },
        one.read || one.settled ? one.title : h("strong", one.title),
      ),
      h("p.quiet", one.text),
    ],
    h("span.whole", moment(one.createdAt, { inZone })),
  ];
  const list = await paged(QUERY, { filter: { read: unreadOnly ? false : null } }, (rows) =>
    table(["_New", "What happened", "When"], rows.map(row), {
      empty: unreadOnly ? "Nothing is unread." : "Nothing so far.",
    }),
  );
  return [
    page(
      "Notifications",
      null,
      h(
        "a.button",
        { href: unreadOnly ? "/notifications" : "/notifications?unread" },
        unreadOnly ? "Show all" : "Only unread",
      ),
      action("Mark all as read", () => markRead(null).then(redraw), outcome),
    ),
    outcome,
    list,
  ];
}
