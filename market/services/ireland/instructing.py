"""Store, correct and withdraw dispatch instructions."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from operator import attrgetter

from msgspec.structs import asdict

from market.errors import BadInput, Conflict, NotFound
from market.models import Actor, Instruction, RegistryEdit
from market.plumbing.locks import dispatch_alone
from market.rulebooks.ireland import dispatch
from market.rulebooks.ireland.calendar import dublin_time

MAX_REASON = 500
_OCCASION = attrgetter("unit", "effective_at", "issued_at")
_CORRECTABLE = "target_mw", "ends_at", "ramp_up", "ramp_down"


def put_instructions(orders: Sequence[dispatch.Instruction]) -> tuple[int, int]:
    """Counts those that were added or corrected, and the rest."""
    if not orders:
        return 0, 0
    given: dict[object, dict[tuple[str, Decimal], dispatch.Instruction]] = defaultdict(dict)
    for order in orders:
        # A row that comes again takes its later place.
        given[_OCCASION(order)].pop((order.code, order.target_mw), None)
        given[_OCCASION(order)][order.code, order.target_mw] = order
    times = [order.effective_at for order in orders]
    stored: dict[object, list[Instruction]] = defaultdict(list)
    for row in Instruction.objects.filter(effective_at__range=(min(times), max(times))).order_by(
        "place"
    ):
        stored[_OCCASION(row)].append(row)
    changed = [
        row for key, same in given.items() for row in _merged(list(same.values()), stored[key])
    ]
    for row in changed:
        if row.pk:
            row.save()
    Instruction.objects.bulk_create(row for row in changed if not row.pk)
    return len(changed), sum(map(len, given.values())) - len(changed)


def _merged(orders: list[dispatch.Instruction], stored: list[Instruction]) -> list[Instruction]:
    """For one unit and one pair of times: the rows that must be saved."""
    rows = [_row_for(order, orders, stored) for order in orders]
    live = [row for row in rows if not row.withdrawn_at]
    codes = {row.code.upper() for row in live}
    standing = [row for row in stored if not row.withdrawn_at and row.code.upper() in codes]
    is_known = all(row.pk for row in rows) and live == standing[len(standing) - len(live) :]
    first_place = max((row.place + 1 for row in stored), default=0)
    changed = []
    for place, (order, row) in enumerate(zip(orders, rows, strict=True), first_place):
        values = {} if row.withdrawn_at else {name: getattr(order, name) for name in _CORRECTABLE}
        values |= {} if is_known else {"place": place}
        if not row.pk or any(getattr(row, name) != value for name, value in values.items()):
            vars(row).update(values)
            changed.append(row)
    return changed


def _row_for(
    order: dispatch.Instruction, orders: list[dispatch.Instruction], stored: list[Instruction]
) -> Instruction:
    """One that comes alone corrects the one that is followed. Several are all kept."""
    same_code = [row for row in stored if row.code.upper() == order.code.upper()]
    known = [row for row in same_code if row.target_mw == order.target_mw]
    if not known and sum(other.code == order.code for other in orders) == 1:
        known = [row for row in same_code if not row.withdrawn_at]
    return (
        known[-1] if known else Instruction(**{n: v for n, v in asdict(order).items() if n != "id"})
    )


def withdraw(uid: str, reason: str, *, actor: Actor, now: datetime) -> Instruction:
    """It stays on record, and no report brings it back."""
    actor.must_be_operator()
    if not 0 < len(reason := reason.strip()) <= MAX_REASON:
        raise BadInput(f"reason: give one of 1 to {MAX_REASON} characters.")
    with dispatch_alone():
        row: Instruction | None = Instruction.objects.with_uid(uid).first()
        if row is None:
            raise NotFound("There is no such instruction.")
        if row.withdrawn_at:
            raise Conflict(f"{row.withdrawn_by} withdrew it at {dublin_time(row.withdrawn_at)}.")
        row.withdrawn_at, row.withdrawn_by, row.withdrawal_reason = now, actor.name, reason
        row.save()
        RegistryEdit.objects.create(
            edited_at=now,
            editor=actor.name,
            table=str(row._meta.verbose_name),
            record=f"{row} at {dublin_time(row.effective_at)}",
            row_key=str(row.pk),
            action="removed",
            changes=f"withdrawn: {reason}",
        )
    return row
