"""XML from outside, read with no DTD, no entities and no network."""

import codecs
import re
from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

from lxml import etree

from market.errors import BadInput
from market.formats.archives import unpacked
from market.formats.code_pages import CODE_PAGES
from market.formats.readings import Reading
from market.formats.text import beginning, decode_as, encoding_in_words, encoding_of
from market.rulebooks.numbers import parse_decimal

Element = etree._Element
MAX_TAGS = 1_500_000
NO_DTD = "The document has a DTD or entities, which are refused. Remove its DOCTYPE."

_DECLARATION = re.compile(r"<\?xml[^>]*\?>")
_NAMED_ENCODING = re.compile(r"""<\?xml[^>]*encoding\s*=\s*["']([A-Za-z][-\w.]{0,30})["']""", re.A)
_DURATION = re.compile(
    r"P(?:0+Y)?(?:0+M)?(?:0*([0-9]{1,6})D)?"
    r"(?:T(?:0*([0-9]{1,6})H)?(?:0*([0-9]{1,7})M)?(?:0*([0-9]{1,9}(?:\.[0-9]*)?|\.[0-9]+)S)?)?"
)
_CODE_PAGE = re.compile(r"cp125[0-8]|iso8859-[0-9]+")


def is_xml(content: bytes) -> bool:
    return beginning(content).startswith("<")


def check_tags(content: bytes) -> None:
    if content.count(b"<") > MAX_TAGS:
        raise BadInput(f"The document has more than the limit of {MAX_TAGS:,} tags.")


def parse_xml(content: bytes, reading: Reading | None = None) -> Element:
    content = unpacked(content, reading)
    if b"<!DOCTYPE" in content.replace(b"\0", b""):
        raise BadInput(NO_DTD)
    check_tags(content)
    encoding, declared = _encodings(content)
    if reading is not None:
        wrong = declared and not encoding.startswith(declared) and not declared.startswith(encoding)
        despite = f", though it declares {encoding_in_words(declared)}" if wrong else ""
        reading.tell(f"read as XML in {encoding_in_words(encoding)}{despite}")
    if encoding != "utf-8":
        content = decode_as(content, encoding).encode()
    content = content.lstrip()
    if declaration := _DECLARATION.match(content[:200].decode("latin-1")):
        content = b"\n" * declaration[0].count("\n") + content[declaration.end() :]
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
    )
    try:
        root = etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        raise BadInput(f"The XML is not well formed: {error.msg}") from None
    if root.getroottree().docinfo.doctype:  # type: ignore[union-attr]
        raise BadInput(NO_DTD)
    return root


def _encodings(content: bytes) -> tuple[str, str]:
    """The true one and the declared one. Editors change the first, and leave the second."""
    named = _NAMED_ENCODING.match(beginning(content))
    try:
        declared = codecs.lookup(named[1]).name if named else ""
    except LookupError:
        declared = ""
    found = encoding_of(content)
    believed = found in CODE_PAGES and (declared in CODE_PAGES or _CODE_PAGE.fullmatch(declared))
    return declared if believed else found, declared


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def children(element: Element, name: str) -> Iterator[Element]:
    return element.iterchildren(f"{{*}}{name}")


def child_texts(element: Element) -> dict[str, str]:
    return {local_name(child): (child.text or "").strip() for child in element}


def xs_decimal(text: str) -> Decimal:
    """XML Schema also allows `.5`, `100.` and any number of zeros at either end."""
    match = re.fullmatch(r"([-+]?)([0-9]*)(?:\.([0-9]*))?", text)
    if not match or not (match[2] or match[3]):
        return parse_decimal(text)
    fraction = match[3] or ""
    fraction = fraction[:20] + fraction[20:].rstrip("0")
    return parse_decimal(f"{match[1]}{match[2].lstrip('0') or 0}.{fraction}".rstrip("."))


def xs_duration(text: str) -> timedelta | None:
    """None if it is none, or has years or months, whose lengths vary."""
    match = _DURATION.fullmatch(text)
    if not match or text.endswith(("P", "T")):
        return None
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
    return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
