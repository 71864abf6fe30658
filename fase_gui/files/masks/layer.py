"""The measurements of a mask file from which its meaning is inferred."""

from functools import cached_property

import numpy as np

from fase_gui.files.display import Display
from fase_gui.files.masks.missing import erased_pixels
from fase_gui.files.pictures.picture import Mask, Picture, Pixels

_PROBES = 20_000
#: Colours that differ by at most this share of the range count as equal, which allows for JPEG noise.
TOLERANCE = 0.04


class MaskLayer:
    """A mask file beside the picture that it is for. Statistics come from a sample of its opaque pixels."""

    def __init__(self, file: Picture, picture: Picture) -> None:
        self.file, self.picture = file, picture
        #: The transparent pixels. An alpha channel that is the same everywhere is ignored.
        self.holes: Mask = erased_pixels(file)
        if self.holes.all():
            self.holes[:] = False
        visible = np.flatnonzero(~self.holes) if self.holes.any() else None
        count = self.holes.size if visible is None else len(visible)
        # Multiples of the golden ratio spread evenly, and fall in step with no regular pattern.
        spread = (np.arange(_PROBES) * 0.6180339887498949 % 1 * count).astype(np.intp)
        chosen = np.arange(count) if count <= _PROBES else spread
        self._rows, self._columns = np.divmod(chosen if visible is None else visible[chosen], file.size[1])

    @cached_property
    def colours(self) -> Pixels:
        """The file's own numbers, as (H, W, 1) or (H, W, 3)."""
        file = self.file
        planes = file.planes if file.metadata.colour in ("grey", "RGB") else Display(file).rgba(file.planes)
        colours = planes[..., : min(file.colour_channels, 3)]
        if file.nodata and np.any((colours != file.nodata) & (colours != 0)):  # else it is the marks' value
            colours = np.where(colours == file.nodata, 0, colours)
        if colours.dtype.kind != "f":
            return colours
        numbers = np.nan_to_num(colours, posinf=0, neginf=0)
        return numbers if numbers.any() else np.isnan(colours).astype(colours.dtype)  # NaN is the only mark

    @cached_property
    def probes(self) -> Pixels:
        return self.colours[self._rows, self._columns].astype(np.float64)

    @cached_property
    def top(self) -> float:
        """The highest visible value."""
        return float(self.colours.max(where=~self.holes[..., None], initial=0))

    @cached_property
    def commonest(self) -> Pixels:
        """The commonest colour."""
        colours, counts = np.unique(self.probes, axis=0, return_counts=True)
        return np.asarray(colours[counts.argmax()])

    def share_near(self, colour: Pixels | float) -> float:
        """The share of the visible pixels that have about this colour."""
        return float(np.mean(np.abs(self.probes - colour).max(axis=1) <= TOLERANCE * self.top))

    @cached_property
    def is_photograph(self) -> bool:
        """Whether it has many colours and none prevails, as no mask does."""
        plain = (
            max(self.share_near(0.0), self.share_near(self.top)) > 0.25
            or self.share_near(self.commonest) > 0.6
        )
        return not plain and len(np.unique(self.probes, axis=0)) > 64

    def distances(self, colour: Pixels) -> list[Pixels]:
        """How far each channel is from a colour's; zero in the holes."""
        found = []
        for channel, value in enumerate(colour.astype(self.colours.dtype)):
            plane = self.colours[..., channel]
            found.append(np.maximum(plane, value) - np.minimum(plane, value))
            found[-1][self.holes] = 0
        return found

    def comparable(self, rows: Pixels | slice, columns: Pixels | slice) -> tuple[Pixels, Pixels]:
        """The colours of some pixels in the file and in the picture, from 0 to 1."""
        return self._compare(rows, columns, self._numbers_agree)

    @cached_property
    def paired_probes(self) -> tuple[Pixels, Pixels]:
        """The sampled colours in the file and in the picture, from 0 to 1."""
        return self.comparable(self._rows, self._columns)

    @cached_property
    def _numbers_agree(self) -> bool:
        """Whether the file has the picture's numbers. An editor that drops a profile may keep its looks."""
        if self.file.colour_channels != self.picture.colour_channels:
            return False
        numbers, looks = (self._compare(self._rows, self._columns, each) for each in (True, False))
        return bool(alike(*numbers).mean() >= alike(*looks).mean())

    def _compare(self, rows: Pixels | slice, columns: Pixels | slice, numbers: bool) -> tuple[Pixels, Pixels]:
        def colours(source: Picture, values: Pixels) -> Pixels:
            if numbers:
                return np.asarray(values[..., : source.colour_channels] / np.float32(source.full_scale))
            return Display(source).rgba(values)[..., :3] / np.float32(255)

        drawn = colours(self.file, self.file.planes[rows, columns])
        if self.file.size != self.picture.size:
            (height, width), (file_height, file_width) = self.picture.size, self.file.size
            down, across = (
                np.broadcast_to(each, self.file.size) for each in np.indices(self.file.size, sparse=True)
            )
            rows, columns = (
                down[rows, columns] * height // file_height,
                across[rows, columns] * width // file_width,
            )
        return drawn, colours(self.picture, self.picture.planes[rows, columns])


def alike(first: Pixels, second: Pixels, tolerance: float = TOLERANCE) -> Mask:
    """Which colours agree, on a scale from 0 to 1."""
    return np.asarray(np.abs(first - second).max(axis=-1) <= tolerance)
