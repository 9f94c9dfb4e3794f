"""For the operator: record instructions, notifications and flags, and calculate a day."""

from datetime import date, datetime
from decimal import Decimal

from strawberry import ID

from market import models
from market.api.context import Info
from market.api.declaring import bulk_input_type, described, field, output
from market.api.ireland.calculations import Calculation
from market.api.ireland.instructions import Instruction
from market.api.values import FileInput
from market.formats.semo import read_report
from market.rulebooks.ireland import dispatch
from market.services.ireland import calculating, instructing, recording


@bulk_input_type
class InstructionInput:
    """An instruction. One with the same unit, code and times corrects the earlier.

    Several of those in one request are all kept if their MW differ, and the last is followed.
    """

    unit: str = described("The unit's code.")
    code: str = described(
        "MWOF, SYNC, DESY, or WIND with LOCL, LCLO, CURL or CRLO. Others are not priced.",
        default=dispatch.MODELLED_CODE,
    )
    issued_at: datetime = described("When it was issued.")
    effective_at: datetime = described("When the unit must start to move.")
    ends_at: datetime | None = described("By default, it stands until the next.", default=None)
    target_mw: Decimal = described("The level to reach.")
    ramp_up: Decimal | None = described(
        "MW a minute upward; by default, or if 0, the unit's.", default=None
    )
    ramp_down: Decimal | None = described("MW a minute downward, likewise.", default=None)


@bulk_input_type
class PhysicalNotificationInput:
    """A straight stretch of intended output. It replaces what was notified for that time."""

    unit: str = described("The unit's code.")
    starts_at: datetime = described("Its start.")
    ends_at: datetime = described("Its end.")
    start_mw: Decimal = described("The level at its start.")
    end_mw: Decimal = described("The level at its end.")


@bulk_input_type
class FlagInput:
    """A unit's flags in one pricing period."""

    unit: str = described("The unit's code.")
    starts_at: datetime = described("The start of the pricing period.")
    price: Decimal | None = described(
        "Limits `nonMarginal` to actions at this price.", default=None
    )
    quantity: Decimal | None = described(
        "Limits it to the action nearest to this many MWh.", default=None
    )
    so_flagged: bool = described("Whether the unit was moved for a constraint.", default=False)
    non_marginal: bool = described("Whether it was at a limit.", default=False)


@output
class Recorded:
    """What loading came to."""

    changed: int = described("How many records were added or corrected.")
    unchanged: int = described("How many were known already.")
    unmodelled_codes: list[str] = described("Instruction codes that are kept, and not priced.")
    unregistered_units: list[str] = described("Units that are kept, and not in the registry.")


@output
class DispatchMutations:
    @field(Recorded)
    def record_dispatch_data(
        root: None,
        info: Info,
        instructions: list[InstructionInput] | None = None,
        notifications: list[PhysicalNotificationInput] | None = None,
        flags: list[FlagInput] | None = None,
    ) -> recording.Recorded:
        """For the operator: record all of these, or none."""
        data = dispatch.DispatchData(
            instructions=[dispatch.Instruction(**vars(given)) for given in instructions or ()],
            notifications=[dispatch.PhysicalNotification(**vars(n)) for n in notifications or ()],
            flags=[dispatch.Flag(**vars(given)) for given in flags or ()],
        )
        return recording.record(data, actor=info.context.actor)

    @field(Recorded)
    def load_semo_report(root: None, info: Info, file: FileInput) -> recording.Recorded:
        """For the operator: record one of SEMO's XML reports, as published."""
        info.context.actor.must_be_operator()
        return recording.record(read_report(file.content), actor=info.context.actor)

    @field(Instruction)
    def withdraw_instruction(root: None, info: Info, id: ID, reason: str) -> models.Instruction:
        """For the operator: it stays on record, and later calculations omit it."""
        return instructing.withdraw(id, reason, actor=info.context.actor, now=info.context.now)

    @field(Calculation)
    def calculate_trading_day(root: None, info: Info, day: date) -> models.Calculation:
        """For the operator: price and settle a day. With unchanged inputs, no version is added."""
        return calculating.calculate_day(day, actor=info.context.actor, now=info.context.now)
