"""The real day again, from installations outside the checkout."""

import json
import os
import subprocess
import sys
import sysconfig

import pytest

from benchmarks.site import ROOT, Client, Site
from tests.services.test_real_day import CLOSED, DAY, published, steps_of

pytestmark = pytest.mark.long


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", "--quiet", *map(str, arguments)], check=True)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_real_day_replays(source, real_day, tmp_path):
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        pip("wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", tmp_path, ROOT)
        [package] = tmp_path.glob("*.whl")
    pip("install", "--no-deps", "--no-build-isolation", "--target", tmp_path / "installed", package)
    # With -S the checkout's own installation is out of sight; its dependencies stay on the path.
    path = os.pathsep.join([str(tmp_path / "installed"), sysconfig.get_path("purelib")])
    site = Site(
        tmp_path / "home",
        None,
        {"PYTHONPATH": path},
        [sys.executable, "-S", str(tmp_path / "installed/bin/offerbook")],
    )
    site.run("init", "--sandbox")
    site.run("set_clock", "2022-04-28T12:00:00+03:00")
    site.run("load_market", real_day / "market.json")
    assert site.run("submit_offers", real_day / "offers.csv").endswith("72 validated, 0 rejected.")
    site.run("set_clock", CLOSED)
    site.run("close_gates")
    site.run("export_offers", DAY, "--layout", "ipto", "--output", "ipto.xlsx")
    assert steps_of(tmp_path / "ipto.xlsx") == published(real_day)
    with site.serve("--workers", 1) as server, Client(server.port) as client:
        assert [
            client.request("GET", page)[0] for page in ("/login/", "/static/portal/main.js")
        ] == [200, 200]


def test_check_offers_needs_no_home_and_no_database(real_day, tmp_path):
    site = Site(tmp_path / "home", "postgresql://nowhere.invalid/none")
    checked = site.run(
        "check_offers", real_day / "offers.csv", "--market", real_day / "market.json", "--json"
    )
    assert [offer["status"] for offer in json.loads(checked)["offers"]] == ["VALIDATED"] * 72
    assert not site.home.exists()
