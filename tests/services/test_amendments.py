"""Which changes to the registry are allowed, and who is told."""

from datetime import date, time

import pytest
from django.apps import apps
from market.services.greece.amendments import fault_in_change

from market import models
from market.errors import BadInput
from market.plumbing import clock
from tests import kit
from tests.api.test_ireland import complex_data
from tests.kit import DAY, DAY_AFTER, DAY_BEFORE, codes, offer

GATE = "query ($day: Date!) { dispatchDay(day: $day) { gateClosesAt sealed } }"
EDITABLE = {
    *("Participant", "User", "Membership", "Entity", "Mode", "Characteristics", "Ownership"),
    *("Approval", "PriceLimit", "PriceRestriction", "CalendarParameters", "DeadlineExtension"),
    *(
        "IrishUnit",
        "RampRate",
        "ReferenceCosts",
        "IrishPriceLimit",
        "IrishParameters",
        "ExchangeRate",
    ),
}


def calendar(*rows):
    records = [{"valid_from": day, "period_minutes": 15, "gate_closes_at": at} for day, at in rows]
    return {"calendar": records}


def irish(day, **figures):
    return {"irish_parameters": [{"valid_from": day, **figures}]}


@pytest.mark.parametrize("model", [m for m in apps.get_models() if m.__name__ not in EDITABLE])
def test_a_kind_of_record_with_no_rule_cannot_be_added_changed_or_removed(model):
    row = model()
    for before, after in [(None, row), (row, row), (row, None)]:
        assert "cannot be edited" in fault_in_change(before, after, kit.instant(kit.OPEN))


@pytest.mark.parametrize(
    ("model", "column", "value"),
    [
        (models.Mode, "name", "3GT"),
        (models.Ownership, "entity_id", "RIVAL"),
        (models.ReferenceCosts, "unit_id", "GU_2"),
        (models.User, "username", "another"),
    ],
)
def test_a_column_that_no_rule_names_cannot_be_changed(trader, model, column, value):
    before, after = model.objects.first(), model.objects.first()
    setattr(after, column, value)
    assert "cannot be changed" in fault_in_change(before, after, clock.read().market)


@pytest.mark.parametrize(
    "model",
    [
        *(models.IrishParameters, models.IrishPriceLimit, models.ExchangeRate),
        *(models.PriceLimit, models.IrishUnit, models.Mode),
    ],
)
def test_what_the_market_stands_on_cannot_be_removed(market, operator, model):
    row = model.objects.first()
    with pytest.raises(BadInput):
        kit.edit(row, "delete")
    page = f"/admin/market/{model._meta.model_name}/{row.pk}/delete/"
    assert operator.logged_in().client.post(page, {"post": "yes"}).status_code == 403


def test_the_only_irish_parameters_cannot_start_later(market):
    row = models.IrishParameters.objects.get()
    row.valid_from = date(2030, 1, 1)
    with pytest.raises(BadInput, match="some days would have none"):
        kit.edit(row)


def test_what_has_not_begun_can_be_removed(market):
    kit.load(
        irish("2027-01-01") | {"exchange_rates": [{"valid_from": "2027-01-01", "eur_per_gbp": 1}]}
    )
    for model in (models.IrishParameters, models.ExchangeRate):
        [edit] = kit.edit(model.objects.get(valid_from="2027-01-01"), "delete")
        assert edit.action == "removed"


@pytest.mark.parametrize("has_offer", [True, False])
@pytest.mark.parametrize("closes_at", ["09:00:00", "10:00:00"])
def test_no_deadline_moves_into_the_past(trader, has_offer, closes_at):
    if has_offer:
        trader.submit(offer(day=DAY_BEFORE))
    with pytest.raises(BadInput, match=f"deadline of {DAY_BEFORE} into the past"):
        kit.load(calendar((DAY_BEFORE, closes_at)))
    assert codes(trader.submit(offer(day=DAY_BEFORE))) == []


def test_nor_by_removing_the_parameters_that_made_it_later(trader):
    kit.load(calendar((DAY_BEFORE, "20:00:00")))
    kit.set_time("2026-06-08T18:00+03:00")
    with pytest.raises(BadInput, match="into the past"):
        kit.edit(models.CalendarParameters.objects.get(valid_from=DAY_BEFORE), "delete")


