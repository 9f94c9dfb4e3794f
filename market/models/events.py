"""What has happened, for those who follow it live."""

from enum import StrEnum
from typing import Self

from django.db import models
from django.db.models import Q

from market.models.accounts import Actor
from market.models.base import Published, PublishedQuerySet, choices
from market.models.notifications import Notification
from market.models.submissions import Submission

EVERYONE, OPERATORS = "everyone", "operators"


class EventKind(StrEnum):
    SUBMISSION = "SUBMISSION"
    NOTIFICATION = "NOTIFICATION"
    DEADLINE = "DEADLINE"
    SEAL = "SEAL"


def audience_of(row: Submission | Notification) -> str:
    if row.participant_id:
        return f"participant {row.participant_id}"
    return f"user {row.user_id}" if row.user_id else OPERATORS


def audiences_of(actor: Actor) -> set[str]:
    own = {f"participant {code}" for code in actor.memberships}
    own |= {f"user {actor.user.pk}"} if actor.user else set()
    return {EVERYONE, *own, *[OPERATORS] * actor.is_operator}


class EventQuerySet(PublishedQuerySet):
    def visible_to(self, actor: Actor) -> Self:
        own = Q(audience__in=audiences_of(actor))
        return self.filter(own | Q(kind=EventKind.SUBMISSION) if actor.is_operator else own)


class Event(Published):
    """Its random id is its cursor, which so tells nothing of the events around it."""

    # On PostgreSQL, where ids are not in the order of their commits, this is given afterwards.
    position = models.BigIntegerField(null=True, db_index=True)
    kind = models.CharField(max_length=12, choices=choices(EventKind))
    audience = models.TextField()
    day = models.DateField(null=True)
    submission = models.ForeignKey(
        Submission, models.DO_NOTHING, "+", null=True, db_index=False, db_constraint=False
    )
    notification = models.ForeignKey(
        Notification, models.DO_NOTHING, "+", null=True, db_index=False, db_constraint=False
    )

    objects = EventQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.kind} for {self.audience}"
