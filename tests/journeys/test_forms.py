"""The pages around the editor: uploads, tokens, the API page, applications and the admin."""

from datetime import timedelta
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from tests.journeys.portal import HOSTILE, follow, press, sent

pytestmark = pytest.mark.long


def upload(page, text):
    page.goto("/upload")
    page.locator("input[type=file]").set_input_files(
        {"name": f"{HOSTILE}.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )


def test_a_files_notes_must_be_read_and_stay_with_its_submission(visit, demo):
    page = visit("trader")
    upload(
        page,
        f"entity;day;period;direction;level kW;price;{HOSTILE}\nAEG-WIND;{demo.day};1;up;5000;85;3",
    )
    note = page.get_by_text(f"Column G ({HOSTILE}): this heading is not known")
    expect(note).to_be_visible()
    expect(page.get_by_role("button", name="Submit 1 offer")).to_be_disabled()
    page.get_by_label("I have read the warnings").check()
    press(page, "Submit 1 offer")
    expect(page.get_by_text("Submitted: 1 validated")).to_be_visible()
    expect(note).to_be_visible()
    follow(page, "AEG-WIND")
    expect(page.get_by_role("heading", level=1)).to_have_text("AEG-WIND")
    page.get_by_text("How the file was read").click()
    expect(note).to_be_visible()
    expect(page.get_by_text("kW was converted")).to_be_visible()


def test_a_file_is_shown_before_it_is_submitted_and_hostile_text_stays_text(visit, demo):
    page = visit("trader")
    table = f"entity;day;period;direction;level;price\n{HOSTILE};{demo.day};all;up;50;"
    upload(page, table + HOSTILE)
    expect(page.get_by_role("alert")).to_contain_text(
        f"row 2, column F (price): '{HOSTILE}' is not a number"
    )
    upload(page, table + "85,5")
    expect(page.get_by_text("0 unchanged, and 1 to be rejected")).to_be_visible()
    page.get_by_role("checkbox", name=HOSTILE).check()
    assert sent(demo, HOSTILE) == 0
    press(page, "Submit 1 offer")
    follow(page, HOSTILE)
    expect(page.get_by_role("heading", level=1)).to_have_text(HOSTILE)
    admin = [
        "",
        "market/entity/",
        "market/mode/",
        "market/submission/",
        "market/registryedit/?q=img",
    ]
    portal = [
        "/board",
        "/rejections",
        "/notifications",
        "/registry",
        f"/history/{demo.day}?entity={quote(HOSTILE)}",
    ]
    for viewer, paths in [
        (page, portal),
        (visit("operator"), [f"/admin/{path}" for path in admin]),
    ]:
        for path in paths:
            viewer.goto(path)
            expect(viewer.locator("main")).to_contain_text(HOSTILE)
            assert viewer.locator("img[src=x]").count() == 0


def test_tokens_are_made_and_revoked(visit):
    page = visit("trader", "/account")
    page.get_by_label("Token name").fill("Our program")
    press(page, "Create token")
    expect(page.locator("code")).to_contain_text("ob_")
    press(page, "Revoke")
    expect(page.get_by_text("Revoked")).to_be_visible()


def test_every_example_on_the_api_page_runs(visit):
    page = visit("operator", "/api")
    page.get_by_role("button", name="Run").wait_for()
    for name in page.get_by_label("Example").locator("option").all_inner_texts():
        page.get_by_label("Example").select_option(name)
        with page.expect_response(
            lambda response: "isOperator" not in response.request.post_data
        ) as answer:
            press(page, "Run")
        assert "errors" not in answer.value.json(), name


def test_an_application_is_sent_and_approved(visit):
    page = visit("trader", "/approvals")
    page.get_by_label("Why it needs").fill("Furnaces")
    page.locator("input[type=file]").set_input_files(
        {"name": "a.pdf", "mimeType": "text/html", "buffer": b"plan"}
    )
    press(page, "Send the application")
    expect(page.get_by_text("Furnaces", exact=True)).to_be_visible()
    operator = visit("operator", "/approvals")
    press(operator, "Approve")
    expect(operator.locator(".card", has_text="AEG-LOAD").locator(".approved")).to_be_visible()


def test_the_operator_enters_limits_with_too_little_notice(visit, demo):
    page = visit("operator", "/admin/market/pricelimit/add/")
    for name, value in {
        "issued_on": demo.day,
        "in_force_from_0": demo.day + timedelta(days=30),
        "in_force_from_1": "01:00",
        "minimum": 0,
        "maximum": 500,
    }.items():
        page.locator(f"[name={name}]").fill(str(value))
    press(page, "Save")
    expect(page.get_by_text("two months' notice")).to_be_visible()
