"""Read only the curves of some periods. Making a whole day's decimals is what takes the time."""

from typing import Any

import msgspec
from msgspec import Raw, Struct

from market.rulebooks.greece.curves import Curve, Offer


class _Unread(Struct, omit_defaults=True, gc=False):
    from_period: int
    to_period: int
    direction: Raw
    quantities: Raw
    prices: Raw
    indivisible: Raw = Raw(b"[]")
    origin: Raw = Raw(b'"SUBMITTED"')


class _UnreadOffer(Struct):
    entity: Raw
    day: Raw
    basis: Raw
    curves: list[_Unread]


def of_entry(curves_json: str, periods: range) -> list[Curve]:
    curves: list[Curve] = _read(_within(_CURVES.decode(curves_json), periods), list[Curve])
    return curves


def of_submission(proposal_json: str, periods: range) -> list[Curve]:
    """In levels."""
    sent = _OFFER.decode(proposal_json)
    sent.curves = _within(sent.curves, periods)
    offer: Offer = _read(sent, Offer)
    return offer.level_curves()


def _within(curves: list[_Unread], periods: range) -> list[_Unread]:
    first, last = periods[0], periods[-1]
    return [curve for curve in curves if curve.from_period <= last and curve.to_period >= first]


def _read(unread: object, kind: Any) -> Any:
    return msgspec.json.decode(msgspec.json.encode(unread), type=kind)


_CURVES, _OFFER = msgspec.json.Decoder(list[_Unread]), msgspec.json.Decoder(_UnreadOffer)
