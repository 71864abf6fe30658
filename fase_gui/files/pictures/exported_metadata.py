"""Decides what of a source's metadata an export carries, and names all the rest."""

from dataclasses import replace
from typing import Any

from fase_gui.files.pictures.cicp import is_hdr, profile_for
from fase_gui.files.pictures.embedded.directories import pack_directories
from fase_gui.files.pictures.embedded.exif import clean_exif, parse_exif, set_upright
from fase_gui.files.pictures.embedded.photoshop import clean_iptc, clean_resources
from fase_gui.files.pictures.embedded.previews import text_could_hold_picture
from fase_gui.files.pictures.embedded.xmp import clean_xmp
from fase_gui.files.pictures.formats import BMP, GIF, TIFF, WEBP, Format
from fase_gui.files.pictures.jpeg.reading import EXTENDED_XMP_PREFIX
from fase_gui.files.pictures.picture import DROP_REASONS, Dropped, Metadata, Pixels, printable
from fase_gui.files.pictures.tiff.tags import tag_titles, without_broken_limits

_TITLES = {
    "icc": "the ICC profile",
    "exif": "EXIF",
    "xmp": "XMP",
    "iptc": "IPTC",
    "photoshop": "Photoshop's resources",
    "dpi": "the DPI",
    "png_colour": "PNG's gamma and colour chunks",
    "cicp": "the colour space (CICP)",
}
_MOST_TITLES = 12  # in one sentence


def export_metadata(
    metadata: Metadata, samples: Pixels, form: Format, upright: bool
) -> tuple[Metadata, list[str]]:
    """The metadata to encode and the notes for the user. Unless `upright`, the source's orientation stays."""
    dropped, notes = list(metadata.dropped), []
    lost: list[str] = []
    if metadata.format != form.title.upper():
        lost += [chunk.title for chunk in metadata.chunks if chunk.title]
        metadata = replace(metadata, chunks=())
    metadata = _clean(metadata, form, upright, dropped)
    if form is TIFF:
        metadata = replace(metadata, tiff_tags=without_broken_limits(metadata.tiff_tags, samples, dropped))
    else:
        lost += tag_titles(metadata.tiff_tags)

    keeps = {name for name in form.keeps if name in _TITLES}
    keeps -= {name for name, most in form.longest_field.items() if len(getattr(metadata, name)) > most}
    if metadata.colour == "grey" and form in (BMP, GIF, WEBP) and metadata.icc[16:20] == b"GRAY":
        keeps.discard("icc")
    needs_profile = metadata.cicp and "cicp" not in keeps and not metadata.icc and metadata.colour == "RGB"
    if metadata.cicp and needs_profile and "icc" in keeps and (profile := profile_for(metadata.cicp)):
        shown = ", which shows HDR within the standard range" if is_hdr(metadata.cicp) else ""
        notes.append(f"{form.title} has no CICP, so the colour space is given by an ICC profile{shown}.")
        metadata = replace(metadata, icc=profile, cicp=None)
    emptied = [name for name in _TITLES if getattr(metadata, name) and name not in keeps]
    lost += [_TITLES[name] for name in emptied]
    text = {
        key: value
        for key, value in metadata.text.items()
        if "text" in form.keeps or ("comment" in form.keeps and key == "Comment")
    }
    lost += [_field_title(key) for key in metadata.text if key not in text]

    if lost:
        notes.append(f"{form.title} could not keep {_listing(lost)}.")
    for reason, opening in DROP_REASONS.items():
        if titles := [each.title for each in dropped if each.reason == reason]:
            notes.append(f"{opening}: {_listing(titles)}.")
    empty: dict[str, Any] = {name: getattr(Metadata(), name) for name in emptied}
    return replace(metadata, text=text, **empty), notes


def _clean(metadata: Metadata, form: Format, upright: bool, dropped: list[Dropped]) -> Metadata:
    """Removes previews and what is no longer true from the fields that the format keeps."""
    turned = upright and metadata.orientation != 1
    if "exif" in form.keeps:
        metadata = replace(
            metadata, exif=clean_exif(metadata.exif, dropped, upright=upright, movable=form is TIFF)
        )
    if "xmp" in form.keeps:
        extended = any(chunk.content.startswith(EXTENDED_XMP_PREFIX) for chunk in metadata.chunks)
        xmp = clean_xmp(metadata.xmp, dropped, upright=upright, turned=turned, extended=extended)
        metadata = replace(metadata, xmp=xmp)
    if "iptc" in form.keeps:
        iptc = clean_iptc(metadata.iptc, dropped)
        resources = clean_resources(
            metadata.photoshop, dropped, turned=turned, iptc_changed=iptc != metadata.iptc
        )
        metadata = replace(metadata, iptc=iptc, photoshop=resources)
    if form is TIFF and turned:
        set_upright(tags := parse_exif(metadata.tiff_tags, dropped))
        metadata = replace(metadata, tiff_tags=pack_directories(tags))
    text = dict(metadata.text)
    for key, value in metadata.text.items():
        if text_could_hold_picture(value.encode(errors="replace")):
            dropped.append(Dropped(_field_title(key), "preview"))
            del text[key]
    return replace(metadata, text=text)


def _field_title(key: str) -> str:
    return f"the text field {printable(key.encode(errors='replace'))}"


def _listing(titles: list[str]) -> str:
    titles = list(dict.fromkeys(titles))
    if len(titles) > _MOST_TITLES + 1:
        titles[_MOST_TITLES:] = [f"{len(titles) - _MOST_TITLES} more"]
    return " and ".join(filter(None, [", ".join(titles[:-1]), titles[-1]]))
