"""Notifications, and who has read them."""

from enum import StrEnum
from typing import Self

from django.db import models
from django.db.models import Exists, OuterRef, Q

from market.models.accounts import Actor, Participant, User
from market.models.base import Published, PublishedQuerySet, choices, unique


class Topic(StrEnum):
    REJECTION = "REJECTION"
    AUTOMATIC_OFFER = "AUTOMATIC_OFFER"
    BREACH = "BREACH"
    ENERGY_OWED = "ENERGY_OWED"
    REMINDER = "REMINDER"
    PRICE_LIMITS = "PRICE_LIMITS"
    NO_LONGER_FITS = "NO_LONGER_FITS"
    APPROVAL = "APPROVAL"
    DEADLINE_EXTENDED = "DEADLINE_EXTENDED"
    DEFAULT_DATA = "DEFAULT_DATA"
    NON_AVAILABILITY = "NON_AVAILABILITY"


class NotificationQuerySet(PublishedQuerySet):
    def visible_to(self, actor: Actor) -> Self:
        """Those addressed to the actor, each with `is_read`."""
        mine = Q(participant__in=list(actor.memberships)) | Q(participant=None, user=actor.user)
        if actor.is_operator:
            mine |= Q(participant=None, user=None)
        marks = NotificationRead.objects.filter(notification=OuterRef("pk"), user=actor.user)
        return self.filter(mine).annotate(is_read=Exists(marks))


class Notification(Published):
    """For a participant's users, or else for one user, or else for the operators."""

    participant = models.ForeignKey(Participant, models.PROTECT, null=True, db_index=False)
    user = models.ForeignKey(User, models.PROTECT, null=True)
    created_at = models.DateTimeField()
    topic = models.CharField(max_length=20, choices=choices(Topic))
    day = models.DateField(null=True)
    title = models.TextField()
    text = models.TextField()
    # The portal's address for the matter.
    path = models.TextField()

    objects = NotificationQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(name="own_notifications", fields=["participant", "created_at", "id"])
        ]

    def __str__(self) -> str:
        return self.title


class NotificationRead(models.Model):
    notification = models.ForeignKey(Notification, models.CASCADE, db_index=False)
    user = models.ForeignKey(User, models.CASCADE)

    class Meta:
        constraints = [unique("read_once", "notification", "user")]

    def __str__(self) -> str:
        return f"{self.user} read {self.notification}"


class Mail(models.Model):
    """The outbox. A row goes once the mail server has taken it."""

    recipient = models.EmailField()
    subject = models.TextField()
    body = models.TextField()
    due_at = models.DateTimeField("next attempt", db_index=True)
    attempts = models.PositiveIntegerField(default=0)
    last_error = models.TextField(blank=True)
    given_up_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = "undelivered e-mail"

    def __str__(self) -> str:
        return self.subject


class Occasion(models.Model):
    """A round of reminders that has been sent, so that no other server sends it again."""

    name = models.CharField(primary_key=True, max_length=100)

    def __str__(self) -> str:
        return self.name
