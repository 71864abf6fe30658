"""Records the patch pass over one crop."""

import numpy as np

from fase._arrays import Array
from fase._engine.patch_pass import PatchPass, Seams
from fase._engine.state import Traces
from fase._healing.patch_problem import MARGIN
from fase._passes import PATCH_WINDOW
from fase.replay._detail import AreaDetail, Placement
from fase.replay._snapshots import render


class PatchRecord:
    """The solved batches of a patch pass. It stays empty where a crop had no patch to copy."""

    def __init__(self) -> None:
        self._batches: list[Seams] = []
        self.count = 0

    def add(self, patch_pass: PatchPass, seams: Seams) -> None:
        self._pass = patch_pass
        self._batches.append(seams)
        self.count += len(seams.areas)

    def area_of(self, pixels: int) -> Array:
        """The area of each lost pixel. Without a pass it is −1: the last area of the part before."""
        if not self.count:
            return np.full(pixels, -1)
        areas: Array = self._pass.plan.owner[0, self._pass.problem.rows, self._pass.problem.columns]
        return areas

    def blend_changes(self, changes: Array, share: Array | float, kept: Array) -> None:
        """Give the seams' models their `share` in how each snapshot differs from the last."""
        for areas, _, state, traces in self._batches:
            problem, corners = self._pass.problem, self._pass.corners[areas]
            width = problem.lost.shape[1]
            lost = problem.rows * width + problem.columns
            for rows, columns, numbers, values in render(
                state, np.arange(len(areas)), traces, self._pass.dictionary, kept
            ):
                top, left = corners[numbers].T
                pixels = lost.searchsorted((top + rows % PATCH_WINDOW) * width + left + columns)
                ours = np.ldexp(values - values[:, -1:], problem.units.exponent, dtype=changes.dtype)
                changes[pixels] += np.asarray(share)[pixels, None] * (ours - changes[pixels])

    def inspect(self, area: int, placement: Placement) -> AreaDetail:
        """The inside of an area. `placement` is the crop's."""
        problem, (top, left) = self._pass.problem, self._pass.corners[area].tolist()
        areas, patches, state, traces = next(each for each in self._batches if area in each.areas)
        number = int(np.flatnonzero(areas == area)[0])
        placement = placement.moved(top - MARGIN - number * PATCH_WINDOW, left - MARGIN)
        own = Traces(*(each[number : number + 1] for each in traces))
        patch = np.moveaxis(patches[:, number], 0, -1)
        detail = AreaDetail(
            state, number, own, self._pass.dictionary, problem.pass_.settings, problem.units, placement, patch
        )
        down, across = problem.shifts(self._pass.places[area] - (top, left)).tolist()
        detail.patch_origin = detail.origin[0] + down, detail.origin[1] + across
        return detail
