"""The Greek and Irish editors: drafts, the grid, and a colleague at the same offer."""

import re
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.journeys.portal import NEWER, cell, follow, nudge, paste, press, sent, submit

pytestmark = pytest.mark.long


def test_two_colleagues_merge_or_choose_and_neither_is_overwritten(visit, demo):
    editor = f"/editor/{demo.day}?entity=AEG-HYDRO-1"
    mine, theirs = visit("trader", editor), visit("trader", editor)
    up, down = nudge(mine, "Upward", 1), nudge(theirs, "Downward", -1)
    submit(theirs)
    expect(mine.get_by_text(NEWER)).to_be_visible()
    mine.reload()
    press(mine, "See what changed")
    expect(mine.locator("dialog ins")).to_have_text([down, up])
    press(mine, "Merge both")
    theirs.goto(editor)
    expect(cell(theirs, 4)).to_be_visible()
    submit(mine)
    # With nothing typed in it, an open editor simply shows the newer offer.
    expect(cell(theirs, 4)).to_have_value(up)
    expect(cell(theirs, 4, side="Downward")).to_have_value(down)

    # This one hears of nothing until it presses the last button.
    mine.route("**/graphql?*", lambda route: route.fulfill(content_type="text/event-stream"))
    mine.goto(editor)
    up = nudge(mine, "Upward", 2)
    press(mine, "Review and submit")
    expect(mine.get_by_role("button", name="Submit offer")).to_be_visible()
    other = nudge(theirs, "Upward", 3)
    submit(theirs)
    before = sent(demo, "AEG-HYDRO-1")
    press(mine, "Submit offer")
    expect(mine.get_by_text("cannot be merged")).to_be_visible()
    assert sent(demo, "AEG-HYDRO-1") == before
    press(mine, "Keep theirs")
    expect(cell(mine, 4)).to_have_value(other)
    press(mine, "Undo")
    press(mine, "Review and submit")
    press(mine, "Keep mine")
    submit(mine)
    expect(mine.get_by_role("gridcell", name=up, exact=True).first).to_be_visible()


def test_a_colleagues_withdrawal_is_a_newer_offer_and_can_be_followed_by_another(visit, demo):
    editor = f"/editor/{demo.day}?entity=AEG-WIND"
    theirs = visit("trader", editor)
    expect(theirs.get_by_role("heading", name="Upward")).to_be_visible()
    if theirs.get_by_role("button", name="Add curve").count():
        press(theirs, "Add curve")
        cell(theirs, 1, "MW").fill("10")
        cell(theirs, 1).fill("50")
    submit(theirs)
    mine = visit("trader", editor)
    cell(mine, 1).fill("49")
    theirs.goto(editor)
    expect(cell(theirs, 1)).to_be_visible()
    while theirs.get_by_role("button", name="Remove this range").count():
        press(theirs, "Remove this range")
    submit(theirs)
    expect(mine.get_by_text(NEWER)).to_be_visible()
    press(mine, "See what changed")
    press(mine, "Keep mine")
    submit(mine)


def test_every_change_is_undone_and_redone(visit, demo):
    page = visit("trader", f"/editor/{demo.day}?entity=AEG-HYDRO-2")
    first, second = cell(page, 1), cell(page, 2)
    were = first.input_value(), second.input_value()
    first.select_text()
    page.keyboard.type("11")
    page.keyboard.press("ArrowDown")
    page.keyboard.type("22")
    for key, values in [
        ("Control+z", ("11", were[1])),
        ("Control+z", were),
        ("Control+z", were),
        ("Control+y", ("11", were[1])),
        ("Control+Shift+z", ("11", "22")),
    ]:
        page.keyboard.press(key)
        assert (first.input_value(), second.input_value()) == values


