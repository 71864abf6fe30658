"""One pass over a picture: each area's weights and prior, and its model, round by round."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from fase._arrays import Array
from fase._constants import USUAL_SHARE
from fase._dictionaries.base import Dictionary
from fase._passes import Pass
from fase.reference._area import model_area
from fase.reference._guide import GuidePlanes, edge_matrix, guide_planes, known_share
from fase.reference._planning import PlannedArea, plan_areas
from fase.reference._prior import area_prior
from fase.reference._weights import decaying_weights, favour_similar
from fase.reference._windows import cut


class DamagedPicture(NamedTuple):
    """A picture to be filled: (frames, rows, columns, channels), and masks of the first three axes."""

    values: Array  # in double precision, and 0 unless known or filled
    known: Array
    lost: Array
    #: Pixels that were filled before this pass. Any that are in none of the three masks are absent.
    filled: Array

    @property
    def present(self) -> Array:
        present: Array = self.known | self.lost | self.filled
        return present


def fill_pass(picture: DamagedPicture, pass_: Pass, dictionary: Dictionary, guide: Array | None) -> Array:
    """The picture's values, with every lost pixel filled once. `guide` is an earlier such result."""
    values = picture.values.copy()
    for area, weights, prior in weighted_areas(picture, pass_, dictionary, guide):
        signal = cut(values, area.corner, weights.shape)
        model = model_area(signal, weights, prior, dictionary, pass_.settings)
        values[area.pixels] = model[tuple(np.subtract(area.pixels, np.c_[list(area.corner)]))]
    return values


def weighted_areas(
    picture: DamagedPicture, pass_: Pass, dictionary: Dictionary, guide: Array | None
) -> Iterator[tuple[PlannedArea, Array, Array]]:
    """Each area in the order of filling, with its window's weights and its functions' prior."""
    planes = None if guide is None else guide_planes(guide, picture.present)
    trust = picture.known + pass_.settings.reuse * picture.filled
    plan = plan_areas(picture.known, picture.filled, picture.lost, pass_)
    for _, round_ in groupby(plan, lambda area: area.round):
        areas = list(round_)
        for area in areas:
            yield area, *_weights_and_prior(area, picture, trust, planes, pass_, dictionary)
        for area in areas:
            trust[area.pixels] = pass_.settings.reuse


def _weights_and_prior(
    area: PlannedArea,
    picture: DamagedPicture,
    trust: Array,
    guide: GuidePlanes | None,
    pass_: Pass,
    dictionary: Dictionary,
) -> tuple[Array, Array]:
    settings, window, present = pass_.settings, pass_.geometry.window, picture.present
    centre = area.middle.copy()
    if settings.centroid:
        centre[1:] = np.mean(area.pixels[1:], axis=1)

    # The fewer known pixels are near, the slower the decay and the stronger the prior.
    depth = settings.adapt * (USUAL_SHARE - known_share(picture.known, present, centre))
    rho, power = settings.rho ** math.exp(-depth), settings.prior * math.exp(depth / 2)

    edges = np.zeros((2, 2))
    if guide and window[1] > 1:  # A signal has no edges to follow.
        edges = edge_matrix(guide, picture.known, present, centre)

    trust = cut(trust, area.corner, window)
    weights = decaying_weights(trust, centre - area.corner, rho, settings.edge_weights * edges)
    if guide:
        differences = cut(guide.shades, area.corner, window) - guide.shades[area.pixels].mean()
        weights = favour_similar(weights, differences, settings.similarity)
    return weights, area_prior(dictionary, settings.cutoff, power, settings.edge_prior * edges)
