"""Titles that say of a table of offers what its columns do not."""

import re

from market.formats.faults import quoted
from market.formats.tables import offer_columns as columns
from market.formats.tables.grid import Grid
from market.formats.tables.titles import check_units_in_titles, titles
from market.formats.tables.units import split_unit
from market.formats.tables.value_kinds import CAPACITY_WORD, PRODUCT_WORD
from market.formats.tables.words import words

# An energy offer serves mFRR and aFRR, and its title may say so.
_ENERGY_OF_A_RESERVE = re.compile(r"frr energy|balancing energy|ενεργειασ|ενεργεια εξισ")
_ENERGY_OFFERS = re.compile("energy (?:offer|bid|and )")
_UPDATES = re.compile(r"real ?time|frr (?:energy )?updates?\b|πραγματικου χρονου")
_PROCESS = re.compile(r"\b([am]) ?frr\b")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    r"(?i)[0-9][-./][0-9]{1,2}[-./][0-9]|\b20[0-9]{6}\b|"
    r"\b[0-9]{1,2}[- ][^\W\d_]{3,12}[- ]20[0-9]{2}|"
    rf"\b[0-9]{{1,2}}(?:st|nd|rd|th)?(?: of)?[-. ]?{_MONTH}\b|"
    rf"\b(?!dec ){_MONTH}\.? [0-9]{{1,2}}(?![0-9])"
)
_STAMP = re.compile(r"(?i)\b(?:exported|printed|created|generated|updated|saved)\b.{0,25}")


def check_titles(grid: Grid, markets: set[str]) -> None:
    """A title must not say what only a column can."""
    check_units_in_titles(grid, (*columns.QUANTITIES, "indivisible"))
    is_undated = not any(map(grid.has, ["day", "valid_from", "period", "data"]))
    is_energy = "Greek" in markets and not grid.has("product")
    processes = set(_PROCESS.findall(" ".join(words(str(v)) for v in grid.values("process"))))
    has_process = bool(grid.values("process"))
    for title in titles(grid):
        bare = words(title)
        if processes and (named := set(_PROCESS.findall(bare))) and not named & processes:
            cause = "names another process than the rows do; mend one of the two"
            grid.fault(grid.header_row, None, f"the title {quoted(title)} {cause}")
            continue
        may_name_one = has_process or _ENERGY_OF_A_RESERVE.search(bare)
        names_a_product = PRODUCT_WORD.search(bare) and not may_name_one
        if "Greek" in markets and not has_process and _UPDATES.search(bare):
            cause = "speaks of updates, but rows with no process are the day-ahead offer"
        elif is_energy and (names_a_product or CAPACITY_WORD.search(bare)):
            cause = "names a reserve, but offers with no product column are for energy"
            if _ENERGY_OFFERS.search(bare):
                grid.reading.note(f"{grid.prefix}the title {quoted(title)} {cause}")
                continue
        elif "Irish" in markets and is_undated and _DATE.search(_STAMP.sub("", title)):
            cause = "names a day, but data with no day or data column is the unit's default"
        else:
            continue
        grid.fault(grid.header_row, None, f"the title {quoted(title)} {cause}; add that column")
    for (name, step), index in grid.columns.items() if is_energy else ():
        unit = split_unit(grid.title_at(index))[1]
        if name == "price" and step < 2 and unit.per and re.search(r"(?i)w(?!h)", unit.text):
            grid.reading.note(
                f"{grid.prefix}{grid.column_name(index)}: a price per MW is one of capacity, but "
                "offers with no product column are for energy"
            )