def test_nor_before_an_offer_that_overtook_the_edit(trader):
    arrived = clock.read().market
    kit.set_time("2026-06-08T10:00:30+03:00")
    trader.submit(offer(day=DAY_BEFORE))
    row = models.CalendarParameters(valid_from=date(2026, 6, 9), gate_closes_at=time(10, 0, 20))
    assert "into the past" in fault_in_change(None, row, arrived)


def test_a_new_market_takes_any_calendar_at_any_hour(sandbox):
    kit.load(kit.MARKET | calendar(("2025-10-01", "09:00:00")))
    assert models.CalendarParameters.objects.first().gate_closes_at == time(9)


def test_a_file_is_judged_by_where_it_leaves_the_deadlines(trader):
    kit.load(calendar(("2026-06-01", "09:00:00"), (DAY_BEFORE, "16:45:00")))
    assert trader.notifications("DEADLINE_EXTENDED") == []


@pytest.mark.parametrize("closes_at", ["15:00", "18:00"])
def test_all_are_told_when_an_open_days_deadline_moves(trader, rival, closes_at):
    kit.load(calendar((DAY, f"{closes_at}:00"), ("2026-06-12", "16:45:00")))
    for api in (trader, rival):
        [told] = api.notifications("DEADLINE_EXTENDED")
        assert told["text"].splitlines() == [
            f"{DAY}: {closes_at} Athens time on 9 June 2026, in place of 16:45.",
            f"{DAY_AFTER}: {closes_at} Athens time on 10 June 2026, in place of 16:45.",
        ]


def test_nobody_is_told_of_a_day_whose_gate_has_not_opened(trader):
    kit.load(calendar(("2026-07-01", "15:00:00")))
    assert trader.notifications("DEADLINE_EXTENDED") == []


def test_an_extension_tells_senders_to_use_a_new_key(trader):
    kit.set_time("2026-06-09T17:00+03:00")
    assert codes(trader.submit(offer(), "first")) == ["GATE_CLOSED"]
    kit.run("extend_deadline", DAY, "2026-06-09T18:00+03:00", "--reason", "Outage")
    [told] = trader.notifications("DEADLINE_EXTENDED")
    assert "new idempotency key" in told["text"]
    assert [codes(trader.submit(offer(), key)) for key in ("first", "second")] == [
        ["GATE_CLOSED"],
        [],
    ]


@pytest.mark.parametrize(
    "gate", [{"gate_closure_2_minutes": 90}, {"gate_closure_1_at": "09:00:00"}]
)
def test_an_irish_gate_that_has_passed_stays_and_one_to_come_moves_with_a_notice(trader, gate):
    trader.submit(complex_data(), name="ComplexOfferData")
    kit.set_time("2026-06-09T23:45+01:00")
    with pytest.raises(BadInput, match="has passed"):
        kit.load(irish(DAY, **gate))
    kit.load(irish("2026-06-12", **gate))
    [told] = trader.notifications("DEADLINE_EXTENDED")
    assert "2026-06-12" in told["title"]


def test_irish_figures_can_be_corrected_for_a_past_day(trader):
    trader.submit(complex_data(), name="ComplexOfferData")
    kit.set_time("2026-06-20T12:00Z")
    assert kit.load(irish(DAY, backup_price="85"))
    assert trader.notifications("DEADLINE_EXTENDED") == []


def test_all_are_told_when_an_open_gate_is_shut_for_a_while_and_when_it_opens_again(trader):
    for days, closes_at in [(2, "16:45:00"), (2, "09:00:00"), (7, "09:00:00")]:
        [record] = calendar((DAY_AFTER, closes_at))["calendar"]
        kit.load({"calendar": [record | {"gate_opens_days_before": days}]})
    opened, shut = (
        told["text"].splitlines()[0] for told in trader.notifications("DEADLINE_EXTENDED")
    )
    assert shut == (
        f"{DAY_AFTER}: the gate is shut until 00:00 Athens time on 9 June 2026, "
        "and closes at 16:45 Athens time on 10 June 2026."
    )
    assert (
        opened == f"{DAY_AFTER}: the gate is open, and closes at 09:00 Athens time on 10 June 2026."
    )


@pytest.mark.parametrize("count", [800_000, 10**12])
def test_a_gate_that_opens_before_time_began_is_refused(trader, count):
    for market in (
        {"calendar": [{"valid_from": DAY, "period_minutes": 15, "gate_opens_days_before": count}]},
        irish(DAY, opens_days_before=count),
        irish(DAY, gate_closure_2_minutes=count),
        irish(DAY, default_data_months=count),
    ):
        with pytest.raises(BadInput):
            kit.load(market)
