"""Types for values that both markets share: grounds, curves and files."""

from collections.abc import Sequence
from decimal import Decimal

from strawberry import ID

from market import models
from market.api.context import Context, Info
from market.api.declaring import described, field, input_type, output, row_id
from market.api.scalars import Base64
from market.formats import files
from market.rulebooks import grounds
from market.rulebooks.greece import curves
from market.rulebooks.greece.curves import Origin
from market.rulebooks.grounds import Column, Direction
from market.rulebooks.proposals import BasedOn
from market.services.offers import documents


@output
class Ground:
    """A remark on a place in an offer: a ground for rejection, a warning, a change or a breach."""

    code: str = described("What kind of remark it is. The manual lists them.")
    article: str = described("The article or chapter of the rulebook.")
    message: str = described("The remark in plain words, quoting what was typed.")
    direction: Direction | None = described("The curve's direction.")
    from_period: int | None = described("The first period concerned.")
    to_period: int | None = described("The last period concerned.")
    step: int | None = described("The step, counted from 1.")
    column: Column | None = described("The cell of that step.")
    found: Decimal | None = described("The value found.")
    bound: Decimal | None = described("The value that it was held against.")
    rows: str | None = described("The rows or series of the file, if it came in one.")

    @field()
    def place(root: grounds.Ground) -> str:
        """Direction, periods and step in words; empty for the offer as a whole."""
        return root.place


@output
class CurveRange:
    """The steps of one direction, for a range of periods."""

    direction: Direction = described("Its direction.")
    from_period: int = described("Its first period.")
    to_period: int = described("Its last period.")
    origin: Origin = described("Where it came from.")
    quantities: list[Decimal] = described("MW for each step.")
    prices: list[Decimal] = described("The price of each step, in euro.")
    indivisible: list[Decimal] = described("The indivisible MW of each step; empty if none.")


@input_type
class CurveInput:
    """One curve, for a range of periods."""

    direction: Direction = described("Its direction.")
    from_period: int = described("Its first period, counted from 1.")
    to_period: int | None = described("Its last period; by default, the first.", default=None)
    quantities: list[Decimal] = described("MW for each step, in the offer's basis.")
    prices: list[Decimal] = described("The price of each step, in euro.")
    indivisible: list[Decimal] | None = described("The indivisible MW of each step.", default=None)

    def as_rule(self) -> curves.Curve:
        return curves.Curve(
            direction=self.direction,
            from_period=self.from_period,
            to_period=self.from_period if self.to_period is None else self.to_period,
            quantities=tuple(self.quantities),
            prices=tuple(self.prices),
            indivisible=tuple(self.indivisible or ()),
        )


@input_type
class BasedOnInput:
    """What you saw as counting. If another counts by now, the request fails with CONFLICT."""

    submission: ID | None = described("That validated submission; null for none.", default=None)

    def as_rule(self) -> BasedOn:
        return BasedOn(self.submission)


@output
class PriceCurve:
    """An Irish inc or dec curve."""

    quantities: list[Decimal] = described("Output levels in MW, rising.")
    prices: list[Decimal] = described("A price for each; it holds from its level towards zero.")


@output
class File:
    """A file to save."""

    name: str = described("A name for it.")
    content: Base64 = described("Its bytes.")


@input_type
class FileInput:
    """A file to upload."""

    name: str = described("Its name. The format is told from the content.")
    content: Base64 = described("Its bytes.")

    def as_file(self) -> files.File:
        return files.File(self.name, self.content)


@output
class Document:
    """A file that was uploaded. `document(id)` gives its content."""

    name: str = described("Its name.")
    size: int = described("Its size in bytes.")
    id: ID = row_id()

    @field()
    def digest(root: models.Document, info: Info) -> str:
        """Its SHA-256. Empty if you may not download it, since it would confirm a guess."""
        return root.digest if info.context.load(root, _readable) else ""

    @field()
    def reading(root: models.Document, info: Info) -> list[str]:
        """How its offers were read. Empty if you may not download it."""
        return documents.reading_of(root).account if info.context.load(root, _readable) else []

    @field()
    def notes(root: models.Document, info: Info) -> list[str]:
        """What was not read, or is in doubt. Empty if you may not download it."""
        return documents.reading_of(root).notes if info.context.load(root, _readable) else []


def _readable(context: Context, rows: Sequence[models.Document]) -> list[bool]:
    readable = documents.readable(context.actor, rows)
    return [row in readable for row in rows]
