import pytest

from market.models import Book, Submission
from market.plumbing import clock, workers
from market.services.notices.reminders import send_reminders
from market.services.offers import submitting
from market.services.operating.installation import set_sealing_paused
from tests import kit
from tests.kit import DAY, DAY_AFTER, DAY_BEFORE, DEADLINE, codes, nodes, offer

AUTOMATIC = """query ($filter: SealedOfferFilter) { automaticOffers(filter: $filter) { edges { node {
  id day reason copiedFrom { id } adjustments { code } review { reviewedBy } } } } }"""


def states(api, day=DAY, filter=None):
    query = "query ($d: Date!, $f: PositionFilter) { positions(day: $d, filter: $f) { edges { node { registration { entity mode } product state } } } }"
    found = nodes(api.ask(query, d=day, f=filter))
    return {
        " ".join(row["registration"].values()).strip(): row["state"]
        for row in found
        if row["product"] == "ENERGY"
    }


def test_the_forecast_is_what_the_gate_seals(trader):
    trader.submit(offer(day=DAY_BEFORE))
    forecasts = [trader.effective(), trader.effective("PUMP", mode="PUMPING")]
    assert [(f["sealed"], f["ranges"][0]["origin"]) for f in forecasts] == [
        (False, "PREVIOUS_DAY"),
        (False, "PRICE_LIMIT"),
    ]
    kit.set_time(DEADLINE)
    assert [trader.effective(), trader.effective("PUMP", mode="PUMPING")] == [
        f | {"sealed": True} for f in forecasts
    ]


def test_missed_days_close_in_order_and_copy_through_automatic_offers(trader):
    first = trader.submit(offer(day=DAY_BEFORE))
    kit.load(
        {"entities": [kit.entity("GAS", "GENERATING_UNIT", kit.held("300", valid_from=DAY_AFTER))]}
    )
    kit.set_time("2026-06-10T17:00+03:00")
    latest, earlier = nodes(trader.ask(AUTOMATIC, filter={"entity": "GAS"}))
    assert [str(book.day) for book in Book.objects.order_by("day")] == [DAY_BEFORE, DAY, DAY_AFTER]
    assert (latest["day"], latest["copiedFrom"], codes(latest, "adjustments")) == (
        DAY_AFTER,
        {"id": first["id"]},
        ["CUT_TO_CAPACITY"] * 2,
    )
    assert earlier["adjustments"] == []
    assert "No day is waiting" in kit.run("close_gates").out


def test_states_before_and_after_the_gate(trader, operator):
    trader.submit(offer("CCGT", mode="2GT"))
    trader.submit(offer(up="2 1"))
    assert states(trader) == {
        "GAS": "REJECTED",
        "CCGT 1GT": "MISSING",
        "CCGT 2GT": "VALIDATED",
        "PUMP GENERATION": "MISSING",
        "PUMP PUMPING": "MISSING",
        "LOAD": "OPTIONAL",
        "WIND": "OPTIONAL",
    }
    assert states(operator, filter={"owing": True, "participant": "beta"}) == {"RIVAL": "MISSING"}
    kit.set_time(DEADLINE)
    assert states(trader, filter={"owing": True}) == {
        "GAS": "IN_BREACH",
        "CCGT 1GT": "IN_BREACH",
        "PUMP GENERATION": "IN_BREACH",
        "PUMP PUMPING": "AUTOMATIC",
    }
    assert trader.effective() is None
    assert [len(api.notifications("BREACH")) for api in (trader, operator)] == [3, 4]
    assert len(trader.notifications("AUTOMATIC_OFFER")) == 1


def test_as_of_an_earlier_instant(trader):
    first = trader.submit(offer(up="120 150"))
    trader.submit(offer(up="130 160"))
    kit.set_time(DEADLINE)
    then = trader.effective(asOf=first["receivedAt"])
    assert (then["sealed"], then["ranges"][0]["prices"]) == (False, ["120", "150"])
    assert trader.effective(asOf="2026-06-07T00:00Z") is None
    assert trader.effective(asOf=DEADLINE) == trader.effective()


def test_both_sides_are_told_what_no_longer_fits_and_the_offer_stands(trader, operator, rival):
    sent = trader.submit(offer(down="80 -5"))
    restriction = {
        "price_restrictions": [{"in_force_from": "2026-06-10T12:00:00+02:00", "minimum": "0"}]
    }
    kit.load(restriction)
    kit.load(restriction)
    for side in (trader, operator):
        [told] = side.notifications("NO_LONGER_FITS")
        assert "Downward, periods 49–96, step 2: A price lies beyond the limits" in told["text"]
    assert rival.notifications("NO_LONGER_FITS") == []
    assert "Minimum 0" in rival.notifications("PRICE_LIMITS")[0]["text"]
    assert codes(
        trader.ask("query ($id: ID!) { submission(id: $id) { misfits { code } } }", id=sent["id"]),
        "misfits",
    ) == ["PRICE_OUT_OF_LIMITS"]
    kit.set_time(DEADLINE)
    assert trader.effective()["ranges"][1]["prices"] == ["80", "-5"]


