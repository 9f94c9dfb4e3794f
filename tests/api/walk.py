"""Queries that reach every field of the schema, made from the schema itself."""

from itertools import product

from graphql import build_schema, get_named_type, is_leaf_type, is_required_argument

from market.api.schema import schema as ours

DECLARED = build_schema(str(ours))


def selections(kind, values, at_root=False):
    """Selections that together reach every field below a type.

    A field that might refuse gets a selection of its own, or it would hide its neighbours.
    """
    plain = []
    for name, field in kind.fields.items():
        target = get_named_type(field.type)
        if is_leaf_type(target):
            below = [""]
        else:
            below = (
                ["{ id }"]
                if target is kind
                else [f"{{ {part} }}" for part in selections(target, values)]
            )
        for call in calls(name, field, values, with_options=at_root):
            alone = (
                at_root
                or kind.name in ("Calculation", "Position")
                or any(map(is_required_argument, field.args.values()))
            )
            for part in below:
                if alone or len(below) > 1:
                    yield f"{call} {part}"
                else:
                    plain.append(f"{call} {part}")
    if plain:
        yield " ".join(plain)


def calls(name, field, values, with_options=True):
    """A new required argument fails here until it is given values to try."""
    required = [
        arg
        for arg, definition in field.args.items()
        if is_required_argument(definition) or f"{name}.{arg}" in values
    ]
    optional = [
        arg for arg in field.args if arg not in required and key_of(field, arg, values) in values
    ]
    for names in [required, *([*required, arg] for arg in optional if with_options)]:
        for given in product(
            *(values.get(f"{name}.{arg}") or values[key_of(field, arg, values)] for arg in names)
        ):
            arguments = ", ".join(
                f"{arg}: {value}" for arg, value in zip(names, given, strict=True)
            )
            yield f"{name}({arguments})" if names else name


def key_of(field, arg, values):
    return arg if arg in values else get_named_type(field.args[arg].type).name


def queries(values, schema=DECLARED):
    return [
        f"{{ {selection} }}" for selection in selections(schema.query_type, values, at_root=True)
    ]


def mutations(values):
    """Each mutation once for each set of arguments; its answer's type is walked by the queries."""
    for name, field in DECLARED.mutation_type.fields.items():
        below = "" if is_leaf_type(get_named_type(field.type)) else "{ __typename }"
        yield from (f"mutation {{ {call} {below} }}" for call in calls(name, field, values))
