"""After an edit, judge again the open offers whose terms it changed, and say what no longer fits.

The edit only leaves a Recheck, and the work is done once the market's lock is free. If that is cut
short, any server takes it over.
"""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import cache

from django.db import transaction
from django.db.models import QuerySet

from market.models import FormerTerms, Notification, Recheck, Submission
from market.models.base import last_key
from market.plumbing.clock import real_time
from market.progress import batched, counted
from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.entities import Registration
from market.rulebooks.greece.limits import LimitSpan
from market.rulebooks.grounds import Ground
from market.services.greece import history, notices
from market.services.greece.drafting import last_sealed_day
from market.services.greece.registry import Parameters
from market.services.greece.standing import standing_keys
from market.services.notices.notifications import notify

# Offers judged between two writes, which keeps each write short.
BATCH = 20
MOST_IN_A_REQUEST = 50
ABANDONED = timedelta(seconds=30)


def queue(former: Sequence[FormerTerms], now: datetime, *, in_a_request: bool) -> Recheck | None:
    """Returned if it is the caller's to carry out. A request leaves a long one to the duties."""
    if not former:
        return None
    recheck = Recheck(
        first_terms=former[0].pk,
        last_terms=former[-1].pk,
        edited_at=now,
        last_sealed_day=last_sealed_day(),
        last_submission=last_key(Submission),
    )
    count = _offers(recheck)[: MOST_IN_A_REQUEST + 1].count()
    if not count:
        return None
    # An unanswered request would hold up the seal, as it might be an offer.
    left = in_a_request and count > MOST_IN_A_REQUEST
    recheck.worked_at = real_time() - ABANDONED if left else real_time()
    recheck.save()
    return None if left else recheck


def carry_out(recheck: Recheck) -> None:
    """Of two processes that try, one stops at its next batch, so that no notice goes twice."""
    offers = _standing_offers(recheck)
    codes = {code for _, code, _ in offers.values()}
    before = _Version(recheck.first_terms - 1, codes)
    after = _Version(recheck.last_terms, codes)
    touched = sorted(
        pk for pk, offer in offers.items() if before.terms(*offer) != after.terms(*offer)
    )
    queued, done = Recheck.objects.filter(pk=recheck.pk), recheck.judged_until
    for keys in batched(counted("Judging open offers again", touched), BATCH):
        told: list[Notification] = []
        for row in Submission.objects.filter(pk__in=keys).order_by("pk"):
            if grounds := after.misfits(row):
                told += notices.misfit_notices({row: before.misfits(row)}, {row: grounds})
        with transaction.atomic():
            unclaimed = queued.filter(judged_until=done)
            if not unclaimed.update(judged_until=keys[-1], worked_at=real_time()):
                return
            notify(told, at=recheck.edited_at)
        done = keys[-1]
    queued.delete()


def carry_out_abandoned(real_now: datetime) -> None:
    for recheck in Recheck.objects.filter(worked_at__lte=real_now - ABANDONED).order_by("pk"):
        carry_out(recheck)


def _offers(recheck: Recheck) -> QuerySet[Submission]:
    """Of the entities that were edited, or of all if the parameters were."""
    edit = FormerTerms.objects.filter(pk__range=(recheck.first_terms, recheck.last_terms))
    rows = notices.offers_after(recheck.last_sealed_day)
    if edit.filter(subject=history.PARAMETERS).exists():
        return rows
    return rows.filter(entity__in=edit.values("subject"))


def _standing_offers(recheck: Recheck) -> dict[int, tuple[date, str, Product]]:
    pairs = set(_offers(recheck).values_list("entity", "day"))
    standing = standing_keys({code for code, _ in pairs}, {day for _, day in pairs})
    return {
        pk: (day, code, Product(kind))
        for (day, (_, code, _, kind)), pk in standing.items()
        if recheck.judged_until < pk <= recheck.last_submission
    }


class _Version:
    """The registry on one side of the edit."""

    def __init__(self, version: int, codes: set[str]) -> None:
        self._parameters = Parameters(history.figures_at(version))
        self._entities = history.entities_at(version, codes)
        self._limits = cache(self._spans)

    def terms(self, day: date, code: str, product: Product) -> object:
        """Equal on both sides if the edit cannot have changed the verdict."""
        return self._registrations(day, code), self._limits(day, product)

    def misfits(self, row: Submission) -> list[Ground]:
        return notices.misfits_under(
            self._parameters, self._registrations(row.day, row.entity), row
        )

    def _registrations(self, day: date, code: str) -> list[Registration]:
        return self._entities[code].registrations(day)

    def _spans(self, day: date, product: Product) -> list[LimitSpan]:
        return self._parameters.schedule(product).spans(self._parameters.day(day))
