"""Checking and submitting Greek offers, typed in or as files."""

from dataclasses import dataclass
from datetime import date

from market import models
from market.api.context import Context, Info
from market.api.declaring import described, field, input_type, output
from market.api.enums import CapacityProduct, OfferFileFormat
from market.api.quick_curves import curves_of
from market.api.submissions import Submission, Verdict
from market.api.values import BasedOnInput, CurveInput, File, FileInput
from market.formats import files
from market.rulebooks.greece.curves import Basis, Offer, Product
from market.rulebooks.proposals import Proposal
from market.services.greece import exporting
from market.services.greece.exporting import Layout
from market.services.offers import conflicts, submitting, verdicts
from market.services.offers.offer_files import OfferFile


@input_type
class EnergyOfferInput:
    """One mode's whole energy offer for a day. With no curves, it withdraws an optional offer."""

    entity: str = described("The entity's code.")
    mode: str | None = described("The mode, if the entity names its modes.", default=None)
    day: date = described("The Dispatch Day.")
    basis: Basis = described("How downward quantities are given.", default=Basis.LEVEL)
    curves: list[CurveInput] = described("At most one for each period and direction.")

    def as_rule(self) -> Offer:
        curves = curves_of(self.curves)
        return Offer(
            entity=self.entity, mode=self.mode or "", day=self.day, basis=self.basis, curves=curves
        )


@input_type
class CapacityOfferInput:
    """One mode's whole offer of one reserve for a day. Levels and prices rise both ways."""

    entity: str = described("The entity's code.")
    mode: str | None = described("The mode, if the entity names its modes.", default=None)
    day: date = described("The Dispatch Day.")
    product: CapacityProduct = described("The reserve.")
    curves: list[CurveInput] = described("At most one for each period and direction.")

    def as_rule(self) -> Offer:
        curves, product = curves_of(self.curves), Product(self.product)
        return Offer(
            entity=self.entity, mode=self.mode or "", day=self.day, product=product, curves=curves
        )


@output
class FileCheck:
    """What a file was understood to hold."""

    verdicts: list[Verdict] = described("The verdict on each offer in it.")
    notes: list[str] = described("What was not read, or is in doubt.")
    reading: list[str] = described("How it was read: its format, its columns, any conversion.")
    conflicts: list[int] = described("The indexes of offers that would replace one unseen.")
    divisible: bool = described("Whether some of its offers can be submitted without the others.")


@input_type
class ChosenOfferInput:
    """One of a file's offers."""

    index: int = described("Its place among the dry run's verdicts, counted from 0.")
    based_on: BasedOnInput | None = described("In place of the file's own.", default=None)


@dataclass
class _Checked:
    verdicts: list[verdicts.Verdict]
    notes: list[str]
    reading: list[str]
    conflicts: list[int]
    divisible: bool


def checked(context: Context, proposal: Proposal) -> verdicts.Verdict:
    return submitting.check([proposal], actor=context.actor, at=context.now)[0]


def submitted(
    context: Context, proposal: Proposal, key: str | None, based_on: BasedOnInput | None
) -> models.Submission:
    return submitting.submit(
        [proposal],
        actor=context.actor,
        channel=context.channel,
        received_at=context.now,
        idempotency_key=key,
        based_on=[based_on.as_rule() if based_on else None],
    )[0]


@output
class OfferQueries:
    @field(Verdict)
    def check_energy_offer(root: None, info: Info, input: EnergyOfferInput) -> verdicts.Verdict:
        """A dry run: the verdict if this were submitted now. Nothing is stored."""
        return checked(info.context, input.as_rule())

    @field(Verdict)
    def check_capacity_offer(root: None, info: Info, input: CapacityOfferInput) -> verdicts.Verdict:
        """A dry run of a capacity offer."""
        return checked(info.context, input.as_rule())

    @field(FileCheck)
    def check_offer_file(
        root: None, info: Info, file: FileInput, list_conflicts: bool = False
    ) -> _Checked:
        """A dry run of a spreadsheet or a ReserveBid document.

        With `listConflicts`, a workbook that is out of date is no error.
        """
        context, actor = info.context, info.context.actor
        read = OfferFile.read(file.as_file(), actor)
        found = (read.unguarded() if list_conflicts else read).check(actor=actor, at=context.now)
        unseen = (
            conflicts.unseen(found, [o.based_on for o in read.offers]) if list_conflicts else {}
        )
        return _Checked(
            context.together(found),
            list(read.notes),
            list(read.account),
            list(unseen),
            not read.bid_document,
        )

    @field(File)
    def offer_workbook(root: None, info: Info, day: date) -> files.File:
        """To edit and upload: the offers that count, or else those of the day before."""
        return exporting.workbook_to_edit(day, actor=info.context.actor, now=info.context.moment)

    @field(File)
    def exported_offers(root: None, info: Info, day: date, format: OfferFileFormat) -> files.File:
        """Your effective offers for a day, in a form that can be submitted again."""
        layout = Layout.ENTSOE if format is OfferFileFormat.XML else Layout.TABLE
        name, context = f"effective-offers-{day}.{format.lower()}", info.context
        return exporting.export_offers(name, day, layout, actor=context.actor, now=context.moment)


@output
class OfferMutations:
    @field(Submission)
    def submit_energy_offer(
        root: None,
        info: Info,
        input: EnergyOfferInput,
        idempotency_key: str | None = None,
        based_on: BasedOnInput | None = None,
    ) -> models.Submission:
        """Submit an energy offer. A rejection is stored and returned, and is not an error.

        Repeating a key with the same input returns the first submission, even after the deadline.
        Repeating it with other input is an error.
        """
        return submitted(info.context, input.as_rule(), idempotency_key, based_on)

    @field(Submission)
    def submit_capacity_offer(
        root: None,
        info: Info,
        input: CapacityOfferInput,
        idempotency_key: str | None = None,
        based_on: BasedOnInput | None = None,
    ) -> models.Submission:
        """Submit a capacity offer, in the same way."""
        return submitted(info.context, input.as_rule(), idempotency_key, based_on)

    @field(list[Submission])
    def submit_offer_file(
        root: None,
        info: Info,
        file: FileInput,
        idempotency_key: str | None = None,
        only: list[ChosenOfferInput] | None = None,
    ) -> list[models.Submission]:
        """Submit each offer in a file, or `only` some. If any part is unreadable, none is.

        Each submission's `document` has the file's `notes`, and its `reading`.
        A ReserveBid document needs no key and heeds none: its mRID and revision serve as one.
        """
        context = info.context
        submitting.must_be_trader(context.actor)
        read = OfferFile.read(file.as_file(), context.actor)
        if only is not None:
            read = read.narrowed_to(
                {o.index: o.based_on.as_rule() if o.based_on else None for o in only}
            )
        rows = read.submit(
            actor=context.actor,
            channel=context.channel,
            at=context.now,
            idempotency_key=idempotency_key,
        )
        return context.together(rows)
