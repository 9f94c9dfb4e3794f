"""The second factor: who needs one, what passes for one, and who may change it."""

import base64

import pytest
from django.contrib.sessions.models import Session
from django_otp.oath import totp
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice
from lxml import html

from market.formats.recovery_codes import stored_form
from tests import kit
from tests.access.logins import ME, current_code, enrol, is_in, log_in, recovery_codes, where

PAGE, WRONG = "/second-factor/", "That code is not right."


@pytest.fixture
def market(participants, quick_hashes):
    """With no entities."""


@pytest.fixture
def browser(trader):
    return trader.logged_in().client


def passes(api, code):
    """Whether a new login gets in with this code. The pause after a wrong one is skipped."""
    for kind in (TOTPDevice, StaticDevice):
        kind.objects.update(throttling_failure_count=0)
    client = api.logged_in().client
    client.post("/login/code/", {"code": code})
    return is_in(client)


def shown(page, path):
    return html.fromstring(page.text).xpath(f"string({path})")


def test_an_operator_of_a_real_market_gets_nowhere_without_one(operator, for_real):
    client, page = log_in("operator")
    assert (where(page), "An operator needs a second factor" in page.text) == (PAGE, True)
    assert not is_in(client)
    assert len(enrol(client, "operator")) == 10
    assert (client.get("/admin/").status_code, is_in(client)) == (200, True)


def test_a_trader_may_do_without(browser, for_real):
    assert is_in(browser)
    assert "An operator needs" not in browser.get(PAGE).text
    assert is_in(browser), "an enrolment that is only begun asks for no code"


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
        client.post("/login/code/?next=//elsewhere.example", {"code": current_code(drift=1)}).url
        == "/"
    )
    assert kit.Api(client).ask(ME)


def test_the_code_is_asked_for_until_it_is_right(trader, browser):
    enrol(browser)
    client = trader.logged_in().client
    assert WRONG not in client.get("/login/code/").text
    page = client.post("/login/code/", {"code": "wrong"})
    assert shown(page, "//*[@id='id_code_error']").startswith(WRONG)
    assert not is_in(client)


def test_a_code_works_once_and_so_does_a_recovery_code(trader, browser):
    recovery, code = enrol(browser)[0], current_code(drift=1)
    assert [passes(trader, one) for one in (code, code, recovery, recovery)] == [True, False] * 2


def test_a_code_may_be_typed_in_groups_and_in_capitals(trader, browser):
    recovery = next(code for code in enrol(browser) if not code.isdigit())
    assert passes(trader, f"{recovery[:6]} {recovery[6:]}".upper())


def test_each_user_has_codes_of_its_own(trader, rival, browser):
    ours, theirs = enrol(browser), enrol(rival.logged_in().client, "rival")
    tried = [current_code("trader", 1), ours[0], current_code("rival", 1), theirs[0]]
    assert [passes(rival, code) for code in tried] == [False, False, True, True]
    assert passes(trader, ours[0])


def test_with_no_recovery_codes_none_passes(trader, browser):
    codes = enrol(browser)
    StaticDevice.objects.all().delete()
    assert not passes(trader, codes[0])
    browser.post(PAGE, {"code": codes[0], "turn_off": ""})
    assert TOTPDevice.objects.exists()


def test_a_key_that_was_never_confirmed_passes_nothing(trader):
    begun = TOTPDevice.objects.create(user=trader.user, confirmed=False)
    confirmed = TOTPDevice.objects.create(user=trader.user)
    assert [passes(trader, f"{totp(one.bin_key):06}") for one in (begun, confirmed)] == [
        False,
        True,
    ]


def test_its_forms_carry_the_token_against_forgery(trader, browser):
    enrol(browser)
    pages = browser.get(PAGE), trader.logged_in().client.get("/login/code/")
    assert all(shown(page, "//main//*[@name='csrfmiddlewaretoken']/@value") for page in pages)


