"""Decoding of text files that people edit, in the encodings that their editors use."""

import codecs
import locale
from contextlib import suppress

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def decode_text(content: bytes) -> str:
    """The text of a file, without a byte-order mark and with "\\n" at the ends of its lines.

    UTF-8, UTF-16 and UTF-32 are recognised. Anything else is read in this computer's legacy code page, or
    in Windows-1252 where it has none. Raises ValueError for content that is not text.
    """
    for encoding in _candidates(content):
        with suppress(UnicodeDecodeError, LookupError):
            text = content.decode(encoding)
            if "\0" not in text:
                return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    raise ValueError("it is not text in a known encoding; save it as UTF-8")


def _candidates(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return (encoding,)
    # Without a mark, UTF-16 shows by the zero byte in each ASCII character.
    even, odd = content[::2].count(0), content[1::2].count(0)
    if even or odd:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return "utf-8", locale.getencoding(), "cp1252"
