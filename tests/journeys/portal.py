"""The demo in Chromium. Each file of tests that uses it gets a demo of its own."""

import json
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from benchmarks.browser import log_in
from benchmarks.drill.audit import rows
from benchmarks.site import Site
from market.demo import PASSWORD

HOSTILE = "<img src=x onerror=alert(1)>"
NEWER = "submitted a newer offer"
expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def demo(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    with Site(folder / "home").serve(command="demo") as server:
        server.market = Site(folder / "home" / f"demo-{server.port}")
        [(last,)] = rows(server.market, "SELECT MAX(day) FROM market_book")
        server.day = date.fromisoformat(last) + timedelta(days=1)
        held = [{"valid_from": "2020-01-01", "capacity_mw": "50"}]
        hostile = {
            "code": HOSTILE,
            "name": HOSTILE,
            "participant": "AEGEAN",
            "kind": "GENERATING_UNIT",
            "characteristics": held,
        }
        (folder / "hostile.json").write_text(json.dumps({"entities": [hostile]}))
        server.market.run("load_market", folder / "hostile.json")
        yield server


@pytest.fixture
def visit(browser, demo):
    """Any error in the console, and any alert, fails the test."""
    pages, errors = [], []

    def logged_in(name, path=None, **options):
        page = browser.new_context(base_url=demo.url, **options).new_page()
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("dialog", lambda dialog: (errors.append(dialog.message), dialog.dismiss()))
        page.errors = errors
        pages.append(page)
        log_in(page, demo.url, name, PASSWORD)
        if path:
            page.goto(path)
        return page

    yield logged_in
    for page in pages:
        page.context.close()
    assert not errors, errors


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def cell(page, step, column="Price (€)", side="Upward"):
    return page.get_by_label(f"{side}, step {step}, {column}", exact=True)


def paste(field, text):
    field.evaluate(
        """(input, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
        }""",
        text,
    )


def sent(demo, entity):
    return len(
        rows(
            demo.market,
            f"SELECT 1 FROM market_submission WHERE entity = '{entity}' AND day = '{demo.day}'",
        )
    )


def submit(page):
    press(page, "Review and submit")
    press(page, "Submit offer")
    expect(page.get_by_text("This is the offer that counts.")).to_be_visible()


def nudge(page, side, by):
    """The last step's price, which then holds the order."""
    price = cell(page, 4, side=side)
    price.fill(changed := f"{float(price.input_value()) + by:.2f}")
    return changed
