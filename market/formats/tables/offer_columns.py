"""The headings and words of an offer table, in English and Greek."""

import re

from market.formats.tables.dates import is_zone_word
from market.formats.tables.grid import Grid, Heading, chosen, vocabulary, words
from market.rulebooks.greece.curves import Basis, Origin, Product
from market.rulebooks.grounds import Direction
from market.rulebooks.ireland.offer_data import COSTS, Source

QUANTITIES = ("level", "cumulative", "quantity")
STEP_COLUMNS = (*QUANTITIES, "price", "indivisible")
NUMERIC = (*STEP_COLUMNS, *COSTS)
EXAMPLE = "an offer table has entity, day, period, direction, level_mw and price_eur"

_HEADINGS = vocabulary(
    {
        "entity": "entity, entity code, unit, unit code, resource, οντότητα, μονάδα",
        "mode": "mode, configuration, λειτουργία, διάταξη",
        "day": "day, date, dispatch day, trading day, delivery day, ημέρα, ημερομηνία, "
        "ημέρα κατανομής",
        "period": "period, periods, from period, period from, first period, start, start time, "
        "period start, time, περίοδος, περίοδος κατανομής, ώρα, έναρξη, ώρα έναρξης",
        "last_period": "to period, period to, last period",
        "zone": "zone, time zone, timezone, ζώνη ώρας",
        "direction": "direction, dir, side, κατεύθυνση",
        "product": "product, προϊόν",
        "step": "step, step no, step number, βήμα, βαθμίδα",
        "basis": "basis, βάση",
        "level": "level, levels, επίπεδο, στάθμη",
        "cumulative": "cumulative, cumulative quantity, αθροιστική, αθροιστική ποσότητα",
        "quantity": "quantity, qty, q, mw, volume, ποσότητα",
        "price": "price, p, τιμή",
        "indivisible": "indivisible, indivisible quantity, minquantity, αδιαίρετη, "
        "αδιαίρετη ποσότητα",
        "origin": "origin",
        "data": "data, data kind",
        "valid_from": "valid from",
        "cost_reflective": "cost reflective",
        **{name: f"{name}, {name.removesuffix('_cost')}" for name in COSTS},
    }
)
_UNITS = {"mw", "mwh", "eur", "euro", "gbp", "per", "in", words("ευρώ")}

parse_direction = chosen(
    vocabulary(
        {
            (Direction.UP, False): "up, upward, upwards, άνω, πάνω, ανοδική, άνοδος, προς τα πάνω",
            (Direction.DOWN, False): "down, downward, downwards, κάτω, καθοδική, κάθοδος, "
            "προς τα κάτω",
            (Direction.UP, True): "inc, incremental",
            (Direction.DOWN, True): "dec, decremental",
        }
    ),
    "up or down (for Irish data, inc or dec)",
)
parse_product = chosen(
    vocabulary({p: f"{p}, {p.label}" for p in Product} | {Product.ENERGY: "energy, ενέργεια"}),
    "energy, FCR, aFRR or mFRR",
)
parse_basis = chosen(vocabulary({basis: basis for basis in Basis}), "level or cumulative")
parse_origin = chosen(vocabulary({origin: origin for origin in Origin}), ", ".join(Origin))
parse_source = chosen(
    vocabulary({source: f"{source}, {source.split('_')[0]}" for source in Source}),
    "simple, day complex or default complex",
)
parse_yes = chosen(
    vocabulary({True: "yes, y, true, 1, 1.0, ναι", False: "no, n, false, 0, 0.0, όχι"}), "yes or no"
)


def heading(title: str) -> Heading | None:
    parts = words(re.sub(r"(?i)(?<=utc|gmt) ?[-+][0-9:]+", "", title)).split()
    digits = [part for part in parts if re.fullmatch("[0-9]{1,2}", part)]
    named = [part for part in parts if part not in digits and not is_zone_word(part)]
    if digits:
        named = [part for part in named if part not in ("step", words("βήμα"))]
    bare = [part for part in named if part not in _UNITS]
    name = _HEADINGS.get(" ".join(bare or named)) or _HEADINGS.get(
        " ".join(bare).removesuffix(" time")
    )
    if name is None or (digits and (name not in STEP_COLUMNS or len(digits) > 1)):
        return None
    return name, int(digits[0]) if digits else 0


def check_header(grid: Grid) -> None:
    lacking = [name for name in ("entity", "direction", "price") if not grid.has(name)]
    quantities = [name for name in QUANTITIES if grid.has(name)]
    if not quantities:
        lacking.append("level_mw (or cumulative_mw)")
    if lacking:
        grid.fault(grid.header_row, None, f"the header has no column for {', '.join(lacking)}")
    elif len(quantities) > 1:
        grid.fault(grid.header_row, None, f"the header has {' and '.join(quantities)}; keep one")
    elif len({bool(step) for name, step in grid.columns if name in STEP_COLUMNS}) > 1:
        grid.fault(grid.header_row, None, "some step columns are numbered, and some are not")
