"""Whatever happens next, in whatever order, each sealed day reads as it did when it was sealed."""

from contextlib import suppress
from datetime import date, timedelta

from django.db import transaction
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from market import models
from market.errors import BadInput, Conflict
from market.plumbing import clock
from market.services.operating.sandbox import set_clock
from tests import kit
from tests.kit import LIMITS, entity, held
from tests.services.sealed_readings import read

DAYS = st.integers(7, 13).map(lambda day: date(2026, 6, day))
INSTANTS = st.builds("{}T{:02}:00:00Z".format, DAYS, st.integers(0, 23))
UNITS = st.sampled_from([("GAS", "ALPHA"), ("RIVAL", "BETA")])
PRICES = st.sampled_from(["100", "140", "4000"])


def unit(code_and_owner, *characteristics, **more):
    code, owner = code_and_owner
    record = entity(code, "GENERATING_UNIT", *characteristics, participant=owner, **more)
    return {"entities": [record]}


class Market(RuleBasedStateMachine):
    apis = ()
    days_compared = 0

    def __init__(self):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.first_readings = {}

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    def load(self, market):
        with suppress(BadInput):
            kit.load(market)

    @initialize()
    def seal_a_first_day(self):
        kit.set_time(kit.OPEN)
        self.apis[0].submit(kit.offer(day=kit.DAY_BEFORE))
        kit.set_time("2026-06-08T17:00+03:00")

    @rule(sender=st.integers(0, 1), unit=UNITS, day=DAYS, price=PRICES)
    def submit(self, sender, unit, day, price):
        self.apis[sender].submit(kit.offer(unit[0], up=f"120 {price}", day=str(day)))

    @rule(hours=st.sampled_from([-9, 1, 7, 24]))
    def move_the_clock_and_seal(self, hours):
        with suppress(Conflict):
            set_clock(clock.read().market + timedelta(hours=hours))

    @rule(which=UNITS, to=st.sampled_from(["ALPHA", "BETA"]), day=DAYS)
    def transfer(self, which, to, day):
        self.load(unit(which, transfers=[{"participant": to, "valid_from": str(day)}]))

    @rule(which=UNITS, day=DAYS)
    def move_the_first_ownership(self, which, day):
        first = models.Ownership.objects.filter(entity=which[0]).last()
        first.valid_from = day
        with suppress(BadInput):
            kit.edit(first)

    @rule(which=UNITS, since=DAYS | st.just("2020-01-01"), until=DAYS | st.none(), mw=PRICES)
    def change_characteristics(self, which, since, until, mw):
        self.load(unit(which, held(mw, valid_from=str(since), valid_until=until and str(until))))

    @rule(code=st.sampled_from(["GAS", "NEW"]), name=st.sampled_from(["One", "Other"]))
    def add_or_rename(self, code, name):
        self.load(unit((code, "ALPHA"), held("400"), name=name))

    @rule(day=DAYS | st.none())
    def approve(self, day):
        pump = entity("PUMP", "PUMPED_STORAGE_UNIT", indivisible_approved_from=day and str(day))
        self.load({"entities": [pump]})

    @rule(since=INSTANTS, maximum=PRICES)
    def decide(self, since, maximum):
        decision = LIMITS | {"in_force_from": since, "minimum": "0", "maximum": maximum}
        self.load({"price_limits": [decision], "capacity_price_limits": [decision]})

    @rule(since=INSTANTS, until=INSTANTS | st.none())
    def restrict(self, since, until):
        restriction = {"in_force_from": since, "in_force_until": until, "minimum": "70"}
        self.load({"price_restrictions": [restriction]})

    @rule(day=DAYS, minutes=st.sampled_from([15, 30]), hour=st.integers(10, 23))
    def change_the_calendar(self, day, minutes, hour):
        row = {"valid_from": str(day), "period_minutes": minutes, "gate_closes_at": f"{hour}:00:00"}
        self.load({"calendar": [row]})

    @rule(day=DAYS)
    def extend(self, day):
        kit.run("extend_deadline", day, f"{day - timedelta(1)}T22:00+03:00", "--reason", "Why")

    @invariant()
    def sealed_days_read_as_at_first(self):
        kit.run("close_gates")
        for book in models.Book.objects.all():
            for name, reading in self.readings(book):
                assert self.first_readings.setdefault((book.day, name), reading) == reading, name
            Market.days_compared += 1

    def readings(self, book):
        trader, rival, operator = self.apis
        yield "operator", read(operator, book.day)
        for api in (trader, rival):
            yield api.user.username, read(api, book.day, ["board", "table"])
        earlier = book.gate_closed_at - timedelta(hours=3)
        if earlier <= clock.read().market:
            for code, mode in [("GAS", None), ("PUMP", "PUMPING")]:
                asked = {"day": str(book.day), "mode": mode, "asOf": earlier.isoformat()}
                yield f"{code} earlier", operator.effective(code, **asked)


def test_no_sequence_changes_a_sealed_day(trader, rival, operator):
    Market.apis = trader, rival, operator
    run_state_machine_as_test(Market, settings=settings(max_examples=8, stateful_step_count=14))
    assert Market.days_compared > 50
