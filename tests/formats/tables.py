"""Small offer tables, and short ways to read them."""

from datetime import date

import pytest

from market.errors import BadInput
from market.formats.files import Directory
from market.formats.readings import Reading
from market.formats.tables.offers import read_offer_table
from market.rulebooks.ireland.calendar import Parameters, TradingDay
from tests.rulebooks.greek import CALENDAR, DOWN, UP, curve

DIRECTORY = Directory(
    dispatch_day=CALENDAR.day,
    currencies={"gu_1": "EUR", "gu_ni": "GBP"},
    trading_day=lambda day: TradingDay.of(day, [Parameters(valid_from=date(2000, 1, 1))]),
)
HEADER = ["entity", "day", "period", "direction", "level_mw", "price_eur"]
ROWS = [
    ["ΜΟΝΑΔΑ-1", "2026-06-10", "1-96", "UP", 200, 85.5],
    ["ΜΟΝΑΔΑ-1", "2026-06-10", "1-96", "UP", 400.1, 1234.56],
    ["ΜΟΝΑΔΑ-1", "2026-06-10", "1-96", "DOWN", 400.1, -7],
]
CURVES = (curve(UP, "200 400.1", "85.5 1234.56"), curve(DOWN, "400.1", "-7"))


def text(rows=(HEADER, *ROWS), separator=",", end="\n"):
    return end.join(separator.join(map(str, row)) for row in rows)


def read(content, reading=None):
    raw = content.encode() if isinstance(content, str) else content
    return [offer.proposal for offer in read_offer_table(raw, DIRECTORY, reading)[0]]


def told(content):
    reading = Reading()
    read(content, reading)
    return reading


def notes(content):
    return "\n".join(told(content).notes)


def curve_in(content):
    [offer] = read(content)
    [found] = offer.curves
    return found


def refusal(content):
    with pytest.raises(BadInput) as raised:
        read(content)
    return str(raised.value)


def one_row(header=HEADER, **cells):
    row = {
        "entity": "A",
        "day": "2026-06-10",
        "period": "1",
        "direction": "up",
        "level": "5",
        "price": "7",
    } | cells
    return [header, list(row.values())]


def table(*changes, **columns):
    """A row for each of the changes. A column of None is left out."""
    usual = {
        "entity": "A",
        "day": "2026-06-10",
        "period": "33",
        "direction": "up",
        "level": 5,
        "price": 7,
    }
    rows = [usual | columns | change for change in changes or [{}]]
    titles = [title for title, cell in rows[0].items() if cell is not None]
    return [titles, *([row.get(title, "") for title in titles] for row in rows)]


def csv(*changes, **columns):
    return text(table(*changes, **columns), ";")


IRISH = {"entity": "GU_1", "direction": "inc", "period": None}