def test_those_who_still_owe_are_reminded_once_an_hour_before(trader, rival):
    rival.submit(offer("RIVAL"))
    trader.submit(offer())
    for instant, expected in [("15:44", 0), ("15:45", 1), ("16:00", 1)]:
        kit.set_time(f"2026-06-09T{instant}+03:00")
        send_reminders(clock.read())
        assert len(trader.notifications("REMINDER")) == expected
    assert trader.notifications("REMINDER")[0]["text"].endswith(
        "Owed: CCGT 1GT, CCGT 2GT, PUMP GENERATION, PUMP PUMPING."
    )
    assert rival.notifications("REMINDER") == []


def test_after_an_outage_the_deadline_can_be_extended_until_the_day_is_sealed(trader, rival):
    trader.submit(offer())
    set_sealing_paused(True)
    kit.set_time("2026-06-09T17:00+03:00")
    assert trader.effective()["sealed"] is False
    assert "Sealing is paused" in trader.client.get("/readyz").json()["status"]
    assert codes(rival.submit(offer("RIVAL"))) == ["GATE_CLOSED"]
    assert (
        kit.run("extend_deadline", DAY, "2026-06-09T18:00+03:00", "--reason", "Outage").status == 0
    )
    kit.run("resume_sealing")
    assert rival.notifications("DEADLINE_EXTENDED")[0]["text"].startswith("Reason: Outage\n")
    assert (codes(rival.submit(offer("RIVAL"))), rival.client.get("/readyz").status_code) == (
        [],
        200,
    )
    kit.set_time("2026-06-09T18:00+03:00")
    assert rival.effective("RIVAL")["sealed"]
    assert (
        "is sealed"
        in kit.run("extend_deadline", DAY, "2026-06-09T19:00+03:00", "--reason", "More").err
    )


@pytest.mark.parametrize(
    ("instant", "cause"),
    [
        ("2026-06-09T16:00+03:00", "must come after"),
        ("2026-06-10T01:01+03:00", "after the day starts"),
    ],
)
def test_an_extension_lies_between_the_deadline_and_the_day(market, instant, cause):
    ran = kit.run("extend_deadline", DAY, instant, "--reason", "Outage")
    assert (ran.status, cause in ran.err) == (2, True)


def test_a_sealed_day_stays_closed_if_a_sandboxs_clock_goes_back(trader, operator):
    trader.submit(offer())
    move = "mutation ($to: DateTime!) { setClock(to: $to) }"
    operator.ask(move, to=DEADLINE)
    assert trader.effective()["sealed"]
    assert operator.error(move, to="2026-06-01T00:00Z")[0] == "CONFLICT"
    operator.ask(move, to="2026-06-09T00:00Z")
    assert codes(trader.submit(offer())) == ["GATE_CLOSED"]


def test_a_positions_curves_are_those_of_its_effective_offer(trader):
    trader.submit(offer(day=DAY_BEFORE))
    kit.load({"entities": [kit.entity("GAS", "GENERATING_UNIT", kit.held("300", valid_from=DAY))]})
    fields = "ranges { quantities prices } adjustments { code }"
    query = f'{{ positions(day: "{DAY}", filter: {{entity: "GAS"}}) {{ edges {{ node {{ effectiveOffer {{ {fields} }} }} }} }} }}'
    [position] = nodes(trader.ask(query))
    assert position["effectiveOffer"] == trader.effective(fields=fields)
    assert position["effectiveOffer"]["ranges"][0]["quantities"] == ["200", "300"]


def test_an_offer_in_time_that_the_seal_overtook_is_never_called_late(trader, monkeypatch):
    def seal_and_submit(*given, **named):
        kit.set_time(DEADLINE)
        kit.run("close_gates")
        return submit(*given, **named)

    submit = submitting.submit
    trader.submit(offer())
    with monkeypatch.context() as stalled:
        stalled.setattr(submitting, "submit", seal_and_submit)
        code, message = trader.error(kit.submission_of("EnergyOffer"), input=offer())
    assert (code, "arrived in time" in message) == ("UNAVAILABLE", True)
    assert Submission.objects.count() == 1


def test_a_seal_waits_for_a_command_that_is_still_reading_its_file(trader, monkeypatch):
    trader.submit(offer())
    monkeypatch.setattr(workers, "PATIENCE_SECONDS", 0)
    with workers.arrival():
        kit.set_time(DEADLINE)
        assert "still being stored" in kit.run("close_gates").err
    assert kit.run("close_gates").status == 0


def test_a_missing_capacity_offer_is_copied_at_the_gate(trader):
    held = kit.held("400", max_contribution_mw={"FCR": {"UP": "17.067"}})
    kit.load({"entities": [kit.entity("GAS", "GENERATING_UNIT", held)]})
    sent = {"entity": "GAS", "day": DAY_BEFORE, "product": "FCR"}
    trader.submit(sent | {"curves": [kit.curve("UP", "8.533 17.067", "3 4")]}, name="CapacityOffer")
    kit.set_time(DEADLINE)
    query = f'{{ effectiveOffer(entity: "GAS", day: "{DAY}", product: FCR) {{ sealed breaches {{ code }} ranges {{ origin quantities }} }} }}'
    assert trader.ask(query) == {
        "sealed": True,
        "breaches": [],
        "ranges": [{"origin": "PREVIOUS_DAY", "quantities": ["8.533", "17.067"]}],
    }
