"""The model of one area, with the refinements of the loop: channels, the mean, the prior and pairs."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from fase._arrays import Array, Shape
from fase._constants import NOISE, SELF_CONJUGATE
from fase._dictionaries.base import Dictionary
from fase._settings import Settings
from fase.reference._selection import has_energy


def model_area(
    signal: Array, weights: Array, prior: Array, dictionary: Dictionary, settings: Settings
) -> Array:
    """The model g of a window's signal (channels last), given its weights and each function's prior."""
    window = tuple(slice(size) for size in weights.shape)
    # Functions may be larger than the window, which then lies at their start.
    shape = weights.shape[: weights.ndim - len(dictionary.shape)] + dictionary.shape
    channels = _padded(np.moveaxis(signal, -1, 0), shape).reshape(-1, *dictionary.shape)
    weights = _padded(weights[None], shape).reshape(dictionary.shape)

    model = np.zeros(channels.shape)
    if settings.remove_mean:
        for channel, start in zip(channels, model, strict=True):
            start += np.average(channel, weights=weights)
    for term in islice(terms(channels - model, weights, prior, dictionary, settings), settings.iterations):
        model += term.real
    return np.moveaxis(model.reshape(-1, *shape), 0, -1)[window]


def _padded(stack: Array, shape: Shape) -> Array:
    return np.pad(stack, [(0, 0), *((0, full - n) for full, n in zip(shape, stack.shape[1:], strict=True))])


def terms(
    residual: Array, weights: Array, prior: Array, dictionary: Dictionary, settings: Settings
) -> Iterator[Array]:
    """What each iteration adds to the model of a residual (channels first), until only noise is left.

    The residual is projected every time, as SE does. FaSE's tables give the same products R.
    """
    energy = dictionary.diagonal(weights)  # Σ w |φ|², which is 1 / D²
    # A fill leaves out the functions that single precision could not tell from nothing.
    usable = has_energy(energy, weights.astype(np.float32), dictionary)
    gains = np.where(usable, prior / np.sqrt(np.where(usable, energy, 1)), 0)
    noise = 0.0
    while True:
        products = dictionary.analyse(residual * weights)  # R, for each channel
        scores = np.linalg.norm(products, axis=0) * gains  # The channels share one selection.
        u = select(scores)
        if scores[u] ** 2 <= noise:
            return
        noise = max(noise, NOISE * scores[u] ** 2)
        function = dictionary[u]
        term = np.multiply.outer(settings.gamma * products[:, u] / energy[u], function)  # c φu
        if settings.pairs:
            is_own_conjugate = abs(np.sum(weights * function * function) / energy[u]) ** 2 > SELF_CONJUGATE
            term = term.real if is_own_conjugate else 2 * term.real  # c φu + c* φu*
        residual = residual - term
        yield term


def select(scores: Array) -> int:
    """The function with the highest score."""
    return int(np.argmax(scores))
