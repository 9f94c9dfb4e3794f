"""Every change to the registry, from the admin or a file: check, save, record, and tell."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time

from django.core.exceptions import ValidationError
from django.db import DatabaseError, IntegrityError, transaction
from django.db.models import Model

from market.errors import BadInput
from market.models import (
    Actor,
    CalendarParameters,
    DeadlineExtension,
    EventKind,
    IrishParameters,
    Notification,
    Recheck,
    RegistryEdit,
)
from market.plumbing import events
from market.plumbing.locks import market_alone
from market.rulebooks.greece.calendar import Calendar
from market.rulebooks.periods import YEARS
from market.services.greece import history, notices, outage_notices, rechecks
from market.services.greece.changes import moved_gates
from market.services.greece.registry import Parameters
from market.services.notices.notifications import notify
from market.services.registry.amendments import RULES, fault_in_change

UNRECORDED = {"id", "uid", "key", "password", "last_login"}

log = logging.getLogger(__name__)


def stored_version(row: Model) -> Model | None:
    return type(row)._default_manager.filter(pk=row.pk).first() if row.pk else None


def validate_time(value: object) -> None:
    if isinstance(value, date) and value.year not in YEARS:
        raise ValidationError(f"Use a year from {YEARS[0]} to {YEARS[-1]}.")
    if isinstance(value, time) and value.tzinfo:
        raise ValidationError("Give the time on the market's own clock, with no offset.")


def check_change(row: Model, now: datetime) -> None:
    """The checks that need the time or the offers, which a model cannot make by itself."""
    _check_times(row)
    before = stored_version(row)
    if _changes(before, row) and (fault := fault_in_change(before, row, now)):
        raise ValidationError(fault)


class Editor:
    def __init__(self, actor: Actor, now: datetime) -> None:
        self.actor = actor
        self.now = now
        self.edits: list[RegistryEdit] = []
        self.announced: list[tuple[Model, str]] = []
        self.recheck: Recheck | None = None
        self._notices: list[Notification] = []
        self._history = history.Recorder()
        self._calendar: Calendar | None = None

    def save(self, row: Model, *, checked: bool = False) -> None:
        """Raises ValidationError. `checked` is for a row that a form has already cleaned."""
        before = stored_version(row)
        if not checked:
            if before and not _changes(before, row):
                return
            _check_times(row)
            # The checks of a change reckon with a calendar's figures, so those must be sound.
            is_calendar = isinstance(row, CalendarParameters | IrishParameters)
            row.full_clean(exclude=["key"], validate_constraints=is_calendar)
            check_change(row, self.now)
        if changes := _changes(before, row):
            self._about_to_change(before, row)
        try:
            with transaction.atomic():
                row.save(force_insert=before is None)
        except IntegrityError:
            # Asking about each constraint takes a query, so we ask only once one has failed.
            row.validate_constraints()
            raise
        if changes:
            self._record(row, "changed" if before else "added", changes)

    def delete(self, row: Model) -> None:
        if fault := fault_in_change(row, None, self.now):
            raise ValidationError(fault)
        self._about_to_change(row, None)
        self._record(row, "removed", _changes(None, row))
        row.delete()

    def finish(self) -> None:
        RegistryEdit.objects.bulk_create(self.edits)
        told = [n for row, action in self.announced for n in notices.announcements(row, action)]
        former = self._history.finish(self.now)
        notify([*told, *self._notices, *outage_notices.after_edit(former)], at=self.now)
        if self._calendar:
            events.of_days(EventKind.DEADLINE, moved_gates(self._calendar, self.now))
        self.recheck = rechecks.queue(former, self.now, in_a_request=self.actor.user is not None)

    def _about_to_change(self, before: Model | None, after: Model | None) -> None:
        row = before or after
        assert row
        if self._calendar is None and isinstance(row, CalendarParameters | DeadlineExtension):
            self._calendar = Parameters().calendar
        rule = RULES[type(row)]
        self._notices += rule.notices(before, after, self.now)
        if rule.subject:
            self._history.about_to_change(rule.subject(row))

    def _record(self, row: Model, action: str, changes: list[str]) -> None:
        self.announced.append((row, action))
        self.edits.append(
            RegistryEdit(
                edited_at=self.now,
                editor=self.actor.name,
                table=str(row._meta.verbose_name),
                record=str(row),
                row_key=str(row.pk),
                action=action,
                changes="; ".join(changes),
            )
        )


@contextmanager
def editing(actor: Actor, now: datetime, *, dry_run: bool = False) -> Iterator[Editor]:
    """All the edits made inside are one transaction, during which no offer is judged."""
    try:
        with market_alone():
            editor = Editor(actor, now)
            yield editor
            if dry_run:
                transaction.set_rollback(True)
            else:
                editor.finish()
    except ValidationError as error:
        raise BadInput(*error.messages) from None
    try:
        if editor.recheck:
            rechecks.carry_out(editor.recheck)
    except DatabaseError:
        log.exception("the edit was saved, and a server will send its notices")


def _check_times(row: Model) -> None:
    """Before any other check, since those reckon with them."""
    for field in row._meta.concrete_fields:
        try:
            validate_time(field.value_from_object(row))
        except ValidationError as error:
            raise ValidationError({field.name: error}) from None


def _changes(before: Model | None, after: Model) -> list[str]:
    changes = []
    for field in after._meta.concrete_fields:
        old = field.value_from_object(before) if before else None
        new = field.value_from_object(after)
        if field.name not in UNRECORDED and _shown(old) != _shown(new) and old != new:
            was = f"{_shown(old)} → " if before else ""
            changes.append(f"{field.verbose_name}: {was}{_shown(new)}")
    return changes


def _shown(value: object) -> str:
    return "none" if value in (None, "") else str(value)
