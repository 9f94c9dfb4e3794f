"""Real commands, real servers, a real PostgreSQL and a real browser."""

import shutil

import pytest

from benchmarks import browser as browsers
from benchmarks import postgres as postgresql
from benchmarks import released
from benchmarks.site import ROOT, Site
from tests.journeys.portal import demo, visit  # noqa: F401


@pytest.fixture(scope="session")
def postgres():
    if postgresql.programs() is None:
        pytest.skip("Install PostgreSQL's server programs (the package postgresql).")
    with postgresql.Postgres() as cluster:
        yield cluster


@pytest.fixture(params=["sqlite", "postgresql"])
def site(request, tmp_path):
    on_postgresql = request.param == "postgresql"
    return Site(
        tmp_path / "home",
        request.getfixturevalue("postgres").new_database() if on_postgresql else None,
    )


@pytest.fixture(scope="module")
def browser():
    try:
        with browsers.chromium() as launched:
            yield launched
    except browsers.NoBrowser as advice:
        pytest.skip(str(advice))


@pytest.fixture(scope="session")
def node_modules():
    folder = ROOT / "frontend/node_modules"
    if not folder.is_dir() or not shutil.which("node"):
        pytest.skip("Install Node.js, and run `npm install` in frontend/.")
    return folder


@pytest.fixture(scope="session", params=released.COMMITS)
def release(request):
    return released.installed(request.param)
