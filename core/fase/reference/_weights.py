"""An area's weights w: their decay with distance, and their refinement by similarity."""

import numpy as np

from fase._arrays import Array


def decaying_weights(trust: Array, centre: Array, rho: float, stretch: Array) -> Array:
    """`trust` times ρ̂ to the power of the distance from `centre`, which counts from the window's corner.

    `trust` is 1 for a known pixel, `reuse` for a filled one, and else 0. Within a frame, distance² is
    dᵀ M d / √det M with M = I + `stretch`, so the weights reach further along an edge than across it.
    """
    offsets = np.moveaxis(np.indices(trust.shape), 0, -1) - centre
    in_time, in_frame = offsets[..., 0], offsets[..., 1:]
    metric = np.eye(2) + stretch
    metric /= np.sqrt(np.linalg.det(metric))
    distance = np.sqrt(in_time**2 + np.sum(in_frame @ metric * in_frame, axis=-1))
    # A common factor changes no result. This one keeps a steep decay from vanishing.
    weights: Array = trust * rho ** np.maximum(distance - distance[trust > 0].min(), 0)
    return weights


def favour_similar(weights: Array, differences: Array, similarity: float) -> Array:
    """Divide each weight by 1 + similarity · Δ² / (the weighted mean of Δ²).

    Δ is a pixel's difference, in the guide's shades, from the mean of the pixels that the area fills.
    """
    usual = np.average(differences**2, weights=weights)
    favoured: Array = weights / (1 + similarity * differences**2 / (usual or 1))
    return favoured
