"""XML from outside, read with no DTD, no entities and no network."""

import re
from collections.abc import Iterator

from lxml import etree

from market.errors import BadInput
from market.formats.text import check_size, marked_encoding

Element = etree._Element
MAX_TAGS = 1_500_000
NO_DTD = "The document has a DTD or entities, which are refused. Remove its DOCTYPE."


def is_xml(content: bytes) -> bool:
    head = content[:200].decode(marked_encoding(content) or "latin-1", errors="ignore")
    return head.lstrip().startswith("<")


def parse_xml(content: bytes) -> Element:
    check_size(content)
    if b"<!DOCTYPE" in content.replace(b"\0", b""):
        raise BadInput(NO_DTD)
    if content.count(b"<") > MAX_TAGS:
        raise BadInput(f"The document has more than the limit of {MAX_TAGS:,} tags.")
    if encoding := marked_encoding(content):
        # Editors save as UTF-16 and leave the declaration as it was; the bytes know better.
        text = content.decode(encoding, errors="replace").lstrip("\ufeff \t\r\n")
        content = re.sub(r"^<\?xml[^>]*\?>", "", text).encode()
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
    )
    try:
        root = etree.fromstring(content.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        raise BadInput(f"The XML is not well formed: {error.msg}") from None
    if root.getroottree().docinfo.doctype:  # type: ignore[union-attr]
        raise BadInput(NO_DTD)
    return root


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def children(element: Element, name: str) -> Iterator[Element]:
    return element.iterchildren(f"{{*}}{name}")


def child_texts(element: Element) -> dict[str, str]:
    return {local_name(child): (child.text or "").strip() for child in element}
