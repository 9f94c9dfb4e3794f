"""The older address of `market.services.amendments.fault_in_change`."""

from market.services.amendments import fault_in_change

__all__ = ["fault_in_change"]
