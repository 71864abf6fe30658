"""The formats that can be written: what each can hold, and its encoder."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from PIL import Image

from fase_gui.files.pictures import heic, npy, png, pnm
from fase_gui.files.pictures.picture import Metadata, Pixels

DEFAULT_QUALITY = 95


@dataclass(frozen=True)
class Format:
    title: str
    suffixes: tuple[str, ...]
    encode: Callable[..., None]
    types: tuple[str, ...] | None = ("uint8",)  # None: every type, with any number of channels
    colours: tuple[str, ...] = ("grey", "RGB")
    alpha: bool = True
    keeps: tuple[str, ...] = ()  # fields of Metadata
    loss: str = ""  # why pixels outside the mask can change
    longest_side: int = 2**31 - 1


def _blocks(metadata: Metadata) -> dict[str, Any]:
    blocks = {"icc_profile": metadata.icc, "exif": metadata.exif, "xmp": metadata.xmp, "dpi": metadata.dpi}
    return {key: value for key, value in blocks.items() if value}


def _tiff(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    from fase_gui.files.pictures import tiff  # slow to import, and not needed at start-up

    tiff.write(file, samples, metadata)


def _jpeg(file: BinaryIO, samples: Pixels, metadata: Metadata, quality: int) -> None:
    if metadata.colour == "CMYK":
        image = Image.frombytes("CMYK", (samples.shape[1], samples.shape[0]), samples.tobytes())
    else:
        image = Image.fromarray(samples)
    options = _blocks(metadata)
    options |= (
        {"qtables": [list(t) for t in metadata.jpeg_tables]} if metadata.jpeg_tables else {"quality": quality}
    )
    image.save(
        file,
        "JPEG",
        subsampling=metadata.jpeg_subsampling,
        progressive=metadata.jpeg_progressive,
        comment=metadata.text.get("Comment", "").encode("latin-1", "replace"),
        **options,
    )


def _webp(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    # Without `exact`, the encoder replaces the colours of transparent pixels.
    Image.fromarray(samples).save(file, "WEBP", lossless=True, exact=True, quality=40, **_blocks(metadata))


def _avif(file: BinaryIO, samples: Pixels, metadata: Metadata, quality: int) -> None:
    Image.fromarray(samples).save(file, "AVIF", quality=quality, subsampling="4:4:4", **_blocks(metadata))


def _bmp(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    Image.fromarray(samples).save(file, "BMP", **_blocks(metadata))


def _gif(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    """`samples` has at most 256 colours, of which at most one is transparent."""
    rgba = np.asarray(Image.fromarray(samples).convert("RGBA"))
    codes, indices = np.unique(rgba.view(np.uint32), return_inverse=True)
    palette = codes.view(np.uint8).reshape(-1, 4)
    image = Image.fromarray(indices.reshape(samples.shape[:2]).astype(np.uint8))
    image.putpalette(palette[:, :3].tobytes())
    clear = np.flatnonzero(palette[:, 3] == 0)
    options: dict[str, Any] = {"transparency": int(clear[0])} if clear.size else {}
    comment = metadata.text.get("Comment", "").encode("latin-1", "replace")
    image.save(file, "GIF", optimize=False, comment=comment, **options)


_EMBEDDED = ("icc", "exif", "xmp")
_EVERY_COLOUR = ("grey", "RGB", "CMYK", "Lab")
_WHOLE_NUMBERS = ("bool", "uint8", "uint16")
_LOSSY = "compresses with loss"

PNG = Format("PNG", (".png",), png.write, _WHOLE_NUMBERS, keeps=(*_EMBEDDED, "dpi", "text", "png_colour"))
TIFF = Format(
    "TIFF", (".tif", ".tiff"), _tiff, None, _EVERY_COLOUR, keeps=(*_EMBEDDED, "dpi", "premultiplied")
)
JPEG = Format(
    "JPEG",
    (".jpg", ".jpeg"),
    _jpeg,
    colours=("grey", "RGB", "CMYK"),
    alpha=False,
    keeps=(*_EMBEDDED, "dpi"),
    loss=_LOSSY,
    longest_side=65500,
)
WEBP = Format("WebP", (".webp",), _webp, keeps=_EMBEDDED, longest_side=16383)
GIF = Format("GIF", (".gif",), _gif, longest_side=65535)
FORMATS = (
    PNG,
    JPEG,
    TIFF,
    WEBP,
    Format("BMP", (".bmp",), _bmp, ("bool", "uint8"), alpha=False, keeps=("dpi",)),
    GIF,
    Format("AVIF", (".avif",), _avif, keeps=_EMBEDDED, loss=_LOSSY, longest_side=32768),
    Format(
        "HEIC",
        (".heic",),
        heic.write,
        ("uint8", "uint16"),
        keeps=_EMBEDDED,
        loss=f"{_LOSSY}, at up to 10 bits",
    ),
    Format("PNM", (".pnm", ".ppm", ".pgm", ".pbm"), pnm.write, _WHOLE_NUMBERS, alpha=False),
    Format("NumPy", (".npy",), npy.write, None, _EVERY_COLOUR, keeps=("premultiplied",)),
)
