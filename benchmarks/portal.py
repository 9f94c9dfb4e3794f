"""From navigation until the board and the editor can be used."""

from functools import partial
from statistics import median

from playwright.sync_api import Page

from benchmarks import workload
from benchmarks.books import populated
from benchmarks.browser import chromium, log_in
from benchmarks.report import report, timed
from benchmarks.site import Site

PASSWORD = "only for the benchmark"
MAKE_TRADER = f"""
from market.models import Membership, User
user = User(username="trader")
user.set_password("{PASSWORD}")
user.save()
Membership.objects.create(user=user, participant_id="P0", role="TRADER")
"""
VIEWS = {
    "the board, 200 modes": (f"/board/{workload.DAY}", ".board tbody tr >> nth=199"),
    "the editor, 1,920 steps, with its verdict": (
        f"/editor/{workload.DAY}?entity={workload.unit(0)}",
        "text=Would be validated",
    ),
}


def _open(page: Page, address: str, ready: str) -> None:
    page.goto(address, wait_until="commit")
    page.locator(ready).wait_for()


def views(site: Site) -> None:
    populated(site, 200, 7).run("shell", "--command", MAKE_TRADER)
    with site.serve() as server, chromium() as browser:
        page = browser.new_page()
        log_in(page, server.url, "trader", PASSWORD)
        for name, (path, ready) in VIEWS.items():
            taken = []
            for _ in range(9):
                page.goto("about:blank")
                taken.append(timed(partial(_open, page, server.url + path, ready)))
            report(f"Portal: {name}", f"{median(taken):.2f} s", "1 s", median(taken) < 1)
