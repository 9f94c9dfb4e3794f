"""The headings and words of an offer table, in English and Greek."""

import re
from functools import lru_cache
from uuid import UUID

from market.formats.tables.grid import Grid, Heading
from market.formats.tables.units import Measure, split_unit
from market.formats.tables.words import chosen, vocabulary, word_set, words
from market.formats.tables.zones import is_zone_word
from market.rulebooks.greece.curves import BalancingProcess, Basis, Origin, Product
from market.rulebooks.grounds import Direction
from market.rulebooks.ireland.offer_data import COSTS, Source
from market.rulebooks.proposals import BasedOn

QUANTITIES = ("level", "cumulative", "quantity")
STEP_COLUMNS = (*QUANTITIES, "price", "indivisible")
NUMERIC = (*STEP_COLUMNS, *COSTS)
MEASURES = {
    **dict.fromkeys([*QUANTITIES, "indivisible"], Measure.POWER),
    "price": Measure.PRICE,
    **dict.fromkeys(COSTS, Measure.COST),
}
NO_SUBMISSION = "none"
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
        "based_on": "based on submission",
        "process": "process, balancing process, update for, διαδικασία",
        "data": "data, data kind",
        "valid_from": "valid from",
        "cost_reflective": "cost reflective",
        **{name: f"{name}, {name.removesuffix('_cost')}" for name in COSTS},
    }
)
# These count only where the table has no column of that meaning under one of the above.
_SECOND_CHOICES = vocabulary(
    {
        "entity": "entity id, unit id, unit name, resource name, resource id, resource code, "
        "asset, plant, portfolio, generator, bse, κωδικός οντότητας, κωδικός μονάδας, χαρτοφυλάκιο",
        "mode": "config, operating mode, configuration id, κατάσταση λειτουργίας",
        "day": "trade date, trade day, trading date, delivery date, dispatch date, market day, "
        "operating day, settlement date, ημερομηνία κατανομής, ημέρα παράδοσης, ημ/νία",
        "period": "from, hour, hours, mtu, quarter, quarter hour, qh, interval, time interval, "
        "start period, period no, period number, dispatch period, trading period, delivery period, "
        "settlement period, imbalance settlement period, starts at, delivery start, time from, "
        "από, από περίοδο, περίοδοι, ώρες, τέταρτο, αγοραία χρονική μονάδα",
        "end": "end, end time, period end, end period, final period, to, until, till, through, "
        "ends at, delivery end, time to, έως, έως περίοδο, μέχρι, λήξη, ώρα λήξης, περίοδος λήξης",
        "minutes": "minutes, duration, resolution, period length, διάρκεια, λεπτά",
        "zone": "tz",
        "direction": "up down, inc dec, flow direction, regulation direction, φορά",
        "product": "reserve, reserve type, reserve product, product type, capacity type, "
        "balancing product, εφεδρεία, τύπος εφεδρείας, είδος εφεδρείας, τύπος προϊόντος",
        "quantity": "bid quantity, offer quantity, offered quantity, bid volume, offer volume, "
        "power, ποσότητα προσφοράς, προσφερόμενη ποσότητα",
        "price": "bid price, offer price, offered price, τιμή προσφοράς, προσφερόμενη τιμή",
        "indivisible": "min quantity, minimum quantity, min qty, minimum qty, min volume, "
        "minimum volume, indivisible part, ελάχιστη ποσότητα, μη διαιρετή ποσότητα",
        "currency": "currency, ccy, curr, currency code, price currency, νόμισμα",
        "price_unit": "price unit, price units, price uom, unit of price, μονάδα τιμής",
        "quantity_unit": "quantity unit, level unit, volume unit, power unit, qty unit, "
        "quantity uom, μονάδα ποσότητας, μονάδα ισχύος",
        "any_unit": "units, uom, unit of measure, measure unit, measurement unit, μονάδα μέτρησης",
        "valid_from": "effective from, effective date, ισχύει από",
        "cost_reflective": "is cost reflective, cost reflectivity",
        "no_load_cost": "noload, noload cost, no load costs, nlc",
        "shutdown_cost": "shut down, shut down cost, shutdown costs",
        **{
            f"{heat}_start_cost": ", ".join(
                name.format(heat, start)
                for start in ("start", "startup", "start up")
                for name in ("{} {}", "{} {} cost", "{} {} costs", "{1} cost {0}")
            )
            for heat in ("hot", "warm", "cold")
        },
    }
)
SPELLINGS = _HEADINGS | _SECOND_CHOICES
_FILLERS = word_set("per in σε")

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
    vocabulary(
        {
            Product.ENERGY: "energy, balancing energy, ενέργεια, ενέργεια εξισορρόπησης",
            Product.FCR: "FCR, FCR capacity, ΕΔΣ",
            Product.AFRR: "aFRR, aFRR capacity, αΕΑΣ, αυτόματη ΕΑΣ",
            Product.MFRR: "mFRR, mFRR capacity, χΕΑΣ, χειροκίνητη ΕΑΣ",
        }
    ),
    "energy, FCR, aFRR or mFRR",
)
parse_process = chosen(
    vocabulary({BalancingProcess.MFRR: "mFRR, χΕΑΣ", BalancingProcess.AFRR: "aFRR, αΕΑΣ"}),
    "mFRR or aFRR for an update, and nothing for an offer",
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


def parse_based_on(cell: object) -> BasedOn:
    text = str(cell).strip().lower()
    try:
        return BasedOn(None if text == NO_SUBMISSION else str(UUID(text)), may_repeat=True)
    except ValueError:
        raise ValueError(f"give a submission's id, or {NO_SUBMISSION}, or nothing") from None


@lru_cache(maxsize=4096)
def heading(title: str) -> Heading | None:
    return _heading(title, _HEADINGS, {Measure.POWER: "quantity"})


@lru_cache(maxsize=4096)
def second_choice(title: str) -> Heading | None:
    return _heading(title, _SECOND_CHOICES, {Measure.PRICE: "price"})


def _heading(title: str, spellings: dict[str, str], by_unit: dict[Measure, str]) -> Heading | None:
    """With `by_unit`, a heading that is nothing but a unit."""
    rest, unit = split_unit(re.sub(r"(?i)(?<=utc|gmt) ?[-+][0-9:]+", "", title))
    parts = words(rest).split()
    digits = [part for part in parts if re.fullmatch("[0-9]{1,2}", part)]
    named = [part for part in parts if not (part in digits or part in _FILLERS)]
    zoneless = [part for part in named if not is_zone_word(part) and part != "europe"]
    if digits:
        zoneless = [part for part in zoneless if part not in ("step", words("βήμα"))]
    bare = " ".join(zoneless)
    name = spellings.get(bare) or spellings.get(bare.removesuffix(" time"))
    if not bare and unit.power is not None and not unit.is_odd:
        is_price = unit.money is not None
        name = by_unit.get(Measure.PRICE if is_price else Measure.POWER)
        name = name if is_price or not unit.hourly else None
    if name is None or (digits and (name not in STEP_COLUMNS or len(digits) > 1)):
        return None
    return name, int(digits[0]) if digits else 0


def lacking_columns(grid: Grid) -> list[str]:
    """Of the four that every offer table has."""
    lacking = [name for name in ("entity", "direction", "price") if not grid.has(name)]
    return lacking if any(map(grid.has, QUANTITIES)) else [*lacking, "level_mw (or cumulative_mw)"]


def check_header(grid: Grid) -> None:
    quantities = [name for name in QUANTITIES if grid.has(name)]
    if lacking := lacking_columns(grid):
        grid.fault(grid.header_row, None, f"the header has no column for {', '.join(lacking)}")
    elif len(quantities) > 1:
        grid.fault(grid.header_row, None, f"the header has {' and '.join(quantities)}; keep one")
    elif len({bool(step) for name, step in grid.columns if name in STEP_COLUMNS}) > 1:
        grid.fault(grid.header_row, None, "some step columns are numbered, and some are not")
