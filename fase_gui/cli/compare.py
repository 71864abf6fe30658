"""`fase compare`: several dictionaries on one picture, as a labelled figure."""

import io
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click
import numpy as np
from PIL import Image

from fase.replay import Recording, warm_up
from fase_gui.cli.app import require_qt
from fase_gui.cli.console import progress_bar, report, say
from fase_gui.cli.options import RequestCommand, takes_request
from fase_gui.cli.outputs import check_csv, check_output
from fase_gui.cli.request import OpenedInput, Request, SettingsOptions
from fase_gui.files.csv_files import write_csv
from fase_gui.files.experiments import Pinned
from fase_gui.files.filling import core_image
from fase_gui.files.masks.missing import is_not_data
from fase_gui.files.pictures import check_suffix, picture_from_array, write_picture
from fase_gui.views.figures.rendering import FIGURE_SUFFIXES, SIZES, FigureStyle, render, write_figure

if TYPE_CHECKING:
    from fase import Settings
    from fase_gui.model.compare.results import VariantResult
    from fase_gui.model.compare.summary import ComparisonSummary
    from fase_gui.model.experiment import ExperimentState


@click.command(cls=RequestCommand)
@click.argument("source", metavar="PICTURE")
@click.option(
    "-o", "--output", required=True, type=Path, metavar="OUT", help="The figure, such as sheet.pdf."
)
@click.option("--csv", "scores", type=Path, metavar="FILE", help="Also write the scores and settings as CSV.")
@click.option("--errors", is_flag=True, help="Draw each variant's error map in place of its result.")
@click.option(
    "--size",
    type=click.Choice(list(SIZES)),
    default="page",
    help="Fit a paper's column, its full width (the default), or a slide.",
)
@takes_request
def compare(
    source: str, output: Path, scores: Path | None, errors: bool, size: str, request: Request
) -> None:
    """Draw several dictionaries' results side by side.

    PICTURE is a file, a saved experiment, or a sample such as sample:coffee.

    Give --dictionary up to six times. Without it, an experiment's pinned variants are compared, or
    else the paper's four dictionaries and two of their unions.
    """
    request.check([source])
    if not (is_figure := output.suffix.lower() in FIGURE_SUFFIXES):
        check_suffix(output)
    check_output(output, (source, *request.files))
    if scores:
        check_csv(scores, (source, *request.files))
        if scores.resolve() == Path(output).resolve():
            raise click.UsageError("--csv and -o name the same file.")
    require_qt("offscreen")

    from fase_gui.model.compare.variants import MAX_VARIANTS
    from fase_gui.model.experiment import ExperimentState
    from fase_gui.views.tabs.compare.sheet import Sheet

    if len(set(map(tuple, request.options.dictionaries))) > MAX_VARIANTS:
        raise click.UsageError(f"Give --dictionary at most {MAX_VARIANTS} times; fase evaluate takes more.")
    opened = request.open(source)
    state = replace(ExperimentState.of(opened.experiment), pinned=_variants(opened, request.options))
    notes = opened.notes
    if is_not_data(state.truth, state.truth.pixels[state.mask]).any():
        notes.append("The lost pixels hold NaN, infinity or no-data, so PSNR and SSIM mean nothing.")
    summary = _solve(state, request.workers)

    sheet, style = Sheet(summary, errors=errors), FigureStyle(size)
    if is_figure:
        write_figure(output, sheet, style)
    else:
        with Image.open(io.BytesIO(render(sheet, style, ".png"))) as image:
            picture = picture_from_array(np.asarray(image.convert("RGB")), output.name)
        write_picture(output, picture, picture.pixels)
    if scores:
        write_csv(scores, *summary.scores())
    for line in notes:
        say(line)
    width = max(len(entry.label) for entry in summary.entries)
    report(f"{'variant':<{width}}  PSNR (dB)    SSIM  seconds")
    for entry in summary.entries:
        if result := entry.result:
            report(f"{entry.label:<{width}}  {result.psnr:9.2f}  {result.ssim:6.4f}  {result.seconds:7.3f}")
    for path in filter(None, (output, scores)):
        report(f"Wrote {path}")


def _variants(opened: OpenedInput, options: SettingsOptions) -> tuple[Pinned, ...]:
    """The dictionaries that were given, or else the experiment's pinned variants, or else the paper's."""
    from fase_gui.model.compare.variants import MAX_VARIANTS, PAPER_DICTIONARIES, with_dictionaries
    from fase_gui.model.members import title_of

    settings, pinned = opened.experiment.settings, opened.experiment.pinned
    if options.dictionaries:
        return tuple(with_dictionaries(settings, dict.fromkeys(each.dictionary for each in opened.variants)))
    if options.preset or not pinned:
        return tuple(with_dictionaries(settings, PAPER_DICTIONARIES))
    labels = {options.apply(each.settings)[0]: each.label for each in pinned}
    labels.setdefault(settings, title_of(settings.dictionary))
    return tuple(Pinned(label, each) for each, label in labels.items())[:MAX_VARIANTS]


def _solve(state: "ExperimentState", workers: int | None) -> "ComparisonSummary":
    from fase_gui.model.compare.results import smooth_result, summarise, with_texture
    from fase_gui.model.compare.summary import ComparisonSummary
    from fase_gui.model.compare.variants import copies_patches
    from fase_gui.model.compare.winners import find_winners

    found: dict[Settings | None, VariantResult] = {}
    with progress_bar(len(state.pinned) + 1) as progress:
        for task, (_, settings) in enumerate(state.pinned):
            warm_up(settings.dictionary, patches=settings.patches)  # so that no time includes compiling
            recording = Recording(
                core_image(state.picture, state.mask), state.mask, settings, source=state.source
            )
            recording.solve(workers, progress.of(task))
            found[settings] = summarise(state, recording)
        found[None] = smooth_result(state, progress.of(len(state.pinned)))
    if copies_patches(found):
        found = {settings: with_texture(state, result) for settings, result in found.items()}
    summary = ComparisonSummary.of(state, state.pinned, found)
    return replace(summary, winners=find_winners(state, summary.results))
