"""Curves that are read at once give what the libraries give: the same values, and the same errors."""

import json

from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import workload
from market.api import execution
from market.api.quick_curves import ReadCurves, with_stand_ins
from tests import kit

ECHO = "status grounds { message } offer { curves { direction fromPeriod toPeriod quantities prices indivisible } }"
QUERIES = {
    f"query ($input: EnergyOfferInput!) {{ checkEnergyOffer(input: $input) {{ {ECHO} }} }}": lambda sent: {
        "input": sent
    },
    f"query ($all: [OfferInput!]!) {{ checkOffers(offers: $all) {{ {ECHO} }} }}": lambda sent: {
        "all": [{"energy": sent}]
    },
    f'query ($curves: [CurveInput!]!) {{ checkEnergyOffer(input: {{entity: "GAS", day: "{kit.DAY}", curves: $curves}}) {{ {ECHO} }} }}': lambda sent: (
        sent
    ),
}
NUMBERS = st.sampled_from(
    [
        0,
        1,
        -1,
        1.0,
        1.5,
        1e3,
        1e-7,
        1e22,
        2**31,
        10**15,
        "1",
        "+1.50",
        "-0",
        "1e3",
        "1,2",
        "",
        " 1",
        "NaN",
        "1_0",
        "١",
        ".5",
        True,
        None,
    ]
)
JUNK = (
    NUMBERS
    | st.lists(NUMBERS, max_size=2)
    | st.sampled_from(["UP", "up", [["1"]], {}, [{}], {"direction": "UP"}])
)


@settings(max_examples=200)
@given(data=st.data())
def test_they_agree_with_the_libraries(viewer, monkeypatch, data):
    sent = kit.offer()
    targets = [*sent["curves"] * 2, sent]
    for _ in range(data.draw(st.integers(1, 2))):
        target = data.draw(st.sampled_from(targets))
        key = data.draw(st.sampled_from([*target, "indivisible"]))
        target[key] = data.draw(JUNK)
        if data.draw(st.integers(0, 5)) == 0:
            del target[key]
    query = data.draw(st.sampled_from(list(QUERIES)))
    quick = viewer.post(query, **QUERIES[query](sent)).json()
    with monkeypatch.context() as slowly:
        slowly.setattr(execution, "with_stand_ins", lambda variables: variables)
        assert quick == viewer.post(query, **QUERIES[query](sent)).json()


def test_a_full_day_is_read_at_once_in_a_portfolio_too():
    variables = with_stand_ins({"offers": [{"energy": workload.full_day("GAS", 1)}]})
    [stand_in] = variables["offers"][0]["energy"]["curves"]
    [read] = stand_in["quantities"]
    assert (type(read), len(read.curves)) == (ReadCurves, 192)


def test_an_int_takes_1_point_0_and_a_decimal_keeps_its_digits(viewer):
    def answer(first, level):
        curve = f'{{"direction": "UP", "fromPeriod": {first}, "quantities": [{level}], "prices": [85.10]}}'
        sent = f'{{"entity": "WIND", "day": "{kit.DAY}", "curves": [{curve}]}}'
        body = f'{{"query": {json.dumps(next(iter(QUERIES)))}, "variables": {{"input": {sent}}}}}'
        return viewer.client.post("/graphql", body, "application/json").json()

    for first, level, read in [("1.0", "40.0", "40.0"), ("1e0", "4e1", "40")]:
        [curve] = answer(first, level)["data"]["checkEnergyOffer"]["offer"]["curves"]
        assert (curve["fromPeriod"], curve["quantities"], curve["prices"]) == (1, [read], ["85.10"])
    for first in ("1.5", "1.00000000000000000001", "3e9"):
        assert "fromPeriod" in answer(first, "40")["errors"][0]["message"]
    assert viewer.ask("query ($n: Int) { submissions(first: $n) { totalCount } }", n=1.0) == {
        "totalCount": 0
    }
