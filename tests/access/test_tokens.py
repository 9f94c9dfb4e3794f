"""A token dies for good when its member is removed."""

import pytest

from market import models
from tests import kit

ME = "{ me { username } }"
PROGRAM = "program:ALPHA"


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


def by_deactivating(admin):
    user = membership().user
    for user.is_active in (False, True):
        user.save()


ROUTES = {
    "the administrator": by_the_administrator,
    "the admin's delete box": lambda admin: in_the_admin(admin, DELETE="on"),
    "giving the role away": lambda admin: in_the_admin(admin, user=kit.make_user("heir").pk),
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


def test_another_role_or_address_ends_no_token(trader):
    role = trader.user.memberships.get()
    role.role, trader.user.email = "VIEWER", "other@example.org"
    kit.edit(role)
    kit.edit(trader.user)
    assert trader.post(ME).status_code == 200


def test_no_token_is_printed_for_an_operators_account_that_has_lost_its_role(market):
    kit.run("create_token", "--operator")
    models.User.objects.filter(username="operator:program").update(is_operator=False)
    ran = kit.run("create_token", "--operator")
    assert (ran.status, ran.out, "no longer an operator" in ran.err) == (2, "", True)
