import re
from pathlib import Path

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from graphql import (
    build_schema,
    find_breaking_changes,
    get_introspection_query,
)

from benchmarks import workload
from market.api.schema import schema
from tests import kit
from tests.access.test_rival import VALUES
from tests.api import test_feeds, test_ireland, walk

COMMITTED = Path(__file__).parents[2] / "market/api/schema.graphql"


def test_the_committed_schema_is_current():
    assert COMMITTED.read_text().strip() == str(schema), "Run `make schema`."


def test_it_holds_the_contract(shared):
    files = "contract.graphql", "contract-additions.graphql"
    contract = build_schema("\n".join((shared / name).read_text() for name in files))
    assert find_breaking_changes(contract, walk.DECLARED) == []


def test_everything_is_described_and_no_secret_is_a_field():
    for kind in walk.DECLARED.type_map.values():
        members = (
            {}
            if kind.name.startswith("__")
            else getattr(kind, "fields", None) or getattr(kind, "values", {})
        )
        assert kind.description, kind.name
        for name, member in members.items():
            assert member.description, f"{kind.name}.{name}"
            assert "password" not in name.lower()


def test_the_usual_introspection_is_within_the_limits(trader):
    assert trader.ask(get_introspection_query(descriptions=True))["queryType"]["name"] == "Query"


def count_queries(work):
    with CaptureQueriesContext(connection) as captured:
        work()
    return sum("clock_timestamp" not in query["sql"] for query in captured)


def test_queries_do_not_grow_with_the_steps_submitted(trader):
    def count(sent):
        return count_queries(lambda: trader.submit(sent, str(len(sent["curves"]))))

    trader.submit(small := kit.offer("CCGT", mode="2GT"))
    assert count(small) == count(workload.full_day("CCGT", 1) | {"mode": "2GT"})


def grow(trader, operator, numbers):
    """More rows of every kind."""
    names = [(f"G{n}", f"L{n}", f"U{n}") for n in numbers]
    kit.load(
        {
            "entities": [
                kit.entity(code, kind, kit.held("400"))
                for g, load, _ in names
                for code, kind in [
                    (g, "GENERATING_UNIT"),
                    (load, "LOAD_PORTFOLIO"),
                    (f"B{g}", "GENERATING_UNIT"),
                ]
            ],
            "irish_units": [{"code": unit, "participant": "ALPHA"} for *_, unit in names],
        }
    )
    for generator, load, unit in names:
        trader.submit(kit.offer(generator, day=kit.DAY_BEFORE))
        trader.submit(kit.offer(generator, day=kit.DAY_AFTER))
        trader.submit_file(
            f"entity,day,period,direction,level_mw,price\n{generator},{kit.DAY_AFTER},1,up,400,1"
        )
        trader.ask(test_feeds.APPLY, e=load, why="Because", d=test_feeds.EVIDENCE)
        trader.submit(test_ireland.complex_data(unit), name="ComplexOfferData")
        operator.ask(test_ireland.RECORD, i=[test_ireland.instruction(unit, 48)])
    kit.set_time(kit.DEADLINE)
    kit.run("close_gates")
    operator.ask(test_ireland.CALCULATE)


def test_queries_do_not_grow_with_the_rows_returned(trader, operator):
    from django.db import transaction

    values = {name: given for name, given in VALUES.items() if "Filter" not in name} | {
        "ID": ['"0"']
    }
    lists = [query for query in walk.queries(values) if "edges" in query]
    counts = []
    for size in (2, 8):
        with transaction.atomic():
            grow(trader, operator, range(size))
            counts.append(
                {query: count_queries(lambda query=query: operator.post(query)) for query in lists}
            )
            transaction.set_rollback(True)
    assert {
        query: (few, counts[1][query])
        for query, few in counts[0].items()
        if few != counts[1][query]
    } == {}


def test_pages_follow_one_another_while_rows_are_added(trader):
    sent = [trader.submit(kit.offer())["id"] for _ in range(5)]
    query = "query ($after: String) { submissions(first: 2, after: $after) { totalCount pageInfo { hasNextPage endCursor } edges { node { id } } } }"
    seen, page = [], {"pageInfo": {"hasNextPage": True, "endCursor": None}}
    while page["pageInfo"]["hasNextPage"]:
        page = trader.ask(query, after=page["pageInfo"]["endCursor"])
        seen += [row["id"] for row in kit.nodes(page)]
        trader.submit(kit.offer())
    assert (seen, page["totalCount"]) == (sent[::-1], 7)


@pytest.mark.parametrize(
    ("filter", "count"),
    [
        ('entity: "gas"', 2),
        ("status: REJECTED", 1),
        ('ground: "price_order"', 1),
        ('mode: "2gt"', 1),
        (f'day: "{kit.DAY}"', 2),
        (f'fromDay: "{kit.DAY_AFTER}"', 1),
        ("kind: FCR", 0),
        ('participant: "BETA"', 0),
    ],
)
def test_filters(trader, filter, count):
    for sent in (
        kit.offer(),
        kit.offer(up="2 1"),
        kit.offer("CCGT", mode="2GT", day=kit.DAY_AFTER),
    ):
        trader.submit(sent)
    assert (
        trader.ask(f"{{ submissions(filter: {{{filter}}}) {{ totalCount }} }}")["totalCount"]
        == count
    )


@pytest.mark.parametrize(
    "argument",
    [
        "first: 1001",
        "first: -1",
        'after: "x"',
        'filter: {entity: " "}',
        f'filter: {{entity: "{"x" * 65}"}}',
    ],
)
@pytest.mark.parametrize("name", ["submissions", "entities"])
def test_a_bad_argument_is_never_dropped_in_silence(trader, name, argument):
    code, message = trader.error(f"{{ {name}({argument}) {{ edges {{ cursor }} }} }}")
    assert (code, message.startswith(re.match(r"\w+", argument)[0])) == ("BAD_INPUT", True)
