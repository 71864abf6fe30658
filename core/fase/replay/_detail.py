"""The inside of one area: what the solver saw, and what each iteration did."""

from collections.abc import Iterator
from functools import cached_property
from itertools import repeat
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fase._arrays import Array, Shape, whole_number
from fase._crops.resampling import shrink
from fase._dictionaries.base import Dictionary
from fase._settings import Settings
from fase._units import Units
from fase.measures._quality import decibels
from fase.reference._tables import Tables

if TYPE_CHECKING:
    from fase._engine.state import PassState, Traces

#: The most samples of partial sums that are kept, or worked on at once.
_SAMPLES = 1 << 22


class Step(NamedTuple):
    """One iteration. The coefficient is γ · product · scale², and twice that for a pair."""

    index: int  # type: ignore[assignment]
    product: Array  # R(u), for each channel
    scale: float  # D(u)
    score: float
    coefficient: Array
    paired: bool


class Placement(NamedTuple):
    """Where an array lies in the picture: the row and column of its corner, and its pixels' size."""

    picture_shape: Shape
    origin: tuple[int, int] = (0, 0)
    scale: int = 1

    def moved(self, rows: int, columns: int, shrunk: int = 1) -> "Placement":
        """The placement of a part of the array, which may be shrunk further."""
        origin = self.origin[0] + self.scale * rows, self.origin[1] + self.scale * columns
        return Placement(self.picture_shape, origin, self.scale * shrunk)


