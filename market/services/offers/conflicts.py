"""Refuse an offer that would replace one which its sender has not seen."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product, starmap, takewhile

from market.errors import Conflict
from market.models import Kind, Submission
from market.models.submissions import GREEK_KINDS, IRISH_KINDS, offer_name
from market.rulebooks.greece.availability import Declaration
from market.rulebooks.greece.calendar import athens_time
from market.rulebooks.greece.curves import Update
from market.rulebooks.ireland.calendar import dublin_time
from market.rulebooks.ireland.offer_data import SimpleData
from market.rulebooks.proposals import BasedOn, Proposal, Span, spans_of
from market.services.offers.verdicts import Verdict

FOR_A_FILE = "Fetch the workbook anew, or to replace these, clear its based_on_submission."


def refuse_unseen(verdicts: Sequence[Verdict], bases: Sequence[BasedOn | None]) -> None:
    if found := unseen(verdicts, bases):
        advice = [FOR_A_FILE] * any(base and base.may_repeat for base in bases)
        raise Conflict(
            *map(_in_words, found.values()),
            *advice,
            conflicts=[_facts(index, row) for index, row in found.items()],
        )


def unseen(verdicts: Sequence[Verdict], bases: Sequence[BasedOn | None]) -> dict[int, Submission]:
    """By index. Each is held against what was stored before, not against its companions."""
    guarded = [
        (index, verdict, base)
        for index, (verdict, base) in enumerate(zip(verdicts, bases, strict=False))
        # What is late replaces nothing, and that is the more useful thing to be told.
        if base and verdict.participant and all(g.code != "GATE_CLOSED" for g in verdict.grounds)
    ]
    if not guarded:
        return {}
    stored = _newest_first([verdict for _, verdict, _ in guarded])
    return {
        index: row
        for index, verdict, base in guarded
        if (row := _unseen(verdict.proposal, base, stored[_subject(verdict.participant, verdict)]))
    }


def displaced(verdicts: Sequence[Verdict]) -> list[Submission | None]:
    """For each, the latest submission that it would replace, whole or in part."""
    found = unseen(verdicts, [BasedOn(None)] * len(verdicts))
    return [found.get(index) for index in range(len(verdicts))]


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
    seen = next((row for row in rows if str(row.uid) == (base.submission or "").lower()), None)
    for row in takewhile(lambda row: row is not seen, rows):
        if _replaces(sent, row):
            # A workbook holds every offer, so its upload repeats those that were left alone.
            is_repeat = base.may_repeat and row.proposal in (sent, seen and seen.proposal)
            is_withdrawal = row.kind in GREEK_KINDS and not row.coverage
            return None if is_repeat or (is_withdrawal and not base.submission) else row
    return None


def _replaces(sent: Proposal, row: Submission) -> bool:
    if not isinstance(sent, Update | Declaration | SimpleData):
        return True
    return any(starmap(Span.overlaps, product(spans_of(sent), spans_of(row.proposal))))


def _in_words(row: Submission) -> str:
    when = (dublin_time if row.kind in IRISH_KINDS else athens_time)(row.received_at)
    return (
        f"{row.sender} submitted {offer_name(row.entity, row.mode, row.kind)} for {row.day} at "
        f"{when}. That submission, {row.uid}, is the latest, and yours is not based on it."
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
