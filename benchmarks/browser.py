"""Chromium, as the portal's tests, benchmark and screenshots use it."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

ADVICE = "Install Chromium (the package chromium), or run `.venv/bin/playwright install chromium`."


class NoBrowser(Exception):
    pass


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        on_path = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
        path = os.environ.get("CHROMIUM") or next(on_path, playwright.chromium.executable_path)
        if not Path(path).exists():
            raise NoBrowser(ADVICE)
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking"]
        )
        yield browser
        browser.close()


def log_in(page: Page, url: str, name: str, password: str) -> None:
    page.goto(f"{url}/login/")
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Log in").click()
    page.locator("main[aria-busy=false]").wait_for()
