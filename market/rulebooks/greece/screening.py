"""A quick look that clears the usual curve. It never rejects: that is for the rules."""

from collections.abc import Iterable
from operator import le, lt

from market.rulebooks.greece.curves import Curve, Offer
from market.rulebooks.greece.terms import MAX_STEPS, Terms
from market.rulebooks.numbers import CENT


def doubtful_curves(offer: Offer, terms: Terms) -> Iterable[Curve]:
    """Every curve in which a rule on steps or on price limits could find a fault."""
    limits = [span.limits for span in terms.limit_spans if span.limits]
    if terms.sealed or not limits or len(limits) < len(terms.limit_spans):
        return offer.curves
    cheapest, dearest = max(one.minimum for one in limits), min(one.maximum for one in limits)
    lowest, precision = terms.lowest_level, terms.precision
    order = {side: -1 if terms.product.descends(side) else 1 for side in terms.capacities}

    def is_clear(curve: Curve, levels: Curve) -> bool:
        step = order.get(curve.direction)
        if not step or curve.indivisible:
            return False
        mw, prices = levels.quantities[::step], curve.prices[::step]
        return (
            0 < len(mw) == len(prices) <= MAX_STEPS
            and lowest <= mw[0]
            and cheapest <= prices[0]
            and prices[-1] <= dearest
            and terms.total_fits(mw[-1], curve.direction)
            and all(map(lt, mw, mw[1:]))
            and all(map(le, prices, prices[1:]))
            # A sum has as many decimals as the longest of its terms.
            and sum(mw, precision).same_quantum(precision)
            and sum(prices, CENT).same_quantum(CENT)
        )

    pairs = zip(offer.curves, offer.level_curves(), strict=True)
    return (curve for curve, levels in pairs if not is_clear(curve, levels))
