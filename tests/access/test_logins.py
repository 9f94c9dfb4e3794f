import re
from datetime import timedelta

import pytest
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_static.models import StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from market.models import Installation, Mail
from tests import kit
from tests.kit import PASSWORD

ME = "{ me { username } }"
NEW = {"new_password1": "another long password", "new_password2": "another long password"}


def log_in(name, password=PASSWORD, **request):
    client = Client()
    return client, client.post(
        "/login/", {"username": name, "password": password}, follow=True, **request
    )


def where(response):
    return response.request["PATH_INFO"]


def current_code(drift=0):
    return f"{totp(TOTPDevice.objects.get().bin_key, drift=drift):06}"


def enrol(client):
    client.get("/second-factor/")
    return re.findall(
        r"\b[0-9a-f]{12}\b", client.post("/second-factor/", {"code": current_code()}).text
    )


@pytest.fixture
def real_operator(operator):
    Installation.objects.update(is_sandbox=False, clock_offset=timedelta())


def test_an_operator_of_a_real_market_gets_nowhere_without_a_second_factor(real_operator):
    client, response = log_in("operator")
    assert where(response) == where(client.get("/admin/", follow=True)) == "/second-factor/"
    assert kit.Api(client).post(ME).status_code == 401
    assert len(enrol(client)) == 10
    assert (client.get("/admin/").status_code, kit.Api(client).ask(ME)) == (
        200,
        {"username": "operator"},
    )


def test_a_password_alone_opens_nothing_and_cannot_replace_the_second_factor(trader):
    enrol(log_in("trader")[0])
    client, response = log_in("trader")
    assert {
        where(response),
        *(
            where(client.get(path, follow=True))
            for path in ("/second-factor/", "/password/", "/admin/")
        ),
    } == {"/login/code/"}
    assert kit.Api(client).post(ME).status_code == 401
    assert (
        client.post("/login/code/?next=//elsewhere.example", {"code": current_code(1)}).url == "/"
    )
    assert kit.Api(client).ask(ME)


def test_a_code_works_once_and_so_does_a_recovery_code(trader):
    first = log_in("trader")[0]
    recovery = enrol(first)[0]
    used = f"{totp(TOTPDevice.objects.get().bin_key, t0=0, drift=-1):06}"
    results = [
        log_in("trader")[0].post("/login/code/", {"code": code}).status_code
        for code in (used, recovery, recovery)
    ]
    assert results == [200, 302, 200]


def test_five_wrong_passwords_lock_a_name_out_at_that_address_only(trader):
    for _ in range(5):
        log_in("trader", "wrong")
    assert log_in("trader")[1].status_code == 429
    assert where(log_in("trader", REMOTE_ADDR="192.0.2.1")[1]) == "/"


def test_changing_a_password_ends_other_sessions(trader):
    here, elsewhere = log_in("trader")[0], log_in("trader")[0]
    assert here.post("/password/", {"old_password": PASSWORD, **NEW}).status_code == 302
    assert [kit.Api(client).post(ME).status_code for client in (here, elsewhere)] == [200, 401]


def choose_password(link):
    client = Client()
    return client.post(where(client.get(link, follow=True)), NEW).status_code


def test_a_reset_link_goes_by_the_outbox_and_works_once(trader, client, settings):
    settings.EMAIL_HOST = "127.0.0.1"
    answers = [
        client.post("/password/reset/", {"email": f"{name}@example.org"}).url
        for name in ("trader", "nobody")
    ]
    link = re.search(r"/password/reset/\S+", Mail.objects.get().body)[0]
    assert (answers[0], choose_password(link), choose_password(link)) == (answers[1], 302, 200)
    assert where(log_in("trader", NEW["new_password1"])[1]) == "/"


def test_the_first_operator_and_a_locked_out_one_start_from_a_link(market):
    assert choose_password(kit.run("create_operator", "first").out.strip()) == 302
    assert kit.run("create_operator", "first").status == 2
    enrol(log_in("first", NEW["new_password1"])[0])
    assert choose_password(kit.run("reset_login", "first").out.strip()) == 302
    assert not TOTPDevice.objects.exists()


def test_an_administrator_manages_its_own_participants_users(trader, rival):
    boss = kit.Api.of("boss", administrator=True, ALPHA="VIEWER")
    invite = "mutation ($p: String!, $u: String!) { inviteMember(participant: $p, username: $u, role: TRADER) }"
    remove = 'mutation ($u: String!) { removeMember(participant: "ALPHA", username: $u) }'
    browser = boss.logged_in()
    refused = [
        api.error(invite, p=p, u=u)[0]
        for api, p, u in [
            (boss, "ALPHA", "new"),
            (trader.logged_in(), "ALPHA", "new"),
            (browser, "BETA", "new"),
            (browser, "ALPHA", "RIVAL"),
            (browser, "ALPHA", "program:BETA"),
        ]
    ]
    assert refused == ["FORBIDDEN", "FORBIDDEN", "FORBIDDEN", "CONFLICT", "BAD_INPUT"]
    choose_password(browser.ask(invite, p="ALPHA", u="new"))
    newcomer = kit.Api(log_in("new", NEW["new_password1"])[0])
    assert newcomer.submit(kit.offer())["status"] == "VALIDATED"
    assert [browser.error(remove, u=name)[0] for name in ("boss", "rival")] == [
        "CONFLICT",
        "NOT_FOUND",
    ]
    browser.ask(remove, u="new")
    assert newcomer.effective() is None


def test_pages_forbid_framing_inline_scripts_and_caching(trader):
    response = trader.logged_in().client.get("/board")
    assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(
        response["Content-Security-Policy"].split("; ")
    )
    assert response["Cache-Control"] == "no-store"


def test_recovery_codes_are_stored_as_hashes_that_open_nothing(trader):
    given = enrol(log_in("trader")[0])
    stored = list(StaticToken.objects.values_list("token", flat=True))
    assert (len(stored), [code for code in given if code in "".join(stored)]) == (10, [])
    assert log_in("trader")[0].post("/login/code/", {"code": stored[0]}).status_code == 200
