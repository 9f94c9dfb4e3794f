// The API page: examples to run as oneself, and the schema to search.
import { graphql, post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { session } from "../lib/session.js";
import { action, card, field, page, select, table } from "../lib/ui.js";

const SCHEMA = `{
  __schema { types {
    name description enumValues { name description } inputFields { ...value }
    fields { name description type { ...type } args { ...value } }
  } }
  entities(first: 1) { edges { node { code modes { mode characteristics { capacityMw } } } } }
  irishUnits(first: 1) { edges { node { code } } }
}
fragment value on __InputValue { name description type { ...type } }
fragment type on __Type { kind name ofType { kind name ofType { kind name ofType { kind name } } } }`;

/** @type {(type: Fields) => string} */
const spelled = ({ kind, name, ofType }) =>
  name ?? (kind === "LIST" ? `[${spelled(ofType)}]` : `${spelled(ofType)}!`);

/** Queries only, so that running one never submits.
 * @type {(entity: Entity | undefined, unit: string | undefined) => Record<string, string>} */
function examples(entity, unit) {
  const { nextDispatchDay, now } = session.market;
  const day = `day: "${nextDispatchDay.day}"`;
  const mode = entity?.modes[0];
  const subject = `entity: ${JSON.stringify(entity?.code)}, mode: ${JSON.stringify(mode?.mode)}, ${day}`;
  const steps = `fromPeriod: 1, toPeriod: 96, quantities: ["${mode?.characteristics.capacityMw}"]`;
  return {
    ...(mode && {
      "Who still owes what": `{
  positions(${day}, filter: { owing: true }) {
    edges { node { registration { entity mode } product state outlook } }
  }
}`,
      "A dry run": `{
  checkEnergyOffer(input: {
    ${subject}
    curves: [
      { direction: UP, ${steps}, prices: ["120.50"] }
      { direction: DOWN, ${steps}, prices: ["80.00"] }
    ]
  }) { status grounds { code article place message } }
}`,
      "What would count now": `{
  effectiveOffer(${subject}) {
    sealed ranges { direction fromPeriod toPeriod origin quantities prices }
  }
}`,
    }),
    ...(unit && {
      "Which data is selected": `{
  offerDataSelection(unit: ${JSON.stringify(unit)}, issuedAt: "${now}", effectiveAt: "${now}") {
    pricing { source reasons }
    settlement { source }
  }
}`,
    }),
    "Latest rejections": `{
  submissions(filter: { status: REJECTED }, first: 5) {
    edges { node { entity day receivedAt grounds { code message } } }
  }
}`,
  };
}

export default async function api() {
  const { __schema, entities, irishUnits } = await graphql(SCHEMA);
  const queries = examples(entities.edges[0]?.node, irishUnits.edges[0]?.node.code);
  const editor = h("textarea.code", { rows: 12, spellcheck: "false" }, Object.values(queries)[0]);
  const [answer, outcome] = [
    h("pre", { tabindex: 0 }, "Run a request to see its answer."),
    h("div.outcome"),
  ];
  const names = Object.fromEntries(Object.keys(queries).map((name) => [name, name]));
  const run = async () => fill(answer, JSON.stringify(await post(editor.value), null, 2));
  const curl = `curl ${location.origin}/graphql -H "Authorization: Bearer $TOKEN" \\\n  -H "Content-Type: application/json" -d '{"query": "{ me { username } }"}'`;
  return [
    page("API", [
      "Programs send GraphQL to /graphql with a token from ",
      h("a", { href: "/account" }, "your account"),
      ". What you run here runs as you, mutations included.",
    ]),
    h(
      "div.columns",
      card(
        "Try it",
        h(
          "div.row.fields",
          field(
            "Example",
            select(names, null, (name) => (editor.value = queries[name])),
          ),
          action("Run", run, outcome, "primary"),
        ),
        field("Request", editor),
        h("pre", { tabindex: 0 }, curl),
      ),
      card("Answer", outcome, answer),
    ),
    reference(__schema.types),
  ];
}

/** @param {Fields[]} types */
function reference(types) {
  const rank = (/** @type {Fields} */ type) => ["Mutation", "Query"].indexOf(type.name);
  const own = types
    .filter(({ name }) => !name.startsWith("__"))
    .sort((a, b) => rank(b) - rank(a) || a.name.localeCompare(b.name));
  /** @param {Fields} member */
  const row = ({ name, args, type, description }) => {
    const parameters = args
      ?.map((/** @type {Fields} */ one) => `${one.name}: ${spelled(one.type)}`)
      .join(", ");
    return [
      h("code", h("strong", name), parameters && `(${parameters})`, type && `: ${spelled(type)}`),
      description,
    ];
  };
  const sections = own.map((type) => {
    const rows = (type.fields ?? type.inputFields ?? type.enumValues ?? []).map(row);
    const summary = h("summary", h("strong", type.name), " ", h("span.quiet", type.description));
    return h("details", summary, rows.length > 0 && table(["Name", "Meaning"], rows));
  });
  const search = h("input", { type: "search" });
  search.oninput = () => {
    for (const section of sections)
      section.hidden = !section.textContent?.toLowerCase().includes(search.value.toLowerCase());
  };
  return card("Schema", h("div.row", field("Search the schema", search)), sections);
}
