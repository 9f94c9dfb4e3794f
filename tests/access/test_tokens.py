"""Making, using and revoking a token."""

from datetime import timedelta

import pytest

from market import models
from market.models import Token
from market.services.accounts import tokens
from tests import kit
from tests.access.logins import ME

CREATE = """mutation ($name: String! = " bot ", $days: Int! = 90, $readOnly: Boolean! = false) {
  createToken(name: $name, days: $days, readOnly: $readOnly) { secret token { id name } } }"""
REVOKE = "mutation ($id: ID!) { revokeToken(id: $id) { revokedAt } }"
WHO = "{ me { username isOperator memberships { participant role } } }"
MUTATION = "mutation { markNotificationsRead }"
REVOKED = "UNAUTHENTICATED", "The token has been revoked."


@pytest.fixture
def market(participants):
    """With no entities."""


def printed(*arguments):
    return kit.Api.with_token(kit.run("create_token", *arguments).out.strip())


def test_a_token_is_made_from_a_login_and_only_its_hash_is_kept(trader):
    assert trader.error(CREATE)[0] == "FORBIDDEN"
    made = trader.logged_in().ask(CREATE)
    assert (made["token"]["name"], len(made["secret"])) == ("bot", len("ob_") + 43)
    assert made["secret"] not in str(list(Token.objects.values()))
    assert kit.Api.with_token(made["secret"]).ask(ME) == {"username": "trader"}


@pytest.mark.parametrize(
    ("asked", "is_made"),
    [
        ({"days": 0}, False),
        ({"days": 1}, True),
        ({"days": 366}, True),
        ({"days": 367}, False),
        ({"name": " "}, False),
        ({"name": "a"}, True),
        ({"name": "a" * 100}, True),
        ({"name": "a" * 101}, False),
    ],
)
def test_a_token_has_a_name_and_lasts_a_year_at_most(trader, asked, is_made):
    errors = trader.logged_in().post(CREATE, **asked).json().get("errors", [])
    assert [error["extensions"]["code"] for error in errors] == ([] if is_made else ["BAD_INPUT"])


def test_a_token_expires_by_real_time(market, monkeypatch):
    api = printed("--participant", "ALPHA", "--days", 2)
    end = Token.objects.get().created_at + timedelta(days=2)
    kit.set_time("2099-01-01T00:00Z")
    monkeypatch.setattr(tokens, "real_time", lambda: end - timedelta(microseconds=1))
    assert api.ask(ME)
    monkeypatch.setattr(tokens, "real_time", lambda: end)
    assert api.error(ME) == ("UNAUTHENTICATED", "The token has expired.")


def test_a_read_only_token_asks_and_changes_nothing(trader):
    made = kit.Api.with_token(trader.logged_in().ask(CREATE, readOnly=True)["secret"])
    for reader in (made, printed("--participant", "ALPHA", "--read-only")):
        assert [reader.post(query).status_code for query in (ME, MUTATION)] == [200, 403]
    assert trader.ask(MUTATION) == 0


def test_a_user_lists_and_revokes_its_own_tokens_alone(trader, viewer):
    [own] = kit.nodes(trader.ask("{ tokens { edges { node { id } } } }"))
    assert viewer.error(REVOKE, id=own["id"])[0] == "NOT_FOUND"
    browser = trader.logged_in()
    assert browser.ask(REVOKE, id=own["id"]) == browser.ask(REVOKE, id=own["id"])
    assert trader.error(ME) == REVOKED


def test_the_operator_revokes_anyones_in_the_admin(trader, operator):
    action = {"action": "revoke", "_selected_action": trader.user.tokens.get().pk}
    operator.logged_in().client.post("/admin/market/token/", action)
    assert trader.error(ME) == REVOKED


def test_a_deactivated_users_token_is_refused_even_if_nothing_revoked_it(trader):
    models.User.objects.update(is_active=False)
    assert trader.error(ME) == REVOKED


@pytest.mark.parametrize(
    ("holder", "who"),
    [
        (["--operator"], ("operator:program", True, [])),
        (
            ["--participant", "beta"],
            ("program:BETA", False, [{"participant": "BETA", "role": "TRADER"}]),
        ),
    ],
)
def test_the_command_gives_a_program_an_account_with_no_password(rival, holder, who):
    assert [tuple(printed(*holder).ask(WHO).values()) for _ in range(2)] == [who, who]
    assert not models.User.objects.get(username=who[0]).has_usable_password()


def test_no_token_is_printed_for_an_unknown_participant_or_a_deactivated_account(market):
    printed("--participant", "ALPHA")
    models.User.objects.update(is_active=False)
    for code, cause in [("GAMMA", "no participant"), ("ALPHA", "deactivated")]:
        ran = kit.run("create_token", "--participant", code)
        assert (ran.status, ran.out, cause in ran.err) == (2, "", True)


def test_no_token_is_printed_for_an_operators_account_that_has_lost_its_role(market):
    kit.run("create_token", "--operator")
    models.User.objects.filter(username="operator:program").update(is_operator=False)
    ran = kit.run("create_token", "--operator")
    assert (ran.status, ran.out, "no longer an operator" in ran.err) == (2, "", True)
