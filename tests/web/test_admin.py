import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from lxml import html

from market import models
from market.admin import site
from tests import kit
from tests.api import test_feeds, test_ireland
from tests.api.test_schema import count_queries
from tests.formats.workbooks import xlsx

DECISION = {
    "scope": "ENERGY",
    "issued_on": "2026-06-08",
    "in_force_from_1": "01:00",
    "minimum": "0",
    "maximum": "99",
}


@pytest.fixture
def admin(operator):
    return operator.logged_in().client


@pytest.fixture
def busy(trader, rival, operator):
    test_ireland.trade_the_example(trader, rival, operator)
    trader.submit(kit.offer())
    trader.submit(kit.offer(up="2 1"))
    trader.ask(test_feeds.APPLY, e="LOAD", why="Because", d=test_feeds.EVIDENCE)
    kit.set_time(kit.DEADLINE)
    operator.ask(test_feeds.RUN, day=kit.DAY, kind="ISP1")


def url(model, view, *args):
    return reverse(f"admin:market_{model._meta.model_name}_{view}", args=args)


def test_every_page_opens(busy, admin):
    pages = [
        "/admin/",
        f"/admin/?day={kit.DAY}",
        f"/admin/merit-order/?day={kit.DAY}",
        "/admin/market/",
        "/admin/calculate/",
        "/admin/load-report/",
    ]
    for model in site._registry:
        pages += [url(model, "changelist"), url(model, "changelist") + "?q=GAS"]
        pages += [
            url(model, view, row.pk)
            for row in model.objects.all()[:6]
            for view in ("change", "history")
        ]
    for page in pages:
        assert admin.get(page, follow=True).status_code == 200, page


def test_the_first_page_is_the_operators_day(busy, admin):
    text = admin.get(f"/admin/?day={kit.DAY}").text
    for expected in (
        "Sealed",
        "Rejected attempts, mended or not (1)",
        "of the step before",
        "Automatic offers (1)",
        "Breaches (4)",
        ">CCGT 1GT</a>",
    ):
        assert expected in text
    assert admin.get("/admin/?day=soon").status_code == 400


def test_a_decision_needs_notice_is_announced_and_is_fixed_once_in_force(admin, rival):
    add = url(models.PriceLimit, "add")
    assert (
        "can hold from 2026-08-08 at the earliest"
        in admin.post(add, DECISION | {"in_force_from_0": "2026-08-07"}).text
    )
    assert admin.post(add, DECISION | {"in_force_from_0": "2026-08-08"}).status_code == 302
    assert rival.notifications("PRICE_LIMITS")[0]["text"] == "Minimum 0, maximum 99."
    assert models.RegistryEdit.objects.filter(editor="operator").get().action == "added"
    kit.set_time("2026-08-08T01:00+03:00")
    key = models.PriceLimit.objects.get(maximum=99).pk
    assert [
        admin.post(url(models.PriceLimit, view, key), {"post": "yes"}).status_code
        for view in ("change", "delete")
    ] == [403, 403]


def test_an_inline_edit_is_checked_recorded_and_told(admin, trader):
    trader.submit(kit.offer())
    row = models.Characteristics.objects.get(mode__entity="GAS")
    form = {
        "TOTAL_FORMS": 1,
        "INITIAL_FORMS": 1,
        "0-id": row.pk,
        "0-mode": row.mode_id,
        "0-valid_from": "2020-01-01",
        "0-technical_minimum_mw": "100",
    }

    def save(capacity):
        fields = {
            f"characteristics-{name}": value
            for name, value in (form | {"0-capacity_mw": capacity}).items()
        }
        return admin.post(url(models.Mode, "change", row.mode_id), fields)

    assert "between 0 and the capacity" in save("90").text
    assert save("300").status_code == 302
    assert models.RegistryEdit.objects.get(editor="operator").changes == "capacity (MW): 400 → 300"
    assert "offers another total" in trader.notifications("NO_LONGER_FITS")[0]["text"]


def test_an_entity_a_mode_and_a_user_can_be_added(admin):
    def inline(name, **row):
        return {f"{name}-TOTAL_FORMS": int(bool(row)), f"{name}-INITIAL_FORMS": 0} | {
            f"{name}-0-{k}": v for k, v in row.items()
        }

    since = {"valid_from": "2026-01-01"}
    forms = [
        (
            models.Entity,
            {
                "code": "NEW",
                "kind": "GENERATING_UNIT",
                **inline("ownerships", participant="BETA", **since),
                **inline("modes"),
            },
        ),
        (models.Mode, {"entity": "NEW", **inline("characteristics", capacity_mw=400, **since)}),
        (
            models.User,
            {
                "username": "new",
                "is_active": "on",
                **inline("memberships", participant="BETA", role="TRADER"),
            },
        ),
    ]
    assert [admin.post(url(model, "add"), form).status_code for model, form in forms] == [302] * 3
    assert (
        kit.Api(None, models.User.objects.get(username="new"))
        .logged_in()
        .submit(kit.offer("NEW"))["status"]
        == "VALIDATED"
    )
    assert (
        "whatever their case"
        in admin.post(url(models.Entity, "add"), forms[0][1] | {"code": "new"}).text
    )


