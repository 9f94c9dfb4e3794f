"""Grounds: what is wrong with an offer, where, and under which article."""

from collections.abc import Iterable
from decimal import Decimal
from enum import Enum, StrEnum

from msgspec import Struct
from msgspec.structs import replace

from market.rulebooks.periods import periods_in_words


class Status(StrEnum):
    VALIDATED = "VALIDATED"
    REJECTED = "REJECTED"


class Direction(StrEnum):
    UP = "UP"
    DOWN = "DOWN"

    @property
    def adjective(self) -> str:
        return "upward" if self is Direction.UP else "downward"


class Column(StrEnum):
    QUANTITY = "QUANTITY"
    PRICE = "PRICE"
    INDIVISIBLE = "INDIVISIBLE"


class Ground(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A remark tied to a place in an offer. Warnings and adjustments have the same shape."""

    code: str
    article: str
    message: str
    direction: Direction | None = None
    from_period: int | None = None
    to_period: int | None = None
    step: int | None = None
    column: Column | None = None
    found: Decimal | None = None
    bound: Decimal | None = None
    rows: str | None = None

    @property
    def place(self) -> str:
        parts = [self.direction.adjective] if self.direction else []
        if self.from_period is not None and self.to_period is not None:
            parts.append(periods_in_words(self.from_period, self.to_period))
        if self.step:
            parts.append(f"step {self.step}")
        return ", ".join(parts)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message

    def at(self, direction: Direction | None, first: int, last: int) -> "Ground":
        return replace(self, direction=direction, from_period=first, to_period=last)


class Rules(Enum):
    """A table of codes, each with its article and when it applies. The manual prints it."""

    def __init__(self, article: str, when: str) -> None:
        self.article = article
        self.when = when

    def __call__(
        self,
        message: str,
        *,
        direction: Direction | None = None,
        step: int | None = None,
        column: Column | None = None,
        found: Decimal | None = None,
        bound: Decimal | None = None,
    ) -> Ground:
        return Ground(
            code=self.name,
            article=self.article,
            message=message,
            direction=direction,
            step=step,
            column=column,
            found=found,
            bound=bound,
        )


def merged(grounds: Iterable[Ground]) -> list[Ground]:
    """Join the same remark over neighbouring periods into one range, in the day's order."""
    result: list[Ground] = []
    latest: dict[Ground, int] = {}
    for ground in sorted(grounds, key=lambda g: (g.from_period or 0, g.direction != Direction.UP)):
        remark = replace(ground, from_period=None, to_period=None)
        index = latest.get(remark)
        reach = result[index].to_period or 0 if index is not None else 0
        if index is None or (ground.from_period or 0) > reach + 1:
            latest[remark] = len(result)
            result.append(ground)
        elif (ground.to_period or 0) > reach:
            result[index] = replace(result[index], to_period=ground.to_period)
    return result


def run_starts(steps: list[int]) -> list[int]:
    """Of neighbouring faulty steps, the first: a list typed backwards is one fault, not nine."""
    return [step for step in steps if step - 1 not in steps]
