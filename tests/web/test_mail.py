from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from benchmarks.postgres import free_port
from market.models import Mail
from market.services import clock, outbox
from tests import kit


class Inbox:
    def __init__(self):
        self.messages = []

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return "550 No such user" if address.startswith("gone") else "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@pytest.fixture
def mail_server(settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    settings.PUBLIC_URL = "https://offers.example.org"
    server = Controller(Inbox(), hostname="127.0.0.1", port=settings.EMAIL_PORT)
    yield server
    server.stop(no_assert=True)


def test_a_dead_mail_server_loses_nothing_and_a_bad_address_holds_up_nobody(
    trader, rival, mail_server
):
    kit.make_user("gone", ALPHA="VIEWER")
    sent = trader.submit(kit.offer("ΜΟΝΑΔΑ\nBcc: rival@example.org", up="777.77 1"))
    outbox.deliver()
    assert sorted(Mail.objects.values_list("attempts", flat=True)) == [0, 1]
    mail_server.start()
    Mail.objects.update(due_at=clock.real_time() - timedelta(seconds=1))
    outbox.deliver()
    outbox.deliver()
    [message] = mail_server.handler.messages
    assert (message["To"], message["Bcc"]) == ("trader@example.org", None)
    assert message["Subject"].strip().startswith("[Offerbook] Rejected: ΜΟΝΑΔΑ Bcc:")
    assert f"https://offers.example.org/submissions/{sent['id']}" in message.get_content()
    assert "777.77" not in message.get_content()
    assert "No such user" in Mail.objects.get().last_error


def test_with_no_mail_server_nothing_waits(trader):
    trader.submit(kit.offer(up="2 1"))
    assert not Mail.objects.exists()
