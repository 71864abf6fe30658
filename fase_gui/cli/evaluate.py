"""`fase evaluate`: lose pixels of intact pictures, fill them in, and measure the error."""

import time
from collections.abc import Callable
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import click
import numpy as np
from PIL import Image

import fase
from fase.measures import psnr, ssim
from fase_gui.cli.console import progress_bar, report, say, say_failure
from fase_gui.cli.inputs import find_pictures
from fase_gui.cli.options import RequestCommand, takes_request
from fase_gui.cli.outputs import check_table
from fase_gui.cli.request import Request
from fase_gui.files.csv_files import write_csv
from fase_gui.files.display import Display
from fase_gui.files.pictures import Picture, picture_from_array
from fase_gui.files.pictures.picture import Mask, Pixels


class Score(NamedTuple):
    psnr: float
    ssim: float
    seconds: float


@click.command(cls=RequestCommand)
@click.argument("pictures", nargs=-1, required=True, metavar="FOLDER...")
@click.option("--grey", is_flag=True, help="Convert each picture to luma first.")
@click.option("-o", "--output", type=Path, metavar="FILE", help="Also write the scores, with SSIM, as CSV.")
@takes_request
def evaluate(pictures: tuple[str, ...], grey: bool, output: Path | None, request: Request) -> None:
    """Print each picture's PSNR over the lost pixels, and the mean.

    FOLDER holds intact pictures; single files and samples work too. A mask is transposed where a picture
    needs that. Give --dictionary several times to measure each.
    """
    sources = find_pictures(pictures, request.loss)
    request.loss.require()
    if output:
        check_table(output, [*sources, *request.files])
    names = [Path(source).name for source in sources]
    width = max(len(name) for name in (*names, "mean"))
    rows: list[tuple[object, ...]] = []
    said: set[str] = set()
    failed = False

    def show(name: str, score: Score) -> None:
        report(f"{name:{width}}  {score.psnr:6.2f} dB  {score.seconds:6.2f} s")

    with progress_bar(len(sources) * len(request.variants)) as progress:
        for variant, settings in enumerate(request.variants):
            dictionary = settings.dictionary
            title = dictionary if isinstance(dictionary, str) else dictionary.name
            if len(request.variants) > 1:
                report(f"Dictionary {title}")
            scores: list[Score] = []
            for number, (source, name) in enumerate(zip(sources, names, strict=True), variant * len(sources)):
                try:
                    picture, mask, notes = request.open_picture(source, transpose=True)
                    if not scores:  # a warm-up on one lost pixel, so that no time includes compiling
                        one = np.zeros_like(mask)
                        one.flat[mask.argmax()] = True
                        _measure(picture, one, settings, grey, request.workers, None)
                    score = _measure(picture, mask, settings, grey, request.workers, progress.of(number))
                except (ValueError, MemoryError) as error:
                    failed = True
                    say_failure(error, source)
                    continue
                for line in notes:
                    if line not in said:
                        said.add(line)
                        say(line)
                show(name, score)
                scores.append(score)
                rows.append((name, title, *score))
            if scores:
                show("mean", Score(*map(fmean, zip(*scores, strict=True))))
    if output and rows:
        write_csv(output, ("picture", "dictionary", "psnr_db", "ssim", "seconds"), rows)
    if failed:
        raise click.exceptions.Exit(1)


def _measure(
    picture: Picture,
    mask: Mask,
    settings: fase.Settings,
    grey: bool,
    workers: int | None,
    progress: Callable[[int, int], None] | None,
) -> Score:
    if grey and picture.metadata.colour in ("CMYK", "Lab"):
        shown = Display(picture).rgba(picture.planes)
        picture = picture_from_array(shown, picture.name)
    colours = picture.planes[..., : picture.colour_channels]
    reference = _luma(colours)[..., np.newaxis] if grey else colours
    if not np.isfinite(reference[mask]).all():
        raise ValueError("the lost pixels hold NaN or infinity, so there is nothing to compare with")
    damaged = reference.copy()
    damaged[mask] = 0
    start = time.perf_counter()
    result = fase.inpaint(damaged, mask, settings, channel_axis=-1, workers=workers, progress=progress)
    seconds = time.perf_counter() - start
    peak = picture.peak
    return Score(psnr(result[mask], reference[mask], peak), ssim(result, reference, mask, peak), seconds)


def _luma(colours: Pixels) -> Pixels:
    """Pillow's conversion, which published figures use, or its weights at a depth that it would clip."""
    if colours.shape[2] == 1:
        return colours[..., 0]
    if colours.dtype == np.uint8:
        return np.asarray(Image.fromarray(colours).convert("L"))
    luma = colours @ np.array([0.299, 0.587, 0.114])
    return np.asarray(np.rint(luma) if colours.dtype.kind == "u" else luma, colours.dtype)
