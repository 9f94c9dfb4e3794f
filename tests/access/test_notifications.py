"""A notification is for a participant's users, or for one user, or for the operators."""

import pytest

from market.models import Mail, Notification, NotificationRead, Topic, User
from market.plumbing import clock
from market.services.notices.notifications import notify
from tests import kit

COUNTS = "{ me { unreadNotifications pendingNotifications } }"
READ_ALL = "mutation { markNotificationsRead }"


@pytest.fixture
def market(participants):
    """With no entities."""


@pytest.fixture
def users(trader, viewer, rival, operator, settings):
    settings.EMAIL_HOST = "127.0.0.1"
    both = kit.Api.of("both", ALPHA="TRADER", BETA="TRADER")
    outsider = kit.Api.of("outsider")
    return {api.user.username: api for api in (trader, viewer, rival, operator, both, outsider)}


def tell(participant=None, user=None):
    user = User.objects.filter(username=user).first()
    news = Notification(
        participant_id=participant,
        user=user,
        topic=Topic.BREACH,
        title="News",
        text="Text",
        path="/",
    )
    notify([news], at=clock.read().market)


def mailed():
    return {mail.recipient.partition("@")[0] for mail in Mail.objects.all()}


@pytest.mark.parametrize(
    ("address", "readers"),
    [
        ({"participant": "ALPHA"}, {"trader", "viewer", "both"}),
        ({"user": "trader"}, {"trader"}),
        ({}, {"operator"}),
    ],
)
def test_it_is_shown_counted_and_mailed_to_those_it_is_for(users, address, readers):
    tell(**address)
    for name, api in users.items():
        counts = {len(api.notifications("BREACH")), *api.ask(COUNTS).values()}
        counts.add(api.ask("mutation { markNotificationsRead(ids: []) }"))
        assert counts == {int(name in readers)}, name
    assert mailed() == readers


def test_a_participants_news_is_not_for_an_outsider_whom_it_names(rival):
    tell("ALPHA", user="rival")
    assert rival.notifications("BREACH") == []


def test_an_operator_with_a_role_gets_both_kinds(market):
    api = kit.Api.of("operator", operator=True, ALPHA="VIEWER")
    tell()
    tell("ALPHA")
    assert len(api.notifications("BREACH")) == 2


def test_no_mail_goes_to_a_deactivated_user_or_one_with_no_address(users):
    User.objects.filter(username="viewer").update(is_active=False)
    User.objects.filter(username="both").update(email="")
    tell("ALPHA")
    assert mailed() == {"trader"}


def test_each_user_marks_its_own_as_read(trader, viewer, rival):
    tell("ALPHA")
    assert [api.ask(READ_ALL) for api in (trader, rival)] == [0, 0]
    assert [mark.user for mark in NotificationRead.objects.all()] == [trader.user]
    tell("ALPHA")
    assert [api.ask(COUNTS)["unreadNotifications"] for api in (trader, viewer)] == [1, 2]


@pytest.mark.parametrize(
    ("sender", "readers"), [("trader", {"trader", "viewer", "both"}), ("both", {"both"})]
)
def test_a_rejection_is_told_to_those_who_may_see_it(users, sender, readers):
    users[sender].submit(kit.offer("MISTYPED"))
    assert {name for name, api in users.items() if api.notifications("REJECTION")} == readers
    assert mailed() == readers
