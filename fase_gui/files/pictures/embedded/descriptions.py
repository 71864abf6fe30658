"""Keeps what ImageJ, OME, tifffile and GDAL say of a TIFF true of one filled page."""

import json
import re
from xml.dom import minidom

from fase_gui.files.pictures.embedded.previews import text_could_hold_picture
from fase_gui.files.pictures.embedded.xml_documents import child_elements, parse_xml
from fase_gui.files.pictures.picture import Dropped

_IMAGEJ_STACK = re.compile(rb"(?m)^(images|channels|slices|frames|hyperstack|mode|loop)=.*\n?")
_GDAL_STATISTICS = re.compile(rb'[ \t]{0,16}<Item name="STATISTICS_[^<>]{1,200}>[^<]{0,10000}</Item>\r?\n?')


def describes_layout(description: bytes) -> bool:
    """Whether a description is about the TIFF's structure, and so has no place in another format."""
    return description.startswith((b"ImageJ=", b'{"shape"')) or is_ome(description)


def describe_page(description: bytes, page: int, pages: int, dropped: list[Dropped]) -> bytes:
    """ImageJ's or OME's description of a TIFF that holds only this page."""
    if description.startswith(b"ImageJ="):
        stack = re.search(rb"(?m)^images=(\d{1,9})", description)
        if stack and int(stack[1]) > pages:
            dropped.append(Dropped("the further images of an ImageJ stack without pages", "unsupported"))
        return _IMAGEJ_STACK.sub(b"", description) if stack and int(stack[1]) > 1 else description
    try:
        return _describe_ome_page(description, page, pages, dropped) if is_ome(description) else description
    except (ValueError, KeyError, ZeroDivisionError):
        dropped.append(Dropped("the OME description", "unreadable"))
        return b""


def describe_shape(description: bytes, shape: tuple[int, ...]) -> bytes:
    """tifffile's description of samples of this shape, into which it would otherwise fold them wrongly."""
    try:
        values = json.loads(description.rstrip(b"\0")) if description.startswith(b'{"shape"') else None
        if not values or [n for n in values["shape"] if n != 1] == [n for n in shape if n != 1]:
            return description
    except (ValueError, TypeError, RecursionError):
        return description
    values = {key: value for key, value in values.items() if key not in ("axes", "truncated")}
    return json.dumps(values | {"shape": shape}).encode() + b"\0"


def without_statistics(gdal_metadata: bytes, dropped: list[Dropped]) -> bytes:
    cleaned, count = _GDAL_STATISTICS.subn(b"", gdal_metadata)
    if count:
        dropped.append(Dropped("GDAL's band statistics", "untrue"))
    return cleaned


def is_ome(description: bytes) -> bool:
    return description.rstrip(b"\0 \r\n").endswith(b"OME>")


def _describe_ome_page(description: bytes, page: int, pages: int, dropped: list[Dropped]) -> bytes:
    # A reader that follows FileName would show the source's pixels in place of the export's.
    if pages == 1 and b"FileName=" not in description and not text_could_hold_picture(description):
        return description
    document = parse_xml(description)
    [root] = child_elements(document)
    images = [(image, *child_elements(image, "Pixels")) for image in child_elements(root, "Image")]
    found = False
    for image, pixels in images:
        sizes = _plane_counts(pixels)
        planes = sizes["Z"] * sizes["C"] * sizes["T"]
        if not found and page < planes:
            _keep_plane(document, pixels, sizes, page)
            found = True
        else:
            root.removeChild(image)
        page -= planes
    if images and not found:
        raise ValueError("no image has this page")
    for element in document.getElementsByTagName("*"):
        values = [node.data for node in element.childNodes if isinstance(node, minidom.Text)]
        if element.parentNode and any(text_could_hold_picture(value.encode()) for value in values):
            element.parentNode.removeChild(element)
            dropped.append(Dropped("binary data in the OME description", "preview"))
    return document.toxml("UTF-8") + b"\0"


def _plane_counts(pixels: minidom.Element) -> dict[str, int]:
    sizes = {axis: int(pixels.getAttribute(f"Size{axis}")) for axis in "ZCT"}
    return sizes | {"C": sizes["C"] // _samples_per_pixel(pixels)}


def _samples_per_pixel(pixels: minidom.Element) -> int:
    channel = next(child_elements(pixels, "Channel"), None)
    return int(channel.getAttribute("SamplesPerPixel") or 1) if channel else 1


def _keep_plane(
    document: minidom.Document, pixels: minidom.Element, sizes: dict[str, int], page: int
) -> None:
    position, rest = {}, page
    for axis in pixels.getAttribute("DimensionOrder")[2:]:
        rest, position[axis] = divmod(rest, sizes[axis])
    for data in child_elements(pixels, "TiffData"):  # where they are listed, they decide
        names = [uuid.firstChild.toxml() for uuid in child_elements(data, "UUID") if uuid.firstChild]
        here = not names or names[0] == next(child_elements(document)).getAttribute("UUID")
        if here and data.getAttribute("PlaneCount") == "1" and int(data.getAttribute("IFD") or 0) == page:
            position = {axis: int(data.getAttribute(f"First{axis}") or 0) for axis in "ZCT"}
        pixels.removeChild(data)
    for axis in "ZCT":
        pixels.setAttribute(f"Size{axis}", str(_samples_per_pixel(pixels) if axis == "C" else 1))
    for number, channel in enumerate(child_elements(pixels, "Channel")):
        if number != position["C"]:
            pixels.removeChild(channel)
    for plane in child_elements(pixels, "Plane"):
        if any(int(plane.getAttribute(f"The{axis}")) != position[axis] for axis in "ZCT"):
            pixels.removeChild(plane)
        for axis in "ZCT":
            plane.setAttribute(f"The{axis}", "0")
    data = document.createElement(pixels.tagName.replace("Pixels", "TiffData"))
    data.setAttribute("PlaneCount", "1")
    pixels.insertBefore(data, next(child_elements(pixels, "Plane"), None))
