"""`fase evaluate`: lose pixels of intact pictures, fill them in, and measure the error."""

from pathlib import Path
from statistics import fmean

import click
import numpy as np

from fase_gui.cli.console import progress_bar, report, say, say_failure
from fase_gui.cli.inputs import find_pictures
from fase_gui.cli.options import RequestCommand, takes_request
from fase_gui.cli.outputs import check_csv
from fase_gui.cli.request import Request
from fase_gui.files.csv_files import write_csv
from fase_gui.files.experiments import Pinned
from fase_gui.model.compare.evaluation import Evaluation, Score, score_fill, to_luma
from fase_gui.model.compare.variants import captions_of, dictionary_name, full_name
from fase_gui.model.members import title_of


@click.command(cls=RequestCommand)
@click.argument("pictures", nargs=-1, required=True, metavar="FOLDER...")
@click.option("--grey", is_flag=True, help="Convert each picture to luma first.")
@click.option("-o", "--output", type=Path, metavar="FILE", help="Also write these and more scores as CSV.")
@takes_request
def evaluate(pictures: tuple[str, ...], grey: bool, output: Path | None, request: Request) -> None:
    """Print each picture's PSNR over the lost pixels, and the mean.

    FOLDER holds intact pictures; single files and samples work too. A mask is transposed where a picture
    needs that. Give --dictionary several times to compare each with the first: the mean's line then ends
    with the mean difference ± its 95 % confidence interval, and the number of wins.
    """
    sources = find_pictures(pictures, request.loss)
    request.loss.require()
    request.check(sources)
    if output:
        check_csv(output, [*sources, *request.files])
    names = [Path(source).name for source in sources]
    width = max(len(name) for name in (*names, "mean"))
    titled = [Pinned(title_of(settings.dictionary), settings) for settings in request.variants]
    captions = captions_of(titled)
    variants = [
        pin._replace(label=full_name(pin.label, text)) for pin, text in zip(titled, captions, strict=True)
    ]
    scores: dict[tuple[int, int], Score] = {}
    evaluation, said = Evaluation(names, variants, scores), set[str]()

    def show(name: str, psnr: float, seconds: float, against: str) -> None:
        report(f"{name:{width}}  {psnr:6.2f} dB  {seconds:6.2f} s  {against}")

    with progress_bar(len(sources) * len(variants)) as progress:
        for variant, settings in enumerate(request.variants):
            if len(variants) > 1:
                report(f"Dictionary {dictionary_name(settings)}" + f" ({captions[variant]})" * any(captions))
            times: list[float] = []
            for place, source in enumerate(sources):
                try:
                    picture, mask, notes = request.open_picture(source, transpose=True)
                    area = request.source_area(picture, transpose=True)
                    picture = to_luma(picture) if grey else picture
                    if not times:  # a warm-up on one lost pixel, so that no time includes compiling
                        one = np.zeros_like(mask)
                        one.flat[mask.argmax()] = True
                        score_fill(picture, one, settings, workers=request.workers)
                    task = progress.of(variant * len(sources) + place)
                    scores[variant, place] = score = score_fill(
                        picture,
                        mask,
                        settings,
                        texture=bool(output),
                        source=area,
                        workers=request.workers,
                        progress=task,
                    )
                except (ValueError, MemoryError) as error:
                    say_failure(error, source)
                    continue
                for line in notes:
                    if line not in said:
                        said.add(line)
                        say(line)
                against = f"{evaluation.differences(variant)[place]:+.2f} dB" if variant else ""
                show(names[place], score.psnr, score.seconds, against)
                times.append(score.seconds)
            if times:
                against = evaluation.advantage(variant).describe() if variant else ""
                show("mean", evaluation.mean_psnr(variant), fmean(times), against)
    if output and scores:
        write_csv(output, *evaluation.numbers())
    if len(scores) < len(sources) * len(variants):
        raise click.exceptions.Exit(1)
