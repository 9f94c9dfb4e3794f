"""A ReserveBid_MarketDocument to offers. The parts of a multipart bid are a curve's steps."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from market.errors import BadInput
from market.formats.entsoe import codes
from market.formats.entsoe.codes import Objection, Party, Reason
from market.formats.entsoe.elements import DOCUMENT, Fate, not_read
from market.formats.entsoe.series import (
    Interval,
    Objected,
    Part,
    checked_code,
    interval_in,
    read_series,
)
from market.formats.faults import MAX_LISTED, quoted
from market.formats.files import Directory, ReadOffer
from market.formats.readings import Reading
from market.formats.xml_documents import Element, child_texts, children, local_name, parse_xml
from market.progress import counted
from market.rulebooks.codes import code_key
from market.rulebooks.greece.curves import Basis, Curve, Offer, Slot
from market.rulebooks.grounds import Direction, Ground
from market.rulebooks.numbers import add

MAX_PARTS = 500_000
LAST_REVISION = 999


class Scope(NamedTuple):
    """What a document says of one offer, with the zeros that leave no trace in it."""

    offer: Offer
    # How many bids it has for each direction and period.
    bids: Mapping[Slot, int]
    # A series of nothing but zeros.
    cancellation: str | None


@dataclass
class BidDocument:
    """With any objection, the document cannot be read, and none of its offers is submitted."""

    header: dict[str, str] = field(default_factory=dict)
    sender: Party | None = None
    subject: Party | None = None

    offers: list[ReadOffer] = field(default_factory=list)
    objections: list[Objection] = field(default_factory=list)
    interval: Interval | None = None
    providers: list[Party] = field(default_factory=list)
    scopes: list[Scope] = field(default_factory=list)
    reading: Reading = field(default_factory=Reading)


def read_bid_document(content: bytes, directory: Directory) -> BidDocument:
    document = BidDocument()
    try:
        root = parse_xml(content, document.reading)
        if not re.fullmatch(
            rf"\{{{codes.BID_NAMESPACE}[1-6]\}}ReserveBid_MarketDocument", root.tag
        ):
            raise BadInput(
                f"We read a ReserveBid_MarketDocument of version 7.1 to 7.6; this is "
                f"{quoted(local_name(root))} in {root.tag.rpartition('}')[0][1:100]!r}."
            )
        document.reading.tell(
            f"it is a ReserveBid document of version 7.{root.tag.partition('}')[0][-1]}"
        )
        _read_header(root, document)
        _account_for_elements(root, document)
        _read_offers(root, document, directory)
    except BadInput as error:
        document.objections += (Objection(Reason.UNPROCESSABLE, text) for text in error.problems)
    del document.objections[MAX_LISTED:]
    return document


def _read_header(root: Element, document: BidDocument) -> None:
    header = document.header = child_texts(root)

    def object_to(reason: Reason, text: str) -> None:
        document.objections.append(Objection(reason, text))

    for name in ("mRID", "revisionNumber", "sender_MarketParticipant.mRID"):
        if not 0 < len(header.get(name, "")) <= 60:
            object_to(Reason.MISSING, f"The document needs a {name} of 1 to 60 characters.")
    if not re.fullmatch("[1-9][0-9]{0,2}", header.get("revisionNumber", "1")):
        object_to(Reason.VERSION_CONFLICT, f"A revisionNumber runs from 1 to {LAST_REVISION}.")
    if header.get("type") not in ("A37", "A24", codes.COMPLETE_SET):
        object_to(Reason.LOCAL_RULES, f"The type {quoted(header.get('type'))} is no bid; use A37.")
    process = header.get("process.processType")
    if process and process not in codes.PROCESS_TYPES:
        name = "Replacement reserve (A46)" if process == "A46" else f"The process {quoted(process)}"
        object_to(Reason.PROCESS_TYPE, f"{name} does not exist in this market.")
    parties = {}
    for role in ("sender", "subject", "receiver"):
        for element in children(root, f"{role}_MarketParticipant.mRID"):
            parties[role] = Party((element.text or "").strip(), element.get("codingScheme", ""))
            try:
                checked_code(
                    element, Reason.WRONG_RECEIVER if role == "receiver" else Reason.SENDER
                )
            except Objected as objected:
                object_to(objected.reason, str(objected))
    document.sender, document.subject = parties.get("sender"), parties.get("subject")
    providers = root.iterfind("*/{*}provider_MarketParticipant.mRID")
    document.providers += dict.fromkeys(Party((one.text or "").strip()) for one in providers)
    try:
        document.interval = interval_in(root, "reserveBid_Period.timeInterval")
    except Objected as objected:
        object_to(objected.reason, str(objected))


def _account_for_elements(root: Element, document: BidDocument) -> None:
    for fate, element, sentence in not_read(root, DOCUMENT):
        if fate is Fate.NOTED:
            document.reading.note(sentence)
        elif len(document.objections) < MAX_LISTED:
            series = next(element.iterancestors("{*}Bid_TimeSeries"), None)
            name = None if series is None else series.findtext("{*}mRID") or "unnamed"
            text = f"line {element.sourceline}: {sentence}."
            document.objections.append(Objection(Reason.LOCAL_RULES, text, name))


def _read_offers(root: Element, document: BidDocument, directory: Directory) -> None:
    process = document.header.get("process.processType", "")
    offers = defaultdict(list)
    count = 0
    for element in counted("Reading series", list(children(root, "Bid_TimeSeries"))):
        try:
            for part in read_series(element, process, directory, document.interval):
                series = part.series
                offers[
                    code_key(series.entity), code_key(series.mode), part.day, part.product
                ].append(part)
                if (count := count + 1) > MAX_PARTS:
                    raise BadInput(f"The document has more than the limit of {MAX_PARTS:,} steps.")
        except Objected as objected:
            name = child_texts(element).get("mRID") or "unnamed"
            document.objections.append(Objection(objected.reason, str(objected), name))
    for parts in offers.values():
        document.objections += _overlaps(parts)
        read, scope = _offer(parts)
        document.offers.append(read)
        document.scopes.append(scope)
    if not offers and not document.objections:
        raise BadInput("The document has no Bid_TimeSeries.")


def _overlaps(parts: Sequence[Part]) -> Iterator[Objection]:
    first: dict[tuple[Direction, int], Part] = {}
    named, seen = set(), set()
    for part in parts:
        place = part.series.id, part.series.direction, part.period
        if place in seen and part.series.id not in named:
            named.add(part.series.id)
            text = f"The series gives period {part.period} of {part.day} twice."
            yield Objection(Reason.SERIES_CONFLICT, text, part.series.id or "unnamed")
        seen.add(place)
        other = first.setdefault((part.series.direction, part.period), part)
        if other.minutes != part.minutes and part.series.id not in named:
            named.add(part.series.id)
            text = (
                f"For {part.series.entity}, the series {quoted(part.series.id)} of {part.minutes} "
                f"minutes overlaps {quoted(other.series.id)} of {other.minutes} minutes, from "
                f"period {part.period} of {part.day}."
            )
            yield Objection(Reason.RESOLUTION, text, part.series.id)


def _offer(parts: Sequence[Part]) -> tuple[ReadOffer, Scope]:
    first = parts[0]
    grouped = defaultdict(list)
    for part in parts:
        if part.width:
            grouped[part.period, part.series.direction, part.series.group].append(part)
    curves = list(grouped.values())
    for steps in curves:
        descending = first.product.descends(steps[0].series.direction)
        steps.sort(key=lambda part: part.price, reverse=descending)
    offer = Offer(
        entity=first.series.entity,
        mode=first.series.mode,
        day=first.day,
        product=first.product,
        # Running totals of widths are levels going up, and cumulative reductions going down.
        basis=Basis.CUMULATIVE,
        curves=tuple(map(_curve, curves)),
    )
    series = list(dict.fromkeys(part.series.id for part in parts))
    offering = {part.series.id for part in parts if part.width}
    scope = Scope(
        offer,
        bids=Counter((part.series.direction, part.period) for part in parts),
        cancellation=next((name for name in series if name not in offering), None),
    )
    return ReadOffer(offer, partial(_series_of, curves), series), scope


def _curve(steps: Sequence[Part]) -> Curve:
    indivisible = tuple(part.indivisible for part in steps)
    return Curve(
        direction=steps[0].series.direction,
        from_period=steps[0].period,
        to_period=steps[0].period,
        quantities=tuple(accumulate((part.width for part in steps), add)),
        prices=tuple(part.price for part in steps),
        indivisible=indivisible if any(indivisible) else (),
    )


def _series_of(curves: Sequence[Sequence[Part]], ground: Ground) -> str | None:
    periods = range(ground.from_period or 0, (ground.to_period or 0) + 1)
    names = dict.fromkeys(
        part.series.id
        for steps in curves
        if steps[0].series.direction is ground.direction and steps[0].period in periods
        for part in (steps[ground.step - 1 : ground.step] if ground.step else steps)
    )
    return (
        f"series {', '.join(list(names)[:3])}{', …' if len(names) > 3 else ''}" if names else None
    )
