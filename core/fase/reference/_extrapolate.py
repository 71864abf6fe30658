"""Extrapolates one area, exactly as in the paper."""

from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from fase._arrays import Array, as_numbers, format_shape, fraction, whole_number
from fase._dictionaries.base import Dictionary
from fase._dictionaries.make import make_dictionary
from fase.reference._fase import fast_selective_extrapolation
from fase.reference._fse import frequency_selective_extrapolation
from fase.reference._se import selective_extrapolation
from fase.reference._selection import Steps
from fase.reference._tables import Tables, tables_for


@dataclass(frozen=True, eq=False)
class Trace:
    """What each iteration selected, and the model that results. The model has the functions' shape."""

    indices: Array
    coefficients: Array
    model: Array


def extrapolate(
    signal: ArrayLike,
    weights: ArrayLike,
    dictionary: Dictionary,
    iterations: int = 250,
    gamma: float = 0.5,
    algorithm: str = "fase",
) -> Trace:
    """Model one area with one function an iteration, in double precision.

    The signal is real or complex, has 1 to 4 axes, and is ignored where its weight is 0. One that is
    smaller than the functions is padded with zeros at the end of each axis.

    For "fase" and "se", the model is Σ coefficients[i] · dictionary[indices[i]]. "fse" takes a real signal
    and the DFT, and adds each term together with its conjugate.

    >>> wave = np.cos(2 * np.pi * 3 * np.arange(32) / 32)
    >>> weights = np.ones(32)
    >>> weights[12:20] = 0
    >>> trace = extrapolate(wave, weights, make_dictionary("dft", (32,)), iterations=100)
    >>> bool(np.allclose(trace.model, wave))
    True
    """
    dictionary = make_dictionary(dictionary, np.shape(signal) if isinstance(dictionary, str) else None)
    iterations = whole_number(iterations, "iterations", 0, 1_000_000)
    padded, padded_weights = _area(
        as_numbers(signal, "the signal"), as_numbers(weights, "the weights"), dictionary
    )
    solver = steps(padded, padded_weights, dictionary, fraction(gamma, "gamma"), algorithm)

    is_complex = dictionary.is_complex or np.iscomplexobj(padded)
    indices = np.zeros(iterations, np.intp)
    coefficients = np.zeros(iterations, np.complex128 if is_complex else np.float64)
    model = np.zeros(dictionary.shape, coefficients.dtype)
    for i, (index, coefficient) in enumerate(islice(solver, iterations)):
        indices[i], coefficients[i] = index, coefficient
        model += coefficients[i] * dictionary[index]
    return Trace(indices, coefficients, 2 * model.real if algorithm == "fse" else model)


def steps(
    signal: Array,
    weights: Array,
    dictionary: Dictionary,
    gamma: float = 0.5,
    algorithm: str = "fase",
    tables: Tables | None = None,
) -> Steps:
    """The iterations of `fase.extrapolate` one at a time, without end: each is (index, coefficient).

    The signal and the weights have the functions' shape, and hold finite numbers in double precision.
    FaSE reads `tables` if they are given, and otherwise those of the cache.
    """
    if algorithm == "fase":
        tables = tables or tables_for(dictionary, weights)
        return fast_selective_extrapolation(signal, weights, dictionary, gamma, tables)
    if algorithm == "se":
        return selective_extrapolation(signal, weights, dictionary, gamma)
    if algorithm != "fse":
        raise ValueError(f"algorithm must be 'fase', 'se' or 'fse', not {algorithm!r}")
    if dictionary.name != "dft":
        raise ValueError(f"'fse' works only with the dictionary 'dft', not {dictionary.name!r}")
    if signal.imag.any():
        raise ValueError("'fse' needs a real signal")
    return frequency_selective_extrapolation(signal.real, weights, gamma)


def _area(signal: Array, weights: Array, dictionary: Dictionary) -> tuple[Array, Array]:
    """Check an area, and pad it to the functions' shape."""
    if signal.shape != weights.shape:
        raise ValueError(
            f"the signal's shape is {format_shape(signal.shape)}, "
            f"but the weights' is {format_shape(weights.shape)}"
        )
    if signal.ndim != len(dictionary.shape) or np.greater(signal.shape, dictionary.shape).any():
        raise ValueError(
            f"a signal of shape {format_shape(signal.shape)} does not fit "
            f"functions of {format_shape(dictionary.shape)}"
        )
    if np.iscomplexobj(weights) or not np.isfinite(weights).all() or (weights < 0).any():
        raise ValueError("the weights must be real, finite and not negative")
    if not weights.any():
        raise ValueError("the weights are all zero, so there is no support to extrapolate from")
    signal = np.where(weights > 0, signal, 0).astype(np.complex128 if np.iscomplexobj(signal) else np.float64)
    if not np.isfinite(signal).all():
        raise ValueError("the signal holds NaN or infinity where its weight is positive")
    padding = [(0, full - size) for full, size in zip(dictionary.shape, signal.shape, strict=True)]
    return np.pad(signal, padding), np.pad(weights.astype(np.float64), padding)
