"""The passes that some settings ask for: the main one, those blended with it, and the first fill."""

from dataclasses import replace
from typing import NamedTuple

from fase._arrays import Shape
from fase._geometry import Geometry, geometry_for
from fase._settings import MAX_ITERATIONS, MAX_WINDOW, Settings


class Variation(NamedTuple):
    """How a blended pass differs from the main one. The first four are factors; ρ̂ is raised to `decay`."""

    window: float
    block: float
    decay: float
    prior: float
    shift: tuple[float, float]  # of the grid, in blocks


# Passes of different reach make different errors, so their mean gains far more than that of shifted copies.
VARIATIONS = (
    Variation(2 / 3, 1 / 2, 2.4, 1.4, (0.5, 0.5)),
    Variation(2, 2, 0.53, 0.8, (0.25, 0.25)),
    Variation(1 / 3, 1 / 4, 3.5, 1.4, (0.5, 0.5)),
    Variation(1, 1 / 2, 1.65, 1, (0.25, 0.75)),
    Variation(5 / 3, 2, 0.6, 0.8, (0.75, 0.5)),
    Variation(2 / 3, 1 / 4, 2.6, 1.2, (0, 0)),
    Variation(4 / 3, 1 / 2, 1.3, 1, (0.75, 0.25)),
)

#: A signal has too few samples within a picture's reach: with `adapt` it reaches this many times as far.
SIGNAL_REACH = 4
#: Neighbouring frames carry fine detail: with `adapt`, iterations grow and the prior shrinks by this factor.
VIDEO_DETAIL = 3

#: The first fill only has to show where edges run, so it is cheap, and Fourier whatever the dictionary.
FIRST_FILL = Settings(
    block=8,
    rho=0.76,
    iterations=30,
    remove_mean=True,
    pairs=True,
    tiles=True,
    centroid=True,
    prior=1.3,
    reuse=0.2,
)


#: A patch's side in pixels. The search's kernel relies on its being two sets of lanes.
PATCH_WINDOW = 32
#: How FaSE models what a patch leaves over. Only smooth functions are wanted there.
SEAM = Settings(
    window=PATCH_WINDOW,
    block=16,
    rho=0.88,
    remove_mean=True,
    pairs=True,
    tiles=True,
    prior=3,
    cutoff=0.45,
    reuse=0.6,
)


class Pass(NamedTuple):
    """One fill of the whole loss, with its own settings and its own grid of blocks."""

    settings: Settings
    geometry: Geometry
    shift: Shape = (0, 0, 0)


def blended_passes(settings: Settings, axes: int) -> list[Pass]:
    """The passes to average. The main one comes first, with the settings as they are."""
    if axes != 2 and settings.adapt:
        settings = _adapted(settings, axes)
    main = Pass(settings, geometry_for(settings, axes))
    return [main, *(_varied(main, variation, axes) for variation in VARIATIONS[: settings.passes - 1])]


def _adapted(settings: Settings, axes: int) -> Settings:
    """Carry a picture's settings over to a signal or a video, unless sizes are given for each axis."""
    window, block = settings.window, settings.block
    if not (isinstance(window, int) and isinstance(block, int) and isinstance(settings.dictionary, str)):
        return settings
    if axes == 3:
        iterations = min(VIDEO_DETAIL * settings.iterations, MAX_ITERATIONS)
        return replace(settings, iterations=iterations, prior=settings.prior / VIDEO_DETAIL)
    factor = min(SIGNAL_REACH, MAX_WINDOW // window)
    return replace(settings, window=factor * window, block=factor * block, rho=settings.rho ** (1 / factor))


def _varied(main: Pass, variation: Variation, axes: int) -> Pass:
    """A variation of the main pass. Its sizes change across the picture, not in time."""
    (frames, *window), (length, *block) = main.geometry.window, main.geometry.block
    window = [min(max(2 * round(size * variation.window / 2), min(size, 8)), MAX_WINDOW) for size in window]
    block = [min(max(1, round(size * variation.block)), w) for size, w in zip(block, window, strict=True)]
    settings = replace(
        main.settings,
        window=(frames, *window)[-axes:],
        block=(length, *block)[-axes:],
        rho=max(main.settings.rho**variation.decay, 1e-300),
        prior=min(main.settings.prior * variation.prior, 4),
    )
    geometry = geometry_for(settings, axes)
    shift = (int(share * size) for share, size in zip(variation.shift, geometry.block[1:], strict=True))
    return Pass(settings, geometry, (0, *shift))


def first_fill(settings: Settings, axes: int) -> Pass | None:
    """The pass that guides the main one, if any refinement needs a guide."""
    follows_edges = settings.edge_weights or (settings.edge_prior and settings.prior)
    if not (settings.similarity or (follows_edges and axes > 1)):
        return None
    # Frames or rows that the settings keep apart stay apart.
    frames, *plane = geometry_for(settings, axes).window
    window = (min(frames, 4), *(32 if size > 1 else 1 for size in plane))
    first = replace(FIRST_FILL, window=window[-axes:], block=tuple(map(min, window, (1, 8, 8)))[-axes:])
    return Pass(first, geometry_for(first, axes))


def patch_pass(settings: Settings) -> Pass:
    """The pass that follows the others under `patches`. Each try has its own grid of blocks."""
    seam = replace(SEAM, gamma=settings.gamma, iterations=settings.iterations)
    return Pass(seam, geometry_for(seam, 2), (0, 7 * settings.seed, 11 * settings.seed))


def pass_settings(settings: Settings) -> list[Settings]:
    """The settings that each pass over a picture really uses, the main pass first and any patch pass last.

    Their window and block are (rows, columns). They differ from those of `settings` where a dictionary's
    functions are smaller than the window, or a block would leave no rim.

    >>> [each.window for each in pass_settings(Settings(window=48, block=8, passes=2))]
    [(48, 48), (32, 32)]
    """
    return [
        replace(each.settings, window=each.geometry.window[1:], block=each.geometry.block[1:])
        for each in blended_passes(settings, 2) + [patch_pass(settings)] * settings.patches
    ]
