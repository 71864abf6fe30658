"""Puts changed pixels into a JPEG, and leaves the coefficients of every other block as they were."""

import struct

import numpy as np
from scipy import fft

from fase_gui.files.errors import Refusal
from fase_gui.files.isolation import run_isolated
from fase_gui.files.pictures.jpeg.coefficients import JpegCoefficients, JpegComponent
from fase_gui.files.pictures.jpeg.reading import decode_stream
from fase_gui.files.pictures.jpeg.segments import APP0, APP14, JpegSegment, join_segments, split_segments
from fase_gui.files.pictures.picture import Mask, Pixels

_YCBCR = np.array([[0.299, 0.587, 0.114], [-0.168736, -0.331264, 0.5], [0.5, -0.418688, -0.081312]])
_ZIGZAG = np.array(sorted(range(64), key=lambda n: (d := n // 8 + n % 8, n // 8 if d % 2 else n % 8)))
_BLOCKS_AT_ONCE = 2048
_ROWS_AT_ONCE = 256


def patch_stream(stream: bytes, samples: Pixels) -> tuple[list[JpegSegment], bool] | None:
    """The segments of `stream` with these samples, lying as it stores them, and whether any differ.

    What changed is found by decoding the stream, so it does not matter how many fills led here. The result
    is decoded too, and is None unless all pixels away from the changed blocks are as they were.
    """
    try:
        source = run_isolated(decode_stream, stream)
        if source.shape != samples.shape:
            return None
        changed = _differs(source, samples)
        if not changed.any():
            return split_segments(stream)[0], False
        jpeg = JpegCoefficients(stream, changed.shape)
        planes = samples.reshape(*changed.shape, -1)
        for component, (weights, offset) in zip(jpeg.components, _colour_transform(jpeg), strict=True):
            _patch_component(jpeg, component, planes, changed, weights, offset)
        segments = jpeg.segments()
        unit = (
            8 * max(each.step[0] for each in jpeg.components),
            8 * max(each.step[1] for each in jpeg.components),
        )
        del jpeg  # its memory is needed for the second decoding
        moved = _differs(source, run_isolated(decode_stream, join_segments(segments)))
    except (ValueError, LookupError, struct.error, Refusal):
        return None
    return None if (moved & ~_reach(changed, unit)).any() else (segments, True)


def _differs(first: Pixels, second: Pixels) -> Mask:
    differs = np.zeros(first.shape[:2], bool)
    for top in range(0, len(first), _ROWS_AT_ONCE):
        rows = slice(top, top + _ROWS_AT_ONCE)
        for channel in np.moveaxis(np.atleast_3d(first[rows] != second[rows]), 2, 0):
            differs[rows] |= channel
    return differs


def _touched(changed: Mask, cell: tuple[int, int]) -> Mask:
    """Which cells of a grid hold a changed pixel."""
    rows = np.array([changed[top : top + cell[0]].any(axis=0) for top in range(0, len(changed), cell[0])])
    touched: Mask = np.logical_or.reduceat(rows, np.arange(0, changed.shape[1], cell[1]), axis=1)
    return touched


def _reach(changed: Mask, unit: tuple[int, int]) -> Mask:
    """The units with a changed pixel, and the rim of one pixel that a decoder blends their chroma into."""
    reach = _touched(changed, unit).repeat(unit[0], axis=0).repeat(unit[1], axis=1)
    for view in (reach, reach.T):
        view[1:] |= view[:-1]
        view[:-1] |= view[1:]
    return reach[: changed.shape[0], : changed.shape[1]]


def _colour_transform(jpeg: JpegCoefficients) -> list[tuple[Pixels, float]]:
    """The weights and offset that give each component, centred on 0, from a pixel. libjpeg's rules apply."""
    count = len(jpeg.components)
    adobe = next((each.content[11] for each in jpeg.headers if each.marker == APP14), None)
    jfif = any(each.marker == APP0 for each in jpeg.headers)
    named_rgb = bytes(each.identifier for each in jpeg.components) == b"RGB"
    if count == 4:  # Adobe stores 255 for no ink
        rows = [(-row, 127.0) for row in np.eye(4)]
        ycbcr = bool(adobe)
    else:
        rows = [(row, -128.0) for row in np.eye(count)]
        ycbcr = count == 3 and (jfif or (not named_rgb if adobe is None else adobe != 0))
    if ycbcr:
        rows[:3] = zip(np.pad(_YCBCR, ((0, 0), (0, count - 3))), (-128.0, 0.0, 0.0), strict=True)
    return rows


def _patch_component(
    jpeg: JpegCoefficients,
    component: JpegComponent,
    planes: Pixels,
    changed: Mask,
    weights: Pixels,
    offset: float,
) -> None:
    """Codes anew the blocks of one component that hold a changed pixel.

    A sample that covers a changed pixel is made from the new pixels alone. Adding the difference to the old
    coefficients would leave some of what was painted out, wherever the decoder had clipped or blended it.
    The other samples come from the old coefficients, so that their chroma is not smoothed a second time.
    """
    down, across = component.step
    touched = _touched(changed, (8 * down, 8 * across))
    quantiser = jpeg.quantisers[component.table].astype(np.float64)
    places = np.argwhere(touched)
    for start in range(0, len(places), _BLOCKS_AT_ONCE):
        part = places[start : start + _BLOCKS_AT_ONCE]
        numbers, count = component.numbers[part[:, 0], part[:, 1]], len(part)
        rows, pixel_rows = _coordinates(part[:, 0], down, component.size[0], planes.shape[0])
        columns, pixel_columns = _coordinates(part[:, 1], across, component.size[1], planes.shape[1])
        pixels, by_sample = (pixel_rows[:, :, None], pixel_columns[:, None]), (count, 8, down, 8, across)
        new = (planes[pixels] @ weights + offset).reshape(by_sample).mean(axis=(2, 4))
        spectrum = np.empty((count, 64))
        spectrum[:, _ZIGZAG] = jpeg.blocks[numbers] * quantiser
        old = fft.idctn(spectrum.reshape(-1, 8, 8), axes=(1, 2), norm="ortho").clip(-128, 127)
        old = old[np.arange(count)[:, None, None], rows[:, :, None], columns[:, None]]
        values = np.where(changed[pixels].reshape(by_sample).any(axis=(2, 4)), new, old)
        spectrum = fft.dctn(values, axes=(1, 2), norm="ortho").reshape(-1, 64)
        jpeg.blocks[numbers] = np.rint(spectrum[:, _ZIGZAG] / quantiser).clip(-1023, 1023)

    # The blocks that pad a unit are never shown, but encoders fill them from the picture's edge.
    padding = [(0, whole - part) for whole, part in zip(component.numbers.shape, touched.shape, strict=True)]
    nearest = np.pad(component.visible, padding, "edge")
    stale = np.pad(touched, padding, "edge") & (nearest != component.numbers)
    jpeg.blocks[component.numbers[stale]] = 0
    jpeg.blocks[component.numbers[stale], 0] = jpeg.blocks[nearest[stale], 0]


def _coordinates(blocks: Pixels, step: int, samples: int, pixels: int) -> tuple[Pixels, Pixels]:
    """Along one axis, each block's 8 samples and their pixels. Beyond the edge, the last one repeats."""
    places = np.minimum(8 * blocks[:, None] + np.arange(8), samples - 1)
    covered = np.minimum(step * places[:, :, None] + np.arange(step), pixels - 1)
    return places % 8, covered.reshape(len(blocks), -1)
