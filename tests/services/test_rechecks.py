"""After an edit, the offers that it touches are judged again, outside the market's lock."""

from datetime import timedelta

import pytest
from django.db import connection

from market import models
from market.plumbing import clock
from market.services.greece import notices, rechecks
from market.services.registry.editing import editing
from tests import kit
from tests.api.test_feeds import APPLY, EVIDENCE
from tests.kit import DAY, DAY_AFTER, LIMITS, entity, held, offer


def derate(capacity, **more):
    kit.load({"entities": [entity("GAS", "GENERATING_UNIT", held(capacity, **more))]})


def decide(since, maximum):
    kit.load(
        {"price_limits": [LIMITS | {"in_force_from": since, "minimum": "0", "maximum": maximum}]}
    )


def told(api):
    return sorted(notice["title"] for notice in api.notifications("NO_LONGER_FITS"))


@pytest.fixture
def judged(trader, rival, monkeypatch):
    """Each offer that is judged from here on, and whether inside a transaction of the edit's."""
    for day in (DAY, DAY_AFTER):
        trader.submit(offer(day=day))
        rival.submit(offer("RIVAL", day=day))
    seen, judge, depth = set(), notices.curve_grounds, len(connection.atomic_blocks)

    def spy(sent, terms):
        seen.add((sent.entity, str(sent.day), len(connection.atomic_blocks) > depth))
        return judge(sent, terms)

    monkeypatch.setattr(notices, "curve_grounds", spy)
    return seen


def test_an_edit_of_one_entity_judges_its_offers_from_that_day_on(judged, trader):
    derate("300", valid_from=DAY_AFTER)
    assert judged == {("GAS", DAY_AFTER, False)}
    assert told(trader) == [f"No longer fits: GAS for {DAY_AFTER}"]


def test_a_decision_judges_the_days_that_it_reaches(judged, trader, rival):
    decide(f"{DAY_AFTER}T12:00:00Z", "140")
    assert judged == {("GAS", DAY_AFTER, False), ("RIVAL", DAY_AFTER, False)}
    assert told(rival) == [f"No longer fits: RIVAL for {DAY_AFTER}"]


def test_what_touches_no_open_offer_judges_none(judged, trader):
    trader.ask(APPLY, e="LOAD", why="Because", d=EVIDENCE)
    decide("2026-09-01T00:00:00Z", "140")
    kit.load({"entities": [entity("GAS", "GENERATING_UNIT", name="Renamed")]})
    assert judged == set()


def test_only_what_is_newly_amiss_is_told(judged, trader):
    derate("300")
    derate("300", technical_minimum_mw="50")
    assert len(told(trader)) == 2


def test_notices_outlive_a_crash_after_the_commit_and_go_once(judged, trader, monkeypatch):
    with monkeypatch.context() as crashed:
        crashed.setattr(rechecks, "carry_out", lambda recheck: None)
        derate("300")
    trader.submit(
        offer(day=DAY_AFTER) | {"curves": [kit.curve(d, "300", "90") for d in ("UP", "DOWN")]}
    )
    rechecks.carry_out_abandoned(clock.real_time())
    assert told(trader) == []
    for _ in range(2):
        rechecks.carry_out_abandoned(clock.real_time() + timedelta(minutes=1))
        assert told(trader) == [f"No longer fits: GAS for {DAY}"]


def test_all_open_misfits_can_be_asked_for_at_once(judged):
    derate("300", valid_from=DAY_AFTER)
    assert [str(row) for row in notices.open_misfits()] == [f"GAS for {DAY_AFTER}"]


def test_a_request_leaves_a_long_recheck_to_the_duties(judged, trader, operator, monkeypatch):
    monkeypatch.setattr(rechecks, "MOST_IN_A_REQUEST", 1)
    row = models.Characteristics.objects.get(mode__entity="GAS")
    row.capacity_mw = 300
    with editing(models.Actor.of(operator.user), clock.read().market) as editor:
        editor.save(row)
    assert judged == set()
    rechecks.carry_out_abandoned(clock.real_time())
    assert len(told(trader)) == 2


def test_of_two_that_take_over_a_recheck_one_tells(judged, trader, monkeypatch):
    queued = []
    with monkeypatch.context() as crashed:
        crashed.setattr(rechecks, "carry_out", queued.append)
        derate("300")
    for _ in range(2):
        rechecks.carry_out(*queued)
    assert len(told(trader)) == 2
