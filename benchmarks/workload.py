"""The made-up market and offers that the benchmarks and the drill use."""

import random
from datetime import date
from decimal import Decimal
from typing import Any

from market.rulebooks.greece.curves import Curve, Offer
from market.rulebooks.grounds import Direction

DAY = "2026-06-10"
OPEN, DEADLINE = "2026-06-09T10:00:00+03:00", "2026-06-09T16:45:00+03:00"
PERIODS, STEPS = 96, 10
SUBMIT = """mutation ($input: EnergyOfferInput!, $key: String) {
  submitEnergyOffer(input: $input, idempotencyKey: $key) { id status receivedAt grounds { code } }
}"""


def unit(number: int) -> str:
    return f"UNIT-{number:05}"


def market(units: int, participants: int = 1) -> dict[str, Any]:
    held = {"valid_from": "2020-01-01", "capacity_mw": "400", "technical_minimum_mw": "20"}
    limits = {"issued_on": "2019-01-01", "in_force_from": "2020-01-01T00:00:00Z"}
    return {
        "participants": [{"code": f"P{number}"} for number in range(participants)],
        "entities": [
            {
                "code": unit(n),
                "participant": f"P{n % participants}",
                "kind": "GENERATING_UNIT",
                "characteristics": [held],
            }
            for n in range(units)
        ],
        "price_limits": [limits | {"minimum": "-9999", "maximum": "9999"}],
    }


def full_day(entity: str, seed: int, day: str = DAY) -> dict[str, Any]:
    """192 curves of 10 steps, no two alike, as an EnergyOfferInput."""
    chance = random.Random(seed)
    curves = []
    for period in range(1, PERIODS + 1):
        for direction, order, cents in (
            ("UP", 1, range(12_000, 30_000)),
            ("DOWN", -1, range(4_000, 12_000)),
        ):
            tenths = [*sorted(chance.sample(range(200, 4_000), STEPS - 1)), 4_000]
            prices = sorted(chance.sample(cents, STEPS))
            curves.append(
                {
                    "direction": direction,
                    "fromPeriod": period,
                    "quantities": [f"{tenth / 10:.1f}" for tenth in tenths[::order]],
                    "prices": [f"{cent / 100:.2f}" for cent in prices[::order]],
                }
            )
    return {"entity": entity, "day": day, "curves": curves}


def flat_day(entity: str, price: str, day: str = DAY) -> dict[str, Any]:
    curve = {"fromPeriod": 1, "toPeriod": PERIODS, "quantities": ["400"], "prices": [price]}
    return {
        "entity": entity,
        "day": day,
        "curves": [curve | {"direction": d} for d in ("UP", "DOWN")],
    }


def as_offer(given: dict[str, Any], day: date) -> Offer:
    curves = (
        Curve(
            direction=Direction(curve["direction"]),
            from_period=curve["fromPeriod"],
            to_period=curve.get("toPeriod", curve["fromPeriod"]),
            quantities=tuple(map(Decimal, curve["quantities"])),
            prices=tuple(map(Decimal, curve["prices"])),
        )
        for curve in given["curves"]
    )
    return Offer(entity=given["entity"], day=day, curves=tuple(curves))
