"""EXIF without its previews, with every other value byte for byte."""

from contextlib import suppress

from PIL.ExifTags import IFD, Base

from fase_gui.files.pictures.embedded.directories import (
    ASCII,
    POINTER,
    SHORT,
    Directory,
    DirectoryEntry,
    pack_directories,
    parse_directories,
    tag_title,
)
from fase_gui.files.pictures.embedded.maker_notes import clean_maker_note
from fase_gui.files.pictures.embedded.previews import (
    could_hold_picture,
    has_picture_signature,
    text_could_hold_picture,
)
from fase_gui.files.pictures.picture import Dropped, valid_dpi

EXIF_PREFIX = b"Exif\0\0"

# Offsets and lengths of pixels or further directories, which mean nothing in another file.
_POINTERS = {273, 279, 288, 289, 324, 325, 330, 400, 513, 514, 50740, *IFD} - {IFD.MakerNote}
_WINDOWS_TEXT = range(40091, 40096)  # title, comment, author, keywords and subject, in UTF-16
# Long values of known meaning: the transfer function, ICC, print settings, georeferencing and RPC.
_TABLES = {301, 34675, 50341, 33550, 33922, 34264, 34735, 34736, 50844}


def parse_exif(exif: bytes, dropped: list[Dropped]) -> Directory:
    """The directories of EXIF, which are empty if it is absent or unreadable."""
    try:
        if exif:
            return parse_directories(exif.removeprefix(EXIF_PREFIX), dropped)
    except ValueError:
        dropped.append(Dropped("EXIF", "unreadable"))
    return Directory("<")


def exif_dpi(directory: Directory) -> tuple[float, float] | None:
    unit = {(): 1.0, (2,): 1.0, (3,): 2.54}.get(directory.numbers(Base.ResolutionUnit))
    ratios = [directory.numbers(tag) for tag in (Base.XResolution, Base.YResolution)]
    return valid_dpi([unit * r[0] / r[1] for r in ratios if unit and len(r) == 2 and r[1]])


def clean_exif(exif: bytes, dropped: list[Dropped], *, upright: bool, movable: bool = False) -> bytes:
    """EXIF without its previews. It is built anew, so whatever no tag points to is gone too.

    `upright` describes the picture after its orientation is applied. `movable` asks for EXIF whose
    values can be laid out again, as a TIFF does.
    """
    before = len(dropped)
    root = parse_exif(exif, dropped)
    if root.has_next:
        dropped.append(Dropped("the EXIF thumbnail", "preview"))
    fixed = clean_directory(root, dropped, may_stay=not movable)
    if upright:
        set_upright(root)
    cleaned = pack_directories(root, fixed)
    if len(dropped) == before and has_picture_signature(exif) and not has_picture_signature(cleaned):
        dropped.append(Dropped("a preview in EXIF", "preview"))
    return cleaned and EXIF_PREFIX + cleaned


def clean_directory(root: Directory, dropped: list[Dropped], may_stay: bool) -> DirectoryEntry | None:
    """Removes what could be or locate a picture. Returns the maker note, if it must keep its offset."""
    make, fixed = root.value(Base.Make), None

    def clean(directory: Directory) -> None:
        nonlocal fixed
        kept = []
        for entry in directory.entries:
            if entry.tag == Base.MakerNote:
                note, stays = clean_maker_note(entry, root.order, make, may_stay and not fixed, dropped)
                if note:
                    kept.append(entry._replace(value=note))
                    fixed = kept[-1] if stays else fixed
            elif _is_harmless(entry):
                kept.append(entry)
            else:
                dropped.append(Dropped(tag_title(entry.tag), "preview"))
        directory.entries = kept
        for child in directory.children.values():
            clean(child)

    clean(root)
    return fixed


def set_upright(root: Directory) -> None:
    """Makes the tags describe the picture after its orientation is applied."""
    orientation = root.numbers(Base.Orientation)[:1]
    if orientation in ((), (1,)):
        return
    root.put_numbers(Base.Orientation, SHORT, 1)
    if 5 <= orientation[0] <= 8:
        root.swap(Base.XResolution, Base.YResolution)
        root.swap(Base.ImageWidth, Base.ImageLength)
        if details := root.children.get(IFD.Exif):
            details.swap(Base.ExifImageWidth, Base.ExifImageHeight)


def _is_harmless(entry: DirectoryEntry) -> bool:
    if entry.tag in _POINTERS or entry.type == POINTER:
        return False
    if entry.tag in _TABLES:
        return entry.type not in (1, 7) or not has_picture_signature(entry.value)
    if entry.tag in _WINDOWS_TEXT or (entry.tag == Base.UserComment and entry.value.startswith(b"UNICODE")):
        big_endian = entry.value[::2].count(0) > entry.value[1::2].count(0)
        # Binary data of any length is almost never valid UTF-16, and is judged below.
        for encoding in ("utf-16-be", "utf-16-le") if big_endian else ("utf-16-le", "utf-16-be"):
            with suppress(UnicodeDecodeError):
                text = entry.value.decode(encoding).encode()
                return not (has_picture_signature(entry.value) or text_could_hold_picture(text))
    if entry.tag == Base.UserComment or entry.type == ASCII:
        return not text_could_hold_picture(entry.value.replace(b"\0", b""))
    return not could_hold_picture(entry.value)
