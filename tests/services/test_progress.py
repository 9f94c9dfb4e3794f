import io
import re
import sys

import pytest

from market.progress import batched, counted, watched_by
from tests import kit
from tests.api.test_submitting import TABLE


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_only_the_outer_count_is_shown_and_the_next_follows_it():
    told = []
    with watched_by(lambda *count: told.append(count)):
        for _ in counted("days", "ab"):
            assert list(counted("offers", "xyz")) == ["x", "y", "z"]
        assert list(batched(counted("rows", (n for n in range(3)), 3), 2)) == [[0, 1], [2]]
    list(counted("unwatched", "ab"))
    assert told == [*(("days", n, 2) for n in range(3)), *(("rows", n, 3) for n in range(4))]


@pytest.mark.parametrize(
    ("command", "count"),
    [
        (
            "submit_offers offers.csv",
            r"Reading rows.* 0 of 4.*Judging offers.* 0 of 2.*Signing offers.* 2 of 2",
        ),
        ("close_gates", rf"Sealing the entities of {kit.DAY}.* 6 of 6"),
        (f"export_offers {kit.DAY} --output out.xlsx", r"Writing offers.* (\d) of \1"),
        (f"export_offers {kit.DAY} --output out.xml", r"Writing offers.* (\d) of \1"),
        (f"export_feed {kit.DAY} ISP1 --output out.csv", r"Writing offers.* (\d) of \1"),
        ("verify", r"Checking submissions.* 0 of 1.*Checking the ledger.* 1 of 1"),
    ],
)
def test_a_terminal_sees_how_far_a_command_has_come(trader, tmp_path, monkeypatch, command, count):
    trader.submit(kit.offer())
    kit.set_time(kit.DEADLINE)
    (tmp_path / "offers.csv").write_text(TABLE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    kit.run(*command.split())
    assert re.search(count, terminal.getvalue(), re.DOTALL)
