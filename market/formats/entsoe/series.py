"""One Bid_TimeSeries to the parts that it offers, period by period."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from stdnum.eu import eic

from market.formats.entsoe import codes
from market.formats.entsoe.codes import Reason
from market.formats.faults import quoted
from market.formats.files import Directory
from market.formats.xml_documents import Element, child_texts, children, xs_decimal, xs_duration
from market.rulebooks.codes import MAX_CODE_LENGTH
from market.rulebooks.greece.calendar import dispatch_day_of
from market.rulebooks.greece.curves import Product
from market.rulebooks.grounds import Direction
from market.rulebooks.numbers import ZERO
from market.rulebooks.periods import parse_instant

LONGEST_INTERVAL = timedelta(days=32)
Interval = tuple[datetime, datetime]


class Objected(Exception):
    def __init__(self, reason: Reason, element: Element, text: str) -> None:
        super().__init__(f"line {element.sourceline}: {text}")
        self.reason = reason


@dataclass(frozen=True, kw_only=True)
class Series:
    id: str
    # Series of one group are the steps of one curve.
    group: str
    entity: str
    mode: str
    direction: Direction


class Part(NamedTuple):
    series: Series
    product: Product
    day: date
    period: int
    minutes: int
    width: Decimal
    price: Decimal
    indivisible: Decimal


def checked_code(element: Element, reason: Reason) -> str:
    """The text of an identifier. An EIC code must have the right check character."""
    code = (element.text or "").strip()
    if element.get("codingScheme") == codes.EIC and not eic.is_valid(code):
        raise Objected(
            reason, element, f"{quoted(code)} is no EIC code with a right check character."
        )
    if not 0 < len(code) <= MAX_CODE_LENGTH:
        raise Objected(reason, element, f"A code has 1 to {MAX_CODE_LENGTH} characters.")
    return code


def interval_in(parent: Element, name: str) -> Interval | None:
    for element in children(parent, name):
        edges = child_texts(element)
        try:
            return parse_instant(edges.get("start", "")), parse_instant(edges.get("end", ""))
        except ValueError as error:
            raise Objected(Reason.INTERVAL, element, f"{name}: {error}.") from None
    return None


def read_series(
    element: Element, process: str, directory: Directory, within: Interval | None = None
) -> Iterator[Part]:
    """`within` is the document's own interval."""
    fields = child_texts(element)
    _check_codes(element, fields)
    validity = interval_in(element, "validity_Period.timeInterval")
    auction = fields.get("auction.mRID", "")
    series = Series(
        id=fields.get("mRID", ""),
        group=fields.get("multipartBidIdentification") or f"only {fields.get('mRID')}",
        entity=_entity(element, directory),
        mode=auction[len(codes.MODE_PREFIX) :][:MAX_CODE_LENGTH]
        if auction.startswith(codes.MODE_PREFIX)
        else "",
        direction=codes.DIRECTIONS[fields["flowDirection.direction"]],
    )
    periods = list(children(element, "Period"))
    if not periods:
        raise Objected(Reason.MISSING, element, "The series has no Period.")
    for period in periods:
        start, resolution, count = _interval(period)
        if within and not within[0] <= start <= within[1] - count * resolution:
            cause = f"The series is outside the document's interval, {_in_words(within)}."
            raise Objected(Reason.INTERVAL, period, cause)
        points = _points(period, count)
        ends = [*list(points)[1:], count + 1]
        for (position, point), end in zip(points.items(), ends, strict=False):
            product, *step = _step(point, fields, process)
            # Under A03 a point holds until the next; under A01 an omitted one offers nothing.
            positions = end - position if fields.get("curveType") == "A03" else 1
            begins = start + (position - 1) * resolution
            if validity and not validity[0] <= begins <= validity[1] - positions * resolution:
                cause = (
                    f"The point is not within the series' validity_Period, {_in_words(validity)}. "
                    "An offer holds for whole periods: send just those that you mean."
                )
                raise Objected(Reason.INTERVAL, point, cause)
            for day, number in _periods(point, begins, resolution, positions, directory):
                yield Part(series, product, day, number, resolution // timedelta(minutes=1), *step)


def _in_words(interval: Interval) -> str:
    return " to ".join(f"{edge:%Y-%m-%dT%H:%MZ}" for edge in interval)


def _check_codes(element: Element, fields: dict[str, str]) -> None:
    status = next(children(element, "status"), None)
    fields["status"] = "A06" if status is None else child_texts(status).get("value", "")
    for name, allowed, default, reason in [
        ("businessType", list(codes.BUSINESS_TYPES), "", Reason.BUSINESS_TYPE),
        ("flowDirection.direction", list(codes.DIRECTIONS), "", Reason.LOCAL_RULES),
        ("currency_Unit.name", ["EUR"], "EUR", Reason.CURRENCY),
        ("quantity_Measure_Unit.name", ["MAW"], "MAW", Reason.QUANTITY),
        ("quantity_Measurement_Unit.name", ["MAW"], "MAW", Reason.QUANTITY),
        ("energyPrice_Measure_Unit.name", ["MWH"], "MWH", Reason.LOCAL_RULES),
        ("energyPrice_Measurement_Unit.name", ["MWH"], "MWH", Reason.LOCAL_RULES),
        ("price_Measure_Unit.name", ["MAW", "MWH"], "MAW", Reason.LOCAL_RULES),
        ("price_Measurement_Unit.name", ["MAW", "MWH"], "MAW", Reason.LOCAL_RULES),
        ("status", ["A06"], "", Reason.LOCAL_RULES),
        ("curveType", ["A01", "A03"], "A01", Reason.LOCAL_RULES),
        ("divisible", ["A01", "A02"], "A01", Reason.LOCAL_RULES),
        (
            "standard_MarketProduct.marketProductType",
            [f"A0{n}" for n in range(1, 8)],
            "A01",
            Reason.LOCAL_RULES,
        ),
    ]:
        if (value := fields.get(name, default)) not in allowed:
            text = (
                f"{name} {quoted(value)} does not exist in this market; use {', '.join(allowed)}."
            )
            raise Objected(reason, element, text)


def _entity(element: Element, directory: Directory) -> str:
    found = [*children(element, "registeredResource.mRID")]
    found += (m for r in children(element, "RegisteredResource") for m in children(r, "mRID"))
    if len({(one.text or "").strip() for one in found}) != 1:
        raise Objected(Reason.RESOURCE, element, "The series must name one registered resource.")
    code = checked_code(found[0], Reason.RESOURCE)
    return directory.entities_by_eic.get(code, code)


def _interval(period: Element) -> tuple[datetime, timedelta, int]:
    interval = interval_in(period, "timeInterval")
    if interval is None:
        raise Objected(Reason.INTERVAL, period, "The Period has no timeInterval.")
    start, end = interval
    text = child_texts(period).get("resolution", "")
    resolution = xs_duration(text)
    if not resolution:
        raise Objected(Reason.RESOLUTION, period, f"{quoted(text)} is no resolution like PT15M.")
    if not timedelta() < end - start <= LONGEST_INTERVAL or (end - start) % resolution:
        cause = f"The interval must be a whole number of {text[:40]}, and at most a month."
        raise Objected(Reason.INTERVAL, period, cause)
    return start, resolution, (end - start) // resolution


def _points(period: Element, count: int) -> dict[int, Element]:
    points: dict[int, Element] = {}
    for point in children(period, "Point"):
        text = (point.findtext("{*}position") or "").strip()
        position = int(match[1]) if (match := re.fullmatch(r"\+?0*([0-9]{1,6})", text)) else 0
        if not 1 <= position <= count or position in points:
            cause = f"The position {quoted(text)} is repeated, or not within 1 to {count}."
            raise Objected(Reason.POSITION, point, cause)
        points[position] = point
    if not points:
        raise Objected(Reason.MISSING, period, "The Period has no Point.")
    return dict(sorted(points.items()))


def _step(
    point: Element, series: dict[str, str], process: str
) -> tuple[Product, Decimal, Decimal, Decimal]:
    fields = child_texts(point)

    def number(name: str) -> Decimal:
        if name not in fields:
            raise Objected(Reason.MISSING, point, f"The point has no {name}.")
        try:
            return xs_decimal(fields[name])
        except ValueError as error:
            raise Objected(Reason.LOCAL_RULES, point, f"{name}: {error}.") from None

    product = codes.BUSINESS_TYPES[series["businessType"]]
    if product is Product.ENERGY and fields.keys() & {"price.amount", "energy_Price.amount"} == {
        "price.amount"
    }:
        product = codes.PROCESS_TYPES.get(process, product)
    if product is Product.ENERGY and process == "A52":
        raise Objected(Reason.PROCESS_TYPE, point, "FCR has capacity offers only.")
    width = number("quantity.quantity")
    if width < 0:
        raise Objected(Reason.SIGNED_QUANTITY, point, "A quantity is a width, never negative.")
    own, other = ("energy_Price.amount", "price.amount")[:: 1 if product is Product.ENERGY else -1]
    price = number(own)
    if other in fields and number(other):
        cause = f"An offer of {product.label} has one price, {own}. Send {other} in its own series."
        raise Objected(Reason.LOCAL_RULES, point, cause)
    minimum = number("minimum_Quantity.quantity") if "minimum_Quantity.quantity" in fields else ZERO
    return product, width, price, width if series.get("divisible") == "A02" else minimum


def _periods(
    point: Element, start: datetime, resolution: timedelta, positions: int, directory: Directory
) -> Iterator[tuple[date, int]]:
    moment, end = start, start + resolution * positions
    while moment < end:
        day = directory.dispatch_day(dispatch_day_of(moment))
        if (moment - day.starts_at) % day.period_length or resolution % day.period_length:
            cause = (
                f"Points must cover whole periods, of {day.period_minutes} minutes on {day.day}."
            )
            raise Objected(Reason.RESOLUTION, point, cause)
        yield day.day, day.period_at(moment)
        moment += day.period_length
