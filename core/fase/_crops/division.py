"""Divides a loss into crops and regions."""

import numpy as np

from fase._arrays import Array, Box, grown
from fase._crops.crop import Crop
from fase._crops.holes import wide_holes
from fase._passes import PATCH_WINDOW, blended_passes
from fase._problem import Problem
from fase._regions import Regions
from fase._settings import Settings


class Division:
    """The parts of a loss, in the order of filling: the middle of each wide hole, and then the `regions`.

    A middle is filled as a crop. Where the settings copy patches, so is each region. `shrunken` says that
    the picture is itself a shrunken crop.
    """

    def __init__(self, problem: Problem, settings: Settings, shrunken: bool) -> None:
        self._problem, lost = problem, problem.lost
        self.heals = settings.patches and lost.ndim == 2
        is_coarse = lost.ndim == 2 and (settings.coarse or self.heals)
        self._holes = wide_holes(lost, settings, shrunken) if is_coarse else []
        #: The loss without the middles.
        self.rest = lost.copy() if self._holes else lost
        for hole in self._holes:
            self.rest[hole.box][hole.middle] = False
        self.regions = Regions(self.rest[(None,) * (3 - lost.ndim)], problem.image.shape[-1])
        self.crop_count = len(self._holes) + self.heals * len(self.regions.boxes)
        self._settings = settings

    def hole_boxes(self) -> list[Box]:
        """The parts of the picture that the wide holes read."""
        return [hole.box for hole in self._holes]

    def crop(self, number: int, image: Array) -> Crop:
        """A crop of `image` as it is when its turn comes, even if later parts have been filled since."""
        picture = self._problem._replace(image=image)
        if number < len(self._holes):
            box, scale, middle = self._holes[number]
            return Crop(picture, box, scale, middle, picture.lost[box], self.heals)
        region = number - len(self._holes)
        windows = (max(each.geometry.window) for each in blended_passes(self._settings, 2))
        box = grown(self.regions.boxes[region], max(PATCH_WINDOW, *windows), (1, *picture.lost.shape))
        order = self.regions.compare(region, box)[0]
        rows, columns = np.divmod(np.flatnonzero(order == 0), order.shape[1])
        return Crop(picture, box[1:], 1, (rows, columns), order >= 0, heals=True)
