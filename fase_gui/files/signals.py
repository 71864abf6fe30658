"""The one-dimensional examples and the small dictionaries of the By hand tab."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from fase import Dictionary, make_dictionary
from fase.dictionaries import Dense
from fase_gui.files.arrays import Array

SAMPLE_COUNT = 32
FUNCTION_COUNT = 12
LIMIT = 10
"""No sample is further from 0, so that each number is short."""

FUNCTION_SETS: Mapping[str, str] = {"cosines": "Cosines (DCT)", "walsh": "Square waves (Walsh)"}


class ExampleSignal(NamedTuple):
    title: str
    samples: Array


_N = np.arange(SAMPLE_COUNT)


def _cosine(half_cycles: int) -> Array:
    return np.asarray(np.cos(np.pi * half_cycles * (_N + 0.5) / SAMPLE_COUNT))


EXAMPLES: Mapping[str, ExampleSignal] = {
    "waves": ExampleSignal("Two waves", 6 * _cosine(4) + 3 * _cosine(9)),
    "steps": ExampleSignal("Hard steps", np.where(_N // 4 % 2, -5.0, 5.0) + np.where(_N < 16, 3, -3)),
    "hill": ExampleSignal("A hill", 14 * np.exp(-np.square((_N - 15) / 7)) - 6),
    "chirp": ExampleSignal("A wave that speeds up", 7 * np.sin(0.12 * _N + 0.011 * _N**2)),
}


@cache
def small_dictionary(name: str) -> Dictionary:
    """The smoothest functions of a transform, each with a peak of 1. Function k changes its sign k times."""
    transform = make_dictionary({"cosines": "dct", "walsh": "wht"}[name], (SAMPLE_COUNT,))
    functions = transform.functions(np.arange(SAMPLE_COUNT))
    order = np.argsort(np.count_nonzero(np.diff(functions > 0), axis=1))
    smoothest = functions[order[:FUNCTION_COUNT]]
    return Dense(smoothest / np.abs(smoothest).max(axis=1, keepdims=True), name, FUNCTION_SETS[name])
