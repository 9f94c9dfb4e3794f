"""A token dies for good when its member is removed."""

import pytest

from market import models
from market.services.accounts import tokens
from tests import kit

ME = "{ me { username } }"
PROGRAM = "program:ALPHA"


@pytest.fixture
def market(participants):
    """With no entities."""


def new_token():
    return kit.Api.with_token(kit.run("create_token", "--participant", "ALPHA").out.strip())


def membership():
    return models.Membership.objects.get(user__username=PROGRAM)


def by_the_administrator(admin):
    boss = kit.Api.of("boss", administrator=True, ALPHA="TRADER").logged_in()
    boss.ask(f'mutation {{ removeMember(participant: "ALPHA", username: "{PROGRAM}") }}')


def in_the_admin(admin, **changes):
    row = membership()
    fields = {"id": row.pk, "participant": "ALPHA", "user": row.user_id, "role": "TRADER"} | changes
    form = {f"memberships-0-{name}": value for name, value in fields.items()}
    form |= {"memberships-TOTAL_FORMS": 1, "memberships-INITIAL_FORMS": 1}
    assert admin.post("/admin/market/participant/ALPHA/change/", form).status_code == 302


def moved_to(participant):
    row = membership()
    row.participant_id = participant
    row.save()


def by_deactivating(admin):
    user = membership().user
    for user.is_active in (False, True):
        user.save()


ROUTES = {
    "the administrator": by_the_administrator,
    "the admin's delete box": lambda admin: in_the_admin(admin, DELETE="on"),
    "giving the role away": lambda admin: in_the_admin(admin, user=kit.make_user("heir").pk),
    "moving the role": lambda admin: moved_to("BETA"),
    "a program": lambda admin: models.Membership.objects.all().delete(),
    "deactivating": by_deactivating,
}


@pytest.mark.parametrize("route", ROUTES)
def test_an_old_token_does_not_return_with_its_account(operator, route):
    old = new_token()
    assert old.ask(ME) == {"username": PROGRAM}
    ROUTES[route](operator.logged_in().client)
    new = new_token()
    assert (old.post(ME).status_code, new.post(ME).status_code) == (401, 200)


def test_nor_does_a_former_operators(operator):
    for operator.user.is_operator in (False, True):
        operator.user.save()
    assert operator.post(ME).status_code == 401


def test_another_role_or_address_ends_no_token(trader, operator):
    role = trader.user.memberships.get()
    role.role, trader.user.email = "VIEWER", "other@example.org"
    kit.edit(role)
    kit.edit(trader.user)
    operator.user.save()
    assert [api.post(ME).status_code for api in (trader, operator)] == [200, 200]


def test_a_removal_ends_no_colleagues_token_and_redates_no_earlier_revocation(trader, viewer):
    earlier = tokens.revoke(trader.user, str(trader.user.tokens.get().uid))
    trader.user.memberships.all().delete()
    assert viewer.post(ME).status_code == 200
    assert trader.user.tokens.get().revoked_at == earlier.revoked_at
