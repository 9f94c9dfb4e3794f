"""Tell participants of changes to the registry, and of what no longer fits because of them."""

from collections.abc import Iterable, Iterator
from datetime import date

from django.db.models import Model, Q

from market import models
from market.models import Notification, Participant, Submission, Topic
from market.models.packed import load_deferred
from market.models.submissions import GREEK_KINDS, SubmissionQuerySet
from market.rulebooks.greece.calendar import athens_time
from market.rulebooks.greece.curves import Offer
from market.rulebooks.greece.entities import Registration
from market.rulebooks.greece.rules import Rule
from market.rulebooks.greece.validation import curve_grounds
from market.rulebooks.grounds import Ground
from market.services.greece.days import DayRegistry
from market.services.greece.drafting import last_sealed_day
from market.services.greece.registry import Parameters, load_entities
from market.services.greece.standing import registration_of, standing_offers

UNDERLYING_TABLES = (
    models.Characteristics,
    models.Ownership,
    models.Approval,
    models.PriceLimit,
    models.PriceRestriction,
)
SEND_AGAIN = (
    "Send an offer that was rejected as late again, under a new idempotency key, or for a bid "
    "document a higher revision. The old one gets its old answer."
)
Misfits = dict[Submission, list[Ground]]


def misfits_of(submissions: list[Submission]) -> Misfits:
    """The grounds that validated offers would get under their day's registry."""
    load_deferred(submissions, "proposal_json")
    registry = DayRegistry()
    entities = load_entities(row.entity for row in submissions).values()
    registrations = registry.registrations(entities, {row.day for row in submissions})
    return {
        row: grounds
        for row in submissions
        if isinstance(row.proposal, Offer)
        and (grounds := misfits_under(registry, registrations[row.day, row.entity], row))
    }


def misfits_under(
    parameters: Parameters, registrations: Iterable[Registration], row: Submission
) -> list[Ground]:
    registration = registration_of(row, registrations)
    if registration is None:
        message = "The mode is no longer registered to you on that day, so the offer lapses."
        return [Rule.NOT_REGISTERED(message)]
    offer = row.proposal
    assert isinstance(offer, Offer)
    return curve_grounds(offer, parameters.terms(registration, offer.product, row.day))


def offers_after(day: date | None) -> SubmissionQuerySet:
    """The validated Greek offers of the later days; with None, of all."""
    rows = Submission.objects.validated().filter(kind__in=GREEK_KINDS)
    return rows.filter(day__gt=day) if day else rows


def open_misfits() -> Misfits:
    rows = offers_after(last_sealed_day())
    found: Misfits = {}
    for day in rows.values_list("day", flat=True).distinct():
        codes = rows.filter(day=day).values_list("entity", flat=True).distinct()
        found |= misfits_of(list(standing_offers(list(codes), day).values()))
    return found


def misfit_notices(before: Misfits, after: Misfits) -> Iterator[Notification]:
    for row, grounds in after.items():
        known = set(before.get(row, ()))
        if new := [ground for ground in grounds if ground not in known]:
            faults = [f"{g.place.capitalize()}: " * bool(g.place) + Rule[g.code].when for g in new]
            lapses = any(ground.code == "NOT_REGISTERED" and not ground.place for ground in new)
            for participant in (row.participant_id, None):
                yield Notification(
                    participant_id=participant,
                    topic=Topic.NO_LONGER_FITS,
                    day=row.day,
                    title=f"No longer fits: {row}",
                    text=f"The registry changed under this validated offer, which "
                    f"{'lapses' if lapses else 'still stands'}. {' '.join(faults[:10])}"
                    f"{' And more.' if len(faults) > 10 else ''}",
                    path=f"/submissions/{row.uid}",
                )


def announcements(row: Model, action: str) -> Iterator[Notification]:
    if isinstance(row, models.PriceLimit | models.PriceRestriction):
        ends = [f"{n} {v}" for n in ("minimum", "maximum") if (v := getattr(row, n)) is not None]
        until = getattr(row, "in_force_until", None)
        text = f"{', '.join(ends).capitalize()}{f', until {athens_time(until)}' if until else ''}."
        title = str(row) if action == "added" else f"{row}: {action}"
        yield from to_all(topic=Topic.PRICE_LIMITS, title=title, text=text, path="/registry")
    elif isinstance(row, models.DeadlineExtension):
        text, path = f"Reason: {row.reason}\n{SEND_AGAIN}", f"/board/{row.day}"
        yield from to_all(
            topic=Topic.DEADLINE_EXTENDED, day=row.day, title=str(row), text=text, path=path
        )
    elif isinstance(row, models.Approval) and row.applied_at:
        applied = row.status == models.ApprovalStatus.APPLIED
        since = row.revoked_from or row.valid_from
        yield Notification(
            participant_id=None if applied else row.participant_id,
            topic=Topic.APPROVAL,
            title=f"{row}: {'applied for' if applied else row.status.lower()}",
            text=f"{f'From {since}. ' if since else ''}{row.reason}".strip(),
            path="/approvals",
        )


def to_all(**fields: object) -> Iterator[Notification]:
    """Those with Irish units alone have no part in the Greek market."""
    greek = Participant.objects.filter(Q(irish_units=None) | Q(ownership__isnull=False))
    return (Notification(participant=participant, **fields) for participant in greek.distinct())
