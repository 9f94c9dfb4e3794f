import pytest

from tests import kit
from tests.api.real_time import give
from tests.kit import DEADLINE


@pytest.fixture
def sealed(trader):
    give("GAS", max_contribution_mw={"AFRR": {"UP": "40"}})
    trader.submit(kit.offer())
    kit.set_time(DEADLINE)