def test_submit_keeps_trying_in_sight_until_it_is_stopped_or_answered(visit, demo):
    page, before = (
        visit("trader", f"/editor/{demo.day}?entity=AEG-HYDRO-2"),
        sent(demo, "AEG-HYDRO-2"),
    )
    nudge(page, "Upward", 1)
    press(page, "Review and submit")
    expect(page.get_by_role("button", name="Submit offer")).to_be_visible()
    page.route("**/graphql", lambda route: route.abort())
    press(page, "Submit offer")
    expect(page.get_by_text("attempt 8")).to_be_visible()
    press(page, "Stop trying")
    expect(page.get_by_text("You stopped it")).to_be_visible()
    press(page, "Submit offer")
    expect(page.get_by_text("attempt 2")).to_be_visible()
    page.unroute("**/graphql")
    expect(page.get_by_text("This is the offer that counts.")).to_be_visible()
    expect(page.get_by_role("link", name="Next missing")).to_be_visible()
    assert sent(demo, "AEG-HYDRO-2") == before + 1
    page.errors[:] = [error for error in page.errors if "ERR_FAILED" not in error]


def test_24_hourly_shapes_are_one_paste_and_the_grid_is_a_spreadsheet(visit, demo):
    def row(number):
        return page.locator(".sheet tbody tr").nth(number).locator("td")

    page = visit(
        "trader",
        f"/editor/{demo.day}?entity=AEG-WIND",
        permissions=["clipboard-read", "clipboard-write"],
    )
    press(page, "Whole day")
    row(0).first.click()
    active = page.locator(".sheet input")
    paste(active, "".join(f"10\t{50 + hour},5\t20\t{90 + hour}\r\n" for hour in range(24)))
    expect(row(23)).to_have_text(["10", "73.5", "20", "113", "", ""])
    expect(page.get_by_text("Would be validated")).to_be_visible()
    expect(page.get_by_role("img", name="Prices over the day")).to_be_visible()

    page.keyboard.press("ArrowRight")
    page.keyboard.type("95")
    expect(row(0).nth(3)).to_have_class(re.compile("faulty"))
    for key in ("Escape", "Shift+ArrowDown", "Shift+ArrowDown", "Control+d"):
        page.keyboard.press(key)
    expect(row(2)).to_have_text(["10", "50.5", "20", "92", "", ""])
    for key in ("Home", "Shift+End", "Control+c", "Control+End", "Home", "Control+v"):
        page.keyboard.press(key)
    expect(row(23)).to_have_text(["10", "50.5", "20", "90", "", ""])
    page.keyboard.press("Control+z")
    expect(row(23).nth(1)).to_have_text("73.5")
    paste(active, "9\t70")
    expect(row(23).nth(1)).to_have_text("70")
    page.keyboard.type("8")
    expect(active).to_have_value("8")
    for _ in range(2):
        page.keyboard.press("Control+z")

    table = "time\tdirection\tlevel_mw\tprice\n08:15-08:30 CET\tdown\t20\t30"
    paste(active, table)
    expect(page.locator(".sheet tbody tr")).to_have_count(96)
    press(page, "Downward")
    expect(row(33)).to_have_text(["20", "30", "", ""])
    paste(active, "20\tthirty")
    expect(page.get_by_role("alert")).to_contain_text("Nothing was pasted. row 1, column B")
    submit(page)
    expect(row(95)).to_have_text(["10", "73.5", "20", "113"])


def test_the_irish_editor_warns_reviews_merges_and_keeps_a_history(visit, demo):
    editor = f"/ireland/{demo.day}/submit?unit=GU_DEMO_4"
    mine, theirs = visit("irish", editor), visit("irish", editor)
    expect(mine.get_by_role("timer")).to_have_count(2)
    press(mine, "Review and submit")
    expect(mine.get_by_text("Not submitted: the offer would be rejected")).to_be_visible()
    for page in (mine, theirs):
        page.get_by_label("I declare").check()
    mine.get_by_label("Shift prices").fill("900")
    mine.get_by_label("Euro or per cent").select_option("percent")
    mine.get_by_label("Which curves").select_option("UP")
    press(mine, "Shift")
    expect(mine.get_by_text("is about 10 times").last).to_be_visible()
    theirs.get_by_label("Hot start").fill("777")
    press(theirs, "Review and submit")
    expect(theirs.locator("dialog ins")).to_have_text("777")
    for warning in theirs.get_by_label("I have read the warnings").all():
        warning.check()
    press(theirs, "Submit offer")
    press(mine, "See what changed")
    press(mine, "Merge both")
    expect(mine.get_by_label("Hot start")).to_have_value("777")
    press(mine, "Review and submit")
    mine.get_by_label("I have read the warnings").check()
    press(mine, "Submit offer")
    expect(mine.get_by_text("shows which data is in force")).to_be_visible()
    follow(mine, "History")
    expect(mine.get_by_role("row", name="Inc").locator("ins")).to_have_count(1)
    expect(mine.get_by_role("row", name="Hot start")).to_have_count(0)


