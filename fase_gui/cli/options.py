"""The options that every command shares, and the Request that they amount to."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import click

from fase import PRESETS, Settings
from fase._dictionaries.registry import kinds
from fase._settings import REFINEMENTS
from fase_gui.cli.dictionaries import members_of, resolve_dictionary
from fase_gui.cli.inputs import Loss
from fase_gui.files.dictionaries import LAYOUTS
from fase_gui.files.errors import FileError
from fase_gui.files.patterns import PATTERNS
from fase_gui.files.pictures.picture import Mask, Picture
from fase_gui.files.samples import open_picture


@dataclass(frozen=True)
class Request:
    loss: Loss
    variants: tuple[Settings, ...]  # one for each --dictionary, or the preset's
    frame: int  # from 0
    workers: int | None
    files: tuple[Path, ...]  # the masks and dictionaries, which no output may replace

    @property
    def settings(self) -> Settings:
        """For a command that runs one dictionary."""
        if len(self.variants) > 1:
            raise click.UsageError("Give --dictionary once. For a union, join the names: dct+wht")
        return self.variants[0]

    def open(
        self, source: str, *, allow_empty: bool = False, transpose: bool = False
    ) -> tuple[Picture, Mask, list[str]]:
        """A picture, its mask, and notes on how they were read."""
        picture = open_picture(source, self.frame)
        mask, how = self.loss.read(picture, transpose)
        if mask.all():
            remedy = "--invert-mask swaps lost and kept"
            raise FileError(f"Cannot fill {source}: the mask covers all of it; {remedy}")
        if not (allow_empty or mask.any()):
            raise FileError(f"Cannot fill {source}: no pixel is lost")
        frame = f"Using frame {picture.frame + 1} of {picture.frames}; --frame chooses another."
        return picture, mask, [frame, how] if picture.frames > 1 else [how]


_OPTIONS = (
    click.option(
        "--mask",
        type=Path,
        metavar="FILE",
        help="What is lost, in white. A folder of masks is matched to the pictures by name.",
    ),
    click.option("--pattern", type=click.Choice(list(PATTERNS)), help="A ready loss, instead of a mask."),
    click.option("--invert-mask", is_flag=True, help="Swap what is lost and what is kept."),
    click.option(
        "--preset",
        type=click.Choice(list(PRESETS)),
        default="balanced",
        show_default=True,
        help="The settings to start from. The options below change them.",
    ),
    click.option(
        "--dictionary",
        "dictionaries",
        multiple=True,
        metavar="D",
        help=f"One of {', '.join(kinds())}; a file of functions; or several joined with +.",
    ),
    click.option(
        "--layout",
        type=click.Choice(list(LAYOUTS)),
        metavar="L",
        help=f"How a dictionary file holds its functions, if that is in doubt: {', '.join(LAYOUTS)}.",
    ),
    click.option("--rho", type=float, metavar="R", help="How slowly the weights decay: above 0, at most 1."),
    click.option(
        "--gamma", type=float, metavar="G", help="The share of each projection that joins the model."
    ),
    click.option("--iterations", type=int, metavar="N", help="How many functions each area selects."),
    click.option("--window", type=int, metavar="N", help="The side of an area, in pixels."),
    click.option("--block", type=int, metavar="N", help="The side of the part that an area fills."),
    click.option(
        "--set",
        "refinements",
        multiple=True,
        metavar="NAME=VALUE",
        help="Change a refinement (listed below). May be repeated.",
    ),
    click.option(
        "--frame", type=click.IntRange(1), default=1, metavar="N", help="The frame or page to use, from 1."
    ),
    click.option(
        "--workers", type=click.IntRange(1), metavar="N", help="Threads. The default is every core."
    ),
)


class RequestCommand(click.Command):
    """A command whose help ends with the refinements."""

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Refinements, for --set"):
            formatter.write_dl(
                [
                    (
                        f"{each.name}="
                        + ("on|off" if isinstance(each.default, bool) else f"{each.low:g}..{each.high:g}"),
                        each.help.replace("“", '"').replace("”", '"'),
                    )
                    for each in REFINEMENTS
                ]
            )


def takes_request(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the shared options, as its one keyword argument `request`."""

    @functools.wraps(command)
    def with_request(
        *, mask: Path | None, pattern: str | None, invert_mask: bool, frame: int, **given: Any
    ) -> None:
        if (mask is None) == (pattern is None):
            raise click.UsageError("Say what is lost with either --mask FILE or --pattern NAME.")
        loss = Loss(mask, pattern, invert_mask)
        unions = [members_of(text) for text in given.pop("dictionaries")]
        files = (*loss.files, *(each for members in unions for each in members if isinstance(each, Path)))
        variants = _variants(_take_settings(given), unions, given.pop("layout"))
        request = Request(loss, variants, frame - 1, given.pop("workers"), files)
        command(request=request, **given)

    return functools.reduce(lambda inner, option: option(inner), reversed(_OPTIONS), with_request)


def _take_settings(given: dict[str, Any]) -> Settings:
    """Remove the options that make up the settings from `given`."""
    preset = PRESETS[given.pop("preset")]
    changes: dict[str, Any] = dict(map(_refinement, given.pop("refinements")))
    for name in ("rho", "gamma", "iterations", "window", "block"):
        if (value := given.pop(name)) is not None:
            changes[name] = value
    if "window" in changes:
        changes.setdefault("block", max(1, min(preset.block, changes["window"])))
    try:
        return replace(preset, **changes)
    except ValueError as error:
        raise click.UsageError(str(error)) from None


def _variants(settings: Settings, unions: list[list[str | Path]], layout: str | None) -> tuple[Settings, ...]:
    assert isinstance(settings.window, int)
    window = settings.window, settings.window
    chosen = [resolve_dictionary(members, window, layout) for members in unions]
    return tuple(replace(settings, dictionary=dictionary) for dictionary in chosen) or (settings,)


def _refinement(text: str) -> tuple[str, bool | int | float]:
    name, equals, value = text.partition("=")
    known = {each.name: each for each in REFINEMENTS}
    refinement = known.get(name.strip().replace("-", "_"))
    if not (refinement and equals):
        raise click.UsageError(f"--set takes NAME=VALUE, not {text!r}. The names are {', '.join(known)}.")
    try:
        return refinement.name, click.types.convert_type(type(refinement.default))(value)
    except click.BadParameter as error:
        raise click.UsageError(f"--set {refinement.name}: {error.message}") from None
