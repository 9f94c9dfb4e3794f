import asyncio
import threading
from datetime import timedelta
from email import message_from_bytes, policy
from types import SimpleNamespace

import pytest
from aiosmtpd.controller import Controller
from django.db import OperationalError

from benchmarks.postgres import free_port
from market.models import Mail, User
from market.plumbing import clock, outbox
from tests import kit


class Inbox:
    def __init__(self):
        self.messages = []
        # The slow recipient's message is answered once this is set.
        self.others_are_in = asyncio.Event()

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        replies = {"gone": "550 No such user", "full": "452 Mailbox full"}
        return replies.get(address.partition("@")[0], "250 OK")

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        if envelope.rcpt_tos == ["slow@example.org"]:
            await asyncio.wait_for(self.others_are_in.wait(), 20)
            await asyncio.sleep(2.5)
        elif len(self.messages) > 20:
            self.others_are_in.set()
        return "250 OK"

    async def handle_QUIT(self, server, session, envelope):
        return "421 Too busy to say goodbye"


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
    assert sorted(Mail.objects.values_list("attempts", flat=True)) == [1, 1]
    mail_server.start()
    Mail.objects.update(due_at=clock.real_time() - timedelta(seconds=1))
    outbox.deliver()
    outbox.deliver()
    [message] = mail_server.handler.messages
    assert (message["To"], message["Bcc"]) == ("trader@example.org", None)
    assert message["Subject"].strip().startswith("[Offerbook] Rejected: ΜΟΝΑΔΑ Bcc:")
    assert f"https://offers.example.org/submissions/{sent['id']}" in message.get_content()
    assert "777.77" not in message.get_content()
    gone = Mail.objects.get()
    assert ("No such user" in gone.last_error, gone.given_up_at is None) == (True, False)


def test_a_slow_answer_holds_up_nobody_and_its_message_goes_once(db, mail_server, monkeypatch):
    monkeypatch.setattr(outbox, "CLAIM", timedelta(seconds=2))
    mail_server.start()
    names = ["slow", *(f"quick{n}" for n in range(20))]
    outbox.post((f"{name}@example.org", "A subject", "A text") for name in names)
    outbox.deliver()
    assert sorted(m["To"].partition("@")[0] for m in mail_server.handler.messages) == sorted(names)
    assert not Mail.objects.exists()


def test_a_message_on_its_way_outlasts_a_stop_and_an_outage(db, mail_server, monkeypatch):
    def failing_once(*outcome):
        monkeypatch.setattr(outbox, "_record", record)
        raise OperationalError

    def send_and_stop(*given):
        stopping.set()
        send(*given)

    stopping, record, send = threading.Event(), outbox._record, outbox._send
    monkeypatch.setattr(outbox, "_record", failing_once)
    monkeypatch.setattr(outbox, "_send", send_and_stop)
    monkeypatch.setattr(outbox, "connection", SimpleNamespace(close=lambda: None))
    mail_server.start()
    outbox.post([("one@example.org", "A subject", "A text")])
    outbox.deliver(stopping)
    assert (len(mail_server.handler.messages), Mail.objects.count()) == (1, 0)


def test_a_passing_refusal_is_tried_for_four_days_and_then_shown(operator, mail_server, client):
    mail_server.start()
    Mail.objects.all().delete()
    outbox.post([("full@example.org", "A subject", "A secret link")])
    pauses = []
    while not (mail := Mail.objects.get()).given_up_at:
        pauses.append(mail.due_at - clock.real_time())
        Mail.objects.update(due_at=clock.real_time())
        outbox.deliver()
    assert [round(pause.total_seconds(), -1) for pause in pauses[1:4]] == [30, 60, 120]
    assert sum(pauses, timedelta()).days == 4
    Mail.objects.update(due_at=clock.real_time())
    outbox.deliver()
    assert Mail.objects.get().attempts == mail.attempts

    client.force_login(
        User.objects.get(username="operator"), "django.contrib.auth.backends.ModelBackend"
    )
    assert "E-mails not delivered: 1" in client.get("/admin/").text
    page = client.get("/admin/market/mail/").text
    assert ("Given up" in page, "Mailbox full" in page, "secret" in page) == (True, True, False)
    client.post("/admin/market/mail/", {"action": "send_again", "_selected_action": mail.pk})
    assert Mail.objects.values_list("attempts", "given_up_at").get() == (0, None)
    client.post("/admin/market/mail/", {"action": "discard", "_selected_action": mail.pk})
    assert not Mail.objects.exists()


def test_with_no_mail_server_nothing_waits(trader):
    trader.submit(kit.offer(up="2 1"))
    assert not Mail.objects.exists()
