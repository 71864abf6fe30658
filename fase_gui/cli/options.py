"""The options that every command shares, and their translation into a Request."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from fase import PRESETS
from fase.dictionaries import kinds
from fase.settings import REFINEMENTS
from fase_gui.cli.dictionaries import parse_dictionary
from fase_gui.cli.inputs import LossOptions
from fase_gui.cli.request import DEFAULT_PRESET, Request, SettingsOptions
from fase_gui.files.dictionaries import LAYOUTS
from fase_gui.files.masks import MAX_GROWTH, RULES
from fase_gui.files.patterns import PATTERNS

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
        "--mask-rule",
        type=click.Choice(list(RULES)),
        help="How to read the mask, if the likeliest reading is not the one meant.",
    ),
    click.option(
        "--grow",
        type=click.IntRange(0, MAX_GROWTH),
        default=0,
        metavar="N",
        help="Widen the loss by N pixels, to remove the ghost that a tight or soft mask leaves.",
    ),
    click.option(
        "--preset",
        type=click.Choice(list(PRESETS)),
        help=f"The settings to start from: {DEFAULT_PRESET} by default, or a saved experiment's own. "
        "The options below change them.",
    ),
    click.option(
        "--source",
        "source_file",
        type=Path,
        metavar="FILE",
        help="A mask of where --preset heal may copy its patches from, in white.",
    ),
    click.option(
        "--dictionary",
        "dictionaries",
        multiple=True,
        metavar="D",
        help=f"One of {', '.join(kinds())}; a file of functions, or FILE:ARRAY; or several joined with +.",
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
        if mask and pattern:
            raise click.UsageError(LossOptions.USAGE)
        if (rule := given.pop("mask_rule")) and not mask:
            raise click.UsageError("--mask-rule needs --mask FILE.")
        loss = LossOptions(mask, pattern, invert_mask, rule, given.pop("grow"))
        request = Request(
            loss, _take_settings(given), frame - 1, given.pop("workers"), given.pop("source_file")
        )
        command(request=request, **given)

    return functools.reduce(lambda inner, option: option(inner), reversed(_OPTIONS), with_request)


def _take_settings(given: dict[str, Any]) -> SettingsOptions:
    """Remove the options that make up the settings from `given`."""
    changes: dict[str, Any] = dict(map(_refinement, given.pop("refinements")))
    for name in ("rho", "gamma", "iterations", "window", "block"):
        if (value := given.pop(name)) is not None:
            changes[name] = value
    dictionaries = [parse_dictionary(text) for text in given.pop("dictionaries")]
    return SettingsOptions(given.pop("preset"), changes, dictionaries, given.pop("layout"))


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
