"""A random offer in random dress reads back as exactly that offer, or is refused."""

import csv
import gzip
import io
import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from market.errors import BadInput
from market.rulebooks.greece.curves import by_slot
from tests.formats.tables import read
from tests.formats.workbooks import WORKBOOKS, Formula, Hidden, Merged, Shown, web_page, zipped
from tests.rulebooks.greek import CALENDAR

DAYS = date(2026, 6, 10), date(2026, 1, 14), date(2026, 10, 25), date(2027, 3, 28)
# In each list, the last are ones that we do not know.
TITLES = {
    "entity": ["entity", "Unit", "Οντότητα", "Resource name", "Station"],
    "day": ["day", "Date", "Ημερομηνία", "Trade date", "Delivery Day", "For"],
    "direction": ["direction", "DIR", "Κατεύθυνση", "Up/Down"],
    "product": ["product", "Reserve type", "Προϊόν", "product", "Service", "Category"],
    "indivisible": ["indivisible", "Min quantity", "Αδιαίρετη ποσότητα", "Min. qty", "indivisble"],
    "level": ["level", "Level", "Επίπεδο", "Στάθμη"],
    "price": ["price", "Τιμή", "Bid price", "PRICE"],
}
POWERS = {"MW": 0, "kW": 3, "GW": -3}
PRICES = {"€/MWh": 0, "EUR per MWh": 0, "ct/kWh": -1, "€/kWh": -3}
ZONES = {"CET": "Europe/Brussels", "Athens": "Europe/Athens", "UTC": "UTC"}


def any_offer(rng):
    """Its day, its product, and its steps: direction, periods, level, price, indivisible part."""
    day, steps = CALENDAR.day(rng.choice(DAYS)), []
    edges = sorted(
        rng.sample([1, 2, 9, 12, 13, *range(17, day.period_count + 2, 4)], rng.choice([2, 4]))
    )
    has_parts = rng.random() < 0.3
    for first, after in zip(edges[::2], edges[1::2], strict=True):
        for direction in rng.sample(["UP", "DOWN"], rng.randint(1, 2)):
            for _ in range(rng.randint(1, 3)):
                level = Decimal(rng.choice([1000, 1234, rng.randint(1, 500_000)])).scaleb(
                    -rng.choice([0, 3])
                )
                price = Decimal(rng.choice([0, 123400, rng.randint(-9999, 999_999)])).scaleb(-2)
                steps.append(
                    (
                        direction,
                        first,
                        after - 1,
                        level,
                        price,
                        Decimal(rng.randint(1, 9) * has_parts),
                    )
                )
    return day, rng.choice(["ENERGY", "ENERGY", "AFRR", "FCR"]), steps


class Dress:
    def __init__(self, rng, form):
        self.rng, self.is_workbook = rng, form in WORKBOOKS
        self.mark, self.notation = rng.choice(".,"), rng.choice(["f", "f", ",f", "E"])

    def number(self, value):
        typed = format(value if self.notation == "E" else value.normalize(), self.notation)
        return typed.translate(str.maketrans(".,", ",.")) if self.mark == "," else typed

    def figures(self, name, values, units):
        """Columns for these values, with their unit in one of the places where it may stand."""
        rng = self.rng
        title, unit = rng.choice(TITLES[name]), rng.choice(list(units))
        scaled = [value.scaleb(units[unit]) for value in values]
        cells = [float(value) if self.is_workbook else self.number(value) for value in scaled]
        match rng.choice(
            ["heading", "heading", "cell", "column" if name == "price" else "heading"]
        ):
            case "cell" if self.is_workbook:
                return {title: [Shown(cell, f" {unit}") for cell in cells]}
            case "cell":
                return {title: [f"{cell} {unit}" for cell in cells]}
            case "column":
                return {title: cells, rng.choice(["Price unit", "UoM", "in"]): [unit] * len(cells)}
        return {rng.choice(["{} ({})", "{} [{}]", "{} in {}"]).format(title, unit): cells}

    def periods(self, day, ranges):
        rng, zone = self.rng, self.rng.choice(list(ZONES))

        def clock(period, *, ends=False):
            shown = f"{day.period_start(period + ends).astimezone(ZoneInfo(ZONES[zone])):%H:%M}"
            return "24:00" if ends and shown == "00:00" and rng.random() < 0.5 else shown

        match rng.randrange(5):
            case 0:
                return {
                    rng.choice(["period", "Περίοδος", "MTU", "Ώρα"]): [
                        f"{a}-{b}" for a, b in ranges
                    ]
                }
            case 1:
                last = rng.choice(["to period", "period_end", "Έως", "Last period no"])
                return {"period": [a for a, _ in ranges], last: [b for _, b in ranges]}
            case 2:
                return {
                    f"Period ({zone})": [f"{clock(a)}-{clock(b, ends=True)}" for a, b in ranges]
                }
            case 3:
                return {"Time": [f"{clock(a)} – {clock(b, ends=True)} {zone}" for a, b in ranges]}
        return {
            f"Start ({zone})": [clock(a) for a, _ in ranges],
            "End": [clock(b, ends=True) for _, b in ranges],
        }

    def same(self, name, cell, count, *, merges):
        merged = merges and count > 1 and self.rng.random() < 0.4
        cells = [Merged(cell, count), *[""] * (count - 1)] if merged else [cell] * count
        return {self.rng.choice(TITLES[name]): cells}


