"""Which faults the drill makes, and how many of each."""

import random
from typing import NamedTuple

from benchmarks.drill import faults
from benchmarks.drill.faults import Fault
from benchmarks.drill.moments import LONG_SECONDS, Moment, at_a_deadline, lasting, while_sealing
from benchmarks.drill.period_gates import at_a_periods_gate

MOMENTS = {
    "": lasting(0, 0),
    "briefly": lasting(0.2, 2),
    "for long": lasting(LONG_SECONDS, LONG_SECONDS + 4),
    **{f"for {seconds} s": lasting(seconds, seconds) for seconds in (20, 40, 75)},
    "at a deadline": at_a_deadline,
    "while sealing": while_sealing,
    "at a period's gate": at_a_periods_gate,
}


class Step(NamedTuple):
    fault: Fault
    when: str

    @property
    def moment(self) -> Moment:
        return MOMENTS[self.when]

    def __str__(self) -> str:
        return f"{self.fault.__name__.replace('_', ' ')} {self.when}".strip()


# For each fault, how often it strikes when. The shortest drill has the first of each.
Mix = dict[Fault, dict[str, int]]

ON_SQLITE: Mix = {
    faults.worker_killed: {"at a period's gate": 5, "": 170, "at a deadline": 5},
    faults.server_killed: {"while sealing": 10, "": 50},
    faults.worker_frozen: {"at a deadline": 10, "briefly": 110, "for long": 15, "while sealing": 5},
    faults.server_frozen: {"at a deadline": 5, "briefly": 85, "for long": 10},
    faults.disk_full: {"": 20},
}
ON_POSTGRESQL: Mix = {
    faults.worker_killed: {"at a period's gate": 3, "": 110},
    faults.server_killed: {"while sealing": 5, "": 25},
    faults.worker_frozen: {"for long": 5, "briefly": 70, "at a deadline": 4},
    faults.server_frozen: {
        **{"at a deadline": 8, "briefly": 94, "for long": 6},
        **{"while sealing": 6, "at a period's gate": 3},
    },
    faults.link_cut: {
        **{"while sealing": 4, "briefly": 94, "for long": 6},
        **{"at a deadline": 8, "at a period's gate": 3},
    },
    faults.powered_off: {"at a deadline": 8, "briefly": 20, "while sealing": 3},
    faults.database_down: {"briefly": 12, "for 20 s": 1, "for 40 s": 1, "for 75 s": 1},
}


def steps(mix: Mix, count: int) -> list[Step]:
    firsts = [Step(fault, next(iter(moments))) for fault, moments in mix.items()]
    rest = [Step(f, when) for f in mix for when, times in mix[f].items() for _ in range(times)]
    for step in firsts:
        rest.remove(step)
    random.Random(1).shuffle(rest)
    return firsts + [rest[n % len(rest)] for n in range(count - len(firsts))]
