"""E-mail waits in the database, so that a dead mail server delays nothing and loses nothing."""

import logging
import smtplib
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from functools import partial
from queue import Empty, SimpleQueue

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import InterfaceError, OperationalError, connection
from django.db.models import QuerySet

from market.models import Mail
from market.plumbing.clock import real_time

# Messages on their way at once, so that a slow one holds up no other.
BATCH = 8
# Renewed while a message is on its way, so that two servers never send it.
CLAIM = timedelta(minutes=3)
RENEW_SECONDS = 1
# After a fault of the mail server itself, nothing new is begun for so long.
REST_SECONDS = 2
FIRST_PAUSE_SECONDS = 30
LONGEST_PAUSE_SECONDS = 2 * 60 * 60
# These pauses add up to the four days of RFC 5321, 4.5.4.1.
MOST_ATTEMPTS = 56

# A message, and why it was not taken.
Outcome = tuple[Mail, Exception | None]

log = logging.getLogger(__name__)


def is_configured() -> bool:
    return bool(settings.EMAIL_HOST)


def post(messages: Iterable[tuple[str, str, str]]) -> None:
    now = real_time()
    Mail.objects.bulk_create(
        Mail(recipient=recipient, subject=" ".join(subject.split()), body=body, due_at=now)
        for recipient, subject, body in messages
    )


def deliver(stopping: threading.Event | None = None) -> None:
    """All that is due, at least once: a crash between sending and deleting sends it again."""
    outcomes: SimpleQueue[Outcome] = SimpleQueue()
    sending: set[int] = set()
    resting_until = 0.0
    while True:
        if not (stopping and stopping.is_set()) and time.monotonic() > resting_until:
            with _despite_an_outage(sending):
                for mail in _claim(BATCH - len(sending)):
                    sending.add(mail.pk)
                    threading.Thread(target=_send, args=[mail, outcomes], daemon=True).start()
        if not sending:
            return
        with suppress(Empty):
            mail, error = outcome = outcomes.get(timeout=RENEW_SECONDS)
            with _despite_an_outage(sending, partial(outcomes.put, outcome)):
                _record(mail, error)
                sending.remove(mail.pk)
            if error and _reply_to_the_message(error) is None:
                resting_until = time.monotonic() + REST_SECONDS
        with _despite_an_outage(sending):
            now = real_time()
            soon = Mail.objects.filter(pk__in=sending, due_at__lt=now + CLAIM / 2)
            soon.update(due_at=now + CLAIM)


@contextmanager
def _despite_an_outage(
    sending: set[int], keep: Callable[[], None] = lambda: None
) -> Iterator[None]:
    """What is on its way must not be forgotten, or it would be sent again."""
    try:
        yield
    except (OperationalError, InterfaceError):
        if not sending:
            raise
        keep()
        connection.close()
        time.sleep(RENEW_SECONDS)


def send_again(mails: QuerySet[Mail]) -> int:
    """Those that have failed, as if they were new."""
    return mails.exclude(attempts=0).update(due_at=real_time(), attempts=0, given_up_at=None)


def _claim(most: int) -> list[Mail]:
    due = Mail.objects.filter(given_up_at=None, due_at__lte=real_time()).order_by("due_at", "pk")
    return [
        mail
        for mail in due[:most]
        if Mail.objects.filter(pk=mail.pk, due_at=mail.due_at).update(due_at=real_time() + CLAIM)
    ]


def _send(mail: Mail, outcomes: SimpleQueue[Outcome]) -> None:
    server = get_connection()
    try:
        server.open()
        subject = f"[Offerbook] {mail.subject}"
        EmailMessage(subject, mail.body, to=[mail.recipient], connection=server).send()
    except Exception as error:
        outcomes.put((mail, error))
    else:
        outcomes.put((mail, None))
    # A message that was taken stays taken, however the parting goes.
    with suppress(OSError):
        server.close()


def _record(mail: Mail, error: Exception | None) -> None:
    row, attempts = Mail.objects.filter(pk=mail.pk), mail.attempts + 1
    if error is None:
        row.delete()
        return
    is_final = (_reply_to_the_message(error) or 0) >= 500 or attempts >= MOST_ATTEMPTS
    pause = min(FIRST_PAUSE_SECONDS * 2**mail.attempts, LONGEST_PAUSE_SECONDS)
    row.update(
        due_at=real_time() + timedelta(seconds=pause),
        attempts=attempts,
        last_error=str(error).replace("\0", ""),
        given_up_at=real_time() if is_final else None,
    )
    log.warning(
        "mail not sent", extra={"facts": {"error": type(error).__name__, "final": is_final}}
    )


def _reply_to_the_message(error: Exception) -> int | None:
    """None if it is the server or our login that failed, which may be put right for all."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return min(code for code, _ in error.recipients.values())
    if isinstance(error, smtplib.SMTPDataError):
        return error.smtp_code
    # An address that cannot be written is as good as refused.
    return 553 if isinstance(error, ValueError) and not isinstance(error, OSError) else None
