"""The data that the Dictionary tab shows. All of it is computed on a worker."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fase import Dictionary
from fase.dictionaries import dictionary_for
from fase.measures import DictionaryMeasures, measure_dictionary
from fase.reference import Tables, prior
from fase_gui.files.arrays import Array
from fase_gui.model.experiment import ExperimentState
from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.jobs import JobToken

#: How many entries of C the coherence may look at: all of them, up to 4,096 functions of 64 × 64.
_COHERENCE_ENTRIES = 4096**2


@dataclass(frozen=True, eq=False)
class DictionaryUsage:
    """A dictionary with an area's weights, and how often the run selected each function."""

    dictionary: Dictionary
    weights: Array
    allowed: Array
    """Which functions lie within the cutoff."""
    frequencies: Array
    uses: Array
    """How often the run selected each function."""

    @property
    def members(self) -> tuple[Dictionary, ...]:
        return self.dictionary.members

    @cached_property
    def owners(self) -> Array:
        """The number of the member that each function belongs to."""
        return np.repeat(np.arange(len(self.members)), [len(member) for member in self.members])

    @cached_property
    def tables(self) -> tuple[Tables, Tables]:
        """With even weights, and with the area's."""
        unit, weights = self.dictionary.unit, self.weights / (self.weights.max() or 1)
        return Tables(unit, np.ones_like(weights)), Tables(unit, weights)


@dataclass(frozen=True, eq=False)
class FunctionDetail:
    """One function, with its spectrum and its overlap with the others."""

    usage: DictionaryUsage
    index: int
    function: Array
    spectrum: Array
    """Magnitudes, with frequency 0 in the centre."""
    overlaps: list[Array]
    """|C(k, u)| D(k) D(u) for every k, for each of the usage's tables. 0 means orthogonal."""


def measure_usage(state: ExperimentState, area: AreaRecord | None, _: JobToken) -> DictionaryUsage:
    """Without an area, the weights are those around one lost block."""
    settings = state.settings
    if area:
        dictionary, weights, recording = area.detail.dictionary, area.detail.weights, area.solution.recording
        settings, uses = area.solution.state.settings, recording.uses
    else:
        shape = tuple(np.broadcast_to(settings.window, 2).tolist())
        dictionary = dictionary_for(settings.dictionary, shape, state.picture.planes, state.mask)
        y, x = np.ix_(*(np.abs(np.arange(size) - (size - 1) / 2) for size in dictionary.shape))
        reach = min(np.max(settings.block), min(dictionary.shape) // 2) / 2
        weights, uses = settings.rho ** np.hypot(y, x) * (np.maximum(y, x) >= reach), np.zeros(0)
    if len(uses) != len(dictionary):  # no run, or a blended pass with another window
        uses = np.zeros(len(dictionary), np.int64)
    allowed = prior(dictionary, settings) > 0
    return DictionaryUsage(dictionary, weights, allowed, dictionary.moments.trace(axis1=1, axis2=2), uses)


def measure_under(
    dictionary: Dictionary, weights: Array | None, token: JobToken
) -> DictionaryMeasures | None:
    """The redundancy and coherence, at a bounded cost. None if no pixel has any weight."""
    if weights is not None and not weights.any():
        return None
    columns = max(16, _COHERENCE_ENTRIES // max(len(dictionary), math.prod(dictionary.shape)))
    return measure_dictionary(dictionary, weights, columns=columns, progress=token.progress)


def inspect_function(usage: DictionaryUsage, index: int, _: JobToken) -> FunctionDetail:
    function = usage.dictionary.unit[index]
    overlaps = [
        np.abs(each.dictionary.columns(each.weights)(np.array([index]))[0]) * each.scales * each.scales[index]
        for each in usage.tables
    ]
    return FunctionDetail(usage, index, function, np.abs(np.fft.fftshift(np.fft.fft2(function))), overlaps)
