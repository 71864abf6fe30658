"""Fills a whole picture: region by region, pass by pass, wave by wave."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from fase._arrays import Array
from fase._dictionaries import Dictionary, make_dictionary
from fase._dictionaries.builtin.dft import Fourier
from fase._dictionaries.make import for_picture
from fase._engine.fourier import FourierSolver
from fase._engine.general import GeneralSolver
from fase._engine.guide import MARGIN, NO_GUIDE, make_guide
from fase._engine.passes import Pass, blended_passes, guide_pass
from fase._engine.scene import Guide, Recipe, Scene, Traces
from fase._engine.simd import LANES
from fase._engine.workspace import Workspace
from fase._planning.geometry import three
from fase._planning.plan import plan_areas
from fase._planning.regions import Regions
from fase._settings import Settings

Progress = Callable[[int, int], object]

#: A pass counts this many times as much towards the progress as the guide's first fill.
_EFFORT = 4


class Batch(NamedTuple):
    """Areas that have just been filled."""

    space: Workspace
    pass_index: int
    scene: Scene
    areas: Array
    traces: Traces


class Job:
    """One call's work. `image` has its channels last and 1 to 3 other axes, and is filled in place."""

    def __init__(self, image: Array, mask: Array, settings: Settings) -> None:
        axes = mask.ndim
        self.passes, self._first_fill = blended_passes(settings, axes), guide_pass(settings, axes)
        self.dictionary = for_picture(settings.dictionary, self.passes[0].geometry.shape[-axes:], image, mask)
        self.image, self.mask = image[(None,) * (3 - axes)], mask[(None,) * (3 - axes)]
        self.regions = Regions(self.mask, image.shape[-1])

        geometries = [each.geometry for each in (self.passes[0], self._first_fill) if each]
        reach = np.max([np.add(each.window, each.block) // 2 + 1 for each in geometries], axis=0)
        self._margin = tuple(np.add(reach, (0, MARGIN, MARGIN + LANES)).tolist())
        self._margin = tuple(m * (a >= 3 - axes) for a, m in enumerate(self._margin))
        self._done = 0
        self._report: Callable[[], object] = lambda: None

    def run(
        self,
        workers: int | None,
        progress: Progress | None,
        on_batch: Callable[[Batch], None] = lambda batch: None,
        on_region: Callable[[Workspace], None] = lambda space: None,
    ) -> None:
        workers = workers or _cores()
        if progress:
            effort = _EFFORT * len(self.passes) + bool(self._first_fill)
            total = effort * int(np.count_nonzero(self.mask))
            self._report = lambda: progress(self._done, total)
        try:
            self._report()
            with ThreadPoolExecutor(workers) as pool:
                for region in range(len(self.regions.boxes)):
                    space = self.workspace(region)
                    blend = np.zeros((len(space.canvas), len(space.lost)), np.float32)
                    for scene in self.solve_passes(space, pool, workers, on_batch):
                        blend += scene.canvas.reshape(len(blend), -1).take(space.lost, axis=1)
                    self.image[space.places()] = space.as_pixels(blend.T / len(self.passes))
                    on_region(space)
        finally:
            self._report = lambda: None

    def workspace(self, region: int) -> Workspace:
        centred = self.passes[0].settings.remove_mean
        return Workspace(self.image, self.mask, self.regions, region, self._margin, centred)

    def solve_passes(
        self, space: Workspace, pool: Executor, workers: int, on_batch: Callable[[Batch], None]
    ) -> Iterator[Scene]:
        """Each pass over one region, once it is solved."""
        guide = NO_GUIDE
        if first := self._first_fill:
            scene = _scene(space, first, guide)
            dictionary = make_dictionary("dft", first.geometry.shape[-len(self.dictionary.shape) :])
            for _ in self._batches(scene, self.solver(dictionary, first, pool, workers), 1):
                pass
            guide = make_guide(scene.canvas, space.stamp)
        for index, each in enumerate(self.passes):
            scene = _scene(space, each, guide)
            for areas, traces in self._batches(
                scene, self.solver(self.dictionary, each, pool, workers), _EFFORT
            ):
                on_batch(Batch(space, index, scene, areas, traces))
            yield scene

    def solver(
        self, dictionary: Dictionary, each: Pass, pool: Executor, workers: int
    ) -> FourierSolver | GeneralSolver:
        channels = self.image.shape[3]
        if isinstance(dictionary, Fourier) and three(dictionary.shape)[0] == 1:
            return FourierSolver(dictionary, each.settings, channels, pool, workers)
        return GeneralSolver(dictionary, each.settings, channels, self._report)

    def _batches(
        self, scene: Scene, solver: FourierSolver | GeneralSolver, effort: int
    ) -> Iterator[tuple[Array, Traces]]:
        order = np.argsort(scene.plan.waves, kind="stable")
        for wave in np.split(order, np.flatnonzero(np.diff(scene.plan.waves[order])) + 1):
            for start in range(0, len(wave), solver.batch):
                areas = wave[start : start + solver.batch]
                yield areas, solver.solve(scene, areas)
                self._done += effort * int(scene.plan.pixels[areas].sum())
                self._report()


def _scene(space: Workspace, each: Pass, guide: Guide) -> Scene:
    anchor = tuple(shift - start for shift, start in zip(each.shift, space.corner, strict=True))
    plan = plan_areas(space.stamp, each.geometry, anchor, whole_blobs=not each.settings.tiles)
    recipe = Recipe.of(each.settings, each.geometry.window)
    if guide is NO_GUIDE:
        recipe = recipe._replace(edge_weights=0.0, edge_prior=0.0)
    return Scene(space.canvas.copy(), plan, guide, recipe)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
