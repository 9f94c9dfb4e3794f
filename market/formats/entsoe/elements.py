"""What becomes of each element that the schemas of versions 7.1 to 7.6 allow."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from market.formats.entsoe.codes import GREECE
from market.formats.faults import quoted
from market.formats.xml_documents import Element, local_name


class Fate(Enum):
    READ = auto()
    # It cannot change what is offered.
    HARMLESS = auto()
    NOTED = auto()
    REFUSED = auto()


class Rule(NamedTuple):
    fate: Fate
    why: str = ""
    # With one of these values it is harmless after all.
    unless: tuple[str, ...] = ()
    repeats: bool = False
    # The rules for the elements inside it.
    parts: "dict[str, Rule] | None" = None


_READ, _HARMLESS = Rule(Fate.READ), Rule(Fate.HARMLESS)


def _lacking(name: str, *unless: str) -> Rule:
    return Rule(Fate.REFUSED, f"{name} do not exist in this market", unless, repeats=not unless)


def _noted(why: str, *unless: str) -> Rule:
    return Rule(Fate.NOTED, why, unless, repeats=not unless)


def _holding(parts: dict[str, Rule], *, repeats: bool = False) -> Rule:
    return Rule(Fate.READ, repeats=repeats, parts=parts)


_INTERVAL = _holding({"start": _READ, "end": _READ})
_DOMAIN = _noted(f"every offer is for Greece, {GREECE}", GREECE)
_POINT = {
    "position": _READ,
    "quantity.quantity": _READ,
    "minimum_Quantity.quantity": _READ,
    "price.amount": _READ,
    "energy_Price.amount": _READ,
    "quality": _lacking("Points that are not as provided (A04)", "A04"),
}
_PERIOD = {"timeInterval": _INTERVAL, "resolution": _READ, "Point": _holding(_POINT, repeats=True)}
_SERIES = {
    "mRID": _READ,
    "auction.mRID": _READ,
    "businessType": _READ,
    "provider_MarketParticipant.mRID": _READ,
    "currency_Unit.name": _READ,
    **{
        f"{of}_{word}_Unit.name": _READ
        for of in ("quantity", "price", "energyPrice")
        for word in ("Measure", "Measurement")
    },
    "divisible": _READ,
    "multipartBidIdentification": _READ,
    "status": _holding({"value": _READ}),
    "registeredResource.mRID": _READ,
    "RegisteredResource": _holding(
        {"mRID": _READ, "Measurements": _lacking("Measurements of a resource")}
    ),
    "flowDirection.direction": _READ,
    "validity_Period.timeInterval": _INTERVAL,
    "curveType": _READ,
    "Period": _holding(_PERIOD, repeats=True),
    "marketAgreement.mRID": _HARMLESS,
    "marketAgreement.createdDateTime": _HARMLESS,
    "mktPSRType.psrType": _HARMLESS,
    "original_MarketDocument.mRID": _HARMLESS,
    "original_MarketDocument.revisionNumber": _HARMLESS,
    "acquiring_Domain.mRID": _DOMAIN,
    "connecting_Domain.mRID": _DOMAIN,
    "AvailableMBA_Domain": _noted("an offer cannot be kept to some areas"),
    "AvailableBiddingZone_Domain": _noted("an offer cannot be kept to some zones"),
    "marketAgreement.type": _noted("every offer is a daily one (A01)", "A01"),
    "priority": _noted("steps are ordered by their prices"),
    "Reason": _noted("a bid's reasons have no effect here"),
    **{
        f"{which}_MarketProduct.marketProductType": _noted(
            "an offer serves every kind of activation", "A01", "A07"
        )
        for which in ("standard", "original")
    },
    "blockBid": _lacking("Block bids", "A02"),
    "linkedBidsIdentification": _lacking("Linked bids"),
    "Linked_BidTimeSeries": _lacking("Conditionally linked bids"),
    "exclusiveBidsIdentification": _lacking("Exclusive bids"),
    "inclusiveBidsIdentification": _lacking("Inclusive bids"),
    "stepIncrementQuantity": _lacking("Step increments"),
    **{
        f"{kind}_ConstraintDuration.duration": _lacking(f"Constraints on {kind} duration")
        for kind in ("activation", "resting", "minimum", "maximum")
    },
    **{
        f"{how}_MarketParticipant": _lacking("Bids for other operators")
        for how in ("ProcuredFor", "SharedWith", "ExchangedWith")
    },
}
DOCUMENT = {
    "mRID": _READ,
    "revisionNumber": _READ,
    "type": _READ,
    "process.processType": _READ,
    **{f"{role}_MarketParticipant.mRID": _READ for role in ("sender", "receiver", "subject")},
    **{
        f"{role}_MarketParticipant.marketRole.type": _HARMLESS
        for role in ("sender", "receiver", "subject")
    },
    "createdDateTime": _HARMLESS,
    "reserveBid_Period.timeInterval": _INTERVAL,
    "domain.mRID": _DOMAIN,
    "Bid_TimeSeries": _holding(_SERIES, repeats=True),
}


def not_read(parent: Element, rules: dict[str, Rule]) -> Iterator[tuple[Fate, Element, str]]:
    """Each element within that is noted or refused, and a sentence on it."""
    seen = set()
    for element in parent:
        name = local_name(element)
        rule = rules.get(name)
        if rule is None:
            yield Fate.REFUSED, element, f"{quoted(name)} is no element of a {local_name(parent)}"
        elif name in seen and not rule.repeats:
            yield Fate.REFUSED, element, f"{name} is given twice"
        elif rule.why:
            if (value := (element.text or "").strip()) not in rule.unless:
                shown = f"{name} {quoted(value)}" if rule.unless else name
                verb = "was not heeded" if rule.fate is Fate.NOTED else "is refused"
                yield rule.fate, element, f"the element {shown} {verb}: {rule.why}"
        elif len(element):
            yield from not_read(element, rule.parts or {})
        seen.add(name)
