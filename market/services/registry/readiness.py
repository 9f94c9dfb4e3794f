"""What a market still lacks before it can take offers, and where the operator adds it."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple
from urllib.parse import urlencode

from django.db.models import Q

from market import models
from market.models.entities import CONTRIBUTION_FIELDS
from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.kinds import EntityKind
from market.rulebooks.ireland.calendar import trading_day_of
from market.rulebooks.ireland.offer_data import Currency
from market.services.greece.registry import Parameters
from market.services.ireland.registry import IrishRegistry

MOST_NAMED = 10


class Lack(NamedTuple):
    text: str
    path: str


def lacking(now: datetime) -> Iterator[Lack]:
    is_greek, is_irish = models.Entity.objects.exists(), models.IrishUnit.objects.exists()
    if not models.Participant.objects.exists():
        yield Lack("There is no participant.", _adding("participant"))
    if not is_greek and not is_irish:
        yield Lack("There is no Greek entity, and no Irish unit.", _adding("entity"))
    if is_greek or not is_irish:
        yield from _greek(now)
    if is_irish:
        yield from _irish(now)
    if not models.Membership.objects.filter(role=models.Role.TRADER).exists():
        yield Lack("No user has the trader role.", _adding("user"))


def next_mode(entity: models.Entity) -> str | None:
    """The form for the first mode that its kind calls for, and that it lacks."""
    has = set(entity.modes.values_list("name", flat=True))
    names = (name or "" for name in EntityKind(entity.kind).traits.modes if name or not has)
    name = next((name for name in names if name not in has), None)
    return None if name is None else _adding("mode", entity=entity.code, name=name)


def _greek(now: datetime) -> Iterator[Lack]:
    parameters = Parameters()
    day = parameters.calendar.next_to_close(now)
    contributes = Q(*((f"{name}__gt", 0) for name in CONTRIBUTION_FIELDS.values()), _connector=Q.OR)
    due = {"energy": Product.ENERGY}
    due |= (
        {"capacity": Product.FCR}
        if models.Characteristics.objects.filter(contributes).exists()
        else {}
    )
    for name, product in due.items():
        if parameters.schedule(product).at(day.starts_at) is None:
            text = (
                f"No {name} price limits are in force on {day.day}, so {name} offers are rejected."
            )
            yield Lack(text, _adding("pricelimit", scope=name.upper()))
    for entity in models.Entity.objects.filter(modes=None)[:MOST_NAMED]:
        yield Lack(f"{entity} has no mode, so it cannot offer.", str(next_mode(entity)))


def _irish(now: datetime) -> Iterator[Lack]:
    registry = IrishRegistry()
    if registry.limits_at(now) is None:
        yield Lack("No Irish price floor and cap are in force.", _adding("irishpricelimit"))
    sterling = models.IrishUnit.objects.filter(currency=Currency.GBP).first()
    if sterling and registry.rate(sterling, trading_day_of(now)) is None:
        yield Lack(
            "No exchange rate is in force for the units in sterling.", _adding("exchangerate")
        )


def _adding(table: str, **initial: str) -> str:
    return f"/admin/market/{table}/add/?{urlencode(initial)}".rstrip("?")
