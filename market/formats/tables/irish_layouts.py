"""The Irish tables that we export: offer data as we read it, and a unit's statement."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime

from market.formats.tables.writing import Cell, write_table
from market.rulebooks.ireland.calendar import DUBLIN
from market.rulebooks.ireland.fixed_costs import FixedCost
from market.rulebooks.ireland.offer_data import COSTS, OfferData, SimpleData
from market.rulebooks.ireland.statements import Statement, StatementLine
from market.rulebooks.numbers import CENT, trimmed
from market.rulebooks.periods import periods_in_words

Record = Mapping[str, Cell]

_OFFER_DATA = [
    *("unit", "data", "day", "valid_from", "period", "direction", "step", "level_mw", "price"),
    *("currency", "cost_reflective", *COSTS),
]
_STATEMENT = [
    *("item", "period", "starts_at_dublin", "zone", "mwh", "price_eur", "imbalance_price_eur"),
    *("imbalance_eur", "premium_eur", "discount_eur", "cost_eur", "amount_eur"),
    *("acceptance", "opens_at_dublin", "data", "step", "instruction", "submission", "note"),
]


def offer_data_table(name: str, sent: Iterable[tuple[OfferData, str]]) -> bytes:
    """Each with its unit's currency."""
    records = (record for data, currency in sent for record in _pairs(data, currency))
    return _table(name, _OFFER_DATA, records, "Offer data")


def statement_table(name: str, subject: str, statement: Statement) -> bytes:
    """The amounts add up to the total. A cost is paid only through its run's make-whole payment."""
    records = [*map(_energy, statement.lines)]
    for run in statement.runs:
        records += ({**_cost(cost), "cost_eur": cost.amount} for cost in run.costs)
        reckoning = f"its costs, plus {run.energy_cost} for its energy, less {run.paid} paid"
        records.append(
            {
                "item": "make-whole payment",
                "period": run.from_period,
                "amount_eur": run.make_whole,
                "note": f"The run of {periods_in_words(run.from_period, run.to_period)}: "
                + ("some of its energy has no amount" if run.make_whole is None else reckoning),
            }
        )
    for cost in statement.paybacks:
        records.append({**_cost(cost), "item": f"{cost.item} avoided", "amount_eur": cost.amount})
    records.append(
        {
            "item": "total",
            "mwh": statement.mwh,
            "imbalance_eur": statement.imbalance,
            "premium_eur": statement.premium,
            "discount_eur": statement.discount,
            "amount_eur": statement.amount,
            "note": " ".join([subject, *statement.notes]),
        }
    )
    return _table(name, _STATEMENT, records, "Statement")


def _table(name: str, header: list[str], records: Iterable[Record], sheet: str) -> bytes:
    return write_table(name, header, ([r.get(title) for title in header] for r in records), sheet)


def _pairs(data: OfferData, currency: str) -> Iterator[Record]:
    whole: dict[str, Cell] = {"unit": data.unit, "day": data.trading_day, "currency": currency}
    if isinstance(data, SimpleData):
        whole["period"] = "-".join(map(str, dict.fromkeys([data.from_period, data.to_period])))
    else:
        whole |= {name: cost.quantize(CENT) for name, cost in data.costs()}
        whole |= {
            "valid_from": data.valid_from,
            "cost_reflective": "yes" if data.cost_reflective else "no",
        }
    for direction, curve in (("inc", data.inc), ("dec", data.dec)):
        for step, (level, price) in enumerate(zip(curve.quantities, curve.prices, strict=True), 1):
            yield whole | {
                "data": data.source.label.removesuffix(" data"),
                "direction": direction,
                "step": step,
                "level_mw": trimmed(level),
                "price": price.quantize(CENT),
            }


def _energy(line: StatementLine) -> Record:
    return {
        "item": "offer" if line.mwh > 0 else "bid",
        "period": line.period,
        "starts_at_dublin": _local(line.starts_at),
        "zone": line.starts_at.astimezone(DUBLIN).tzname(),
        "mwh": line.mwh,
        "price_eur": line.price,
        "imbalance_price_eur": line.imbalance_price,
        "imbalance_eur": line.imbalance,
        "premium_eur": line.premium,
        "discount_eur": line.discount,
        "amount_eur": line.amount,
        "acceptance": line.kind.lower(),
        "opens_at_dublin": line.opens_at and _local(line.opens_at),
        "data": line.source and line.source.label,
        "step": line.step,
        "instruction": line.instruction_id,
        "submission": line.submission_id,
    }


def _cost(cost: FixedCost) -> Record:
    return {
        "item": cost.item,
        "period": cost.period,
        "instruction": cost.instruction_id,
        "submission": cost.submission_id,
    }


def _local(moment: datetime) -> datetime:
    return moment.astimezone(DUBLIN).replace(tzinfo=None, microsecond=0)