class AreaDetail:
    """The inside of one area: what the solver saw, and what each iteration did. From `Recording.inspect`.

    Arrays have the functions' `shape`, with channels last, and are in the picture's units.

    - `origin` is the picture's row and column at the window's corner.
    - `signal` and `weights` are the solver's inputs. `prior` is the factor on each function's score.
    - `inside`, `lost` and `target` mark the pixels that lie on the picture, that were still lost, and that
      this area fills.
    - `indices` and `coefficients` are the selected functions of `dictionary`. Iterations count from 1:
      model(i) = mean + Re Σ coefficients[:i] · dictionary[indices[:i]].
      They are shorter than `iterations` if the loop ended early, with only rounding noise left to fit.
    - `patch` is the first function of an area that copies one, with a coefficient of 1, or else None. It is
      part of every model. `patch_origin` is the picture's row and column at its corner.
    - `scale` is 1, or the factor by which the picture was shrunk for this area. Each sample then stands for
      `scale` × `scale` pixels.
    """

    patch_origin: tuple[int, int] | None = None

    def __init__(
        self,
        state: "PassState",
        area: int,
        traces: "Traces",
        dictionary: Dictionary,
        settings: Settings,
        units: Units,
        placement: Placement,
        patch: Array | None = None,
    ) -> None:
        from fase._engine.frequencies import dictionary_terms  # These load numba.
        from fase._engine.general import AreaInputs
        from fase._engine.planning.plan import ABSENT, KNOWN, locate

        self.dictionary, self.shape = dictionary, dictionary.shape
        self.iterations, self.gamma = settings.iterations, settings.gamma
        self.pairs, self.scale = settings.pairs, placement.scale
        inputs = AreaInputs(state, np.array([area]), dictionary, dictionary_terms(dictionary, settings))
        self.weights: Array = inputs.weights[0].astype(np.float64) * 2.0 ** max(inputs.shifts[0], -500)
        #: The same as the solver had them, which is what its tables are made for.
        self.table_weights: Array = inputs.weights[0].copy()
        #: The factor on each function's score: 1 without a prior, and 0 beyond the cutoff.
        self.prior: Array = np.sqrt(inputs.gains[0, : len(dictionary)].astype(np.float64))

        (frame, top, left), in_window, _, target = locate(state.plan, area, state.settings.window)
        _, rows, columns = state.settings.window
        self.origin = placement.moved(top, left).origin
        window = np.s_[frame, top : top + rows, left : left + columns]
        spare = [(0, self.shape[0] - rows), (0, self.shape[1] - columns)]
        stamp = np.pad(state.plan.stamp[window], spare, constant_values=KNOWN)
        self.inside = self.crop(np.broadcast_to(True, placement.picture_shape))[..., 0] > 0
        #: Lost, and not yet filled when this area was solved.
        self.lost: Array = self.inside & (stamp >= min(ABSENT, state.plan.rounds[area]))
        self.target = np.zeros(self.shape, bool)
        self.target[in_window[1:]] = target[0]
        # With a patch, the solver saw only what that leaves over.
        values = np.moveaxis(state.canvas, 0, -1)[window] + (0 if patch is None else patch)
        values = np.pad(units.restore(values), [*spare, (0, 0)])
        self.patch = None if patch is None else units.restore(patch)
        self._support = self.weights[..., None] > 0
        self.signal: Array = np.where(self._support, values, 0)

        selected = np.flatnonzero(traces.coefficients[0].any(axis=(1, 2))).max(initial=-1) + 1
        self.indices: Array = traces.indices[0, :selected].astype(np.intp)
        parts = np.ldexp(traces.coefficients[0, :selected].astype(np.float64), units.exponent)
        unit = parts.view(np.complex128)[..., 0]
        self.coefficients: Array = unit / dictionary.peaks[self.indices, None]
        self.mean: Array = units.restore(traces.means[0]) - (0 if patch is None else units.offset)
        self._stride = 1 + self.iterations * self.signal.size // _SAMPLES

    def crop(self, picture: Array) -> Array:
        """The window's part of a picture, shrunk by `scale`, with 0 beyond its edges."""
        (top, left), scale = self.origin, self.scale
        part = picture[max(top, 0) : top + scale * self.shape[0], max(left, 0) : left + scale * self.shape[1]]
        part = part.reshape(*part.shape[:2], -1)
        part = shrink(part, np.ones(part.shape[:2], bool), scale)[0]
        cropped = np.zeros((*self.shape, part.shape[2]))
        cropped[max(-top, 0) // scale :, max(-left, 0) // scale :][: len(part), : part.shape[1]] = part
        return cropped

    def _terms(self, start: int, stop: int) -> Array:
        """What each of these iterations adds. Only unpaired complex functions make the model complex."""
        functions = self.dictionary.functions(self.indices[start:stop])[..., None]
        coefficients = self.coefficients[start:stop, None, None]
        terms: Array = functions * (coefficients if self.dictionary.is_complex else coefficients.real)
        return terms.real if self.pairs else terms

    @cached_property
    def _record(self) -> tuple[list[Array], Array, Array]:
        """The model at every `_stride` iterations; at every one, the energy and the filled pixels' values."""
        models, energies, fills = [], [], []
        root = np.sqrt(self.weights)[..., None]
        # A target of many pixels, over many iterations, is sampled.
        self._sample = np.flatnonzero(self.target)[:: 1 + self.iterations * self.target.sum() // _SAMPLES]
        for iteration, model in enumerate(self._models()):
            if iteration % self._stride == 0:
                models.append(model)
            residual = np.multiply(self.signal - model, root, order="C")
            energies.append(np.square(residual.view(np.float64)).sum())  # BLAS would wake its threads.
            fills.append(model.reshape(-1, model.shape[2])[self._sample].real)
        return models, np.array(energies), np.array(fills)

    def _models(self) -> Iterator[Array]:
        model = np.broadcast_to(self.mean, self.signal.shape) + (0 if self.patch is None else self.patch)
        yield model
        step = max(1, 2**16 // model.size)
        for start in range(0, len(self.indices), step):
            for term in self._terms(start, start + step):
                model = model + term
                yield model
        yield from repeat(model, self.iterations - len(self.indices))

    def _model(self, iteration: int) -> Array:
        iteration = min(iteration, len(self.indices))
        kept, rest = divmod(iteration, self._stride)
        model: Array = self._record[0][kept]
        return model + self._terms(iteration - rest, iteration).sum(axis=0) if rest else model

    def model(self, iteration: int) -> Array:
        """The model's real part after an iteration, from 0 to `iterations`."""
        return self._model(whole_number(iteration, "iteration", 0, self.iterations)).real.copy()

    def residual(self, iteration: int) -> Array:
        """Signal less model, and 0 off the support."""
        return np.where(self._support, self.signal - self.model(iteration), 0)

    def energy(self) -> Array:
        """Σ w |r|², from iteration 0 to the last. Where the model is complex, so is r."""
        return self._record[1]

    def psnr_curve(self, reference: Array, peak: float) -> Array:
        """PSNR of the model over the pixels that this area fills, from iteration 0 to the last."""
        window = self.crop(reference)
        fills = self._record[2][..., : window.shape[2]]
        if reference.dtype.kind in "iu":  # rounded as the fill is, so that both give one PSNR
            fills = np.rint(fills).clip(np.iinfo(reference.dtype).min, np.iinfo(reference.dtype).max)
        truth = window.reshape(-1, window.shape[2])[self._sample]
        return decibels(np.mean(((fills - truth) / peak) ** 2, axis=(1, 2)))

    @cached_property
    def _scales(self) -> Array:
        return Tables(self.dictionary, self.weights).scales

    def _products(self, iteration: int) -> Array:
        """R before an iteration: (channels, functions)."""
        residual = (self.signal - self._model(max(iteration, 1) - 1)) * self.weights[..., None]
        return self.dictionary.analyse(np.moveaxis(residual, -1, 0))

    def scores(self, iteration: int) -> Array:
        """|R| D times the prior, from which this iteration chose. Iteration 0 shows the first one's."""
        scores: Array = np.linalg.norm(self._products(iteration), axis=0) * self._scales * self.prior
        return scores

    def step(self, iteration: int) -> Step:
        """The numbers of an iteration that selected a function, from 1 to `len(indices)`."""
        iteration = whole_number(iteration, "iteration", 1, len(self.indices))
        index, coefficient = int(self.indices[iteration - 1]), self.coefficients[iteration - 1]
        product, scale = self._products(iteration)[:, index], float(self._scales[index])
        size = float(np.linalg.norm(product))
        paired = self.pairs and np.linalg.norm(coefficient) > 1.5 * self.gamma * size * scale * scale
        return Step(index, product, scale, size * scale * self.prior[index], coefficient, bool(paired))