def dressed(rng, day, product, steps):
    form = rng.choices(["text", "web page", *WORKBOOKS], [40, 8, 1, 1, 1])[0]
    dress, count = Dress(rng, form), len(steps)
    directions, firsts, lasts, levels, prices, parts = zip(*steps, strict=True)
    words = rng.choice([("UP", "DOWN"), ("upward", "downward"), ("Άνω", "Κάτω")])
    shown = rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%y", "%d %B %Y"])
    columns = {
        **dress.same("entity", "A-1", count, merges=form != "text"),
        **dress.same("day", day.day.strftime(shown), count, merges=form != "text"),
        **dress.periods(day, list(zip(firsts, lasts, strict=True))),
        rng.choice(TITLES["direction"]): [words[one == "DOWN"] for one in directions],
        **dress.figures("level", levels, POWERS),
        **dress.figures("price", prices, PRICES),
        **(dress.figures("indivisible", parts, POWERS) if any(parts) else {}),
        **(
            dress.same("product", product, count, merges=form != "text")
            if product != "ENERGY"
            else {}
        ),
        **rng.choice([{}, {"comment": ["see 1-4; £"] * count}, {"cost": [3] * count}]),
    }
    order = rng.sample(list(columns), len(columns))
    rows = [order, *map(list, zip(*(columns[title] for title in order), strict=True))]
    if form != "text" and rng.random() < 0.1:
        rows.append(Hidden(getattr(cell, "value", cell) for cell in rows[1]))
    if dress.is_workbook and rng.random() < 0.2:
        rows[-1][rng.randrange(len(order))] = Formula("Z1+1")
    rows = [*rng.choice([[], [[f"Offers of {day.day - timedelta(days=1)}"], [""]]]), *rows]
    content = saved(rng, form, rows)
    return rng.choice([content, content, gzip.compress(content), zipped({"offers": content})])


def saved(rng, form, rows):
    if form != "text":
        return WORKBOOKS.get(form, web_page)(rows)
    output = io.StringIO()
    csv.writer(
        output, delimiter=rng.choice(",;\t|"), lineterminator=rng.choice(["\n", "\r\n"])
    ).writerows(rows)
    return output.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1253"]))


def test_never_as_another_offer():
    outcomes = Counter()
    for seed in range(1000):
        rng = random.Random(seed)
        day, product, steps = any_offer(rng)
        try:
            [offer] = read(dressed(rng, day, product, steps))
        except BadInput:
            outcomes["refused"] += 1
            continue
        meant = {}
        for direction, first, last, *step in steps:
            for period in range(first, last + 1):
                meant.setdefault((direction, period), []).append(tuple(step))
        found = {
            slot: list(
                zip(c.quantities, c.prices, c.indivisible or [0] * len(c.prices), strict=True)
            )
            for slot, c in by_slot(offer.curves).items()
        }
        assert (offer.entity, offer.day, offer.product, offer.basis, found) == (
            "A-1",
            day.day,
            product,
            "LEVEL",
            meant,
        ), seed
        outcomes["read"] += 1
    assert outcomes["read"] > 350 and outcomes["refused"] > 100, outcomes
