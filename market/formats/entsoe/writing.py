"""Write a ReserveBid_MarketDocument 7.4, and an Acknowledgement_MarketDocument 8.1."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from uuid import uuid4

from lxml import etree

from market.formats.entsoe import codes
from market.formats.entsoe.codes import Objection, Party, Reason
from market.formats.entsoe.reading import BidDocument
from market.formats.files import ExportedOffer
from market.formats.receipts import sha256
from market.formats.xml_documents import Element
from market.progress import counted
from market.rulebooks.greece.curves import Origin, Product, in_day_order, widths
from market.rulebooks.grounds import Direction
from market.rulebooks.numbers import plain, trimmed
from market.rulebooks.periods import MarketDay

MAX_TEXT = 512
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def bid_document(
    day: MarketDay,
    offers: Sequence[ExportedOffer],
    *,
    operator: Party,
    by_operator: bool,
    now: datetime,
) -> bytes:
    """Steps that the gate made at the price limits are left out: it would make them again."""
    owners = {_party(offer.participant, offer.participant_eic) for offer in offers}
    sender = (
        operator if by_operator and len(owners) > 1 else min(owners, key=lambda owner: owner.code)
    )
    root = _root(f"{codes.BID_NAMESPACE}4", "ReserveBid_MarketDocument")
    _add_all(root, {"mRID": uuid4().hex, "revisionNumber": "1", "type": "A37"})
    role = codes.SYSTEM_OPERATOR if sender == operator else codes.SERVICE_PROVIDER
    _add_party(root, "sender", sender, role)
    _add_party(root, "receiver", operator, codes.SYSTEM_OPERATOR)
    _add(root, "createdDateTime", _instant(now))
    _add_interval(root, "reserveBid_Period.timeInterval", day)
    _add(root, "domain.mRID", codes.GREECE, codingScheme=codes.EIC)
    for offer in counted("Writing offers", offers):
        steps = defaultdict(list)
        for period, curve in in_day_order(offer.curves):
            room = widths(curve.quantities, descending=offer.product.descends(curve.direction))
            for index, width in enumerate(room if curve.origin is not Origin.PRICE_LIMIT else ()):
                point = {"position": str(period), "quantity.quantity": plain(trimmed(width))}
                if curve.indivisible and curve.indivisible[index]:
                    point["minimum_Quantity.quantity"] = plain(trimmed(curve.indivisible[index]))
                price = "energy_Price.amount" if offer.product is Product.ENERGY else "price.amount"
                steps[curve.direction, index + 1].append(
                    point | {price: plain(curve.prices[index])}
                )
        for (direction, step), points in steps.items():
            _add_series(root, day, offer, direction, step, points)
    return _serialised(root, indented=False)


def acknowledgement(
    document: BidDocument,
    verdict: Reason,
    objections: Iterable[Objection],
    *,
    summary: Sequence[str],
    operator: Party,
    now: datetime,
) -> bytes:
    root = _root(codes.ACKNOWLEDGEMENT_NAMESPACE, "Acknowledgement_MarketDocument")
    _add_all(root, {"mRID": uuid4().hex, "createdDateTime": _instant(now)})
    _add_party(root, "sender", operator, codes.SYSTEM_OPERATOR)
    sender = document.sender or Party("UNKNOWN", codes.GREEK_NATIONAL)
    _add_party(root, "receiver", sender, codes.SERVICE_PROVIDER)
    for name, pattern in [
        ("mRID", ".{1,60}"),
        ("revisionNumber", "[1-9][0-9]{0,2}"),
        ("type", "A37"),
    ]:
        if re.fullmatch(pattern, value := document.header.get(name, "")):
            _add(root, f"received_MarketDocument.{name}", value)
    by_series = defaultdict(list)
    for objection in objections:
        by_series[objection.series].append(objection)
    general = [Objection(verdict, text) for text in summary] + by_series.pop(None, [])
    for series, reasons in by_series.items():
        rejected = _add(root, "Rejected_TimeSeries")
        _add(rejected, "mRID", (series or "")[:60])
        _add_reasons(rejected, reasons)
    _add_reasons(root, general)
    return _serialised(root, indented=True)


def _add_series(
    root: Element,
    day: MarketDay,
    offer: ExportedOffer,
    direction: Direction,
    step: int,
    points: Iterable[dict[str, str]],
) -> None:
    curve = repr((offer.entity, offer.mode, str(offer.product), str(day.day), str(direction)))
    group = sha256(curve)[:32]
    series = _add(root, "Bid_TimeSeries")
    _add_all(
        series,
        {
            "mRID": f"{group}-{step}",
            "auction.mRID": f"{codes.MODE_PREFIX}{offer.mode}" if offer.mode else "ISP",
            "businessType": next(c for c, p in codes.BUSINESS_TYPES.items() if p is offer.product),
        },
    )
    for domain in ("acquiring_Domain.mRID", "connecting_Domain.mRID"):
        _add(series, domain, codes.GREECE, codingScheme=codes.EIC)
    _add_party(series, "provider", _party(offer.participant, offer.participant_eic), None)
    _add_all(
        series,
        {
            "quantity_Measurement_Unit.name": "MAW",
            "currency_Unit.name": "EUR",
            "divisible": "A01",
            "multipartBidIdentification": group,
        },
    )
    resource = _party(offer.entity, offer.entity_eic)
    _add(series, "registeredResource.mRID", resource.code, codingScheme=resource.scheme)
    flow = next(code for code, side in codes.DIRECTIONS.items() if side is direction)
    _add(series, "flowDirection.direction", flow)
    period = _add(series, "Period")
    _add_interval(period, "timeInterval", day)
    _add(period, "resolution", f"PT{day.period_minutes}M")
    for point in points:
        _add_all(_add(period, "Point"), point).tail = "\n"


def _party(code: str, eic: str | None) -> Party:
    return Party(eic) if eic else Party(code, codes.GREEK_NATIONAL)


def _root(namespace: str, name: str) -> Element:
    return etree.Element(f"{{{namespace}}}{name}", nsmap={None: namespace})  # type: ignore[dict-item]


def _add(parent: Element, name: str, text: str | None = None, **attributes: str) -> Element:
    element = etree.SubElement(parent, f"{parent.tag.rpartition('}')[0]}}}{name}", attributes)
    element.text = text and _NOT_XML.sub("\ufffd", text)
    return element


def _add_all(parent: Element, texts: dict[str, str]) -> Element:
    for name, text in texts.items():
        _add(parent, name, text)
    return parent


def _add_party(parent: Element, role: str, party: Party, market_role: str | None) -> None:
    # Only schemes that we know to be in the code list are repeated to their sender.
    scheme = party.scheme if party.scheme in (codes.EIC, "A10") else codes.GREEK_NATIONAL
    _add(parent, f"{role}_MarketParticipant.mRID", party.code[:16], codingScheme=scheme)
    if market_role:
        _add(parent, f"{role}_MarketParticipant.marketRole.type", market_role)


def _add_interval(parent: Element, name: str, day: MarketDay) -> None:
    edges = {"start": day.starts_at, "end": day.ends_at}
    _add_all(_add(parent, name), {edge: f"{at:%Y-%m-%dT%H:%MZ}" for edge, at in edges.items()})


def _add_reasons(parent: Element, objections: Iterable[Objection]) -> None:
    for objection in objections:
        _add_all(
            _add(parent, "Reason"), {"code": objection.reason, "text": objection.text[:MAX_TEXT]}
        )


def _instant(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"


def _serialised(root: Element, *, indented: bool) -> bytes:
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=indented)
