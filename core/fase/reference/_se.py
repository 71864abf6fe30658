"""Selective Extrapolation: the paper's Algorithm 1."""

import math

import numpy as np

from fase._arrays import Array, check_fits
from fase._dictionaries.base import Dictionary, matching_type
from fase.reference._selection import Selector, Steps, has_energy


def function_matrix(dictionary: Dictionary, weights: Array) -> Array:
    """Every function as one row, in the precision of the weights."""
    dtype = matching_type(weights, dictionary.is_complex)
    samples = math.prod(dictionary.shape)
    check_fits(len(dictionary) * samples * dtype.itemsize, f"writing out all {len(dictionary):,} functions")
    matrix = np.empty((len(dictionary), samples), dtype)
    start = 0
    for chunk in dictionary.chunks():
        matrix[start : start + len(chunk)] = chunk.reshape(len(chunk), -1)
        start += len(chunk)
    return matrix


def selective_extrapolation(signal: Array, weights: Array, dictionary: Dictionary, gamma: float) -> Steps:
    """Keep the residual r, and project it on every function φ in every iteration."""
    functions = function_matrix(dictionary, weights)
    functions = functions.astype(np.result_type(functions, signal), copy=False)
    w = weights.ravel()
    energy = np.array([np.vdot(function, w * function).real for function in functions])  # Σ φk* w φk
    usable = has_energy(energy, weights, dictionary)
    energy[~usable] = 1
    select = Selector(usable)

    residual = signal.ravel()
    while True:
        projections = (functions @ (residual * w).conj()).conj() / energy  # p: the costly line
        u = select(np.abs(projections) * np.sqrt(energy))
        coefficient = gamma * projections[u]
        residual = residual - coefficient * functions[u]
        yield u, coefficient
