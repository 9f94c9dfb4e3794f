"""An operator is led from an empty market to one that takes offers, and can chase those owed."""

from lxml import html

from market.models import Entity, Mode
from market.services.registry.readiness import next_mode
from tests import kit


def lacking(admin):
    links = html.fromstring(admin.get("/admin/").text).xpath("//*[contains(@class, 'lacking')]//a")
    assert {admin.get(link.get("href")).status_code for link in links} <= {200}
    return [link.get("href").removeprefix("/admin/market/") for link in links]


def test_the_home_and_init_list_what_is_missing(sandbox):
    admin = kit.Api.of("operator", operator=True).logged_in().client
    empty = ["participant/add/", "entity/add/", "pricelimit/add/?scope=ENERGY", "user/add/"]
    assert lacking(admin) == empty
    assert [
        line.rpartition("/market/")[2] for line in kit.run("init").out.splitlines()[2:]
    ] == empty
    kit.load({key: kit.MARKET[key] for key in ("participants", "entities", "irish_units")})
    kit.make_user("trader", ALPHA="TRADER")
    Entity.objects.create(code="BARE", kind="STORAGE_UNIT")
    assert lacking(admin) == [
        "pricelimit/add/?scope=ENERGY",
        "pricelimit/add/?scope=CAPACITY",
        "mode/add/?entity=BARE&name=GENERATION",
        "irishpricelimit/add/",
        "exchangerate/add/",
    ]
    Entity.objects.filter(code="BARE").delete()
    kit.load(kit.MARKET)
    assert (lacking(admin), len(kit.run("init").out.splitlines())) == ([], 1)


def test_each_mode_of_a_kind_is_asked_for_in_turn(market):
    for kind, names in [
        ("STORAGE_UNIT", ["GENERATION", "CHARGING"]),
        ("MULTI_SHAFT_UNIT", [""]),
        ("RES_PORTFOLIO", [""]),
    ]:
        entity = Entity.objects.create(code=kind, kind=kind)
        for name in names:
            assert next_mode(entity).endswith(f"entity={kind}&name={name}")
            Mode.objects.create(entity=entity, name=name or "1GT" * (kind == "MULTI_SHAFT_UNIT"))
        assert next_mode(entity) is None


def test_those_who_owe_are_linked_and_can_be_reminded(trader, rival, operator):
    admin, remind = operator.logged_in().client, f"/admin/remind/?day={kit.DAY}"
    assert (
        f"/history/{kit.DAY}?entity=CCGT&amp;mode=2GT" in admin.get(f"/admin/?day={kit.DAY}").text
    )
    admin.post(remind, {"participant": "BETA"})
    assert [len(api.notifications("REMINDER")) for api in (trader, rival)] == [0, 1]
    admin.post(remind)
    assert trader.logged_in().client.post(remind).status_code == 302
    kit.set_time(kit.DEADLINE)
    assert "is not open" in admin.post(remind).text
    assert [len(api.notifications("REMINDER")) for api in (trader, rival)] == [1, 2]


def test_the_extension_form_shows_the_present_deadline(operator):
    kit.run("extend_deadline", kit.DAY, "2026-06-09T17:30+03:00", "--reason", "An outage")
    page = operator.logged_in().client.get(f"/admin/market/deadlineextension/add/?day={kit.DAY}")
    assert "17:30" in html.fromstring(page.text).find_class("field-closes_at")[0].text_content()
