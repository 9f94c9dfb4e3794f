"""The operator's first day, from an empty installation to one that takes offers."""

from playwright.sync_api import expect

from benchmarks.browser import log_in
from benchmarks.site import Site
from tests.journeys.portal import press


def test_an_empty_installation_leads_its_operator_on(browser, tmp_path):
    def add(link, **fields):
        if link:
            page.goto("/admin/")
            page.locator(".lacking").get_by_role("link", name=link).click()
        for name, value in fields.items():
            control = page.locator(f"[name={name.replace('__', '-')}]")
            if "admin-autocomplete" in (control.get_attribute("class") or ""):
                control.locator("xpath=following-sibling::span[1]").click()
                page.get_by_role("option", name=value).click()
            elif name == "kind":
                control.select_option(value)
            else:
                control.fill(value)
        assert page.evaluate(
            "[...document.querySelectorAll('html, .module')].every((e) => e.scrollWidth <= e.clientWidth + 1)"
        )
        press(page, "Save")

    site = Site(tmp_path / "home")
    assert "There is no participant." in site.run("init", "--sandbox")
    make = "from market.models import User; u = User(username='op', is_operator=True); u.set_password('op'); u.save()"
    site.run("shell", "--command", make)
    with (
        site.serve("--workers", 1) as server,
        browser.new_context(
            base_url=server.url, viewport={"width": 1440, "height": 900}
        ) as context,
    ):
        page = context.new_page()
        log_in(page, server.url, "op", "op")
        add("no participant", code="ALPHA")
        add(
            "no Greek entity",
            code="GAS",
            kind="GENERATING_UNIT",
            ownerships__0__participant="ALPHA",
            ownerships__0__valid_from="2020-01-01",
        )
        add(
            None, characteristics__0__valid_from="2020-01-01", characteristics__0__capacity_mw="400"
        )
        add(
            "price limits",
            issued_on="2019-01-01",
            in_force_from_0="2020-01-01",
            in_force_from_1="00:00",
            minimum="0",
            maximum="900",
        )
        page.goto("/admin/")
        expect(page.locator(".lacking li")).to_have_text(["No user has the trader role."])
        expect(page.get_by_role("link", name="GAS", exact=True)).to_be_visible()
