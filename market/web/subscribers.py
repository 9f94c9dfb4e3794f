"""Who follows events, and whether they still may."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from django.contrib.sessions.models import Session
from django.http import StreamingHttpResponse
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from market.errors import Forbidden, Refusal, Unauthenticated
from market.models import Actor, Event, Membership, Token, User
from market.plumbing.clock import real_time

EVENT_STREAM = "text/event-stream"


@dataclass(kw_only=True, eq=False)
class Subscriber:
    actor: Actor
    session_key: str | None
    # Its login has given no code, and so holds only while the user has no second factor.
    by_password_alone: bool
    # It has been told all up to here.
    position: int
    # One user's streams that have this alike are told alike.
    question: str
    tell: Callable[[Sequence[Event]], bytes]
    farewell: Callable[[Refusal], bytes]


class EventStream(StreamingHttpResponse):
    """Only the head of an answer. The front door gives its subscriber to `Streams`."""

    def __init__(self, subscriber: Subscriber) -> None:
        # The second keeps nginx from holding events back.
        headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
        super().__init__([], f"{EVENT_STREAM}; charset=utf-8", headers=headers)
        self.subscriber = subscriber


def no_longer_admitted(subscribers: Collection[Subscriber]) -> dict[Subscriber, Refusal]:
    """In five queries, however many there are."""
    actors = [one.actor for one in subscribers]
    users = User.objects.filter(is_active=True).in_bulk({a.user.pk for a in actors if a.user})
    roles: dict[int, dict[str, str]] = defaultdict(dict)
    for row in Membership.objects.filter(user__in=list(users)):
        roles[row.user_id][row.participant_id] = row.role
    tokens = Token.objects.filter(revoked_at=None, expires_at__gt=real_time())
    tokens = tokens.filter(digest__in={actor.token.digest for actor in actors if actor.token})
    logins = Session.objects.filter(expire_date__gt=timezone.now())
    logins = logins.filter(pk__in={one.session_key for one in subscribers if one.session_key})
    valid = {*tokens.values_list("digest", flat=True), *logins.values_list("pk", flat=True)}
    devices = TOTPDevice.objects.filter(confirmed=True, user__in=list(users))
    with_second_factor = set(devices.values_list("user", flat=True))

    def refusal(one: Subscriber) -> Refusal | None:
        actor, session_key = one.actor, one.session_key
        assert actor.user
        user = users.get(actor.user.pk)
        if actor.token and not (user and actor.token.digest in valid):
            return Unauthenticated("The token has expired, or been revoked.")
        if not user or (
            session_key and (session_key not in valid or user.password != actor.user.password)
        ):
            return Unauthenticated("The login has ended.")
        had = {code: membership.role for code, membership in actor.memberships.items()}
        if (user.is_operator, roles[user.pk]) != (actor.is_operator, had):
            return Forbidden("Your roles have changed. Subscribe again, after your last cursor.")
        if one.by_password_alone and user.pk in with_second_factor:
            return Forbidden("A second factor is now on. Subscribe again, after your last cursor.")
        return None

    return {one: why for one in subscribers if (why := refusal(one))}
