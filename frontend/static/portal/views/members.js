// A participant's users, for its administrator.
import { PAGE, everyRow, graphql } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { session } from "../lib/session.js";
import { action, card, check, field, form, notice, select, table } from "../lib/ui.js";

const ROLES = { VIEWER: "Viewer", TRADER: "Trader" };
const WHO = "$participant: String!, $username: String!";
const MEMBERS = `query ($participant: String!, $after: String) {
  list: members(participant: $participant, first: 200, after: $after) {
    ${PAGE} edges { node { username email role isAdministrator } }
  }
}`;
const INVITE = `mutation (${WHO}, $email: String!, $role: Role!) {
  link: inviteMember(participant: $participant, username: $username, email: $email, role: $role)
}`;
const CHANGE = `mutation (${WHO}, $role: Role!, $manages: Boolean!) {
  changeMember(participant: $participant, username: $username, role: $role, isAdministrator: $manages) { role }
}`;
const REMOVE = `mutation (${WHO}) { removeMember(participant: $participant, username: $username) }`;

/** @param {string} participant */
export async function members(participant) {
  const [list, outcome] = [h("div"), h("div.outcome", { role: "status" })];

  /** @param {Membership} member */
  function row({ username, email, role, isAdministrator }) {
    const chosen = select(ROLES, role, null, { "aria-label": `Role of ${username}` });
    const manages = h("input", { type: "checkbox", checked: isAdministrator });
    const change = async () => {
      await graphql(CHANGE, {
        participant,
        username,
        role: chosen.value,
        manages: manages.checked,
      });
      fill(outcome, notice("good", `Saved ${username}.`));
    };
    const remove = () =>
      confirm(`End the access of ${username}?`) &&
      graphql(REMOVE, { participant, username }).then(load);
    return [
      username,
      email,
      h("div.row", chosen, check("Administrator", manages)),
      h(
        "div.row",
        action("Save", change, outcome, "small"),
        username !== session.me.username && action("Remove", remove, outcome, "small"),
      ),
    ];
  }
  async function load() {
    fill(
      list,
      table(
        ["User", "E-mail", "Role", "_Actions"],
        (await everyRow(MEMBERS, { participant })).map(row),
      ),
    );
  }

  const [username, email, role] = [h("input"), h("input", { type: "email" }), select(ROLES, null)];
  const invite = async () => {
    const { link } = await graphql(INVITE, {
      participant,
      username: username.value,
      email: email.value,
      role: role.value,
    });
    const href = new URL(link, location.href).href;
    fill(
      outcome,
      notice(
        "good",
        `Give ${username.value} this link, to choose a password within three days: `,
        h("code", href),
      ),
    );
    username.value = email.value = "";
    await load();
  };
  await load();
  return card(
    `Users of ${participant}`,
    list,
    form(
      action("Add user", invite, outcome),
      field("User name", username),
      field("E-mail", email),
      field("Role", role),
    ),
    outcome,
  );
}
