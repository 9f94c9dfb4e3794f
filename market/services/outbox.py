"""E-mail waits in the database, so that a dead mail server delays nothing and loses nothing."""

import logging
import smtplib
from collections.abc import Iterable
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage

from market.models import Mail
from market.services.clock import real_time

BATCH = 50
# Longer than a mail server may keep us waiting, so that two servers never send one message.
CLAIM = timedelta(minutes=3)
LONGEST_PAUSE_SECONDS = 900

log = logging.getLogger(__name__)


def is_configured() -> bool:
    return bool(settings.EMAIL_HOST)


def post(messages: Iterable[tuple[str, str, str]]) -> None:
    now = real_time()
    Mail.objects.bulk_create(
        Mail(recipient=recipient, subject=" ".join(subject.split()), body=body, due_at=now)
        for recipient, subject, body in messages
    )


def deliver() -> None:
    """At least once: a crash between sending and deleting sends a message again."""
    for mail in Mail.objects.filter(due_at__lte=real_time()).order_by("due_at", "pk")[:BATCH]:
        row = Mail.objects.filter(pk=mail.pk)
        if not row.filter(due_at=mail.due_at).update(due_at=real_time() + CLAIM):
            continue
        try:
            EmailMessage(f"[Offerbook] {mail.subject}", mail.body, to=[mail.recipient]).send()
        except (smtplib.SMTPException, OSError, ValueError) as error:
            pause = timedelta(seconds=min(2 ** min(mail.attempts + 1, 10), LONGEST_PAUSE_SECONDS))
            row.update(
                due_at=real_time() + pause, attempts=mail.attempts + 1, last_error=str(error)
            )
            log.warning("mail not sent", extra={"facts": {"error": type(error).__name__}})
            if not isinstance(error, smtplib.SMTPRecipientsRefused | ValueError):
                return
        else:
            row.delete()
