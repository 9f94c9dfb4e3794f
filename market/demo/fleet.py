"""The demo's made-up Greek entities."""

import random
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from market.formats.market_file import CharacteristicsRecord, EntityRecord
from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.entities import EntityKind
from market.rulebooks.greece.kinds import CHARGING, GENERATION, PUMPING
from market.rulebooks.grounds import Direction
from market.rulebooks.periods import ONE_DAY

PARTICIPANTS = ("AEGEAN", "IONIAN", "OLYMPUS", "PINDUS", "RHODOPE")


def fleet(today: date) -> list[EntityRecord]:
    """Seventeen modes for each participant."""
    chance = random.Random(1)
    return [entity for owner in PARTICIPANTS for entity in _entities(owner, today, chance)]


def _entities(owner: str, today: date, chance: random.Random) -> Iterator[EntityRecord]:
    since = today - 400 * ONE_DAY

    def mode(mw: int, minimum: int = 0, name: str = "", **reserves: int) -> CharacteristicsRecord:
        return CharacteristicsRecord(
            mode=name,
            valid_from=since,
            capacity_mw=Decimal(mw),
            technical_minimum_mw=Decimal(minimum) or None,
            max_contribution_mw={
                Product(product): dict.fromkeys(Direction, Decimal(most))
                for product, most in reserves.items()
            },
        )

    def entity(name: str, kind: EntityKind, *modes: CharacteristicsRecord) -> EntityRecord:
        code = f"{owner[:3]}-{name}"
        return EntityRecord(
            code=code,
            name=f"{code} (made up)",
            participant=owner,
            kind=kind,
            characteristics=list(modes),
        )

    unit = EntityKind.GENERATING_UNIT
    yield entity("GAS-1", unit, mode(400, 150))
    yield entity("GAS-2", unit, mode(chance.randrange(300, 440, 10), 120, AFRR=40))
    derated = mode(260, 130)
    derated.valid_from = today - 2 * ONE_DAY
    yield entity("STEAM-1", unit, mode(300, 130), derated)
    for number in (1, 2, 3, 4):
        hydro = mode(chance.randrange(60, 320, 5))
        hydro.hydro, hydro.ramp_up_mw_per_min = True, Decimal(10 * number)
        yield entity(f"HYDRO-{number}", unit, hydro)
    yield entity("PEAK-1", unit, mode(chance.randrange(40, 120, 5), 10))
    configurations = mode(150, 60, "1GT"), mode(230, 95, "1GT+ST"), mode(470, 190, "2GT+ST")
    yield entity("CCGT", EntityKind.MULTI_SHAFT_UNIT, *configurations)
    storage = mode(chance.randrange(200, 380, 5), 0, GENERATION), mode(120, 0, PUMPING)
    pump = entity("PUMP", EntityKind.PUMPED_STORAGE_UNIT, *storage)
    pump.indivisible_approved_from = since
    yield pump
    yield entity("BATTERY", EntityKind.STORAGE_UNIT, mode(50, 0, GENERATION), mode(50, 0, CHARGING))
    yield entity("WIND", EntityKind.RES_PORTFOLIO, mode(chance.randrange(80, 200, 5)))
    yield entity("LOAD", EntityKind.LOAD_PORTFOLIO, mode(60, MFRR=20))