def test_an_irish_draft_of_the_first_release_opens(visit, demo):
    page = visit("irish")
    typed = {"fromPeriod": "7", "toPeriod": "9", "noLoadCost": ""}
    draft = {
        "source": "SIMPLE",
        "inc": [["50", "71", ""]],
        "dec": [["50", "41", ""]],
        "typed": typed,
        "declared": False,
        "key": "k",
    }
    name = f'draft ["irish","ireland","GU_DEMO_7","{demo.day}"]'
    page.evaluate(
        "([name, draft]) => localStorage.setItem(name, JSON.stringify(draft))", [name, draft]
    )
    page.goto(f"/ireland/{demo.day}/submit?unit=GU_DEMO_7")
    expect(page.get_by_label("To period")).to_have_value("9")
    press(page, "Review and submit")
    expect(page.locator("dialog ins")).to_have_text(["50", "71.00", "50", "41.00"])


def test_two_tabs_share_one_draft_and_a_review_makes_none(visit, demo):
    editor = f"/editor/{demo.day}?entity=AEG-HYDRO-1"
    one = visit("trader", editor)
    press(one, "Review and submit")
    press(one, "Back to the editor")
    assert not one.evaluate("Object.keys(localStorage).filter((name) => name.startsWith('draft'))")
    other = one.context.new_page()
    other.goto(editor)
    expect(cell(other, 4)).to_be_visible()
    up = nudge(one, "Upward", 1)
    expect(cell(other, 4)).to_have_value(up)
    down = nudge(other, "Downward", -1)
    expect(cell(one, 4, side="Downward")).to_have_value(down)

    other.goto(f"/portfolio/{demo.day}")
    expect(other.locator("ins")).to_have_text([up, down])
    up = nudge(one, "Upward", 1)
    expect(other.locator("ins")).to_have_text([up, down])
    press(other, "Discard")
    expect(cell(one, 4)).not_to_have_value(up)
    press(other, "Undo")
    expect(cell(one, 4)).to_have_value(up)
    other.goto("/account")
    expect(other.get_by_role("button", name="Log out, and discard 1 draft")).to_be_visible()


def test_irish_default_data_starts_from_what_holds_on_its_day(visit, demo):
    def editor(days):
        day = demo.day + timedelta(days=days)
        return f"/ireland/{day}/submit?unit=GU_DEMO_4&product=DEFAULT_COMPLEX"

    page = visit("irish", editor(9))
    holding = page.get_by_label("No-load").input_value()
    page.get_by_label("No-load").fill(later := f"{float(holding) + 1:.2f}")
    page.get_by_label("I declare").check()
    press(page, "Review and submit")
    press(page, "Submit offer")
    expect(page.get_by_text("shows which data is in force")).to_be_visible()
    for days, cost in [(2, holding), (10, later)]:
        page.goto(editor(days))
        expect(page.get_by_label("No-load")).to_have_value(cost)


def test_a_whole_days_rows_are_not_moved_to_other_hours_in_silence(visit, demo):
    october = date(demo.day.year + 1, 10, 31)
    long_day = october - timedelta(days=october.isoweekday() % 7)
    page = visit("trader", f"/editor/{long_day}?entity=AEG-WIND")
    press(page, "Whole day")
    paste(page.locator(".sheet input"), "10\t50\n" * 24)
    expect(page.get_by_text("The clocks change")).to_be_visible()
    press(page, "Undo")
    expect(page.get_by_text("The clocks change")).to_be_hidden()

    today = demo.day - timedelta(days=1)
    page.goto(f"/board/{today}")
    follow(page, "Update mFRR: AEG-GAS-2")
    paste(page.locator(".sheet input"), "10\t50\n" * 96)
    expect(page.get_by_role("alert")).to_contain_text("Nothing was pasted. Of these 96 rows")
    page.locator(".sheet input").fill("1")
    page.goto(f"/board/{today}")
    expect(page.get_by_role("row", name="AEG-GAS-2 ").first).to_contain_text("Unsent draft")
