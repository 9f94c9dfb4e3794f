"""Time zones, by the names that traders call them."""

import re
from datetime import UTC, timedelta, timezone, tzinfo

from market.formats.tables.words import vocabulary, word_set, words
from market.rulebooks.greece.calendar import ATHENS, CENTRAL_EUROPE
from market.rulebooks.ireland.calendar import DUBLIN

_OFFSET = re.compile(r"(?:UTC|GMT)?([-+])([01]?[0-9]):?([0-5][0-9])?", re.IGNORECASE)
_NAMED_OFFSET = re.compile(r"(?<!etc/)(?:UTC|GMT) ?([-+][0-9:]+)", re.IGNORECASE)
_ZONES: dict[str, tzinfo] = vocabulary(
    {
        CENTRAL_EUROPE: "cet, cest, cpt, brussels, berlin, paris, rome, amsterdam, vienna",
        ATHENS: "eet, eest, athens, greece, greek, Αθήνας, Αθήνα, Ελλάδας, Ελλάδος",
        DUBLIN: "dublin, ist, irish, ireland, bst, london, belfast, uk, wet",
        UTC: "utc, gmt, z",
    }
)
_FILLERS = word_set("time local europe etc ώρα")
SUMMER_NAMES = word_set("cest eest bst")


def zone_named(text: str) -> tzinfo | None:
    if match := _OFFSET.fullmatch(text.strip()):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-offset if match[1] == "-" else offset)
    if match := _NAMED_OFFSET.search(text):
        return zone_named(match[1])
    zones = {_ZONES[word] for word in zone_words(text)}
    # In Britain and Ireland, GMT/BST is the clock on the wall.
    if zones == {UTC, DUBLIN} and "gmt" in zone_words(text):
        return DUBLIN
    return zones.pop() if len(zones) == 1 and not re.search("[0-9]", text) else None


def zone_words(text: str) -> set[str]:
    return {word for word in words(text[:100]).split() if word in _ZONES}


def is_zone_word(word: str) -> bool:
    return word in _ZONES


def is_only_a_zone(text: str) -> bool:
    rest = "" if _OFFSET.fullmatch(text.strip()) else _NAMED_OFFSET.sub("", text)
    return word_set(rest) <= _ZONES.keys() | _FILLERS and zone_named(text) is not None
