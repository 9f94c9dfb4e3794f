"""A Greek trader's day in the portal, on the demo. The tests run in order: the gate closes last."""

import json
import re
from datetime import timedelta
from urllib.parse import quote

from playwright.sync_api import expect

from benchmarks.drill.audit import rows
from market.demo import PASSWORD
from tests.journeys.portal import HOSTILE, cell, follow, paste, press, sent


def test_the_demo_is_a_made_up_week_of_all_kinds(demo):
    counts = ["market_mode", "market_book", "(SELECT DISTINCT kind FROM market_entity)"]
    assert [rows(demo.market, f"SELECT COUNT(*) FROM {table}")[0][0] for table in counts] == [
        86,
        7,
        6,
    ]
    assert "made-up" in demo.log.read_text()


def test_copy_yesterday_break_a_rule_see_the_mark_mend_it_and_submit(visit, demo):
    page = visit("trader")
    expect(page.locator(".board tbody tr").first).to_contain_text("Heading for a breach")
    follow(page, "Edit: AEG-GAS-1")
    press(page, "Copy yesterday")
    expect(page.get_by_text("Would be validated")).to_be_visible()
    cell(page, 4).fill("1")
    expect(cell(page, 4)).to_have_attribute("aria-invalid", "true")
    expect(page.get_by_text("PRICE_ORDER · Article 12.2(2)")).to_be_visible()
    cell(page, 4).fill("450,5")
    expect(cell(page, 4)).not_to_have_attribute("aria-invalid", "true")
    page.keyboard.press("Control+Enter")
    expect(page.locator("dialog ins")).to_have_text("450.50")
    page.get_by_role("button", name="Submit offer").dblclick()
    expect(page.get_by_text("This is the offer that counts.")).to_be_visible()
    assert sent(demo, "AEG-GAS-1") == 1
    with page.expect_download() as download:
        press(page, "Download receipt")
    assert json.loads(download.value.path().read_text())["statement"]["status"] == "VALIDATED"


def test_a_draft_survives_a_reload_and_a_new_login_and_a_dropped_answer_submits_once(visit, demo):
    page = visit("trader", f"/editor/{demo.day}?entity=AEG-HYDRO-1")
    cell(page, 4).fill("4321")
    page.reload()
    expect(cell(page, 4)).to_have_value("4321")
    expect(page.get_by_text("Would be validated")).to_be_visible()
    page.context.clear_cookies()
    press(page, "Review and submit")
    page.get_by_label("Username").fill("trader")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Log in")
    expect(cell(page, 4)).to_have_value("4321")

    before = sent(demo, "AEG-HYDRO-1")
    press(page, "Review and submit")
    expect(page.get_by_role("button", name="Submit offer")).to_be_disabled()
    page.get_by_label("I have read the warnings").check()
    dropped = []

    def drop_the_first_answer(route):
        if "submitEnergyOffer" in route.request.post_data and not dropped:
            dropped.append(route.fetch())
            return route.abort()
        return route.continue_()

    page.route("**/graphql", drop_the_first_answer)
    press(page, "Submit offer")
    expect(page.get_by_text("This is the offer that counts.")).to_be_visible()
    assert (len(dropped), sent(demo, "AEG-HYDRO-1")) == (1, before + 1)
    page.errors[:] = [error for error in page.errors if not re.search("401|ERR_FAILED", error)]


def test_paste_ranges_shift_and_undo(visit, demo):
    page = visit("trader", f"/editor/{demo.day}?entity={quote(HOSTILE)}")
    press(page, "Add curve")
    paste(cell(page, 1, "MW"), "10\t1\n20\t2\n50\t3\t99\n")
    expect(page.get_by_text("Row 3: what stands right of column B")).to_be_visible()
    paste(cell(page, 1, "MW"), "MW1\tPrice1\r\n20\t-10,05\r\n50\t1.234,56 €\r\n")
    expect(
        page.get_by_text("The old steps below what was pasted, 1 in all, were removed.")
    ).to_be_visible()
    page.get_by_label("From period").first.fill("33")
    page.get_by_label("To period").first.fill("40")
    press(page, "Apply")
    expect(page.locator(".side-up .ranges option")).to_have_text(
        [re.compile(p) for p in ("1–32", "33–40 · 09:00–11:00 EE", "41–")]
    )
    page.get_by_label("Shift prices").fill("10")
    page.get_by_label("Euro or per cent").select_option("percent")
    press(page, "Shift")
    assert [cell(page, step).input_value() for step in (1, 2)] == ["-9.05", "1358.02"]
    press(page, "Undo")
    expect(cell(page, 1)).to_have_value("-10.05")
    cell(page, 1).press("ArrowDown")
    expect(cell(page, 2)).to_be_focused()
    cell(page, 2).fill("1,234")
    expect(cell(page, 2)).to_have_attribute("aria-invalid", "true")


