from datetime import timedelta

import pytest

from market.formats import recovery_codes
from market.models import Installation, Participant


@pytest.fixture
def participants(sandbox):
    """All the market that accounts need."""
    for code in ("ALPHA", "BETA"):
        Participant.objects.create(code=code)


@pytest.fixture
def for_real(market):
    Installation.objects.update(is_sandbox=False, clock_offset=timedelta())


@pytest.fixture
def quick_hashes(monkeypatch):
    monkeypatch.setattr(recovery_codes, "ROUNDS", 1)
