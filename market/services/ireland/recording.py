"""Record what the system operator reports: all or nothing, and harmless to repeat."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from operator import attrgetter
from typing import TypeVar

from django.db.models import Model
from msgspec import Struct
from msgspec.structs import asdict, replace

from market import models
from market.formats.faults import Faults
from market.models import Actor
from market.models.base import as_struct
from market.plumbing.locks import dispatch_alone
from market.rulebooks.codes import MAX_CODE_LENGTH, code_key
from market.rulebooks.ireland.dispatch import (
    DispatchData,
    Flag,
    Instruction,
    PhysicalNotification,
    checked_figure,
    meaning_of,
)
from market.rulebooks.numbers import THOUSANDTH, rounded
from market.rulebooks.periods import ONE_DAY
from market.services.ireland.instructing import put_instructions

R = TypeVar("R", Instruction, PhysicalNotification, Flag)


@dataclass(frozen=True)
class Recorded:
    changed: int
    unchanged: int
    unmodelled_codes: list[str]
    unregistered_units: list[str]

    def lines(self) -> list[str]:
        lines = [f"{self.changed:,} records were added or corrected, and {self.unchanged:,} known."]
        if self.unmodelled_codes:
            lines.append(f"Kept, but not modelled: {', '.join(self.unmodelled_codes)}.")
        if self.unregistered_units:
            lines.append(f"Kept, but not registered: {', '.join(self.unregistered_units)}.")
        return lines


def record(data: DispatchData, *, actor: Actor) -> Recorded:
    actor.must_be_operator()
    _check(data)
    codes = dict(models.IrishUnit.objects.values_list("key", "code"))

    def spelled(records: Iterable[R]) -> list[R]:
        return [replace(r, unit=codes.get(code_key(r.unit), r.unit.strip())) for r in records]

    instructions = [replace(i, code=_spelled_code(i.code)) for i in spelled(data.instructions)]
    flags = _merged(spelled(data.flags))
    notifications = spelled(data.notifications)
    with dispatch_alone():
        counts = [
            put_instructions(instructions),
            _put_flags(flags),
            _put(models.PublishedPrice, data.published_prices, ("starts_at", "minutes")),
            _put_notifications(notifications),
        ]
    unmodelled = Counter(order.code for order in instructions if not meaning_of(order.code))
    named = {r.unit for records in (instructions, flags, notifications) for r in records}
    return Recorded(
        sum(changed for changed, _ in counts),
        sum(unchanged for _, unchanged in counts),
        [f"{code} ({count})" for code, count in sorted(unmodelled.items())],
        sorted(named - set(codes.values())),
    )


def _spelled_code(code: str) -> str:
    usual = " ".join(code.upper().replace("_", " ").split())
    return usual if meaning_of(usual) else code


def _check(data: DispatchData) -> None:
    faults = Faults()
    for name in ("instructions", "notifications", "flags"):
        for index, item in enumerate(getattr(data, name)):
            for field, value in asdict(item).items():
                if field in ("unit", "code") and not 0 < len(value.strip()) <= MAX_CODE_LENGTH:
                    faults.add(f"{name}[{index}].{field}", f"use 1 to {MAX_CODE_LENGTH} characters")
                try:
                    if isinstance(value, Decimal):
                        checked_figure(value)
                except ValueError as error:
                    faults.add(f"{name}[{index}].{field}", error)
            if fault := item.fault():
                faults.add(f"{name}[{index}]", fault)
    ordered = sorted(set(data.notifications), key=lambda n: (code_key(n.unit), n.starts_at))
    for one, other in pairwise(ordered):
        if code_key(one.unit) == code_key(other.unit) and other.starts_at < one.ends_at:
            faults.add(
                f"notifications of {one.unit}", f"two overlap at {other.starts_at.isoformat()}"
            )
    faults.refuse_if_any()


def _merged(flags: Iterable[Flag]) -> list[Flag]:
    """A report repeats an action for each constraint; any one of them flags it."""
    found: dict[Hashable, Flag] = {}
    for flag in flags:
        key = flag.unit, flag.starts_at, flag.price, flag.quantity
        known = found.get(key, flag)
        found[key] = replace(
            flag,
            so_flagged=flag.so_flagged or known.so_flagged,
            non_marginal=flag.non_marginal or known.non_marginal,
        )
    return list(found.values())


def _put_flags(flags: Sequence[Flag]) -> tuple[int, int]:
    """A report gives all of a unit's actions in a period, so it replaces an earlier one's."""
    reported = {(flag.starts_at, flag.unit) for flag in flags if flag.quantity is not None}
    key = "starts_at", "unit", "price", "quantity"
    if reported:
        given = set(map(attrgetter(*key), flags))
        nearby = models.Flag.objects.filter(starts_at__range=(min(reported)[0], max(reported)[0]))
        rows = nearby.exclude(price=None).values_list("pk", *key)
        outdated = [row[0] for row in rows if row[1:3] in reported and row[1:] not in given]
        models.Flag.objects.filter(pk__in=outdated).delete()
    return _put(models.Flag, flags, key)


def _put(model: type[Model], records: Sequence[Struct], key: tuple[str, ...]) -> tuple[int, int]:
    """Add or correct rows; the key's first column is a time. Counts the changed and the rest."""
    if not records:
        return 0, 0
    identity = attrgetter(*key)
    wanted = {identity(r): asdict(r) for r in records}
    times = [time for time, *_ in wanted]
    nearby = model._default_manager.filter(**{f"{key[0]}__range": (min(times), max(times))})
    stored = {identity(row): row for row in nearby}
    added, corrected = [], 0
    for known_as, values in wanted.items():
        row = stored.get(known_as)
        if row is None:
            added.append(model(**values))
        elif any(getattr(row, name) != value for name, value in values.items()):
            corrected += model._default_manager.filter(pk=row.pk).update(**values)
    model._default_manager.bulk_create(added)
    return len(added) + corrected, len(wanted) - len(added) - corrected


