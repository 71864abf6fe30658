"""`fase animate`: the run as an animation, drawn without a display."""

from pathlib import Path

import click

from fase_gui.cli.app import require_qt
from fase_gui.cli.console import progress_bar, report, say
from fase_gui.cli.options import RequestCommand, takes_request
from fase_gui.cli.outputs import check_output
from fase_gui.cli.request import Request
from fase_gui.files.animations import PANELS, SECONDS, WIDTHS, AnimationOptions, check_suffix


def _place(context: click.Context, option: click.Parameter, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    try:
        x, y = map(int, text.split(","))
    except ValueError:
        raise click.BadParameter(f"give two whole numbers, such as 120,80, not {text!r}") from None
    return y, x


def _panels(context: click.Context, option: click.Parameter, text: str) -> tuple[str, ...]:
    names = () if text == "none" else tuple(name.strip().lower() for name in text.split(","))
    if unknown := [name for name in names if name not in PANELS]:
        raise click.BadParameter(
            f"there is no panel {unknown[0]!r}; give some of {','.join(PANELS)}, or none"
        )
    return names


def _seconds(context: click.Context, option: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not SECONDS[0] <= seconds <= SECONDS[1]:
        raise click.BadParameter("give a number from {} to {}".format(*SECONDS))
    return seconds


@click.command(cls=RequestCommand)
@click.argument("source", metavar="PICTURE")
@click.option("-o", "--output", required=True, type=Path, metavar="OUT", help="A .gif or .webp file.")
@click.option(
    "--inspect",
    "place",
    metavar="X,Y",
    callback=_place,
    help="Show the area nearest to this pixel in detail, instead of the one with the most structure.",
)
@click.option(
    "--seconds",
    type=float,
    metavar="S",
    callback=_seconds,
    help="The length, instead of the timeline's own pace.",
)
@click.option(
    "--width",
    type=click.IntRange(*WIDTHS),
    default=AnimationOptions.width,
    metavar="PIXELS",
    help="The frames' width.",
)
@click.option(
    "--panels",
    default=",".join(AnimationOptions.panels),
    metavar="NAMES",
    callback=_panels,
    help=f"What stands beside the picture: some of {', '.join(PANELS)}, with commas between, or none.",
)
@takes_request
def animate(
    source: str,
    output: Path,
    place: tuple[int, int] | None,
    seconds: float | None,
    width: int,
    panels: tuple[str, ...],
    request: Request,
) -> None:
    """Write the run as an animation, for slides.

    PICTURE is a file, a saved experiment, or a sample such as sample:coffee.
    """
    request.check([source], one_dictionary=True)
    check_suffix(output)
    check_output(output, [source, *request.files])
    opened = request.open(source)
    picture = opened.experiment.picture
    if place and not all(0 <= at < size for at, size in zip(place, picture.size, strict=True)):
        raise click.UsageError("--inspect lies outside the picture's {1} × {0} pixels".format(*picture.size))
    require_qt("offscreen")

    from fase_gui.model.animation import busiest_place
    from fase_gui.model.experiment import ExperimentState
    from fase_gui.model.jobs import Job
    from fase_gui.views.animation.exporter import AnimationExporter
    from fase_gui.views.offscreen import OffscreenWorkspace

    with progress_bar(2) as progress:

        def follow(job: Job, task: int) -> None:
            job.progressed.connect(lambda: progress.of(task)(*job.counts))

        offscreen = OffscreenWorkspace(ExperimentState.of(opened.experiment))
        offscreen.workspace.solver.workers = request.workers
        follow(offscreen.workspace.solver.job, 0)
        with offscreen:
            progress.of(0)(1, 1)
            solver, inspected = offscreen.workspace.solver, offscreen.workspace.inspected
            assert solver.solution
            inspected.look_at(*(place or busiest_place(solver.solution)))
            offscreen.settle()
            assert inspected.area
            exporter = AnimationExporter(offscreen.context)
            exporter.options = AnimationOptions(seconds, width, panels)
            follow(exporter.job, 1)
            exporter.export(output, inspected.area)
            offscreen.settle()
    for line in opened.notes:
        say(line)
    report(f"Wrote {output}")
