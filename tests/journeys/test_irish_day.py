"""An Irish trader's day in the portal, on the demo."""

import re
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from tests.journeys.portal import HOSTILE, follow, press

pytestmark = pytest.mark.long


def test_the_irish_example_and_each_market_only_for_its_own(visit, demo):
    page = visit("irish")
    assert "Day board" not in page.locator("nav").inner_text()
    assert not re.search("Ireland|Trading Day", visit("trader").locator("nav").inner_text())
    page.goto(f"/ireland/{demo.day - timedelta(days=2)}")
    follow(page, re.compile("^10:00"))
    expect(page.locator(".path .good")).to_have_text(["Simple", "Day complex"])
    expect(page.locator("dd", has_text="€")).to_have_text(["€3600.00", "€2160.00"])
    page.goto(f"/ireland/{demo.day}/submit?unit=GU_DEMO_1")
    page.get_by_label("I declare").check()
    expect(page.get_by_text("Would be validated")).to_be_visible()
    press(page, "Review and submit")
    press(page, "Submit offer")
    follow(page, "timeline")
    expect(page.get_by_role("link", name="Day complex, periods 1–")).to_be_visible()


def test_a_statement_leads_to_its_chain_and_a_withdrawal_to_a_new_version(visit, demo):
    day = demo.day - timedelta(days=2)
    page = visit("irish", f"/ireland/{day}/statement?unit=GU_DEMO_6")
    expect(page.locator("dt:text-is('Make-whole') + dd")).to_have_text("€1400.00")
    with page.expect_download() as download:
        press(page, "Download .xlsx")
    assert download.value.suggested_filename == f"statement-GU_DEMO_6-{day}-v1.xlsx"
    page.get_by_role("link", name="Hold from 15:30").click()
    expect(page.get_by_role("heading", name="the hold from 15:30")).to_be_visible()
    expect(page.locator(".chart g.hold")).to_have_count(2)
    expect(page.get_by_role("button", name="Withdraw")).to_have_count(0)

    operator = visit("operator", page.url)
    operator.get_by_label("Reason").fill(HOSTILE)
    press(operator, "Withdraw")
    expect(operator.locator("q")).to_have_text(HOSTILE)
    follow(operator, "Ranked set")
    press(operator, "Calculate")
    expect(operator.get_by_role("row", name="was left out")).to_contain_text("€5400.00 → €0.00")
