"""Many offers at once in the portal: the board, a portfolio, and a file's dry run."""

import re
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from benchmarks.drill.audit import rows
from tests.journeys.portal import NEWER, follow, nudge, press, sent, submit

pytestmark = pytest.mark.long


def test_a_dry_run_tells_what_each_offer_does_and_spares_a_colleagues(visit, demo):
    page, theirs = (
        visit("trader", "/upload"),
        visit("trader", f"/editor/{demo.day}?entity=AEG-HYDRO-1"),
    )
    with page.expect_download() as download:
        press(page, "Workbook to edit")
    page.locator("input[type=file]").set_input_files(download.value.path())
    hydro = page.get_by_role("row", name="AEG-HYDRO-1 ").first
    expect(page.get_by_text("Not submitted yet.")).to_be_visible()
    expect(hydro.locator(".badge")).to_have_text("Unchanged")
    changed = nudge(theirs, "Upward", 1)
    submit(theirs)
    expect(hydro).to_contain_text(NEWER)
    expect(hydro.get_by_role("checkbox")).not_to_be_checked()
    hydro.get_by_text("The difference from").click()
    expect(hydro.locator("del")).to_have_text(changed)
    before = sent(demo, "AEG-HYDRO-1")
    for warning in page.get_by_label("I have read the warnings").all():
        warning.check()
    page.get_by_role("button", name=re.compile(r"Submit \d+ offer")).click()
    expect(page.get_by_text(re.compile(r"0 rejected. Left out: \d"))).to_be_visible()
    assert sent(demo, "AEG-HYDRO-1") == before


def test_eight_tabs_follow_a_deadline_and_the_board_is_walked_by_keys(visit, demo):
    board = visit("trader", "/board")
    editors = [board.context.new_page() for _ in range(7)]
    for page in editors:
        page.goto(f"/editor/{demo.day}?entity=AEG-GAS-2")
    later = f"{demo.day - timedelta(days=1)}T19:07Z"
    demo.market.run("extend_deadline", demo.day, later, "--reason", "An outage")
    for page in (board, *editors):
        expect(page.locator(".gate")).to_contain_text(re.compile(r"2[12]:07 EE"))
    expect(board.get_by_text("extended this deadline")).to_be_visible()

    board.get_by_label("Find a mode").fill("hydro-")
    board.locator(".board input").first.press("End")
    name = board.locator(".board input:focus").get_attribute("aria-label").removeprefix("Select ")
    expect(board.locator(".board tbody tr").last).to_contain_text(name)
    board.keyboard.press("Enter")
    expect(board.get_by_role("heading", level=1)).to_have_text(name)
    board.go_back()
    expect(board.get_by_label("Find a mode")).to_have_value("hydro-")


def test_yesterday_for_everything_and_gas_up_3_per_cent_takes_at_most_12_clicks(visit, demo):
    def prices(entity, day):
        [(text,)] = rows(
            demo.market,
            f"SELECT proposal_json FROM market_submission WHERE entity = '{entity}' AND day = '{day}' AND kind = 'ENERGY' AND status = 'VALIDATED' ORDER BY id DESC LIMIT 1",
        )
        return [
            float(p)
            for one in re.findall(r'"prices":\[(.*?)]', text)
            for p in re.findall(r"[-\d.]+", one)
        ]

    page = visit("trader", "/board")
    page.evaluate("window.clicks = 0; addEventListener('pointerdown', () => (clicks += 1), true)")
    page.get_by_label("Select all shown").click()
    press(page, "Copy")
    expect(page.get_by_text("Copied:")).to_be_visible()
    for label, text in [("Find a mode", "gas"), ("Shift prices", "3")]:
        page.get_by_label(label).click()
        page.keyboard.type(text)
    page.get_by_label("Euro or per cent").select_option("percent")
    press(page, "Shift")
    expect(page.get_by_text("Shifted:")).to_be_visible()
    page.get_by_role("link", name=re.compile(r"Review \d+ drafts")).click()
    page.get_by_role("button", name=re.compile(r"Submit \d\d offers")).wait_for()
    for warning in page.get_by_label("I have read the warnings").all():
        warning.click()
    page.get_by_role("button", name=re.compile(r"Submit \d+ offers")).click()
    expect(page.get_by_text(re.compile(r"Submitted: \d\d validated, 0 rejected"))).to_be_visible()
    # Choosing from a list takes two, which Playwright does without a pointer.
    assert page.evaluate("clicks") + 2 <= 12
    yesterday = demo.day - timedelta(days=1)
    assert prices("AEG-HYDRO-1", demo.day) == prices("AEG-HYDRO-1", yesterday)
    assert (
        abs(max(prices("AEG-GAS-1", demo.day)) - 1.03 * max(prices("AEG-GAS-1", yesterday))) < 0.01
    )


def test_the_board_spares_what_came_after_the_tick_and_names_what_it_replaces(
    visit, demo, tmp_path
):
    day = demo.day + timedelta(days=1)
    page = visit("trader", f"/board/{day}?find=hydro-1")
    page.get_by_label("Select all shown").check()
    [(capacity,)] = rows(
        demo.market,
        "SELECT capacity_mw FROM market_characteristics c JOIN market_mode m ON m.id = c.mode_id "
        "WHERE m.entity_id = 'AEG-HYDRO-1'",
    )
    theirs = tmp_path / "theirs.csv"
    theirs.write_text(
        "entity,day,period,direction,level_mw,price\n"
        + "".join(f"AEG-HYDRO-1,{day},1-96,{side},{capacity},150\n" for side in ("up", "down"))
    )
    demo.market.run("submit_offers", theirs)
    expect(page.locator(".board")).to_contain_text("the operator")
    press(page, "Copy")
    expect(
        page.get_by_text(re.compile("Copied: 0.*since it was ticked: AEG-HYDRO-1"))
    ).to_be_visible()

    page.get_by_label("Select all shown").check()
    page.get_by_label("Shift prices").fill("10%")
    press(page, "Shift")
    expect(page.get_by_text("Shifted: 1")).to_be_visible()
    press(page, "Copy")
    expect(page.get_by_text("replaced the unsent drafts of AEG-HYDRO-1")).to_be_visible()
    press(page, "Shift")
    expect(page.get_by_text("Shifted: 1")).to_be_visible()
    press(page, "Undo")
    press(page, "Undo")
    follow(page, "Review 1 draft")
    expect(page.locator("ins")).to_have_text(["165.00", "165.00"])
    expect(page.get_by_text("This replaces what the operator submitted")).to_be_visible()
    expect(page.get_by_role("button", name="Submit 1 offer")).to_be_disabled()

    theirs.write_text(theirs.read_text().replace(",150", ",149"))
    page.goto("/upload")
    page.locator("input[type=file]").set_input_files(theirs)
    expect(page.get_by_text("This replaces what the operator submitted")).to_be_visible()
    expect(page.get_by_role("button", name="Submit 1 offer")).to_be_disabled()
