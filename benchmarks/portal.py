"""From navigation until the board and the editor can be used."""

from statistics import median

from benchmarks import workload
from benchmarks.books import populated
from benchmarks.browser import chromium, log_in
from benchmarks.report import report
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
    "board, 200 modes": (f"/board/{workload.DAY}", ".board tbody tr:nth-child(200)"),
    "editor, 1,920 steps, with verdict": (
        f"/editor/{workload.DAY}?entity={workload.unit(0)}",
        ".headline .notice.good",
    ),
}
# By the page's own clock, which starts at navigation, until the frame after the element is there.
UNTIL_SHOWN = """(selector) => new Promise((resolve, reject) => {
  setTimeout(() => reject(new Error(`Not shown within a minute: ${selector}`)), 60_000);
  const look = () => requestAnimationFrame(
    document.querySelector(selector) ? () => resolve(performance.now() / 1000) : look
  );
  look();
})"""
TYPING = """(text) => new Promise((resolve) => {
  const started = performance.now();
  document.activeElement.select();
  document.execCommand("insertText", false, text);
  requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - started)));
})"""


def views(site: Site) -> None:
    populated(site, 200, 7).run("shell", "--command", MAKE_TRADER)
    with site.serve() as server, chromium() as browser:
        page = browser.new_page()
        log_in(page, server.url, "trader", PASSWORD)
        for name, (path, selector) in VIEWS.items():
            taken = []
            for _ in range(9):
                page.goto(server.url + path, wait_until="commit")
                taken.append(page.evaluate(UNTIL_SHOWN, selector))
            report(f"Portal: {name}", f"{median(taken):.2f} s", "1 s", median(taken) < 1)
        page.locator(".sheet td").nth(1).click()
        keys = median(page.evaluate(TYPING, str(140 + n)) for n in range(19))
        report("  from a key in its grid to the next frame", f"{keys:.0f} ms", "100 ms", keys < 100)
