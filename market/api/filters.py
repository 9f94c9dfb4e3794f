"""Each list's filter: its GraphQL input, and the django-filter that applies it."""

from datetime import date
from typing import Any

import django_filters as filters
from django.db.models import Q, QuerySet

from market import models
from market.api.declaring import described, input_type
from market.models import ApprovalStatus, Kind, Topic
from market.rulebooks.codes import MAX_CODE_LENGTH, code_key
from market.rulebooks.greece.entities import EntityKind
from market.rulebooks.grounds import Status
from market.rulebooks.ireland.calendar import start_of
from market.rulebooks.periods import ONE_DAY
from market.services.greece.positions import State


class CodeFilter(filters.CharFilter):
    """Matches a code as registered, whatever the case that it is asked in, or as it was typed."""

    def __init__(self, *tables: Any, **options: Any) -> None:
        super().__init__(max_length=MAX_CODE_LENGTH, **options)
        self.tables = tables

    def filter(self, rows: QuerySet[Any], code: str) -> QuerySet[Any]:
        if not code:
            return rows
        known = (
            t.objects.filter(key=code_key(code)).values_list("code", flat=True) for t in self.tables
        )
        return rows.filter(Q((f"{self.field_name}__in", {code, *(c for k in known for c in k)})))


@input_type
class SubmissionFilter:
    """All that is given must hold."""

    entity: str | None = described("The entity or the Irish unit.", default=None)
    mode: str | None = described("The mode.", default=None)
    participant: str | None = described("The participant.", default=None)
    day: date | None = described("The Dispatch Day or Trading Day.", default=None)
    from_day: date | None = described("This day or later.", default=None)
    to_day: date | None = described("This day or earlier.", default=None)
    kind: Kind | None = described("What was offered.", default=None)
    status: Status | None = described("The verdict.", default=None)
    ground: str | None = described("The code of one of its grounds.", default=None)


class Submissions(filters.FilterSet):
    entity = CodeFilter(models.Entity, models.IrishUnit)
    mode = filters.CharFilter(lookup_expr="iexact")
    participant = CodeFilter(models.Participant)
    day = filters.DateFilter()
    from_day = filters.DateFilter("day", "gte")
    to_day = filters.DateFilter("day", "lte")
    kind = filters.CharFilter()
    status = filters.CharFilter()
    ground = filters.CharFilter(
        method=lambda rows, _, code: rows.filter(
            status=Status.REJECTED, grounds_json__contains=f'"code":"{code.upper()}"'
        )
    )


@input_type
class SealedOfferFilter:
    """All that is given must hold."""

    entity: str | None = described("The entity.", default=None)
    participant: str | None = described("The participant.", default=None)
    day: date | None = described("The Dispatch Day.", default=None)
    from_day: date | None = described("This day or later.", default=None)
    to_day: date | None = described("This day or earlier.", default=None)
    reviewed: bool | None = described("Whether a user has marked it as reviewed.", default=None)


class SealedOffers(filters.FilterSet):
    entity = CodeFilter(models.Entity)
    participant = CodeFilter(models.Participant)
    day = filters.DateFilter("book_id")
    from_day = filters.DateFilter("book__day", "gte")
    to_day = filters.DateFilter("book__day", "lte")
    reviewed = filters.BooleanFilter(
        method=lambda rows, _, seen: rows.filter(review__isnull=not seen)
    )


@input_type
class EntityFilter:
    """All that is given must hold."""

    entity: str | None = described("The entity.", default=None)
    participant: str | None = described("Who represents it on the day.", default=None)
    kind: EntityKind | None = described("Its kind.", default=None)


@input_type
class PositionFilter(EntityFilter):
    """All that is given must hold."""

    owing: bool | None = described("Whether curves that are due are lacking.", default=None)
    state: State | None = described("Its state.", default=None)


class Entities(filters.FilterSet):
    entity = CodeFilter(models.Entity, field_name="code")
    participant = CodeFilter(models.Participant, field_name="owner")
    kind = filters.CharFilter()


@input_type
class NotificationFilter:
    """All that is given must hold."""

    read: bool | None = described("Whether you have read it.", default=None)
    topic: Topic | None = described("What it is about.", default=None)
    day: date | None = described("The day that it concerns.", default=None)


class Notifications(filters.FilterSet):
    read = filters.BooleanFilter("is_read")
    topic = filters.CharFilter()
    day = filters.DateFilter()


@input_type
class ApprovalFilter:
    """All that is given must hold."""

    entity: str | None = described("The entity.", default=None)
    status: ApprovalStatus | None = described("How far it has come.", default=None)


class Approvals(filters.FilterSet):
    entity = CodeFilter(models.Entity)
    status = filters.CharFilter()


@input_type
class InstructionFilter:
    """All that is given must hold."""

    unit: str | None = described("The unit.", default=None)
    trading_day: date | None = described("The Trading Day on which it takes effect.", default=None)


class Instructions(filters.FilterSet):
    unit = CodeFilter(models.IrishUnit)
    trading_day = filters.DateFilter(
        method=lambda rows, _, day: rows.filter(
            effective_at__gte=start_of(day), effective_at__lt=start_of(day + ONE_DAY)
        )
    )
