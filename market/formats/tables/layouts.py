"""The tables that we export: the offer table, IPTO's publications, a workbook to edit, a feed."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest

from market.formats.files import ExportedOffer
from market.formats.tables.offer_columns import NO_SUBMISSION
from market.formats.tables.writing import Cell, write_table
from market.rulebooks.greece.calendar import CENTRAL_EUROPE
from market.rulebooks.greece.curves import Curve, Product, in_day_order, to_cumulative
from market.rulebooks.greece.feeds import FedCurve, Selection
from market.rulebooks.greece.terms import MAX_STEPS
from market.rulebooks.numbers import CENT, ZERO, trimmed
from market.rulebooks.periods import MarketDay

Offers = Iterable[ExportedOffer]
_PUBLISHED = ["QUANTITY_MW", "PRICE", "MINQUANTITY"]
_STEP = ["step", "level_mw", "price_eur", "indivisible_mw"]


def offer_table(name: str, day: MarketDay, offers: Offers) -> bytes:
    header = ["entity", "mode", "day", "period", "direction", *_STEP, "product", "origin"]
    rows = (
        [o.entity, o.mode, day.day, period, curve.direction, *step, o.product, curve.origin]
        for o in offers
        for period, curve in in_day_order(o.curves)
        for step in _steps(curve)
    )
    return write_table(name, header, rows)


def ipto_table(name: str, day: MarketDay, offers: Offers) -> bytes:
    energy = (offer for offer in offers if offer.product is Product.ENERGY)
    rows = ([start, side, *figures] for start, side, _, *figures in _published(day, energy))
    return write_table(name, ["ID_PERIOD", "DIR", *_PUBLISHED], rows)


def ipto_capacity_table(name: str, day: MarketDay, offers: Offers) -> bytes:
    rows = _published(day, (offer for offer in offers if offer.product is not Product.ENERGY))
    return write_table(name, ["ID_PERIOD", "DIR", "SERVICETYPE", *_PUBLISHED], rows)


def _published(day: MarketDay, offers: Offers) -> Iterator[list[Cell]]:
    """Sorted by price within a period, so that not even the order tells whose step it is."""
    steps = []
    for offer in offers:
        service = offer.product.label.split()[0]
        for period, curve in in_day_order(offer.curves):
            descending, side = offer.product.descends(curve.direction), curve.direction.title()
            quantities = to_cumulative(curve.quantities) if descending else curve.quantities
            for quantity, (_, _, price, part) in zip(quantities, _steps(curve), strict=True):
                steps.append((period, side, service, price, trimmed(quantity), part or ZERO))
    starts = {
        p: day.period_start(p).astimezone(CENTRAL_EUROPE).replace(tzinfo=None) for p in day.periods
    }
    for period, side, service, price, quantity, part in sorted(steps):
        yield [starts[period], side, service, quantity, price, part]


def workbook_to_edit(name: str, day: MarketDay, offers: Sequence[ExportedOffer]) -> bytes:
    """The wide form: a row for each range of periods and direction."""
    parts = any(curve.indivisible for offer in offers for curve in offer.curves)
    titles = ["level_mw", "price_eur", "indivisible_mw"][: 2 + parts]
    header = ["entity", "mode", "day", "product", "period", "direction"]
    header += (f"{title}_{step}" for step in range(1, MAX_STEPS + 1) for title in titles)
    header.append("based_on_submission")
    rows: Iterator[list[Cell]] = (
        [
            *(o.entity, o.mode, day.day, o.product, _range(curve), curve.direction),
            *(cell for step in _steps(curve) for cell in step[1 : 1 + len(titles)]),
            *[None] * len(titles) * (MAX_STEPS - len(curve.prices)),
            o.based_on or NO_SUBMISSION,
        ]
        for o in offers
        for curve in o.curves
    )
    return write_table(name, header, rows)


def feed_table(name: str, selection: Selection, digest: str, offers: Offers) -> bytes:
    header = ["participant", "entity", "mode", "product", "period", "starts_at", "minutes"]
    rows = (
        [
            *(o.participant, o.entity, o.mode, o.product),
            *(curve.period, curve.starts_at.isoformat(), selection.minutes),
            *(curve.direction, *step, curve.origin, digest),
            curve.available_mw and trimmed(curve.available_mw),
        ]
        for o in offers
        for curve in selection.of(o.curves, o.available_mw)
        for step in _steps(curve)
    )
    return write_table(
        name, [*header, "direction", *_STEP, "origin", "book_digest", "available_mw"], rows
    )


def _steps(curve: Curve | FedCurve) -> Iterator[tuple[int, Decimal, Decimal, Decimal | None]]:
    # Two decimals on every price tell any reader which mark is the decimal one.
    for step, (level, price, part) in enumerate(
        zip_longest(curve.quantities, curve.prices, curve.indivisible), 1
    ):
        yield step, trimmed(level), price.quantize(CENT), trimmed(part) if part else None


def _range(curve: Curve) -> str:
    return "-".join(map(str, dict.fromkeys([curve.from_period, curve.to_period])))
