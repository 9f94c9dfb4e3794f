"""The first promise: a program that was written against a release keeps working."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from graphql import build_schema, find_breaking_changes, find_dangerous_changes

from benchmarks.site import ROOT
from market.api.schema import schema

pytestmark = pytest.mark.long


def surface(python):
    script = Path(__file__).with_name("surface.py")
    return json.loads(subprocess.check_output([python, "-I", script]))


def breaks(old, new):
    for name in (name for name, entry in old.items() if entry["own"]):
        if name not in new:
            yield f"{name} is gone"
            continue
        before, after = ({p["name"]: p for p in side[name]["parameters"]} for side in (old, new))
        yield from (f"{name} lost {lost}" for lost in before if lost not in after)
        for parameter in after.values():
            if parameter["required"] and not before.get(parameter["name"], {}).get("required"):
                yield f"{name} requires {parameter['name']}"
        first, second = (
            [n for n, p in side.items() if p["positional"]] for side in (before, after)
        )
        if first != second[: len(first)]:
            yield f"{name} takes its arguments in another order"


def test_the_schema_has_no_breaking_change(release):
    schemas = build_schema(release.schema), build_schema(str(schema))
    defaults = [c for c in find_dangerous_changes(*schemas) if "DEFAULT_VALUE" in c.type.name]
    assert [*find_breaking_changes(*schemas), *defaults] == []


def test_functions_classes_commands_flags_and_routes_are_all_there(release):
    old = surface(release.python)
    assert {"market.services.submitting.submit", "offerbook init", "/graphql"} <= old.keys()
    assert list(breaks(old, surface(sys.executable))) == []


def test_released_migrations_are_as_they_were(release):
    released = list((release.folder / "source/market/migrations").glob("0*.py"))
    assert released
    for path in released:
        assert (ROOT / "market/migrations" / path.name).read_text() == path.read_text()


def function(*names, required=""):
    given = [{"name": name, "positional": True, "required": name in required} for name in names]
    return {"f": {"own": True, "parameters": given}}


@pytest.mark.parametrize(
    ("new", "found"),
    [
        (function("a", "b", "c", required="a"), []),
        ({}, ["f is gone"]),
        (function("b", "a"), ["f takes its arguments in another order"]),
        (function("a", "b", "c", required="bc"), ["f requires b", "f requires c"]),
        (function("a"), ["f lost b", "f takes its arguments in another order"]),
    ],
)
def test_the_comparison_notices_a_break(new, found):
    assert list(breaks(function("a", "b", required="a"), new)) == found