def test_a_session_key_that_was_known_before_the_code_is_of_no_use_after(trader, browser):
    enrol(browser)
    client = trader.logged_in().client
    known = client.session.session_key
    client.post("/login/code/", {"code": current_code(drift=1)})
    assert (is_in(client), Session.objects.filter(pk=known).exists()) == (True, False)


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ("?next=/board", "/board"),
        ("", "/"),
        ("?next=board", "/"),
        ("?next=//elsewhere.example", "/"),
        ("?next=https://elsewhere.example", "/"),
    ],
)
def test_a_login_leads_on_only_to_our_own_pages(browser, wanted, reached):
    assert browser.get(f"/login/code/{wanted}").url == reached


def test_enrolment_shows_the_key_and_takes_only_a_code_made_with_it(browser):
    page = browser.get(PAGE)
    assert base64.b32decode(shown(page, "//*[@id='key']")) == TOTPDevice.objects.get().bin_key
    assert WRONG not in page.text
    page = browser.post(PAGE, {"code": "wrong"})
    assert shown(page, "//*[@id='id_code_error']").startswith(WRONG)
    assert not TOTPDevice.objects.get().confirmed
    TOTPDevice.objects.update(throttling_failure_count=0)
    page = browser.post(f"{PAGE}?next=/board", {"code": current_code()})
    assert shown(page, "//a[.='I have saved them']/@href") == "/board"
    assert "Nothing here is a real offer" in page.text
    assert kit.Api(browser).ask("{ me { hasSecondFactor } }") == {"hasSecondFactor": True}


def test_a_key_glimpsed_in_another_login_is_of_no_use(trader, rival, browser):
    clients = rival.logged_in().client, trader.logged_in().client, browser
    theirs, glimpsed, own = (shown(client.get(PAGE), "//*[@id='key']") for client in clients)
    assert own != glimpsed
    assert {base64.b32encode(d.bin_key).decode() for d in TOTPDevice.objects.all()} == {theirs, own}


@pytest.mark.parametrize("wish", [{}, {"turn_off": ""}], ids=["renewing", "turning off"])
@pytest.mark.parametrize("code", ["", "wrong"])
def test_a_login_left_open_changes_nothing_without_a_current_code(trader, browser, wish, code):
    codes = enrol(browser)
    assert recovery_codes(browser.post(PAGE, {"code": code, **wish})) == []
    assert not is_in(trader.logged_in().client)
    assert passes(trader, codes[0])


def test_new_recovery_codes_end_the_old(trader, browser):
    old = enrol(browser)
    new = recovery_codes(browser.post(PAGE, {"code": old[0]}))
    assert [passes(trader, code) for code in (old[1], new[1])] == [False, True]


def turned_off_by_its_user(browser, user):
    assert browser.post(PAGE, {"code": current_code(drift=1), "turn_off": ""}).url == "/account"


def forgotten_by_the_operator(browser, user):
    admin = kit.Api.of("operator", operator=True).logged_in().client
    admin.post(
        "/admin/market/user/", {"action": "forget_second_factor", "_selected_action": user.pk}
    )


@pytest.mark.parametrize(
    "end",
    [
        turned_off_by_its_user,
        forgotten_by_the_operator,
        lambda *_: kit.run("reset_login", "trader"),
    ],
    ids=["turned off", "forgotten", "reset"],
)
def test_it_ends_with_its_recovery_codes_and_for_one_user_alone(trader, rival, browser, end):
    enrol(browser)
    enrol(rival.logged_in().client, "rival")
    end(browser, trader.user)
    for kind in (TOTPDevice, StaticDevice):
        assert [device.user for device in kind.objects.all()] == [rival.user]


def test_recovery_codes_are_stored_as_hashes_that_open_nothing(trader):
    given = enrol(log_in("trader")[0])
    stored = list(StaticToken.objects.values_list("token", flat=True))
    assert (len(stored), [code for code in given if code in "".join(stored)]) == (10, [])
    assert log_in("trader")[0].post("/login/code/", {"code": stored[0]}).status_code == 200


def test_a_recovery_code_that_is_stored_already_keeps_its_hash():
    assert stored_form("0123456789ab", user_id=1) == "r4k25n6w6wqhicme"