def test_a_spreadsheet_of_entities_is_previewed_and_then_loaded(admin):
    header = [
        "Entity",
        "Participant",
        "Kind",
        "Mode",
        "Valid from",
        "Capacity (MW)",
        "aFRR up (MW)",
    ]
    rows = [
        ["NEW", "beta", "Multi-shaft unit", mode, "1/7/2026", mw, 20]
        for mode, mw in [("1GT", "150,5"), ("2GT", 300)]
    ]

    def preview(*more):
        return admin.post(
            "/admin/load-registry/",
            {"file": SimpleUploadedFile("a.xlsx", xlsx(Units=[header, *rows, *more]))},
        ).text

    assert "row 4, participant: There is no participant" in preview(
        ["X", "GAMMA", "RES portfolio", "", "1/7/2026", 5]
    )
    page = preview()
    assert (
        "This would make 6 edits" in page,
        models.Entity.objects.filter(code="NEW").exists(),
    ) == (True, False)
    admin.post(
        "/admin/load-registry/",
        {"previewed": re.search(r'name="previewed" value="([^"]*)', page)[1]},
    )
    assert sorted(
        models.Characteristics.objects.filter(afrr_up_mw=20).values_list("capacity_mw", flat=True)
    ) == [150.5, 300]


def test_a_report_is_uploaded_and_a_wrong_file_is_refused(admin, shared):
    def send(content):
        return admin.post(
            "/admin/load-report/", {"file": SimpleUploadedFile("a.xml", content)}
        ).text

    assert "12 records were added" in send(
        (shared / "data/semo/PUB_DailyDispatchInstrD1.xml").read_bytes()
    )
    assert "not well formed" in send(b"a,b")
    assert (
        "No instruction to a registered unit"
        in admin.post("/admin/calculate/", {"day": kit.DAY}).text
    )


def test_a_document_is_never_shown_inline(busy, admin):
    response = admin.get(reverse("admin:download", args=[models.Document.objects.get().uid]))
    assert (response["Content-Type"], response["Content-Disposition"]) == (
        "application/octet-stream",
        'attachment; filename="furnace.html"',
    )
    assert b"".join(response) == b"<script>"


def test_lists_take_no_more_queries_for_more_rows(busy, admin, trader):
    def counts():
        return [
            count_queries(lambda model=model: admin.get(url(model, "changelist")))
            for model in site._registry
        ]

    before = counts()
    kit.load(
        {"entities": [kit.entity(f"G{n}", "GENERATING_UNIT", kit.held("400")) for n in range(3)]}
    )
    for n in range(3):
        kit.Api.of(f"user{n}", ALPHA="TRADER").submit(kit.offer(f"G{n}", day=kit.DAY_AFTER))
    kit.set_time("2026-06-10T17:00+03:00")
    kit.run("close_gates")
    assert counts() == before


def dated_forms(admin):
    """Each form with a date, filled in as it stands, and the names of its dates."""
    kit.load({"price_restrictions": [{"in_force_from": "2027-01-01T00:00:00Z", "minimum": "0"}]})
    for model in site._registry:
        pages = [url(model, "change", row.pk) for row in model.objects.all()[:1]]
        for page in [url(model, "add"), *pages]:
            for form in html.fromstring(admin.get(page).text).xpath("//form[@novalidate]"):
                dates = form.xpath(".//input[contains(@class, 'vDateField')]/@name")
                times = form.xpath(".//input[contains(@class, 'vTimeField')]/@name")
                filled = dict.fromkeys(dates, kit.DAY) | dict.fromkeys(times, "00:30")
                filled |= {name: value for name, value in form.form_values() if value}
                yield page, filled, [name for name in dates if "__prefix__" not in name]


@pytest.mark.parametrize("day", ["9999-12-31", "0001-01-01"])
def test_a_year_beyond_the_calendar_is_refused_at_its_field(busy, admin, day):
    tried = set()
    for page, filled, dates in dated_forms(admin):
        for name in dates:
            answer = admin.post(page, filled | {name: day})
            assert (answer.status_code, "from 2000 to 2099" in answer.text) == (200, True), name
            tried.add(name)
    assert {"issued_on", "in_force_from_0", "closes_at_0", "ownerships-0-valid_from"} <= tried


@pytest.mark.parametrize("instant", ["9999-12-31 23:59-12:00", "0001-01-01 00:00+12:00"])
def test_nor_does_it_break_a_list(busy, admin, instant):
    page = admin.get(
        url(models.Submission, "changelist"), {"received_at__gte": instant}, follow=True
    )
    assert page.status_code in (200, 400)
