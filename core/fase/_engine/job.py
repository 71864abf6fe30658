"""Fills a whole picture: region by region, pass by pass, wave by wave."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from fase._arrays import Array
from fase._dictionaries import Dictionary
from fase._dictionaries.base import Box
from fase._dictionaries.builtin.dft import Fourier
from fase._dictionaries.make import for_picture
from fase._engine.crew import Crew
from fase._engine.fourier import FourierSolver
from fase._engine.general import GeneralSolver
from fase._engine.guide import MARGIN, SHARP, SOFT, blur
from fase._engine.passes import Pass, blended_passes, first_fill
from fase._engine.scene import Guide, Recipe, Scene, Traces
from fase._engine.workspace import Workspace
from fase._planning.geometry import three
from fase._planning.plan import Plan, plan_areas
from fase._planning.regions import Regions
from fase._settings import Settings

Progress = Callable[[int, int], object]

#: A pass counts this many times as much towards the progress as the first fill.
_EFFORT = 4


class Batch(NamedTuple):
    """Areas that have just been filled."""

    space: Workspace
    pass_index: int
    scene: Scene
    areas: Array
    traces: Traces


class Listener(Protocol):
    def recall(self, space: Workspace) -> bool:
        """Called as each region begins. It may fill the region itself, and then says so."""

    def batch_solved(self, batch: Batch) -> None: ...

    def region_solved(self, space: Workspace) -> None: ...


class Job:
    """One call's work. `image` has its channels last and 1 to 3 other axes, and is filled in place."""

    def __init__(self, image: Array, mask: Array, settings: Settings) -> None:
        axes = mask.ndim
        self.passes, self._first_fill = blended_passes(settings, axes), first_fill(settings, axes)
        every = self.passes + ([self._first_fill] if self._first_fill else [])
        sources = {(each.settings.dictionary, each.geometry.shape[-axes:]) for each in every}
        made = {source: for_picture(*source, image, mask) for source in sources}
        #: For each pass, and then for the first fill.
        self.dictionaries = [made[each.settings.dictionary, each.geometry.shape[-axes:]] for each in every]
        self.image, self.mask = image[(None,) * (3 - axes)], mask[(None,) * (3 - axes)]
        self.regions = Regions(self.mask, image.shape[-1])

        reach = np.max([np.add(each.geometry.window, each.geometry.block) // 2 + 1 for each in every], axis=0)
        self._margin = (0,) * (3 - axes) + tuple(np.add(reach, MARGIN).tolist()[-axes:])
        self._done = 0
        self._report: Callable[[], object] = lambda: None

    def surroundings(self) -> list[Box]:
        """The parts of the image that are read or written."""
        return [
            tuple(
                slice(max(0, cut.start - m), cut.stop + m) for cut, m in zip(box, self._margin, strict=True)
            )
            for box in self.regions.boxes
        ]

    def run(self, workers: int | None, progress: Progress | None, listener: Listener | None = None) -> None:
        effort = _EFFORT * len(self.passes) + bool(self._first_fill)
        if progress:
            total = effort * int(np.count_nonzero(self.mask))
            self._report = lambda: progress(self._done, total)
        try:
            self._report()
            with Crew(workers) as crew:
                for region in range(len(self.regions.boxes)):
                    space = self.workspace(region)
                    if listener and listener.recall(space):
                        self._done += effort * len(space.lost)
                        self._report()
                        continue
                    blend = self.solve_region(
                        space, crew, listener.batch_solved if listener else lambda batch: None
                    )
                    self.image[space.places()] = space.as_pixels(blend.T)
                    if listener:
                        listener.region_solved(space)
        finally:
            self._report = lambda: None

    def workspace(self, region: int) -> Workspace:
        centred = self.passes[0].settings.remove_mean
        return Workspace(self.image, self.mask, self.regions, region, self._margin, centred)

    def solve_region(self, space: Workspace, crew: Crew, on_batch: Callable[[Batch], None]) -> Array:
        """The mean of the passes: (channels, lost pixels). Each is guided by the mean of those before it."""
        blend, shade = space.lost_values(space.canvas), None
        if self._first_fill:
            scene = _scene(space, self._first_fill, None, crew)
            for _ in self._batches(scene, self.solver(self._first_fill, self.dictionaries[-1], crew), 1):
                pass
            blend, shade = space.lost_values(scene.canvas), scene.canvas[0]
            if len(blend) > 1:
                shade = scene.canvas.mean(axis=0)
        for index, each in enumerate(self.passes):
            if shade is not None:
                np.put(shade, space.lost, blend.mean(axis=0))
            scene = _scene(space, each, shade, crew)
            for batch in self._batches(scene, self.solver(each, self.dictionaries[index], crew), _EFFORT):
                on_batch(Batch(space, index, scene, *batch))
            values = space.lost_values(scene.canvas)
            blend = blend + (values - blend) / (index + 1) if index else values
        return blend

    def solver(self, each: Pass, dictionary: Dictionary, crew: Crew) -> FourierSolver | GeneralSolver:
        channels = self.image.shape[3]
        if isinstance(dictionary, Fourier) and three(dictionary.shape)[0] == 1:
            return FourierSolver(dictionary, each.settings, channels, crew)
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


def _scene(space: Workspace, each: Pass, shade: Array | None, crew: Crew) -> Scene:
    """Plan a pass, and blur `shade` into its guide."""
    # One large allocation gets huge pages. Several small ones spend a tenth of the time on page faults.
    planes = np.empty((len(space.canvas) + (2 if shade is None else 4), *space.stamp.shape), np.float32)
    canvas, (stamp, owner, *blurred) = np.split(planes, [len(space.canvas)])
    anchor = tuple(shift - start for shift, start in zip(each.shift, space.corner, strict=True))

    def plan() -> Plan:
        stamp[:] = space.stamp
        return plan_areas(stamp, owner.view(np.int32), each.geometry, anchor, not each.settings.tiles)

    tasks: list[Callable[[], Any]] = [plan, partial(np.copyto, canvas, space.canvas)]
    if shade is not None:
        tasks[1:1] = [
            partial(blur, shade, space.stamp, *job) for job in zip((SHARP, SOFT), blurred, strict=True)
        ]
    guide = Guide(*blurred or np.zeros((2, 1, 1, 1), np.float32))
    return Scene(canvas, crew.run(tasks)[0], guide, Recipe.of(each, guided=shade is not None))
