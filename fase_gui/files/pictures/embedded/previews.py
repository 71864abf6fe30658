"""Decides whether bytes of unknown meaning could hold a picture."""

import re

SMALLEST_PREVIEW = 256
"""Bytes. Up to this size, only a signature marks a picture."""

_SIGNATURE = re.compile(
    # Minolta and Sony overwrite a JPEG preview's first byte, so the pattern starts at the second.
    rb"(?s)\xd8\xff(?:[\xc0\xc4\xdb\xe0\xed\xee\xfe][\0\1]|[\xe1\xe2]..(?:Exif|http|ICC_|MPF))"
    rb"|\xff\xdb\0[\x43\x84]\0|\x89PNG|GIF8[79]a|WEBPVP8|ftyp(?:avi|hei|mif|mp4|isom|qt )"
    rb"|/9j/[24]|iVBORw0KGg|R0lGOD[dl]|data:image/"
)
# Lines of base64 or hexadecimal, also where XML or JSON has escaped the breaks between them.
_ENCODED_LINES = re.compile(rb"(?:[A-Za-z0-9+/_-]{40,}+(?:\s|&#\w{1,6};|\\[nr/])*+)++")
_LONG_WORD = re.compile(rb"[!#-;=?-~]{80,}+")  # base 85, or numbers with commas
_PRINTABLE = bytes(range(32, 127)) + b"\t\r\n"
_CONTROL = bytes([*range(1, 9), *range(14, 27), *range(28, 32)])  # a tenth of random bytes, and none of text


def has_picture_signature(content: bytes) -> bool:
    return _SIGNATURE.search(content) is not None


def text_could_hold_picture(text: bytes) -> bool:
    """Whether what claims to be text has a picture's signature, or much binary data, raw or encoded."""
    control = len(text) - len(text.translate(None, _CONTROL))
    return (
        has_picture_signature(text)
        or (len(text) > SMALLEST_PREVIEW and control > len(text) // 50)
        or any(len(run[0]) > SMALLEST_PREVIEW * 4 // 3 for run in _ENCODED_LINES.finditer(text))
        or any(len(run[0]) > SMALLEST_PREVIEW * 4 for run in _LONG_WORD.finditer(text))
    )


def could_hold_picture(content: bytes) -> bool:
    """Whether bytes could hold a picture. Only small ones and readable text cannot."""
    if has_picture_signature(content):
        return True
    if len(content.strip(b"\0")) <= SMALLEST_PREVIEW:
        return False
    text = content.replace(b"\0", b"")  # Latin letters in UTF-16 become plain ones
    return not _is_text(text) or text_could_hold_picture(text)


def _is_text(content: bytes) -> bool:
    try:
        content.decode()
    except UnicodeDecodeError:
        return len(content.translate(None, _PRINTABLE)) <= len(content) // 20
    return True
