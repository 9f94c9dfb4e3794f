"""Reading what is pasted into an editor."""

from datetime import date
from decimal import Decimal

from market.api.context import Info
from market.api.declaring import described, field, input_type, output
from market.api.submissions import SentOffer, SentOfferData
from market.errors import BadInput
from market.formats.tables import pasted
from market.models import Kind
from market.models.submissions import GREEK_KINDS, IRISH_KINDS
from market.rulebooks.greece.curves import Basis, Offer, Product
from market.rulebooks.grounds import Column, Direction
from market.rulebooks.ireland.offer_data import OfferData, Source
from market.services.offers.offer_files import directory_of


@input_type
class PasteTargetInput:
    """Where text is pasted. This supplies whatever the text leaves out."""

    entity: str = described("The entity or unit.")
    mode: str | None = described("The mode, if the entity names its modes.", default=None)
    day: date = described("The day.")
    kind: Kind = described("A Greek product, or a kind of Irish data.")
    direction: Direction = described("The curve's direction.")
    from_period: int = described("Its first period.")
    to_period: int = described("Its last period.")
    basis: Basis = described("How downward quantities are given.", default=Basis.LEVEL)
    headings: list[str] = described("A file's headings for the columns of text that has none.")

    def as_rule(self) -> pasted.Target:
        if self.kind not in (*GREEK_KINDS, *IRISH_KINDS):
            raise BadInput("kind: give a Greek product, or a kind of Irish data.")
        kind = Product(self.kind) if self.kind in GREEK_KINDS else Source(self.kind)
        return pasted.Target(**{**vars(self), "mode": self.mode or "", "kind": kind})


@output
class PastedColumn:
    """One column of a block of figures."""

    column: Column = described("What its heading makes it.")
    step: int | None = described("The step that its heading names.")
    values: list[Decimal | None] = described("One for each row; null for an empty cell.")


@output
class Pasted:
    """Text with nothing but steps is a block; any other is a table, and holds an offer."""

    block: list[PastedColumn] = described("A block's columns.")

    @field(SentOffer | None)
    def offer(root: pasted.Pasted) -> Offer | None:
        """A Greek table's offer."""
        return root.table if isinstance(root.table, Offer) else None

    @field(SentOfferData | None)
    def offer_data(root: pasted.Pasted) -> OfferData | None:
        """An Irish table's data."""
        return root.table if isinstance(root.table, OfferData) else None

    @field()
    def notes(root: pasted.Pasted) -> list[str]:
        """What was not read, or is in doubt."""
        return root.reading.notes

    @field()
    def reading(root: pasted.Pasted) -> list[str]:
        """What its own headings were taken for, and any conversion in a block."""
        return root.reading.account


@output
class PastingQueries:
    @field(Pasted)
    def read_pasted(root: None, info: Info, text: str, into: PasteTargetInput) -> pasted.Pasted:
        """Read cells from a spreadsheet as a file would be read. Nothing is judged or stored."""
        return pasted.read_pasted(text, into.as_rule(), directory_of(info.context.actor))
