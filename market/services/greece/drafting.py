"""Draft a day's book: the entries that sealing it now would write."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import cached_property

from market.models import Book, BookEntry, Submission
from market.models.packed import load_deferred
from market.models.submissions import GREEK_KINDS
from market.rulebooks.greece.closing import Outcome, close, copies_day_before
from market.rulebooks.greece.copying import DayBefore
from market.rulebooks.greece.curves import Origin, Product, by_slot, coverage
from market.rulebooks.greece.entities import Entity
from market.rulebooks.greece.terms import Terms
from market.rulebooks.periods import ONE_DAY
from market.services.greece.registry import Parameters
from market.services.greece.standing import (
    Attempts,
    capacity_offered,
    level_curves,
    offer_key,
    outlines,
)


def first_trading_day(as_of: datetime | None = None) -> date | None:
    """The market's books begin with the first day that has a validated offer."""
    offers = Submission.objects.validated().filter(kind__in=GREEK_KINDS)
    if as_of:
        offers = offers.filter(received_at__lte=as_of)
    day: date | None = offers.order_by("day").values_list("day", flat=True).first()
    return day


def last_sealed_day() -> date | None:
    return Book.objects.order_by("day").values_list("day", flat=True).last()


class Drafter:
    """With `as_of`, it knows only the submissions and books that existed at that instant.

    An `outline` says which periods get a curve and from where, and reads no price to say it.
    """

    def __init__(
        self, parameters: Parameters, as_of: datetime | None = None, *, outline: bool = False
    ) -> None:
        self.outline = outline
        self.parameters = parameters
        self.as_of = as_of
        self._read: tuple[set[str], Attempts] | None = None

    def attempts(self, entities: Sequence[Entity], day: date) -> Attempts:
        """Those that were last read serve again, and may be of more entities."""
        codes = {entity.code for entity in entities}
        if not (self._read and self._read[1].day == day and codes <= self._read[0]):
            self._read = codes, Attempts(codes, day)
        return self._read[1]

    def is_sealed(self, day: date) -> bool:
        books = Book.objects.filter(day=day)
        return (books.filter(gate_closed_at__lte=self.as_of) if self.as_of else books).exists()

    def trades_on(self, day: date) -> bool:
        return self._first_day is not None and self._first_day <= day

    def entries(self, entities: Sequence[Entity], day: date) -> list[BookEntry]:
        """The sealed entries if there are any, and otherwise a draft."""
        if not self.is_sealed(day):
            return self.draft(entities, day)
        rows = BookEntry.objects.filter(book=day, entity__in=[entity.code for entity in entities])
        return list(rows.brief())

    def draft(self, entities: Sequence[Entity], day: date) -> list[BookEntry]:
        standing = self.attempts(entities, day).standing(self.as_of)
        if not self.outline:
            load_deferred(list(standing.values()), "proposal_json")
        offers: list[tuple[Terms, Submission | None]] = []
        for entity in entities:
            for registration in entity.registrations(day):
                bound = capacity_offered(registration, standing)
                for product in Product:
                    submission = standing.get(offer_key(registration, product))
                    if submission or product in registration.products:
                        terms = self.parameters.terms(registration, product, day, bound)
                        offers.append((terms, submission))

        lacking = {t.registration.entity for t, row in offers if copies_day_before(t) and not row}
        before = self._day_before([entity for entity in entities if entity.code in lacking], day)
        entries = []
        for terms, submission in offers:
            key = terms.registration.entity, terms.registration.mode, terms.product
            source = before.get(key) if copies_day_before(terms) and not submission else None
            entry = self._closed(terms, submission, source)
            if entry.coverage or entry.is_breach:
                entries.append(entry)
        return entries

    def _closed(
        self, terms: Terms, submission: Submission | None, source: BookEntry | None
    ) -> BookEntry:
        curves, as_sent = outlines(submission), None
        if submission and not self.outline:
            # If the gate adds nothing, the curves go into the book without being read.
            as_sent = submission.levels_as_sent() if terms.owed <= by_slot(curves).keys() else None
            curves = curves if as_sent else level_curves(submission)
        outcome = close(terms, curves, self._copyable(source) if source else None)
        entry = _entry(terms, outcome, submission, source)
        if as_sent:
            del entry.curves
            entry.curves_json = as_sent
        return entry

    def _copyable(self, entry: BookEntry) -> DayBefore:
        day = self.parameters.day(entry.book_id)
        if self.outline:
            return DayBefore(day, outlines(entry))
        return DayBefore(day, entry.curves, entry.adjustments)

    def _day_before(
        self, entities: Sequence[Entity], day: date
    ) -> dict[tuple[str, str, str], BookEntry]:
        if not entities or not self.trades_on(day - ONE_DAY):
            return {}
        entries = [entry for entry in self.entries(entities, day - ONE_DAY) if entry.coverage]
        if not self.outline:
            load_deferred(entries, "curves_json")
        return {entry.key: entry for entry in entries}

    @cached_property
    def _first_day(self) -> date | None:
        return first_trading_day(self.as_of)


def _entry(
    terms: Terms, outcome: Outcome, submission: Submission | None, source: BookEntry | None
) -> BookEntry:
    registration = terms.registration
    entry = BookEntry(
        book_id=terms.day.day,
        participant_id=registration.participant,
        entity=registration.entity,
        mode=registration.mode,
        product=terms.product,
        submission=submission,
        source_id=(source.submission_id or source.source_id) if source else None,
        priced_by_id=source.priced_by_id if source else registration.participant,
        is_automatic=any(curve.origin is not Origin.SUBMITTED for curve in outcome.curves),
        is_breach=bool(outcome.breaches),
    )
    entry.curves = outcome.curves
    entry.coverage = coverage(outcome.curves)
    entry.adjustments = outcome.adjustments
    entry.breaches = outcome.breaches
    return entry
