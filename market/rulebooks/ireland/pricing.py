"""The imbalance price of one pricing period. As in SEMO's reports, a tag of 1 means kept."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from operator import attrgetter

from msgspec import Struct

from market.rulebooks.ireland.calendar import PRICING_PERIODS_PER_SETTLEMENT, Parameters
from market.rulebooks.ireland.dispatch import Flag
from market.rulebooks.numbers import CENT, ZERO, Limits, rounded

_ALL = Decimal(1)


class Action(Struct, kw_only=True, gc=False, omit_defaults=True):
    """An accepted offer (positive MWh) or bid (negative). Pricing fills in the last four."""

    unit: str
    instruction: str = ""
    quantity: Decimal
    price: Decimal
    so_flagged: bool = False
    non_marginal: bool = False
    rank: int = 0
    replaced_price: Decimal = ZERO
    niv_tag: Decimal = ZERO
    par_tag: Decimal = ZERO

    @property
    def flagged(self) -> bool:
        return self.so_flagged or self.non_marginal


class RankedSet(Struct, kw_only=True):
    actions: list[Action]
    niv: Decimal
    marginal_price: Decimal | None
    price: Decimal | None
    non_energy_units: list[str]


def flag_actions(actions: Sequence[Action], flags: Sequence[Flag], priority_dispatch: bool) -> None:
    """One unit's, in one pricing period. A bid that we price at 0 may be reported at any price."""
    for flag in flags:
        for action in actions if flag.so_flagged else ():
            action.so_flagged = True
        if not flag.non_marginal:
            continue
        meant = [
            action
            for action in actions
            if flag.price in (None, action.price)
            or (priority_dispatch and action.quantity < 0 and (flag.quantity or 0) < 0)
        ]
        gaps = [0 if flag.quantity is None else abs(a.quantity - flag.quantity) for a in meant]
        for action, gap in zip(meant, gaps, strict=True):
            action.non_marginal |= gap == min(gaps)


def price_period(
    actions: Sequence[Action], parameters: Parameters, limits: Limits, backup: Decimal | None
) -> RankedSet:
    bids, offers = _by_price(actions, parameters.de_minimis_mwh)
    ranked = bids + offers
    for rank, action in enumerate(ranked, 1):
        action.rank, action.replaced_price = rank, action.price
        action.niv_tag = action.par_tag = ZERO
    niv = sum((action.quantity for action in ranked), ZERO)
    marginal, price = None, backup and rounded(backup, CENT)
    if niv:
        # "Dearest" is the highest offer when the system is short, and the lowest bid when long.
        cheapest_first, cheaper = (offers, min) if niv > 0 else (bids[::-1], max)
        marginal = _marginal_price(ranked, cheapest_first, limits)
        for action in ranked:
            action.replaced_price = cheaper(action.price, marginal)
        kept = _tag_to_niv(cheapest_first, abs(niv))
        price = _price_of_dearest(kept, parameters.par_mwh)
    non_energy = {action.unit for action in actions if action.so_flagged}
    non_energy |= {action.unit for action in ranked if action.niv_tag < _ALL}
    return RankedSet(
        actions=ranked,
        niv=niv,
        marginal_price=marginal,
        price=price,
        non_energy_units=sorted(non_energy),
    )


def settlement_price(prices: Sequence[Decimal | None], unit: Decimal = CENT) -> Decimal | None:
    """The mean of a settlement period's six prices, if each is known."""
    known = [price for price in prices if price is not None]
    return rounded(sum(known, ZERO) / len(known), unit) if len(known) == len(prices) else None


def settlement_prices(
    prices: Sequence[Decimal | None], unit: Decimal = CENT
) -> list[Decimal | None]:
    size = PRICING_PERIODS_PER_SETTLEMENT
    return [settlement_price(prices[i : i + size], unit) for i in range(0, len(prices), size)]


def _by_price(actions: Iterable[Action], de_minimis: Decimal) -> tuple[list[Action], list[Action]]:
    """Bids and offers, each by rising price. Equal prices keep the order given."""
    large = [action for action in actions if abs(action.quantity) >= de_minimis]
    large.sort(key=attrgetter("price"))
    return [a for a in large if a.quantity < ZERO], [a for a in large if a.quantity > ZERO]


def _marginal_price(ranked: Sequence[Action], needed: Sequence[Action], limits: Limits) -> Decimal:
    """`needed` has the actions on the side of the NIV."""
    dearest, limit = (max, limits.maximum) if needed[0].quantity > ZERO else (min, limits.minimum)
    if all(action.flagged for action in needed):
        return limit
    return dearest(action.price for action in ranked if not action.flagged)


def _tag_to_niv(cheapest_first: list[Action], volume: Decimal) -> list[tuple[Action, Decimal]]:
    """Fill the volume with unflagged actions, then flagged ones, each from the cheapest."""
    kept = {}
    for action in sorted(cheapest_first, key=attrgetter("flagged")):
        whole = abs(action.quantity)
        taken = kept[action.rank] = min(whole, volume)
        action.niv_tag = _share(taken, whole)
        if not (volume := volume - taken):
            break
    return [(action, kept[action.rank]) for action in cheapest_first if action.rank in kept]


def _price_of_dearest(kept: list[tuple[Action, Decimal]], par: Decimal) -> Decimal:
    volume = value = ZERO
    for action, available in reversed(kept):
        taken = min(available, par - volume)
        action.par_tag = _share(taken, available)
        volume += taken
        value += taken * action.replaced_price
        if volume == par:
            break
    return rounded(value / volume, CENT)


def _share(part: Decimal, whole: Decimal) -> Decimal:
    """Nearly all of a day's many tags are one of two values, which need not be made anew."""
    return _ALL if part == whole else part / whole if part else ZERO
