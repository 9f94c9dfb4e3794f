"""Set a sandbox's clock."""

from datetime import datetime

from market.errors import Conflict, Forbidden
from market.models import Installation, Submission
from market.plumbing.clock import Moment, real_time
from market.plumbing.locks import market_alone
from market.rulebooks.greece.calendar import athens_time
from market.services.greece import history


def set_clock(to: datetime) -> Moment:
    with market_alone():
        installation = Installation.objects.get()
        if not installation.is_sandbox:
            raise Forbidden("Only a sandbox's clock can be set.")
        last = Submission.objects.order_by("received_at").values_list("received_at").last()
        if last and to < last[0]:
            raise Conflict(
                f"The clock cannot go back past the submission received at {athens_time(last[0])}."
            )
        real = real_time()
        if to < real + installation.clock_offset:
            history.bring_forward(to)
        installation.clock_offset = to - real
        installation.save()
    return Moment(real, to)
