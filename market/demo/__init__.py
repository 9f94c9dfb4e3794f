"""A made-up market for `offerbook demo`. No name or figure in it is real."""

from datetime import time

from django.contrib.auth.hashers import make_password

from market.demo import greece, ireland
from market.models import Actor, Membership, Role, User
from market.plumbing import clock
from market.rulebooks.greece.calendar import ATHENS
from market.rulebooks.periods import instant
from market.services.operating import sandbox
from market.services.operating.installation import initialise

PASSWORD = "sandbox-demo"
LOGINS = {
    "trader": ("AEGEAN", Role.TRADER, "trades for AEGEAN, and manages its users"),
    "viewer": ("AEGEAN", Role.VIEWER, "can only look at AEGEAN's offers"),
    "rival": ("IONIAN", Role.TRADER, "trades for IONIAN"),
    "irish": ("SHANNON", Role.TRADER, "trades for SHANNON, in Ireland"),
    "operator": (None, None, "runs the market, at /admin/, and can move the clock"),
}


def build() -> None:
    """At whatever hour it is run, the market's clock starts at 13:00 in Athens."""
    initialise(sandbox=True)
    today = clock.real_time().astimezone(ATHENS).date()
    now = instant(today, time(13), ATHENS)
    greek, irish = greece.Demo(today), ireland.Demo(today)
    greek.register()
    irish.register()
    actors = _actors()
    greek.trade(actors["trader"], now)
    irish.trade(actors["irish"], now)
    sandbox.set_clock(now)


def _actors() -> dict[str, Actor]:
    actors = {}
    hashed = make_password(PASSWORD)
    for name, (participant, role, _) in LOGINS.items():
        user = User.objects.create(username=name, password=hashed, is_operator=role is None)
        if participant and role:
            Membership.objects.create(
                user=user,
                participant_id=participant,
                role=role,
                is_administrator=role is Role.TRADER,
            )
        actors[name] = Actor.of(user)
    return actors
