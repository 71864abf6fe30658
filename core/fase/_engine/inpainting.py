"""Fills a whole picture: crop by crop and region by region, pass by pass, round by round."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from fase._arrays import Array, Box, grown
from fase._constants import SHARP_SIGMA, SOFT_SIGMA
from fase._crops.crop import Crop
from fase._crops.division import Division
from fase._dictionaries.base import Dictionary
from fase._dictionaries.make import dictionary_for
from fase._engine.buffer import RegionBuffer
from fase._engine.guide import MARGIN, blur
from fase._engine.patch_pass import PatchPass, Seams
from fase._engine.planning.plan import Plan, in_rounds
from fase._engine.planning.planner import plan_areas
from fase._engine.pool import WorkerPool
from fase._engine.solvers import AreaSolver, solver_for
from fase._engine.state import Guide, KernelSettings, PassState, Traces
from fase._healing.crop_fill import CropFill, heal
from fase._healing.patch_problem import PatchFill, PatchProblem
from fase._passes import Pass, blended_passes, first_fill
from fase._problem import Problem
from fase._settings import Settings

Progress = Callable[[int, int], object]

#: A pass counts this many times as much towards the progress as the first fill.
_EFFORT = 4


def _ignore(*_: object) -> None:
    pass


class Batch(NamedTuple):
    """Areas that have just been filled."""

    buffer: RegionBuffer
    pass_index: int
    state: PassState
    areas: Array
    traces: Traces


class Listener(Protocol):
    """What is told of each step of an `Inpainting`."""

    def recall(self, buffer: RegionBuffer) -> bool:
        """Fill a region from an earlier result if there is one, and return whether that was done."""

    def batch_solved(self, batch: Batch) -> None: ...

    def region_solved(self, buffer: RegionBuffer) -> None: ...

    def solve_crop(self, crop: Crop, workers: int | None) -> Array:
        """Called in place of `Inpainting.solve_crop`, which it calls itself. Returns the crop's pixels."""


