"""A participant's administrator manages its users, and no others."""

import pytest

from market.models import Membership, User
from tests import kit
from tests.access.logins import NEW_PASSWORD, choose_password, log_in

LIST = "query ($p: String!) { members(participant: $p) { edges { node { username role isAdministrator } } } }"
INVITE = """mutation ($p: String!, $u: String!, $admin: Boolean! = false) {
  inviteMember(participant: $p, username: $u, email: " new@example.org ", role: VIEWER, isAdministrator: $admin) }"""
CHANGE = """mutation ($p: String!, $u: String!, $admin: Boolean! = false) {
  changeMember(participant: $p, username: $u, role: TRADER, isAdministrator: $admin) { role } }"""
REMOVE = "mutation ($p: String!, $u: String!) { removeMember(participant: $p, username: $u) }"


@pytest.fixture
def market(participants):
    """With no entities."""


@pytest.fixture
def boss(market):
    return kit.Api.of("boss", administrator=True, ALPHA="VIEWER").logged_in()


def listed(api):
    return {row.pop("username"): tuple(row.values()) for row in kit.nodes(api.ask(LIST, p="ALPHA"))}


def test_the_administrator_and_the_operator_see_a_participants_users(boss, trader, rival, operator):
    assert (
        listed(boss) == listed(operator) == {"boss": ("VIEWER", True), "trader": ("TRADER", False)}
    )
    refused = [(trader, "ALPHA"), (boss, "BETA"), (operator, "NOBODY")]
    assert [api.error(LIST, p=code)[0] for api, code in refused] == ["FORBIDDEN"] * 3


@pytest.mark.parametrize("mutation", [INVITE, CHANGE, REMOVE], ids=["invite", "change", "remove"])
def test_users_are_managed_only_from_the_login_of_their_own_administrator(viewer, trader, mutation):
    token = kit.Api.of("boss", administrator=True, ALPHA="TRADER")
    another = kit.Api.of("another", administrator=True, BETA="TRADER").logged_in()
    for api in (token, another, trader.logged_in()):
        assert api.error(mutation, p="ALPHA", u="viewer")[0] == "FORBIDDEN"


@pytest.mark.parametrize("administers", [False, True])
def test_a_newcomer_gets_the_role_given_and_chooses_a_password(boss, administers):
    assert choose_password(boss.ask(INVITE, p="ALPHA", u=" new ", admin=administers)) == 302
    newcomer = kit.Api(log_in("new", NEW_PASSWORD)[0])
    assert newcomer.ask(
        "{ me { isOperator memberships { participant role isAdministrator email } } }"
    ) == {
        "isOperator": False,
        "memberships": [
            {
                "participant": "ALPHA",
                "role": "VIEWER",
                "isAdministrator": administers,
                "email": "new@example.org",
            }
        ],
    }


@pytest.mark.parametrize(
    ("mutation", "name", "refusal"),
    [
        pytest.param(INVITE, " RIVAL ", "CONFLICT", id="invite another's user"),
        pytest.param(INVITE, "program:BETA", "BAD_INPUT", id="take a program's name"),
        pytest.param(CHANGE, "rival", "NOT_FOUND", id="change another's user"),
        pytest.param(REMOVE, "rival", "NOT_FOUND", id="remove another's user"),
        pytest.param(CHANGE, "boss", "CONFLICT", id="step down"),
        pytest.param(REMOVE, "boss", "CONFLICT", id="leave"),
    ],
)
def test_an_administrator_may_not(boss, rival, mutation, name, refusal):
    assert boss.error(mutation, p="ALPHA", u=name)[0] == refusal
    assert (User.objects.count(), Membership.objects.count()) == (2, 2)


def test_an_administrator_changes_roles_and_its_own_too(boss, viewer):
    for name in ("viewer", "boss"):
        assert boss.ask(CHANGE, p="ALPHA", u=name, admin=True) == {"role": "TRADER"}
    assert listed(boss) == {"boss": ("TRADER", True), "viewer": ("TRADER", True)}


def test_removal_takes_a_user_from_that_participant_alone(boss):
    both = kit.Api.of("both", ALPHA="TRADER", BETA="TRADER").logged_in()
    boss.ask(REMOVE, p="ALPHA", u="both")
    assert both.ask("{ me { memberships { participant } } }") == {
        "memberships": [{"participant": "BETA"}]
    }
