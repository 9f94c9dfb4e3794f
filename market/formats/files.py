"""What the readers return and need to know, and what the writers are given and make."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from market.rulebooks.greece.curves import Curve, Product
from market.rulebooks.grounds import Ground
from market.rulebooks.periods import MarketDay
from market.rulebooks.proposals import BasedOn, Proposal


@dataclass(frozen=True, kw_only=True)
class Directory:
    """The little of the registry that reading a file needs."""

    dispatch_day: Callable[[date], MarketDay]
    trading_day: Callable[[date], MarketDay]
    entities_by_eic: Mapping[str, str] = field(default_factory=dict)
    # Of Irish units, by the `code_key` of each.
    currencies: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class ReadOffer:
    proposal: Proposal
    # Where in the file a ground's cause lies.
    locate: Callable[[Ground], str | None]
    # The identifiers of its time series, in an ENTSO-E document.
    series: Sequence[str] = ()
    based_on: BasedOn | None = None


@dataclass(frozen=True, kw_only=True)
class ExportedOffer:
    participant: str
    participant_eic: str | None = None
    entity: str
    entity_eic: str | None = None
    mode: str
    product: Product
    curves: Sequence[Curve]
    # In a feed, for each of the day's periods that it holds.
    available_mw: Mapping[int, Decimal] = field(default_factory=dict)
    # In a workbook to edit, the id of the submission that counts.
    based_on: str | None = None


@dataclass(frozen=True)
class File:
    name: str
    content: bytes
    # Of an export: what it leaves out.
    notes: tuple[str, ...] = ()
