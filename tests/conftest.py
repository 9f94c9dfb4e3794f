import json
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from market.models import Installation
from market.web import rate
from tests import kit

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

if "MUTANT_TABLES" in os.environ:
    from tests.mutation.hurrying import (  # noqa: F401
        collect_ignore,
        django_db_setup,
        pytest_collection_finish,
    )

SHARED = Path(__file__).parents[2] / "shared"


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """The journeys are long and mostly wait, so they start first."""
    items.sort(key=lambda item: item.path.parent.name != "journeys")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = (
            "failed",
            f"Nothing may be skipped in CI: {report.longrepr}",
        )
    return report


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").is_dir():
        pytest.skip("The published market data is not in ../shared/data.")
    return SHARED


@pytest.fixture(scope="session")
def real_day(shared):
    return shared / "data" / "ipto-2022-04-29"


@pytest.fixture
def sandbox(db, monkeypatch):
    monkeypatch.setattr(rate, "requests", rate.Rate(rate.REQUESTS_PER_MINUTE))
    Installation.objects.create(is_sandbox=True)
    kit.set_time(kit.OPEN)


@pytest.fixture
def market(sandbox):
    kit.load(kit.MARKET)


@pytest.fixture
def trader(market):
    return kit.Api.of("trader", ALPHA="TRADER")


@pytest.fixture
def viewer(market):
    return kit.Api.of("viewer", ALPHA="VIEWER")


@pytest.fixture
def rival(market):
    return kit.Api.of("rival", BETA="TRADER")


@pytest.fixture
def operator(market):
    return kit.Api.of("operator", operator=True)


@pytest.fixture
def real_market(sandbox, real_day):
    kit.set_time("2022-04-28T12:00:00+03:00")
    kit.load(json.loads((real_day / "market.json").read_text()))
