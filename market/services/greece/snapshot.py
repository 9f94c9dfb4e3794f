"""The registry as a process last read it, for as long as the database says that it is the same.

Triggers give every change of its tables a new stamp, whoever makes it. So one read, of the stamp,
takes the place of seven, and nothing that decides can be stale.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from market.models import Ownership, sql
from market.rulebooks.codes import code_key
from market.rulebooks.greece.entities import Entity
from market.services.greece.registry import Figures, Parameters, load_entities

MOST_ENTITIES, MOST_COMPANIONS = 5_000, 50
_STATE = """SELECT (SELECT stamp FROM market_registrystamp ORDER BY id DESC LIMIT 1),
                   (SELECT max(day) FROM market_book)"""


@dataclass
class _Known:
    stamp: str | None
    figures: Figures | None = None
    entities: dict[str, Entity] = field(default_factory=dict)


_known = _Known(None)


class Snapshot:
    """One lives for one request."""

    def __init__(self) -> None:
        global _known
        [(stamp, last_sealed)] = sql.rows(_STATE)
        self.sealed_until = date.fromisoformat(str(last_sealed or date.min))
        known = _known
        if stamp is None or known.stamp != stamp or len(known.entities) > MOST_ENTITIES:
            known = _known = _Known(stamp)
        self._known = known

    def parameters(self) -> Parameters:
        figures = self._known.figures
        if figures is None:
            figures = Parameters().figures
            if self._still_holds():
                self._known.figures = figures
        return Parameters(figures)

    def entities(self, codes: Iterable[str]) -> dict[str, Entity]:
        """As `load_entities` gives them."""
        known, keys = self._known.entities, set(map(code_key, codes))
        found = {key: known[key] for key in keys if key in known}
        if lacking := keys - found.keys():
            read = load_entities(lacking | (_companions(lacking) - known.keys()))
            found |= {key: read[key] for key in lacking if key in read}
            if self._still_holds():
                known |= read
        return found

    def _still_holds(self) -> bool:
        """A dry run takes no lock, so an edit may have come in while it read."""
        return bool(sql.rows(_STATE)[0][0] == self._known.stamp)


def _companions(keys: set[str]) -> set[str]:
    """Some of their owners' other entities, whose offers are likely to come next."""
    if len(keys) > MOST_COMPANIONS:
        return set()
    owners = Ownership.objects.filter(entity__key__in=keys).values("participant")
    others = Ownership.objects.filter(participant__in=owners, entity__key__gt=min(keys))
    return set(
        others.order_by("entity__key").values_list("entity__key", flat=True)[:MOST_COMPANIONS]
    )
