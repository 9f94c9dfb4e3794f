"""What the system operator reports: instructions, physical notifications, flags and prices."""

import re
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from msgspec import Struct

from market.rulebooks.ireland.calendar import (
    PRICING_PERIOD,
    end_of_settlement_period,
    start_of,
    trading_day_of,
)
from market.rulebooks.numbers import THOUSANDTH, plain
from market.rulebooks.periods import ONE_DAY

# "Go to this output level", which is what an instruction says unless it has another code.
MODELLED_CODE = "MWOF"
SYNCHRONISE, DESYNCHRONISE = "SYNC", "DESY"
# For a local constraint and for curtailment: the code that sets the cap, and the one that lifts it.
WIND_CAPS = {"WIND LOCL": "WIND LCLO", "WIND CURL": "WIND CRLO"}
WIND_CODES = (*WIND_CAPS, *WIND_CAPS.values())
# Other codes are kept and listed, but open no acceptance.
MODELLED_PATTERN = (
    f"^(({MODELLED_CODE}|{SYNCHRONISE}|{DESYNCHRONISE})( .*)?|{'|'.join(WIND_CODES)})$"
)


@lru_cache(maxsize=256)
def meaning_of(code: str) -> str | None:
    """One of the modelled codes, whatever its case, and without a combination that adds nothing."""
    match = re.match(MODELLED_PATTERN, code, re.IGNORECASE)
    return match and (match[2] or match[1]).upper()


def checked_figure(value: Decimal) -> Decimal:
    """Levels, rates and prices as SEMO publishes them, and as they are stored."""
    if abs(value) >= 1_000_000 or value % THOUSANDTH:
        raise ValueError(f"{plain(value)} must be under a million, with at most 3 decimals")
    return value


class Instruction(Struct, frozen=True, kw_only=True):
    """Ramp rates are MW a minute; with none, or 0, the unit's own apply."""

    id: str = ""
    unit: str
    code: str = MODELLED_CODE
    issued_at: datetime
    effective_at: datetime
    ends_at: datetime | None = None
    target_mw: Decimal
    ramp_up: Decimal | None = None
    ramp_down: Decimal | None = None

    @property
    def holds_until(self) -> datetime:
        """Its given end, or that of its first period. It stands longer; see `chains`."""
        return self.ends_at or end_of_settlement_period(self.effective_at)

    def fault(self) -> str | None:
        if self.ends_at and self.ends_at <= self.effective_at:
            return "An instruction ends after it takes effect."
        if min(self.ramp_up or 0, self.ramp_down or 0) < 0:
            return "A ramp rate cannot be negative."
        return None


class PhysicalNotification(Struct, frozen=True, kw_only=True):
    unit: str
    starts_at: datetime
    ends_at: datetime
    start_mw: Decimal
    end_mw: Decimal

    def fault(self) -> str | None:
        if self.starts_at < self.ends_at <= self.starts_at + 2 * ONE_DAY:
            return None
        return "A physical notification ends after it starts, and within two days."


class Flag(Struct, frozen=True, kw_only=True):
    """For a unit's actions in one pricing period. An SO flag is the whole unit's.

    A non-marginal one is for its action at `price` that is nearest to `quantity`. With no quantity
    it is for all at that price, and with no price for all.
    """

    unit: str
    starts_at: datetime
    price: Decimal | None = None
    so_flagged: bool = False
    non_marginal: bool = False
    quantity: Decimal | None = None

    def fault(self) -> str | None:
        into_day = self.starts_at - start_of(trading_day_of(self.starts_at))
        return (
            "A pricing period starts on a multiple of 5 minutes."
            if into_day % PRICING_PERIOD
            else None
        )


class PublishedPrice(Struct, frozen=True, kw_only=True):
    """SEMO's own result for a pricing or a settlement period."""

    starts_at: datetime
    minutes: int
    niv: Decimal | None
    price: Decimal
    backup_price: Decimal | None = None


class DispatchData(Struct, kw_only=True):
    instructions: list[Instruction] = []
    notifications: list[PhysicalNotification] = []
    flags: list[Flag] = []
    published_prices: list[PublishedPrice] = []
