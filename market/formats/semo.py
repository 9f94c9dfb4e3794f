"""SEMO's published XML reports. Their timestamps carry no zone, and are UTC."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from typing import TypeVar

from market.errors import BadInput
from market.formats.faults import Faults, quoted
from market.formats.xml_documents import Element, local_name, parse_xml, xs_decimal
from market.progress import counted
from market.rulebooks.codes import MAX_CODE_LENGTH
from market.rulebooks.ireland.calendar import PRICING_MINUTES, SETTLEMENT_MINUTES
from market.rulebooks.ireland.dispatch import (
    MODELLED_CODE,
    WIND_CAPS,
    DispatchData,
    Flag,
    Instruction,
    PhysicalNotification,
    PublishedPrice,
    checked_figure,
)
from market.rulebooks.ireland.pricing import Action
from market.rulebooks.periods import checked_day

T = TypeVar("T")
RANKED_SET = "PUB_5MinImbalPrcSuppInfo"


@dataclass
class _Row:
    """Reads attributes. A bad one is recorded and gives a stand-in, so that all are reported."""

    element: Element
    faults: Faults

    def fault(self, cause: object, attribute: str = "") -> None:
        place = f"line {self.element.sourceline}, ROW {self.element.get('ROW', '?')[:10]}"
        self.faults.add(f"{place}, {attribute}" if attribute else place, cause)

    def read(self, attribute: str, parse: Callable[[str], T], stand_in: T) -> T:
        try:
            if not (text := self.element.get(attribute, "").strip()):
                raise ValueError("this attribute is missing")
            return parse(text)
        except ValueError as error:
            self.fault(error, attribute)
            return stand_in

    def code(self, attribute: str = "ResourceName") -> str:
        return self.read(attribute, _code, "")

    def number(self, attribute: str) -> Decimal:
        return self.read(attribute, _number, Decimal(0))

    def optional_number(self, attribute: str) -> Decimal | None:
        return self.number(attribute) if self.element.get(attribute, "").strip() else None

    def instant(self, attribute: str) -> datetime:
        return self.read(attribute, _instant, datetime(2000, 1, 1, tzinfo=UTC))

    def is_flagged(self, attribute: str) -> bool:
        return self.read(attribute, _is_flagged, False)


def read_report(content: bytes) -> DispatchData:
    name, rows, faults = _rows(content)
    data, to_read = DispatchData(), counted("Reading rows", rows)
    if name.startswith("PUB_DailyDispatchInstr"):
        data.instructions += map(_instruction, to_read)
    elif name == "PUB_DailyFinalPhysicalNotifications":
        data.notifications += map(_notification, to_read)
    elif name == RANKED_SET:
        data.flags += map(_flag, to_read)
    elif name in ("PUB_5MinImbalPrc", "PUB_30MinAvgImbalPrc"):
        data.published_prices += (_price(row, pricing="5Min" in name) for row in to_read)
    else:
        raise BadInput(
            f"{quoted(name)} is not a report that we read: dispatch instructions, final physical "
            "notifications, imbalance prices, or their supporting information."
        )
    faults.refuse_if_any()
    records: list[Instruction | PhysicalNotification | Flag] = [
        *data.instructions,
        *data.notifications,
        *data.flags,
    ]
    for row, record in zip(rows, records, strict=False):
        if fault := record.fault():
            row.fault(fault)
    faults.refuse_if_any()
    return data


def read_ranked_set(content: bytes) -> tuple[datetime, list[Action]]:
    """The period's start and its actions, with their two flags and none of SEMO's tags."""
    name, rows, faults = _rows(content)
    if name != RANKED_SET or not rows:
        raise BadInput(f"A ranked set is a {RANKED_SET} report with rows; this is {quoted(name)}.")
    starts = {row.instant("StartTime") for row in rows}
    actions = list(_actions(rows))
    faults.refuse_if_any()
    if len(starts) > 1:
        raise BadInput(f"The report covers {len(starts)} pricing periods; give one at a time.")
    return starts.pop(), actions


def _actions(rows: list[_Row]) -> Iterator[Action]:
    """An action is repeated for each constraint that flags it, under the same rank."""
    by_rank: dict[Decimal, Action] = {}
    for row in rows:
        action = Action(unit=row.code(), quantity=row.number("QBOA"), price=row.number("PBOA"))
        kept = by_rank.setdefault(row.number("Rank"), action)
        if (kept.unit, kept.quantity, kept.price) != (action.unit, action.quantity, action.price):
            row.fault("another action has the same rank", "Rank")
        kept.so_flagged |= row.is_flagged("SoFlag")
        kept.non_marginal |= row.is_flagged("NonMarginalFlag")
    return (by_rank[rank] for rank in sorted(by_rank))


def _rows(content: bytes) -> tuple[str, list[_Row], Faults]:
    root = parse_xml(content)
    if local_name(root) != "OutboundData":
        raise BadInput(f"A SEMO report is an OutboundData, not a {quoted(local_name(root))}.")
    faults = Faults()
    return root.get("DatasetName", ""), [_Row(element, faults) for element in root], faults


def _instruction(row: _Row) -> Instruction:
    code = row.code("InstructionCode").upper()
    combination = row.element.get("InstructionCombinationCode", "").strip().upper()
    code = code if code == MODELLED_CODE else f"{code} {combination}".strip()[:MAX_CODE_LENGTH]
    target = (
        row.number("DispatchInstructionMW")
        if code in (MODELLED_CODE, *WIND_CAPS)
        else row.optional_number("DispatchInstructionMW")
    )
    return Instruction(
        unit=row.code(),
        code=code,
        issued_at=row.instant("InstrIssueTime"),
        effective_at=row.instant("EffTime"),
        target_mw=target or Decimal(0),
        ramp_up=row.optional_number("RampUpRate") or None,
        ramp_down=row.optional_number("RampDownRate") or None,
    )


def _notification(row: _Row) -> PhysicalNotification:
    return PhysicalNotification(
        unit=row.code(),
        starts_at=row.instant("StartTime"),
        ends_at=row.instant("EndTime"),
        start_mw=row.number("StartMW"),
        end_mw=row.number("EndMW"),
    )


def _flag(row: _Row) -> Flag:
    return Flag(
        unit=row.code(),
        starts_at=row.instant("StartTime"),
        price=row.number("PBOA"),
        quantity=row.optional_number("QBOA"),
        so_flagged=row.is_flagged("SoFlag"),
        non_marginal=row.is_flagged("NonMarginalFlag"),
    )


def _price(row: _Row, *, pricing: bool) -> PublishedPrice:
    """Where SEMO fell back on its back-up price, it may give no NIV and no other price."""
    price = "ImbalancePrice" if pricing else "ImbalanceSettlementPrice"
    fell_back = row.element.get("DefaultPriceUsage", "").strip().upper() == "Y"
    if fell_back and row.optional_number(price) is None:
        price = "MarketBackupPrice"
    return PublishedPrice(
        starts_at=row.instant("StartTime"),
        minutes=PRICING_MINUTES if pricing else SETTLEMENT_MINUTES,
        niv=(row.optional_number if fell_back else row.number)("NetImbalanceVolume"),
        price=row.number(price),
        backup_price=row.optional_number("MarketBackupPrice"),
    )


def _code(text: str) -> str:
    if len(text) > MAX_CODE_LENGTH or not text.isprintable():
        raise ValueError(f"{quoted(text)} is not a code")
    return text


def _number(text: str) -> Decimal:
    return checked_figure(xs_decimal(text))


def _instant(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a time, such as 2026-04-27T07:20:00") from None
    checked_day(moment.date())
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _is_flagged(text: str) -> bool:
    if text not in ("0", "1"):
        raise ValueError(f"{quoted(text)} is neither 1 (kept) nor 0 (flagged)")
    return text == "0"
