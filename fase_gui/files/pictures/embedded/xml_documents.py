"""Parses and edits the XML of XMP, OME and GDAL."""

from collections.abc import Iterator
from xml.dom import minidom
from xml.parsers.expat import ExpatError

_MOST_ELEMENTS = 200_000  # each costs about a kilobyte
_MOST_DEPTH = 100


def parse_xml(content: bytes) -> minidom.Document:
    """The document, or a ValueError. A document type is refused: its entities could expand without limit."""
    if b"<!DOCTYPE" in content.replace(b"\0", b"") or content.count(b"<") > 2 * _MOST_ELEMENTS:
        raise ValueError("unsupported XML")
    try:
        document = minidom.parseString(content.strip(b"\0 \t\r\n"))
    except (ExpatError, LookupError) as error:
        raise ValueError("damaged XML") from error
    level = list(child_elements(document))
    for _ in range(_MOST_DEPTH):  # minidom recurses
        level = [child for element in level for child in child_elements(element)]
    if level:
        raise ValueError("XML that is nested too deeply")
    return document


def child_elements(parent: minidom.Element | minidom.Document, *names: str) -> Iterator[minidom.Element]:
    """The children with one of these local names, or all. They may be removed on the way."""
    for node in list(parent.childNodes):
        if isinstance(node, minidom.Element) and (not names or node.localName in names):
            yield node
