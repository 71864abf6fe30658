"""XMP without previews, and without references to parts of the file that an export drops."""

import re
from xml.dom import minidom

from fase_gui.files.pictures.embedded.previews import text_could_hold_picture
from fase_gui.files.pictures.embedded.xml_documents import child_elements, parse_xml
from fase_gui.files.pictures.picture import Dropped

_ORIENTATION = re.compile(rb"""(tiff:Orientation(?:=["']|>))([2-8])""")
_GAIN_MAP = Dropped("the HDR gain map", "preview")
_VIDEO = Dropped("the motion photo's video", "preview")
# By a pattern for a property's namespace followed by its name. None: the part itself is named elsewhere.
_REMOVED = {
    r"/xap/1\.0/(Thumbnails|PageInfo)": Dropped("the XMP thumbnail", "preview"),
    r"hdr-gain-map|HDRGainMap": _GAIN_MAP,
    r"/camera/(MotionPhoto|MicroVideo)": _VIDEO,
    r"/photos/(1\.0/(image|depthmap|audio)|dd/1\.0/device)/": Dropped(
        "the depth map or second view", "preview"
    ),
    r"/photos/1\.0/container/": None,
}
_HINTS = re.compile(rb"Thumbnails|PageInfo|hdr-gain-map|HDRGainMap|ns\.google\.com|HasExtendedXMP|Region")
_EXTENSION = "http://ns.adobe.com/xmp/note/HasExtendedXMP"
_REGIONS = r"/regions/Regions|/photo/1\.2/RegionInfo|/ImageRegion"
_RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"


def xmp_orientation(xmp: bytes) -> int:
    found = _ORIENTATION.search(xmp)
    return int(found[2]) if found else 1


def clean_xmp(
    xmp: bytes, dropped: list[Dropped], *, upright: bool = False, turned: bool = False, extended: bool = False
) -> bytes:
    """XMP without its previews: the very same bytes, unless something has to go.

    `upright` resets the orientation, `turned` says that the pixels moved for that, and `extended` that
    the export has JPEG's extended XMP.
    """
    if upright:
        xmp = _ORIENTATION.sub(rb"\g<1>1", xmp)
    text = xmp.replace(b"\0", b"")
    if not _HINTS.search(text) and not text_could_hold_picture(text):
        return xmp
    rules = _REMOVED | ({} if extended else {_EXTENSION: None})
    if turned:
        rules[_REGIONS] = Dropped("XMP's face and image regions", "untrue")
    try:
        document = parse_xml(xmp)
    except ValueError:
        dropped.append(Dropped("XMP", "unreadable"))
        return b""
    changed = False

    def must_go(node: minidom.Element | minidom.Attr, content: str) -> bool:
        nonlocal changed
        full_name = f"{node.namespaceURI}{node.localName}"
        found = [reason for pattern, reason in rules.items() if re.search(pattern, full_name)]
        if not found and text_could_hold_picture(content.encode()):
            found = [Dropped(f"the XMP property {node.nodeName[:60]}", "preview")]
        dropped.extend(filter(None, found[:1]))
        changed |= bool(found)
        return bool(found)

    for rdf in document.getElementsByTagNameNS(_RDF, "RDF"):
        for description in child_elements(rdf):
            for attribute in list(description.attributes.values()):
                if attribute.prefix != "xmlns" and must_go(attribute, attribute.value):
                    description.removeAttribute(attribute.name)
            for element in child_elements(description):
                if must_go(element, element.toxml()):
                    description.removeChild(element)
    if changed:
        xmp = "".join(node.toxml() for node in document.childNodes).encode()
    if text_could_hold_picture(xmp.replace(b"\0", b"")):  # in a comment, say
        dropped.append(Dropped("XMP", "preview"))
        return b""
    return xmp
