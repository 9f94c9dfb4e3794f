// The user's own settings and tokens, and the users that an administrator manages.
import { PAGE, csrfToken, everyRow, graphql } from "../lib/api.js";
import { fill, h, redraw } from "../lib/dom.js";
import { draftNames, forgetDrafts, session } from "../lib/session.js";
import { moment } from "../lib/time.js";
import {
  action,
  badge,
  card,
  check,
  field,
  form,
  inWords,
  notice,
  page,
  select,
  table,
} from "../lib/ui.js";
import { members } from "./members.js";

const TOKENS = `query ($after: String) {
  list: tokens(first: 200, after: $after) { ${PAGE} edges { node { id name readOnly expiresAt revokedAt } } }
}`;
const CREATE = `mutation ($name: String!, $days: Int!, $readOnly: Boolean!) {
  createToken(name: $name, days: $days, readOnly: $readOnly) { secret }
}`;

/** @param {Route} route */
export default async function account({ query }) {
  const { username, memberships, isOperator, hasSecondFactor } = session.me;
  const roles = memberships.map(({ role, participant }) => `${inWords(role)} at ${participant}`);
  const managed = memberships.filter(({ isAdministrator }) => isAdministrator);
  const changeTheme = (/** @type {string} */ theme) => {
    localStorage.setItem("theme", theme);
    document.documentElement.dataset.theme = theme;
  };
  const drafts = draftNames().length;
  const logOut = h(
    "form",
    { method: "post", action: "/logout/", onsubmit: forgetDrafts },
    h("input", { type: "hidden", name: "csrfmiddlewaretoken", value: csrfToken() }),
    h("button", "Log out", drafts > 0 && `, and discard ${drafts} draft${drafts === 1 ? "" : "s"}`),
  );
  return [
    page(
      username,
      [...(isOperator ? ["Operator"] : []), ...roles].join(" · ") || "No role yet",
      logOut,
    ),
    query.get("changed") === "password" && notice("good", "Your password has been changed."),
    card(
      "Settings",
      h(
        "div.row.fields",
        field(
          "Theme",
          select(
            { auto: "As the system", light: "Light", dark: "Dark" },
            localStorage.getItem("theme"),
            changeTheme,
          ),
        ),
        h("a.button", { href: "/password/" }, "Change password"),
        h(
          "a.button",
          { href: "/second-factor/" },
          hasSecondFactor ? "Second factor: on" : "Turn on a second factor",
        ),
      ),
    ),
    await tokens(),
    await Promise.all(managed.map(({ participant }) => members(participant))),
  ];
}

async function tokens() {
  const [list, outcome] = [h("div"), h("div.outcome", { role: "status" })];
  const revoke = (/** @type {string} */ id) =>
    graphql("mutation ($id: ID!) { revokeToken(id: $id) { id } }", { id }).then(redraw);
  /** @param {Fields} token */
  const row = ({ id, name, readOnly, expiresAt, revokedAt }) => [
    name,
    readOnly ? "Read only" : "As your roles",
    moment(expiresAt),
    revokedAt
      ? badge("REVOKED")
      : Date.parse(expiresAt) < Date.now()
        ? badge("EXPIRED")
        : action("Revoke", () => revoke(id), outcome, "small"),
  ];
  const load = async () =>
    fill(
      list,
      table(["Name", "Rights", "Expires", "_State"], (await everyRow(TOKENS)).map(row), {
        empty: "You have no tokens.",
      }),
    );
  const [name, days, readOnly] = [
    h("input"),
    h("input.short", { type: "number", value: 90 }),
    h("input", { type: "checkbox" }),
  ];
  const create = async () => {
    const { createToken } = await graphql(CREATE, {
      name: name.value,
      days: Number(days.value),
      readOnly: readOnly.checked,
    });
    fill(
      outcome,
      notice("good", "Copy it now; it is not shown again: ", h("code", createToken.secret)),
    );
    name.value = "";
    await load();
  };
  await load();
  return card(
    "API tokens",
    list,
    form(
      action("Create token", create, outcome, "primary"),
      field("Token name", name),
      field("Days", days),
      check("Read only", readOnly),
    ),
    outcome,
  );
}
