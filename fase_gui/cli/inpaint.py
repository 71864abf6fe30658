"""`fase inpaint`: one picture, or many."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click

from fase_gui.cli.console import progress_bar, report, say, say_failure
from fase_gui.cli.inputs import find_pictures, is_folder
from fase_gui.cli.options import RequestCommand, takes_request
from fase_gui.cli.outputs import Outputs
from fase_gui.cli.request import Request
from fase_gui.files.filling import fill
from fase_gui.files.pictures import write_picture

# Each picture's areas spread over the cores. Several pictures at once keep them busy during
# decoding and encoding too; more than this would only cost memory.
_PICTURES_AT_ONCE = 4


@click.command(cls=RequestCommand)
@click.argument("pictures", nargs=-1, required=True, metavar="PICTURE...")
@click.option(
    "-o",
    "--output",
    required=True,
    metavar="OUT",
    help="The file to write, whose ending sets the format. For several pictures, a folder.",
)
@click.option("--overwrite", is_flag=True, help="Allow a result to replace its own picture.")
@takes_request
def inpaint(pictures: tuple[str, ...], output: str, overwrite: bool, request: Request) -> None:
    """Fill in what is lost and write the result.

    PICTURE is a file, a folder of pictures, a saved experiment, or a sample such as sample:coffee.
    """
    sources = find_pictures(pictures, request.loss)
    request.check(sources, one_dictionary=True)
    many = len(pictures) > 1 or is_folder(pictures[0])
    outputs = Outputs(output, sources, request.files, many=many, overwrite=overwrite)
    cores = request.workers or _usable_cores()
    at_once = min(len(sources), cores, _PICTURES_AT_ONCE)

    def process(source: str, progress: Callable[[int, int], None]) -> tuple[Path, list[str]]:
        """The file written, and the notes, which are held back so that a failure is one line."""
        opened = request.open(source, allow_empty=True)
        work, picture = opened.experiment, opened.experiment.picture
        target = outputs.target(source, picture)
        pixels = fill(picture, work.mask, work.settings, -(-cores // at_once), progress, work.source)
        return target, opened.notes + write_picture(target, picture, pixels)

    if many:
        _batch(sources, process, at_once)
        return
    with progress_bar(1) as progress:
        target, notes = process(sources[0], progress.of(0))
    for line in notes:
        say(line)
    report(f"Wrote {target}")


def _batch(sources: list[str], process: Callable[..., tuple[Path, list[str]]], at_once: int) -> None:
    failed: list[str] = []
    with progress_bar(len(sources)) as progress, ThreadPoolExecutor(at_once) as pool:
        try:
            jobs = [
                pool.submit(process, source, progress.of(number)) for number, source in enumerate(sources)
            ]
            for number, source in enumerate(sources):
                try:
                    target, notes = jobs.pop(0).result()  # a kept failure would keep its picture in memory
                except Exception as error:
                    failed.append(Path(source).name)
                    say_failure(error, source)
                else:
                    for line in notes:
                        say(f"{Path(source).name}: {line}")
                    report(f"Wrote {target}")
                progress.of(number)(1, 1)
        finally:
            progress.cancelled = True
            pool.shutdown(cancel_futures=True)
    summary = f"{len(sources) - len(failed)} of {len(sources)} pictures written"
    report(f"{summary}; {len(failed)} failed: {', '.join(failed)}" if failed else f"{summary}.")
    if failed:
        raise click.exceptions.Exit(1)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
