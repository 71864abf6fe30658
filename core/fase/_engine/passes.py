"""The passes that some settings ask for: the main one, those blended with it, and the guide's."""

from dataclasses import replace
from typing import NamedTuple

from fase._arrays import Shape
from fase._planning.geometry import Geometry, geometry_for
from fase._settings import Settings

#: For each blended pass: the power to which ρ̂ is raised, and its grid's shift in quarters of a block.
VARIATIONS = [
    (1, 0, 0),
    (0.6, 2, 2),
    (1.45, 0, 2),
    (0.8, 2, 0),
    (1.2, 1, 1),
    (0.5, 3, 3),
    (1.7, 1, 3),
    (1, 3, 1),
]

#: The first fill only has to show where edges run, so it is cheap, and Fourier whatever the dictionary.
FIRST_FILL = Settings(
    window=32, block=8, rho=0.76, iterations=30, remove_mean=True, pairs=True, tiles=True, prior=1.3
)


class Pass(NamedTuple):
    settings: Settings
    geometry: Geometry
    shift: Shape = (0, 0, 0)


def blended_passes(settings: Settings, axes: int) -> list[Pass]:
    """The main pass comes first, with the settings as they are."""
    geometry = geometry_for(settings, axes)
    _, rows, columns = geometry.block
    return [
        Pass(
            replace(settings, rho=max(settings.rho**power, 1e-300)),
            geometry,
            (0, y * rows // 4, x * columns // 4),
        )
        for power, y, x in VARIATIONS[: settings.passes]
    ]


def guide_pass(settings: Settings, axes: int) -> Pass | None:
    if settings.similarity or (
        axes > 1 and (settings.edge_weights or (settings.edge_prior and settings.prior))
    ):
        # Frames that the settings keep apart stay apart.
        frames = min(geometry_for(settings, axes).window[0], 4)
        first = replace(FIRST_FILL, window=(frames, 32, 32)[-axes:])
        return Pass(first, geometry_for(first, axes))
    return None
