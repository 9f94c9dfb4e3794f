"""Tables, their constraints, and who may see which rows."""

from market.models import revocation  # noqa: F401
from market.models.accounts import Actor, Membership, Participant, Role, Token, User
from market.models.approvals import Approval, ApprovalStatus
from market.models.books import Book, BookEntry, ClosedPeriods, Review, SchedulingRun
from market.models.calculations import Calculation, PricedPeriod, UnitOutcome
from market.models.dispatch import Flag, Instruction, PhysicalNotification, PublishedPrice
from market.models.documents import Document
from market.models.entities import Characteristics, Entity, Mode, Ownership
from market.models.events import Event, EventKind
from market.models.irish_registry import (
    ExchangeRate,
    IrishParameters,
    IrishPriceLimit,
    IrishUnit,
    RampRate,
    ReferenceCosts,
)
from market.models.ledger import LedgerEntry
from market.models.notifications import Mail, Notification, NotificationRead, Occasion, Topic
from market.models.parameters import (
    CalendarParameters,
    DeadlineExtension,
    PriceLimit,
    PriceRestriction,
)
from market.models.submissions import Channel, Kind, Submission
from market.models.system import Installation, RegistryEdit, SigningKey, Worker
from market.models.terms import BookTerms, FormerTerms, Recheck, SealedEntity

__all__ = [
    "Actor",
    "Approval",
    "ApprovalStatus",
    "Book",
    "BookEntry",
    "BookTerms",
    "Calculation",
    "CalendarParameters",
    "Channel",
    "Characteristics",
    "ClosedPeriods",
    "DeadlineExtension",
    "Document",
    "Entity",
    "Event",
    "EventKind",
    "ExchangeRate",
    "Flag",
    "FormerTerms",
    "Installation",
    "Instruction",
    "IrishParameters",
    "IrishPriceLimit",
    "IrishUnit",
    "Kind",
    "LedgerEntry",
    "Mail",
    "Membership",
    "Mode",
    "Notification",
    "NotificationRead",
    "Occasion",
    "Ownership",
    "Participant",
    "PhysicalNotification",
    "PriceLimit",
    "PriceRestriction",
    "PricedPeriod",
    "PublishedPrice",
    "RampRate",
    "Recheck",
    "ReferenceCosts",
    "RegistryEdit",
    "Review",
    "Role",
    "SchedulingRun",
    "SealedEntity",
    "SigningKey",
    "Submission",
    "Token",
    "Topic",
    "UnitOutcome",
    "User",
    "Worker",
]  # fmt: skip