class Inpainting:
    """Fills the image of one `Problem`, in place: first its crops, and then the rest region by region.

    A crop's plain fill is an `Inpainting` of its own, which takes over the `dictionaries`.
    """

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        dictionaries: list[Dictionary] | None = None,
        shrunken: bool = False,
    ) -> None:
        image, mask, absent = problem.image, problem.lost, problem.absent
        axes = mask.ndim
        self.problem, self.settings = problem, settings
        self.passes, self._first_fill = blended_passes(settings, axes), first_fill(settings, axes)
        every = self.passes + ([self._first_fill] if self._first_fill else [])
        if dictionaries is None:
            sources = [(pass_.settings.dictionary, pass_.geometry.shape[-axes:]) for pass_ in every]
            unread = mask if absent is None else mask | absent
            made = {source: dictionary_for(*source, image, unread) for source in set(sources)}
            dictionaries = [made[source] for source in sources]
        #: For each pass, and then for the first fill.
        self.dictionaries = dictionaries
        self.image, self.mask = image[(None,) * (3 - axes)], mask[(None,) * (3 - axes)]
        self._absent = None if absent is None else absent[(None,) * (3 - axes)]

        self.division = Division(problem, settings, shrunken)
        self.regions = self.division.regions

        reach = np.max(
            [np.add(pass_.geometry.window, pass_.geometry.block) // 2 + 1 for pass_ in every], axis=0
        )
        self._margin = (0,) * (3 - axes) + tuple(np.add(reach, MARGIN).tolist()[-axes:])
        self._done = 0
        self._report: Callable[[], object] = lambda: None

    def touched_boxes(self) -> list[Box]:
        """The parts of the image that are read or written."""
        if self.division.heals:  # Patches may come from anywhere.
            return [np.s_[:, :, :]]
        regions = [grown(box, max(self._margin), self.mask.shape) for box in self.regions.boxes]
        return regions + [np.s_[:, *box] for box in self.division.hole_boxes()]

    def run(self, workers: int | None, progress: Progress | None, listener: Listener | None = None) -> None:
        if progress:
            total = self._effort * int(np.count_nonzero(self.mask))
            self._report = lambda: progress(self._done, total)
        try:
            self._report()
            for number in range(self.division.crop_count):
                crop = self.division.crop(number, self.image[0])
                if listener:
                    self.image[0][crop.places] = listener.solve_crop(crop, workers)
                else:
                    self.image[0][crop.places] = crop.pixels(*self.solve_crop(crop, workers)[:2])
            with WorkerPool(workers) as pool:
                for region in range(0 if self.division.heals else len(self.regions.boxes)):
                    buffer = self.buffer(region)
                    if listener and listener.recall(buffer):
                        self._advance(self._effort * len(buffer.lost))
                        continue
                    blend = self.solve_region(buffer, pool, listener.batch_solved if listener else _ignore)
                    self.image[buffer.places()] = buffer.as_pixels(blend.T)
                    if listener:
                        listener.region_solved(buffer)
        finally:
            self._report = lambda: None

    @property
    def _effort(self) -> int:
        """What one lost pixel counts for in the progress."""
        return _EFFORT * len(self.passes) + bool(self._first_fill)

    def _advance(self, effort: int) -> None:
        self._done += effort
        self._report()

    def solve_crop(
        self,
        crop: Crop,
        workers: int | None,
        listen: Callable[["Inpainting"], Listener | None] = _ignore,
        on_seams: Callable[[PatchPass, Seams], None] = _ignore,
    ) -> CropFill:
        """Fill a crop plainly, and heal it if it is to be. `listen` gives the plain fill's listener."""
        start, effort = self._done, self._effort * len(crop.own[0])
        plain_share = 0.5 if self.division.heals else 1

        def reached(share: float) -> None:
            self._advance(start + int(share * effort) - self._done)

        def fill(problem: Problem, settings: Settings) -> Array:
            Inpainting(problem, settings).run(workers, lambda *_: self._report())
            values: Array = problem.image[problem.lost]
            return values

        def copy_patches(problem: PatchProblem) -> PatchFill:
            patch_pass, done = PatchPass(problem), 0

            def report(seams: Seams) -> None:
                nonlocal done
                on_seams(patch_pass, seams)
                done += len(seams.areas)
                reached(plain_share + (1 - plain_share) * done / len(patch_pass.corners))

            with WorkerPool(workers) as pool:
                return patch_pass.run(pool, report)

        inner = Inpainting(
            crop.problem, replace(self.settings, patches=False), self.dictionaries, crop.scale > 1
        )
        inner.run(workers, lambda done, total: reached(plain_share * done / total), listen(inner))
        plain = inner.image[0, crop.rows, crop.columns]
        result = (
            heal(crop, plain, self.settings, fill, copy_patches) if self.division.heals else CropFill(plain)
        )
        reached(1)
        return result

    def buffer(self, region: int) -> RegionBuffer:
        centred = self.passes[0].settings.remove_mean
        return RegionBuffer(
            Problem(self.image, self.mask, self._absent), self.regions, region, self._margin, centred
        )

    def solve_region(
        self, buffer: RegionBuffer, pool: WorkerPool, on_batch: Callable[[Batch], None]
    ) -> Array:
        """The mean of the passes: (channels, lost pixels). Each is guided by the mean of those before it."""
        blend, shade = buffer.lost_values(buffer.canvas), None
        if self._first_fill:
            state = _pass_state(buffer, self._first_fill, None, pool)
            for _ in self._batches(state, self.solver(self._first_fill, self.dictionaries[-1], pool), 1):
                pass
            blend, shade = buffer.lost_values(state.canvas), state.canvas[0]
            if len(blend) > 1:
                shade = state.canvas.mean(axis=0)
        for index, pass_ in enumerate(self.passes):
            if shade is not None:
                np.put(shade, buffer.lost, blend.mean(axis=0))
            state = _pass_state(buffer, pass_, shade, pool)
            for batch in self._batches(state, self.solver(pass_, self.dictionaries[index], pool), _EFFORT):
                on_batch(Batch(buffer, index, state, *batch))
            values = buffer.lost_values(state.canvas)
            blend = blend + (values - blend) / (index + 1) if index else values
        return blend

    def solver(self, pass_: Pass, dictionary: Dictionary, pool: WorkerPool) -> AreaSolver:
        return solver_for(dictionary, pass_.settings, self.image.shape[3], pool, self._report)

    def _batches(self, state: PassState, solver: AreaSolver, effort: int) -> Iterator[tuple[Array, Traces]]:
        for areas in in_rounds(state.plan, solver.batch):
            yield areas, solver.solve(state, areas)
            self._advance(effort * int(state.plan.pixels[areas].sum()))


def _pass_state(buffer: RegionBuffer, pass_: Pass, shade: Array | None, pool: WorkerPool) -> PassState:
    """Plan a pass, and blur `shade` into its guide."""
    # One large allocation gets huge pages. Several small ones spend a tenth of the time on page faults.
    planes = np.empty((len(buffer.canvas) + (2 if shade is None else 4), *buffer.stamp.shape), np.float32)
    canvas, (stamp, owner, *blurred) = np.split(planes, [len(buffer.canvas)])
    anchor = tuple(shift - start for shift, start in zip(pass_.shift, buffer.corner, strict=True))

    def plan() -> Plan:
        stamp[:] = buffer.stamp
        return plan_areas(stamp, owner.view(np.int32), pass_.geometry, anchor, not pass_.settings.tiles)

    tasks: list[Callable[[], Any]] = [plan, partial(np.copyto, canvas, buffer.canvas)]
    if shade is not None:
        tasks[1:1] = [
            partial(blur, shade, buffer.stamp, *job)
            for job in zip((SHARP_SIGMA, SOFT_SIGMA), blurred, strict=True)
        ]
    guide = Guide(*blurred) if blurred else Guide.empty()
    return PassState(canvas, pool.run(tasks)[0], guide, KernelSettings.of(pass_, guided=shade is not None))
