"""Account for each column of a table: it is used, or known to be harmless, or reported."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher

from xlsxwriter.utility import xl_rowcol_to_cell

from market.formats.faults import quoted, rows_in_words
from market.formats.tables.grid import MOST_HEADINGS, Grid, as_text
from market.formats.tables.units import split_unit
from market.formats.tables.value_kinds import Kind, kinds_of
from market.formats.tables.words import word_set, words

NEAR = 0.76
_REMARKS = word_set(
    "comment comments note notes remark remarks memo reason "
    "σχόλιο σχόλια σημείωση σημειώσεις παρατήρηση παρατηρήσεις"
)
_DESCRIPTIONS = word_set("description περιγραφή")
_SWITCHES = word_set("submit send include active enabled use valid υποβολή αποστολή ενεργό ενεργή")
_BOUNDS = word_set("max maximum μέγιστη μέγιστο")
_BOOKKEEPING = word_set(
    "created updated modified edited exported saved timestamp version revision author trader user "
    "ref reference uuid digest έκδοση χρήστης"
)
# These may head the day that a row is for.
_REFERENCES = word_set("ref reference")
_COUNTERS = {"", "no", "nr", "row", "line", "index", "id", "bid id", "offer id", "unnamed 0", "α α"}


@dataclass(frozen=True)
class Stray:
    """A column that holds something, under a heading that we do not know."""

    title: str
    values: list[object]
    kinds: dict[Kind, object]


@dataclass(frozen=True, kw_only=True)
class Expected:
    """What a kind of table may hold."""

    # From `words` to a meaning.
    spellings: Mapping[str, str]
    # The meanings that this table could have, and has no column for.
    absent: Collection[str]
    # The heading to advise for a meaning, where that is not its own name.
    advice: Mapping[str, str]
    # The meanings that are given in words, which a column of numbers cannot have.
    worded: Collection[str] = ()
    # The meaning that a stray column's values betray, whatever its heading.
    betrayed: Callable[[Stray], str | None] = lambda stray: None


def account_for_columns(grid: Grid, expected: Expected) -> None:
    _tell_of_the_known(grid)
    known, body = set(grid.columns.values()), grid.body
    width = len(grid.header) if grid.sheet.delimiter else max(map(len, body), default=0)
    if width - len(known) > 20:
        filled = {index for row in body for index, cell in enumerate(row[:width]) if cell != ""}
    else:
        filled = set(range(width))
    unknown = sorted(filled - known)
    if len(unknown) > MOST_HEADINGS:
        grid.fault(grid.header_row, None, f"the table has over {MOST_HEADINGS} unknown columns")
        return
    for index in unknown:
        if values := grid.values_at(index):
            _account_for(
                grid, index, Stray(grid.title_at(index), values, kinds_of(values)), expected
            )


def _tell_of_the_known(grid: Grid) -> None:
    sheet, reading = grid.sheet, grid.reading
    columns = {index: key for key, index in sorted(grid.columns.items(), key=lambda item: item[1])}
    meanings = (
        f"{grid.column_name(index).removeprefix('column ')} as {name.replace('_', ' ')}"
        for index, (name, step) in columns.items()
        if step < 2
    )
    steps = max((step for _, step in grid.columns), default=0)
    more = f", and so on to step {steps}" if steps > 1 else ""
    reading.tell(f"{grid.prefix}row {grid.header_row} is the header: {', '.join(meanings)}{more}")
    above = [n for n in range(1, grid.header_row) if any(c != "" for c in sheet.rows[n - 1])]
    if above:
        title = " ".join(as_text(cell) for cell in sheet.rows[above[0] - 1][:20] if cell != "")
        reading.tell(f"{grid.prefix}{rows_in_words(above)}: taken for a title, {quoted(title)}")
    if sheet.merged:
        reading.tell(f"{grid.prefix}a merged cell holds for each row that it spans")
    for index in columns:
        if index in sheet.hidden_columns and grid.values_at(index):
            reading.note(f"{grid.prefix}{grid.column_name(index)} is hidden, and was read")
    if zeros := sorted(cell for cell in sheet.unconfirmed if cell[1] in columns):
        cells = ", ".join(xl_rowcol_to_cell(*cell) for cell in zeros[:8]) + ", …" * (len(zeros) > 8)
        reading.note(
            f"{grid.prefix}{cells}: read as 0, but the program that saved the workbook may not "
            "have calculated the formula"
        )


def _account_for(grid: Grid, index: int, stray: Stray, expected: Expected) -> None:
    place = grid.prefix + grid.column_name(index)
    if _is_harmless(stray):
        grid.reading.tell(f"{place} holds remarks, and was left aside")
        return
    (kind, example), title = next(iter(stray.kinds.items())), word_set(stray.title)
    likeness, meaning = _nearest(stray.title, expected)
    is_other = (kind is Kind.NUMBER and meaning in expected.worded) or title & _BOUNDS
    is_near = likeness >= NEAR and meaning in expected.absent and not is_other
    betrayed = expected.betrayed(stray)
    is_switch = kind is Kind.WITHHELD or stray.kinds.keys() >= {Kind.YES, Kind.NO}
    if title & _SWITCHES and len(title) <= 2 and not stray.kinds.keys() & {Kind.DATE, Kind.TIME}:
        marks = {str(grid.sheet.rows[row - 1][index : index + 1]) for row in grid.row_numbers()}
        is_near = False
        is_switch |= len(marks) > 1 or kind is Kind.NO or example in (0, "0")
    if kind is Kind.TEXT and not (is_near or betrayed or is_switch):
        grid.reading.tell(f"{place} holds remarks, and was left aside")
        return
    holds = f"{place}: this heading is not known, and under it "
    holds += f"are {kind}" if kind is Kind.UNREAD else f"stands {quoted(as_text(example))}"
    nearest = expected.advice.get(betrayed or meaning, betrayed or meaning)
    if is_switch and not is_near:
        grid.faults.add(holds, "every row counts, so delete those that you do not mean")
    elif betrayed or (is_near and kind is not Kind.TEXT):
        advice = f"head it {nearest} if that is what it means, or else comment"
        grid.faults.add(holds, f"it could change the meaning, so {advice}")
    else:
        grid.reading.note(f"{holds}. It was not read; the nearest known heading is {nearest}")


def _is_harmless(stray: Stray) -> bool:
    title = word_set(stray.title)
    if title & _REMARKS or (title & _DESCRIPTIONS and Kind.PRODUCT not in stray.kinds):
        # Nothing but digits may be the second halves of numbers with a decimal comma.
        return not all(isinstance(value, str) and value.isdigit() for value in stray.values)
    if title & _BOOKKEEPING and not (title & _REFERENCES and Kind.DATE in stray.kinds):
        return stray.kinds.keys() <= {Kind.TEXT, Kind.DATE, Kind.TIME} or len(title) == 1
    numbers = [as_text(value) for value in stray.values]
    first = int(numbers[0]) if numbers[0] in ("0", "1") else 2
    counts = numbers == [str(n) for n in range(first, first + len(numbers))]
    return words(stray.title) in _COUNTERS and (counts or "id" in title)


def _nearest(title: str, expected: Expected) -> tuple[float, str]:
    """Of two that are near, the one that the table lacks."""
    bare = words(split_unit(title)[0]) or words(title)
    own = set(bare.split())

    def likeness(spelling: str) -> float:
        parts = set(spelling.split())
        within = len(spelling) > 2 and parts <= own
        ratio = SequenceMatcher(None, bare, spelling).ratio()
        if bare[:1] == spelling[:1] and sorted(bare) == sorted(spelling):
            # Two swapped letters are half of a short word, and yet one slip.
            ratio = max(ratio, NEAR)
        return max(ratio, NEAR + 0.2 * len(parts) / len(own) if within else 0)

    rated = [(likeness(spelling), meaning) for spelling, meaning in expected.spellings.items()]
    return max(rated, key=lambda r: (r[0] >= NEAR and r[1] in expected.absent, r[0]))