def test_review_a_rejection_and_accept_its_repair(visit, demo):
    page = visit("trader", f"/rejections?entity=aeg-steam-1&day={demo.day}")
    follow(page, "AEG-STEAM-1")
    expect(
        page.get_by_text("Rejected. If you do nothing: The prices of the day before")
    ).to_be_visible()
    expect(page.locator(".gate")).to_contain_text("until its gate closes")
    expect(page.locator(".sheet td.faulty").first).to_be_visible()
    expect(page.locator(".chart .faulty")).to_have_count(2)
    follow(page, "See a repair")
    press(page, "Accept the repair")
    expect(page.get_by_text("Would be validated")).to_be_visible()
    assert sent(demo, "AEG-STEAM-1") == 1
    press(page, "Review and submit")
    press(page, "Submit offer")
    expect(page.get_by_text("This is the offer that counts.")).to_be_visible()
    follow(page, "History")
    expect(page.locator("del").last).to_have_text("300")
    page.goto(f"/rejections?entity=aeg-steam-1&day={demo.day}")
    expect(page.locator("td .badge")).to_have_text("Mended")
    page.goto("/notifications")
    expect(page.get_by_role("row", name=f"Rejected: AEG-STEAM-1 for {demo.day}")).to_contain_text(
        "Settled"
    )


def test_a_viewer_cannot_submit(visit, demo):
    page = visit("viewer", f"/editor/{demo.day}?entity=AEG-HYDRO-2")
    expect(page.get_by_text("Would be validated")).to_be_visible()
    expect(page.get_by_role("button", name="Review and submit")).to_be_disabled()


def test_times_are_labelled_and_right_when_the_clocks_change(visit):
    page = visit("trader", "/board/2036-10-26")
    expect(page.get_by_text("Periods, 01:00 EEST–01:00 EET")).to_be_visible()
    page.get_by_label("Time zone").select_option("Europe/Brussels")
    expect(page.get_by_text("Periods, 00:00 CEST–00:00 CET")).to_be_visible()
    times = """async () => { const { periodTimes } = await import("/static/portal/lib/time.js");
      const day = { startsAt: "2036-10-25T22:00Z", periodMinutes: 15, periodCount: 100 };
      return [10, 12, 14].map((period) => periodTimes(day, period, period)); }"""
    assert page.evaluate(times) == ["02:15–02:30 CEST", "02:45 CEST–02:00 CET", "02:15–02:30 CET"]


def test_a_trip_takes_three_clicks_and_a_reason(visit):
    page = visit("trader")
    follow(page, "Today")
    press(page, "Unavailable: AEG-GAS-1")
    page.keyboard.type(HOSTILE)
    press(page, "Declare")
    expect(page.get_by_role("row", name="AEG-GAS-1")).to_contain_text("400 MW not available in")
    follow(page, "The declaration and its receipt")
    expect(page.locator("dd", has_text=HOSTILE)).to_be_visible()


def test_an_update_starts_from_what_counts_and_sends_what_differs(visit, demo):
    page = visit("trader", f"/board/{demo.day - timedelta(days=1)}")
    expect(page.locator(".gate")).to_contain_text(re.compile(r"Open for updates: 5\d–"))
    follow(page, "Update mFRR: AEG-GAS-2")
    expect(page.get_by_text("These are the curves that count")).to_be_visible()
    expect(page.locator(".chart g.earlier")).to_have_count(2)
    prices = page.locator(".side-up table input")
    prices.nth(7).fill("999")
    expect(page.get_by_text("PRICE_WORSENED")).to_be_visible()
    prices.nth(7).fill(prices.nth(5).input_value())
    press(page, "Review and submit")
    press(page, "Submit offer")
    expect(page.get_by_text("It counts in each of its periods")).to_be_visible()
    page.get_by_text("As ranges").click()
    expect(page.locator("tr.first")).to_have_count(1)


def test_a_restored_update_leaves_a_colleagues_periods_alone(visit, demo, tmp_path):
    today = demo.day - timedelta(days=1)
    page = visit("trader", f"/board/{today}")
    follow(page, "Update mFRR: AEG-GAS-1")
    prices = page.locator(".side-up table input")
    page.get_by_label("To period").first.fill("95")
    press(page, "Apply")
    prices.nth(1).fill("1")
    expect(page.get_by_text("Would be validated")).to_be_visible()
    capacity = prices.nth(prices.count() - 4).input_value()
    (tmp_path / "update.csv").write_text(
        f"entity,day,period,direction,level_mw,price,process\nAEG-GAS-1,{today},96,up,{capacity},2,mFRR"
    )
    demo.market.run("submit_offers", tmp_path / "update.csv")
    page.reload()
    expect(page.get_by_text("Your unsubmitted draft was restored")).to_be_visible()
    press(page, "Review and submit")
    press(page, "Merge both")
    expect(prices.nth(1)).to_have_value("1")
    press(page, "Review and submit")
    page.locator("dialog").get_by_role("checkbox").check()
    press(page, "Submit offer")
    expect(page.get_by_text("It counts in each of its periods")).to_be_visible()
    [(sent,)] = rows(
        demo.market, "SELECT coverage_json FROM market_submission ORDER BY id DESC LIMIT 1"
    )
    assert "96" not in sent


def test_watch_the_gate_close_and_review_the_automatic_offer(visit):
    operator, reviewing = visit("operator"), visit("trader")
    follow(reviewing, "Edit: AEG-HYDRO-1")
    press(reviewing, "Review and submit")
    expect(reviewing.get_by_role("button", name="Submit offer")).to_be_visible()
    press(operator, "10 s before the gate")
    expect(operator.get_by_role("timer")).to_have_text(re.compile("^00:00:0"))
    page = visit("trader")
    expect(page.get_by_role("timer")).to_have_text("Gate closed")
    expect(reviewing.locator("dialog")).to_be_hidden()
    follow(page, "Review: AEG-HYDRO-3")
    expect(page.get_by_text("the prices of the day before apply")).to_be_visible()
    press(page, "Mark as reviewed")
    expect(page.get_by_text("Reviewed by trader")).to_be_visible()
