"""What even the operator may not do in the admin."""

import pytest
from django.urls import reverse

from market import models
from market.admin import site
from tests import kit

RECORDS = {
    *("Submission", "Book", "BookEntry", "SchedulingRun", "RegistryEdit", "Mail", "Token"),
    *("Instruction", "PhysicalNotification", "Flag", "PublishedPrice", "Calculation"),
}


@pytest.fixture
def admin(operator):
    return operator.logged_in().client


def url(model, view, *args):
    return reverse(f"admin:market_{model._meta.model_name}_{view}", args=args)


def allowed(admin, row):
    """An empty form changes nothing, and is refused only if the page is."""
    answers = {view: admin.post(url(type(row), view, row.pk)) for view in ("change", "delete")}
    return {view for view, answer in answers.items() if answer.status_code != 403}


def test_records_are_not_added_by_hand(admin):
    refused = [model for model in site._registry if admin.get(url(model, "add")).status_code == 403]
    assert {model.__name__ for model in refused} == RECORDS


def test_records_cannot_be_edited_or_deleted(admin, trader):
    trader.submit(kit.offer())
    kit.set_time(kit.DEADLINE)
    kit.run("close_gates")
    for model in (models.Submission, models.Book, models.BookEntry, models.Token):
        assert allowed(admin, model.objects.first()) == set(), model


def test_what_others_refer_to_is_not_deleted(admin):
    assert allowed(admin, models.Entity.objects.get(code="GAS")) == {"change"}


def test_a_decision_is_fixed_once_in_force(admin):
    coming = {
        "issued_on": "2026-06-08",
        "in_force_from": "2026-09-01T00:00:00Z",
        "minimum": "0",
        "maximum": "99",
    }
    kit.load({"price_limits": [coming]})
    decision = models.PriceLimit.objects.get(maximum=99)
    assert allowed(admin, decision) == {"change", "delete"}
    kit.set_time(coming["in_force_from"])
    assert allowed(admin, decision) == set()


def test_an_extension_is_fixed_at_once(admin):
    kit.run("extend_deadline", kit.DAY, "2026-06-09T18:00+03:00", "--reason", "An outage")
    assert allowed(admin, models.DeadlineExtension.objects.get()) == set()


def test_an_operator_deletes_other_users_but_not_itself(admin, operator, trader):
    assert [allowed(admin, api.user) for api in (trader, operator)] == [
        {"change", "delete"},
        {"change"},
    ]


def test_the_operator_is_offered_every_table(admin):
    page = admin.get("/admin/market/").text
    assert [model for model in site._registry if url(model, "changelist") not in page] == []
