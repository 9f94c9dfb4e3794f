"""The registry as it stood at an earlier time: that of now, with the later edits undone.

A `version` is the key of the last FormerTerms row that had been written by then.
"""

from collections.abc import Collection
from datetime import date, datetime
from typing import Any

import msgspec
from django.db.models import Min

from market.models import BookTerms, FormerTerms
from market.models.packed import pack
from market.rulebooks.greece.entities import Entity
from market.services.greece.registry import Figures, Parameters, load_entities

PARAMETERS = ""


class Recorder:
    """Keeps what the edits of one transaction replace."""

    def __init__(self) -> None:
        self._before: dict[str, str] = {}

    def about_to_change(self, subject: str) -> None:
        if subject not in self._before:
            self._before |= _packed([subject])

    def finish(self, now: datetime) -> list[FormerTerms]:
        after = _packed(self._before)
        return FormerTerms.objects.bulk_create(
            FormerTerms(subject=subject, until=now, terms_json=before)
            for subject, before in self._before.items()
            if before != after[subject]
        )


def bring_forward(now: datetime) -> None:
    """For a clock that is set back: every edit so far counts as made by this time."""
    FormerTerms.objects.create(subject=PARAMETERS, until=now, terms_json=pack(Parameters().figures))


def version_at(moment: datetime, day: date) -> int:
    """As far as that day goes: whatever the clock says, an edit after its seal comes later."""
    rows = FormerTerms.objects.filter(until__lte=moment)
    if sealed := BookTerms.objects.filter(book=day).first():
        rows = rows.filter(pk__lte=sealed.terms.last_former_terms)
    return rows.order_by("pk").values_list("pk", flat=True).last() or 0


def figures_at(version: int) -> Figures:
    # Now is read first, so that an edit between the two reads is undone with the rest.
    figures = Parameters().figures
    former: Figures = _replaced([PARAMETERS], version, Figures).get(PARAMETERS, figures)
    return former


def entities_at(version: int, codes: Collection[str]) -> dict[str, Entity]:
    """Those that existed, by code."""
    current = {entity.code: entity for entity in load_entities(codes).values()}
    entities = current | _replaced(current, version, Entity | None)
    return {code: entity for code, entity in entities.items() if entity}


def _replaced(subjects: Collection[str], version: int, kind: Any) -> dict[str, Any]:
    later = FormerTerms.objects.filter(subject__in=list(subjects), pk__gt=version)
    next_edits = later.values("subject").annotate(first=Min("pk")).values("first")
    rows = FormerTerms.objects.filter(pk__in=next_edits)
    return {row.subject: msgspec.json.decode(row.terms_json, type=kind) for row in rows}


def _packed(subjects: Collection[str]) -> dict[str, str]:
    entities = {entity.code: entity for entity in load_entities(filter(None, subjects)).values()}
    return {
        subject: pack(Parameters().figures if subject == PARAMETERS else entities.get(subject))
        for subject in subjects
    }