def _put_notifications(records: Sequence[PhysicalNotification]) -> tuple[int, int]:
    """A new notification replaces just the stretch of time that it covers."""
    if not records:
        return 0, 0
    table = models.PhysicalNotification
    window = min(r.starts_at for r in records) - 2 * ONE_DAY, max(r.ends_at for r in records)
    stored = {
        as_struct(row, PhysicalNotification): row.pk
        for row in table.objects.filter(starts_at__range=window)
    }
    lines = defaultdict(list)
    for line in stored:
        lines[line.unit].append(line)
    new = [line for line in dict.fromkeys(records) if line not in stored]
    for line in new:
        lines[line.unit] = [piece for old in lines[line.unit] for piece in _outside(old, line)] + [
            line
        ]
    kept = dict.fromkeys(line for of_unit in lines.values() for line in of_unit)
    table.objects.filter(pk__in=[pk for line, pk in stored.items() if line not in kept]).delete()
    table.objects.bulk_create(table(**asdict(line)) for line in kept if line not in stored)
    return len(new), len(set(records)) - len(new)


def _outside(old: PhysicalNotification, new: PhysicalNotification) -> list[PhysicalNotification]:
    if old.ends_at <= new.starts_at or new.ends_at <= old.starts_at:
        return [old]

    def level(moment: datetime) -> Decimal:
        share = Decimal((moment - old.starts_at) / (old.ends_at - old.starts_at))
        return rounded(old.start_mw + (old.end_mw - old.start_mw) * share, THOUSANDTH)

    before = replace(old, ends_at=new.starts_at, end_mw=level(new.starts_at))
    after = replace(old, starts_at=new.ends_at, start_mw=level(new.ends_at))
    return [piece for piece in (before, after) if piece.starts_at < piece.ends_at]
