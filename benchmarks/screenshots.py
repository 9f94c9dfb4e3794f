"""`make screenshots`: the README's two pictures, taken from the demo."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.browser import chromium, log_in
from benchmarks.site import ROOT, Site

with (
    TemporaryDirectory() as folder,
    Site(Path(folder) / "home").serve(command="demo") as demo,
    chromium() as browser,
):
    page = browser.new_page(viewport={"width": 1280, "height": 860})
    log_in(page, demo.url, "trader", "sandbox-demo")
    page.screenshot(path=ROOT / "docs/board.png")
    page.get_by_role("link", name="Why").click()
    page.get_by_role("link", name="Open in the editor").click()
    page.get_by_role("button", name="Whole day").click()
    page.get_by_text("Would be rejected").wait_for()
    page.screenshot(path=ROOT / "docs/editor.png")
