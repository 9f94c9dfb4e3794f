"""Passwords: guessing, changing and resetting them."""

import re

import pytest
from axes.models import AccessAttempt

from market.models import Mail, User
from market.web import rate
from tests import kit
from tests.access.logins import ME, NEW, NEW_PASSWORD, choose_password, log_in, where
from tests.kit import PASSWORD


@pytest.fixture
def market(participants):
    """With no entities."""


@pytest.fixture
def ask_for_link(client, settings, monkeypatch):
    settings.EMAIL_HOST = "127.0.0.1"
    monkeypatch.setattr(rate, "password_resets", rate.Rate(rate.RESETS_PER_MINUTE))
    monkeypatch.setattr(rate, "time", type("Stopped", (), {"time": lambda: 0}))
    return lambda name: client.post("/password/reset/", {"email": f"{name}@example.org"}).url


def lock_out(name, **request):
    for _ in range(5):
        log_in(name, "wrong", **request)


def test_five_wrong_passwords_lock_a_name_out_at_that_address_only(trader):
    lock_out("trader")
    assert log_in("trader")[1].status_code == 429
    assert where(log_in("trader", REMOTE_ADDR="192.0.2.1")[1]) == "/"


def test_changing_a_password_ends_other_sessions(trader):
    here, elsewhere = log_in("trader")[0], log_in("trader")[0]
    assert here.post("/password/", {"old_password": PASSWORD, **NEW}).status_code == 302
    assert [kit.Api(client).post(ME).status_code for client in (here, elsewhere)] == [200, 401]


@pytest.mark.parametrize(
    ("behind_proxy", "forwarded", "address"),
    [
        (False, "192.0.2.1", "127.0.0.1"),
        (True, None, "127.0.0.1"),
        (True, "192.0.2.1", "192.0.2.1"),
        (True, "192.0.2.3, 192.0.2.2, 192.0.2.1", "192.0.2.1"),
    ],
)
def test_a_guesser_cannot_choose_the_address_that_is_held_against_it(
    trader, settings, behind_proxy, forwarded, address
):
    settings.BEHIND_PROXY = behind_proxy
    log_in("trader", "wrong", headers={"X-Forwarded-For": forwarded} if forwarded else {})
    assert AccessAttempt.objects.get().ip_address == address


def test_a_reset_link_goes_by_the_outbox_and_works_once(trader, ask_for_link):
    assert ask_for_link("trader") == ask_for_link("nobody")
    mail = Mail.objects.get()
    link = re.search(r"/password/reset/\S+", mail.body)[0]
    assert (mail.recipient, choose_password(link), choose_password(link)) == (
        "trader@example.org",
        302,
        200,
    )
    assert where(log_in("trader", NEW_PASSWORD)[1]) == "/"


def test_an_address_gets_three_links_a_minute_and_the_page_does_not_tell(
    trader, rival, ask_for_link
):
    assert len({ask_for_link(name) for name in ["trader"] * 4 + ["rival"]}) == 1
    assert sorted(mail.recipient[0] for mail in Mail.objects.all()) == list("rttt")


def test_with_no_mail_server_no_link_is_left_lying(trader, ask_for_link, settings):
    settings.EMAIL_HOST = ""
    ask_for_link("trader")
    assert not Mail.objects.exists()


def test_the_first_operator_starts_from_a_link(market):
    assert (
        choose_password(kit.run("create_operator", "first", "--email", "a@example.org").out.strip())
        == 302
    )
    assert kit.run("create_operator", "first").status == 2
    assert log_in("first", NEW_PASSWORD)[0].get("/admin/").status_code == 200
    assert User.objects.get().email == "a@example.org"


def test_a_reset_by_command_ends_one_users_password_and_lockout(trader, rival):
    for name in ("trader", "rival"):
        lock_out(name)
    link = kit.run("reset_login", "trader").out.strip()
    assert where(log_in("trader")[1]) == "/login/"
    assert choose_password(link) == 302
    assert where(log_in("trader", NEW_PASSWORD)[1]) == "/"
    assert log_in("rival")[1].status_code == 429
    assert "no user 'nobody'" in kit.run("reset_login", "nobody").err
