"""The rules by which a mask file can be read, and the choice among them. docs/masks.md lists the cases."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fase_gui.files.masks.layer import TOLERANCE, MaskLayer, alike
from fase_gui.files.masks.marks import find_marks
from fase_gui.files.masks.morphology import grow, parts_touching
from fase_gui.files.pictures.picture import Mask, Pixels

_STRIP = 1 << 20  # pixels compared with the picture at once


@dataclass(frozen=True, eq=False)
class Interpretation:
    """One way to read a mask file."""

    mask: Mask
    how: str  # such as "white is lost"
    rivals: tuple[str, ...] = ()  # the other rules that are plausible
    doubt: str = ""  # a sentence on why this reading may be wrong


@dataclass(frozen=True)
class MaskRule:
    """A reading that the user can ask for by name."""

    lost: str  # what it takes as lost
    button: str
    apply: Callable[[MaskLayer], Mask]


def _bright(layer: MaskLayer) -> Mask:
    return np.asarray((layer.colours.max(axis=-1) >= layer.top / 2) & ~layer.holes & (layer.top > 0))


def _marked(layer: MaskLayer) -> Mask:
    level = np.maximum.reduce(layer.distances(_background(layer)))
    noisy = layer.file.metadata.format in ("JPEG", "WEBP", "AVIF", "HEIC")
    return np.asarray(level > (level.max() / 8 if noisy else 0))


def _opaque(layer: MaskLayer) -> Mask:
    if not layer.file.metadata.alpha:
        return np.ones(layer.file.size, bool)
    alpha = np.nan_to_num(layer.file.planes[..., layer.file.colour_channels])
    return find_marks(alpha - alpha.min())[0] if layer.holes.any() else np.asarray(alpha > 0)


def _changed(layer: MaskLayer) -> Mask:
    drawn, under = layer.paired_probes
    exact = alike(drawn, under, 0).mean() > 0.9 * alike(drawn, under).mean()
    paint, tolerance = _paint_colour(layer), 0.0 if exact else 4 * TOLERANCE
    changed, certain, like_paint = np.zeros((3, *layer.file.size), bool)
    step = max(1, _STRIP // layer.file.size[1])
    for start in range(0, layer.file.size[0], step):
        rows = slice(start, start + step)
        drawn, under = layer.comparable(rows, slice(None))
        changed[rows], like_paint[rows] = ~alike(drawn, under, tolerance), alike(drawn, paint, tolerance)
        certain[rows] = ~alike(drawn, under, 2 * tolerance) | (changed[rows] & like_paint[rows])
    if not exact:  # compression changes sharp edges a little, all over the picture
        changed = parts_touching(changed, certain & ~grow(~changed, 1)) | (changed & certain & like_paint)
    # White paint does not change the white scratch that it covers, but it encloses it.
    outside = np.ones(layer.file.size, bool)
    outside[1:-1, 1:-1] = False
    hidden = like_paint & ~changed
    open_ended = parts_touching(hidden, grow(~like_paint & ~changed, 1) | outside)
    return np.asarray((changed | (hidden & ~open_ended)) & ~layer.holes)


RULES: Mapping[str, MaskRule] = {
    "bright": MaskRule("whatever reaches half of the brightest value", "Only the bright marks", _bright),
    "marked": MaskRule("everything that differs from the background", "Faint pixels too", _marked),
    "opaque": MaskRule("what is opaque", "The opaque part", _opaque),
    "transparent": MaskRule("what is transparent", "The transparent part", lambda layer: layer.holes),
    "changed": MaskRule("whatever differs from the picture", "What was changed", _changed),
}


def interpret(layer: MaskLayer, rule: str | None = None, *, inverted: bool = False) -> Interpretation:
    """Read a mask by the named rule, or else by the likeliest.

    `inverted` says that the caller will invert it, and so takes a white or opaque background for the loss.
    """
    if rule:
        return Interpretation(RULES[rule].apply(layer), f"{RULES[rule].lost} is lost")
    return _by_transparency(layer, inverted) if layer.holes.any() else _by_colour(layer, inverted)


def _by_transparency(layer: MaskLayer, inverted: bool) -> Interpretation:
    mostly_opaque = layer.holes.mean() < 0.5
    if mostly_opaque and _is_painted_copy(layer):
        return replace(_by_colour(layer, inverted), rivals=("transparent",))
    matches = alike(*layer.paired_probes).mean() >= 0.75
    if mostly_opaque:
        is_picture = layer.is_photograph or (matches and not _is_two_tone(layer))
    else:  # white paint over a white scratch matches the picture too, but is one colour
        is_picture = matches and layer.share_near(layer.commonest) < 1
    if is_picture:
        return Interpretation(layer.holes, "the mask is the picture with holes, so transparent is lost")
    if mostly_opaque:
        by_colour = _by_colour(layer, inverted)
        if by_colour.mask.any() and (by_colour.mask != ~layer.holes).any():
            how = f"{by_colour.how}, and the transparent pixels are ignored"
            return Interpretation(by_colour.mask, how, ("transparent",))
    if layer.holes.mean() < 0.1 and not inverted:
        return Interpretation(layer.holes, "the mask is a plain sheet with holes, so transparent is lost")
    how = "the mask is a transparent layer, so what is painted on it is lost"
    on_black = 0.5 < layer.share_near(0.0) < 1
    return Interpretation(_opaque(layer), how, ("bright",) if on_black else ())


def _by_colour(layer: MaskLayer, inverted: bool) -> Interpretation:
    painted_copy = _is_painted_copy(layer)
    # Grey on black repeats a dark picture by chance too often.
    if painted_copy and (layer.probes.any(axis=1).mean() > 0.5 or np.ptp(layer.probes, axis=1).any()):
        how = "the mask is a copy of the picture with paint on it, so what differs is lost"
        if (changed := _changed(layer)).any():
            return Interpretation(changed, how)
    if layer.is_photograph:
        doubt = "The file looks like a photograph rather than a mask."
        return Interpretation(_bright(layer), f"{RULES['bright'].lost} is lost", doubt=doubt)
    background = _background(layer)
    channels = layer.distances(background)
    level = np.maximum.reduce(channels)
    if not level.any():
        if not background.any():
            return Interpretation(
                np.zeros(layer.file.size, bool), "the mask is all black, so nothing is lost"
            )
        return Interpretation(~layer.holes, "the mask is all one colour, so everything is lost")
    return _by_marks(layer, channels, level, inverted, "changed" if painted_copy else "marked")


def _by_marks(
    layer: MaskLayer, channels: list[Pixels], level: Pixels, inverted: bool, rival: str
) -> Interpretation:
    """Read marks on a plain background. `channels` are the distances from it, and `level` their maximum."""
    background = _background(layer)
    strong = layer.colours[level >= level.max() / 2][::7].astype(np.float64)
    coloured = bool(np.mean(np.ptp(strong, axis=1) > 2 * TOLERANCE * layer.top) > 0.1)
    luma = None
    if coloured and layer.file.metadata.format == "JPEG":
        luma = np.asarray(
            sum(np.float32(w) * each for w, each in zip((0.3, 0.59, 0.11), channels, strict=True))
        )
    marks, soft = find_marks(level, luma)
    cut = ", cut at half" if soft else ""
    if _is_white(layer, background):
        if coloured and not inverted and marks.mean() < 0.5:
            return Interpretation(marks, f"colour on white is lost{cut}", ("marked",))
        return Interpretation(~marks & ~layer.holes, f"white is lost{cut}")
    if background.max() > 4 * TOLERANCE * layer.top or background.min() < 0:
        doubt = "The commonest colour was taken for the background. If it is the paint, invert the mask."
        how = f"what differs from the background is lost{cut}"
        return Interpretation(marks, how, ("marked",), doubt * bool(marks.mean() > 0.25 and not inverted))
    if coloured:
        return Interpretation(marks, f"colour on black is lost{cut}", ("marked",))
    if not soft and np.ptp(level[marks]):
        what = f"every value from {level[marks].min():g} to {level.max():g}"
    else:
        what = "white" if layer.top == layer.file.full_scale else f"the value {layer.top:g}"
        what = "white or grey" if soft and np.any(marks & (level < level.max() / 2)) else what
    return Interpretation(marks, f"{what} is lost{cut}", (rival, "bright"))


def _background(layer: MaskLayer) -> Pixels:
    """The commonest colour if that is white or if there is no black, and otherwise black."""
    commonest = layer.commonest
    black = np.zeros_like(commonest)
    if _is_white(layer, commonest):
        # Numbered labels on black may well cover more than the black does.
        is_label = layer.top < layer.file.full_scale / 4 and layer.share_near(black) > 0
        return black if is_label else commonest
    is_almost_black = commonest.max() <= 4 * TOLERANCE * layer.top and layer.share_near(commonest) > 0.5
    has_black = np.mean(~layer.probes.any(axis=1)) > 0.02
    return black if has_black or (is_almost_black and layer.file.metadata.format == "JPEG") else commonest


def _is_white(layer: MaskLayer, colour: Pixels) -> bool:
    """Whether a colour is neutral and about the brightest in the file."""
    return bool(layer.top > 0 and colour.min() >= (1 - 3 * TOLERANCE) * layer.top)


def _is_two_tone(layer: MaskLayer) -> bool:
    """Whether it is white marks on black, which match a dark picture by chance."""
    black, white = layer.share_near(0.0), layer.share_near(layer.top)
    return bool(black > 0.5 and white > 0 and black + white > 0.99 and not alike(*layer.paired_probes).all())


def _paint_colour(layer: MaskLayer) -> Pixels:
    """The commonest colour, from 0 to 1, where the file differs from the picture; NaN if nowhere."""
    drawn, under = layer.paired_probes
    colours, counts = np.unique(drawn[~alike(drawn, under, 4 * TOLERANCE)], axis=0, return_counts=True)
    return np.asarray(colours[counts.argmax()] if len(counts) else np.full(drawn.shape[1], np.nan))


def _is_painted_copy(layer: MaskLayer) -> bool:
    """Whether the file repeats the picture's detail.

    Agreement in the background or in the paint's colour is no evidence: a plain mask has that by chance.
    """
    if np.isin(layer.probes, (0, layer.top)).all() and not np.ptp(layer.probes, axis=1).any():
        return False  # black and white is a mask, even for a picture that is black and white too
    drawn, under = layer.paired_probes
    detail = ~alike(under, np.median(drawn, axis=0), 2 * TOLERANCE)
    paint = _paint_colour(layer)
    detail &= ~alike(under, paint, 2 * TOLERANCE)
    bare = ~alike(drawn, paint, 2 * TOLERANCE)
    if bare.mean() > 0.1 and alike(drawn[bare], np.median(drawn[bare], axis=0), TOLERANCE / 2).mean() < 0.5:
        detail &= bare  # what the paint leaves is varied enough to decide, however much it covers
    if detail.mean() < 0.01 or alike(drawn, under, 2 * TOLERANCE)[detail].mean() < 0.6:
        return False
    if layer.holes.any():  # an editor's slight changes do not outweigh erased holes
        return bool((~alike(drawn, under, 4 * TOLERANCE)).mean() > layer.holes.mean())
    return True
