"""Refuse an offer that would replace one which its sender has not seen."""

from collections import defaultdict
from collections.abc import Sequence

from market.errors import Conflict
from market.models import Kind, Submission
from market.models.submissions import IRISH_KINDS, offer_name
from market.rulebooks.greece.availability import Declaration
from market.rulebooks.greece.calendar import athens_time
from market.rulebooks.greece.curves import Update
from market.rulebooks.grounds import Direction
from market.rulebooks.ireland.calendar import dublin_time
from market.rulebooks.ireland.offer_data import SimpleData
from market.rulebooks.proposals import BasedOn, Proposal
from market.services.verdicts import Verdict

Part = tuple[Direction | None, int, int]
FOR_A_FILE = "Fetch the workbook anew, or to replace these, clear its based_on_submission."


def refuse_unseen(verdicts: Sequence[Verdict], bases: Sequence[BasedOn | None]) -> None:
    """Each is held against what was stored before, not against those that come with it."""
    guarded = [
        (index, verdict, base)
        for index, (verdict, base) in enumerate(zip(verdicts, bases, strict=False))
        if base and verdict.participant
    ]
    if not guarded:
        return
    stored = _newest_first([verdict for _, verdict, _ in guarded])
    unseen = {
        index: row
        for index, verdict, base in guarded
        if (row := _unseen(verdict.proposal, base, stored[_subject(verdict.participant, verdict)]))
    }
    if unseen:
        advice = [FOR_A_FILE] * any(base.may_repeat for *_, base in guarded)
        raise Conflict(
            *map(_in_words, unseen.values()),
            *advice,
            conflicts=[_facts(index, row) for index, row in unseen.items()],
        )


def _subject(participant: str | None, of: Verdict | Submission) -> tuple[object, ...]:
    day = None if of.kind == Kind.DEFAULT_COMPLEX else of.day
    return participant, of.entity, of.mode, of.kind, day


def _newest_first(verdicts: Sequence[Verdict]) -> dict[tuple[object, ...], list[Submission]]:
    rows = Submission.objects.validated().brief().filter(entity__in={v.entity for v in verdicts})
    wanted = rows.filter(day__in={verdict.day for verdict in verdicts})
    if any(verdict.kind is Kind.DEFAULT_COMPLEX for verdict in verdicts):
        wanted |= rows.filter(kind=Kind.DEFAULT_COMPLEX)
    found = defaultdict(list)
    for row in wanted.order_by("-received_at", "-pk"):
        found[_subject(row.participant_id, row)].append(row)
    return found


def _unseen(sent: Proposal, base: BasedOn, rows: list[Submission]) -> Submission | None:
    parts = _parts(sent)
    for row in rows:
        if str(row.uid) == (base.submission or "").lower():
            break
        if parts is None or _overlap(parts, _parts(row.proposal) or []):
            return None if base.may_repeat and row.proposal == sent else row
    return None


def _parts(sent: Proposal) -> list[Part] | None:
    """None for what replaces the whole of an earlier one."""
    match sent:
        case Update():
            return [(curve.direction, curve.from_period, curve.to_period) for curve in sent.curves]
        case Declaration():
            return [(None, one.from_period, one.to_period) for one in sent.ranges]
        case SimpleData():
            return [(None, sent.from_period, sent.to_period)]
    return None


def _overlap(ours: list[Part], theirs: list[Part]) -> bool:
    return any(a[0] == b[0] and a[1] <= b[2] and b[1] <= a[2] for a in ours for b in theirs)


def _in_words(row: Submission) -> str:
    when = (dublin_time if row.kind in IRISH_KINDS else athens_time)(row.received_at)
    return (
        f"{row.sender} submitted {offer_name(row.entity, row.mode, row.kind)} for {row.day} at "
        f"{when}. That submission, {row.uid}, counts now, and yours is not based on it."
    )


def _facts(index: int, row: Submission) -> dict[str, object]:
    return {
        "index": index,
        "submission": str(row.uid),
        "submittedBy": row.sender,
        "receivedAt": row.received_at.isoformat(),
        "entity": row.entity,
        "mode": row.mode,
        "kind": row.kind,
        "day": row.day.isoformat(),
    }
