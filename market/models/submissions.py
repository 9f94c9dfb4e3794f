"""Every attempt to submit, one row each. The database refuses to change or delete them."""

from enum import StrEnum
from typing import Self

import msgspec
from django.db import models
from django.db.models import Q

from market.models.accounts import Actor, Participant, User
from market.models.base import Published, PublishedQuerySet, check, choices, one_of
from market.models.documents import Document
from market.models.packed import Unpacked
from market.rulebooks.codes import MAX_CODE_LENGTH
from market.rulebooks.greece.availability import Declaration
from market.rulebooks.greece.curves import BalancingProcess, Covered, Product, Update
from market.rulebooks.grounds import Ground, Status
from market.rulebooks.ireland.offer_data import Source
from market.rulebooks.proposals import GreekProposal, Proposal


class Kind(StrEnum):
    ENERGY = "ENERGY"
    FCR = "FCR"
    AFRR = "AFRR"
    MFRR = "MFRR"
    DEFAULT_COMPLEX = "DEFAULT_COMPLEX"
    DAY_COMPLEX = "DAY_COMPLEX"
    SIMPLE = "SIMPLE"
    MFRR_UPDATE = "MFRR_UPDATE"
    AFRR_UPDATE = "AFRR_UPDATE"
    NON_AVAILABILITY = "NON_AVAILABILITY"

    @classmethod
    def of(cls, sent: GreekProposal) -> "Kind":
        if isinstance(sent, Declaration):
            return cls.NON_AVAILABILITY
        return UPDATE_KINDS[sent.process] if isinstance(sent, Update) else cls(sent.product)

    @property
    def label(self) -> str:
        if self in REAL_TIME_KINDS:
            updates = {kind: f"{process.label} update" for process, kind in UPDATE_KINDS.items()}
            return updates.get(self, "non-availability")
        return Product(self).label if self in GREEK_KINDS else Source(self).label


# The Greek offers that go into a book, and what may still come after its seal.
GREEK_KINDS = [Kind(product) for product in Product]
UPDATE_KINDS = {process: Kind(f"{process}_UPDATE") for process in BalancingProcess}
REAL_TIME_KINDS = [*UPDATE_KINDS.values(), Kind.NON_AVAILABILITY]
IRISH_KINDS = [Kind(source) for source in Source]


class Channel(StrEnum):
    PORTAL = "PORTAL"
    API = "API"
    ENTSOE = "ENTSOE"
    COMMAND_LINE = "COMMAND_LINE"


class _Unread(msgspec.Struct):
    basis: str
    curves: msgspec.Raw


class _RoughCurve(msgspec.Struct, gc=False):
    direction: str
    prices: list[float]


class _RoughOffer(msgspec.Struct):
    curves: list[_RoughCurve]


_read_roughly = msgspec.json.Decoder(_RoughOffer, strict=False).decode


class SubmissionQuerySet(PublishedQuerySet):
    def visible_to(self, actor: Actor) -> Self:
        """One that is no participant's is its sender's, while the sender acts for several."""
        if actor.is_operator or len(actor.memberships) < 2:
            return self.filter(actor.own())
        return self.filter(actor.own() | Q(participant=None, user=actor.user))

    def brief(self) -> Self:
        """With the sender, and without what was sent, which is most of a row."""
        return self.select_related("user").defer("proposal_json")

    def validated(self) -> Self:
        return self.filter(status=Status.VALIDATED)


class Submission(Published):
    """The entity and mode are text, since a rejected offer may name ones that do not exist."""

    received_at = models.DateTimeField()
    # Empty when the entity is unknown and the sender has several participants, or none.
    participant = models.ForeignKey(Participant, models.PROTECT, null=True, db_index=False)
    user = models.ForeignKey(User, models.PROTECT, null=True)
    channel = models.CharField(max_length=12, choices=choices(Channel))
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="submissions")
    kind = models.CharField(max_length=16, choices=[(kind.value, kind.label) for kind in Kind])
    entity = models.CharField(max_length=MAX_CODE_LENGTH)
    mode = models.CharField(max_length=MAX_CODE_LENGTH, blank=True)
    day = models.DateField()
    status = models.CharField(max_length=9, choices=choices(Status))
    idempotency_digest = models.CharField(max_length=64, null=True, unique=True)
    digest = models.CharField(max_length=64)
    # The long columns come last, so that SQLite reads the short ones without passing them.
    coverage_json = models.TextField(default="[]")
    receipt_json = models.TextField()
    warnings_json = models.TextField(default="[]")
    grounds_json = models.TextField(default="[]")
    proposal_json = models.TextField()

    # Which periods a validated Greek offer has curves for, which is all that a day board needs.
    coverage = Unpacked[list[Covered]]("coverage_json", list[Covered])
    warnings = Unpacked[list[Ground]]("warnings_json", list[Ground])
    grounds = Unpacked[list[Ground]]("grounds_json", list[Ground])
    proposal = Unpacked[Proposal]("proposal_json", Proposal)
    objects = SubmissionQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(name="submissions_of_a_day", fields=["day", "status"]),
            models.Index(name="submissions_of_a_kind", fields=["kind", "status", "day"]),
            models.Index(name="submissions_of_an_entity", fields=["entity", "day"]),
            models.Index(
                name="default_data",
                fields=["entity", "received_at", "id"],
                condition=Q(kind="DEFAULT_COMPLEX"),
            ),
            models.Index(name="submissions_by_time", fields=["received_at", "id"]),
            models.Index(name="own_submissions", fields=["participant", "received_at", "id"]),
            models.Index(
                name="own_rejections", fields=["participant", "status", "received_at", "id"]
            ),
        ]
        constraints = [
            one_of("known_submission_kind", "kind", Kind),
            one_of("known_channel", "channel", Channel),
            check(
                "rejected_if_and_only_if_grounds",
                Q(status="VALIDATED", grounds_json="[]", participant__isnull=False)
                | (Q(status="REJECTED") & ~Q(grounds_json="[]")),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.subject} for {self.day}"

    @property
    def subject(self) -> str:
        return offer_name(self.entity, self.mode, self.kind)

    def levels_as_sent(self) -> str | None:
        """A Greek offer's curves as JSON, if they were sent as levels."""
        sent = msgspec.json.decode(self.proposal_json, type=_Unread)
        return bytes(sent.curves).decode() if sent.basis == "LEVEL" else None

    def rough_prices(self) -> list[tuple[str, list[float]]]:
        """Each Greek curve's direction and prices, in a fifth of the time that exact ones take."""
        return [
            (curve.direction, curve.prices) for curve in _read_roughly(self.proposal_json).curves
        ]

    @property
    def on_behalf(self) -> bool:
        return self.channel == Channel.COMMAND_LINE

    @property
    def sender(self) -> str:
        return self.user.username if self.user else "the operator"


def offer_name(entity: str, mode: str, kind: str) -> str:
    """Energy is the usual case, and goes without saying."""
    name = f"{entity} {mode}".strip()
    return name if kind == Kind.ENERGY else f"{name} ({Kind(kind).label})"
