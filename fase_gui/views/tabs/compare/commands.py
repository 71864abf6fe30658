"""The commands that fill and export the comparison."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from fase_gui.files.atomic import same_file
from fase_gui.files.errors import FileError
from fase_gui.files.experiments.saved import Pinned
from fase_gui.files.pictures import Picture, write_picture
from fase_gui.model.compare.summary import ComparisonSummary
from fase_gui.model.compare.variants import PAPER_DICTIONARIES, with_dictionaries
from fase_gui.model.jobs import JobToken
from fase_gui.model.notices import Notice
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import ask_to_save

_TOPIC = "comparison"


def compare(context: AppContext, variants: Sequence[Pinned]) -> None:
    """Show these in place of what is pinned, with a way back."""
    workspace = context.workspace
    before = workspace.experiment.pinned
    workspace.comparison.show(variants)
    workspace.notices.withdraw(_TOPIC)
    if any(not workspace.comparison.is_pinned(each.settings) for each in before):
        offer = ("Bring them back", partial(workspace.experiment.set_pinned, before))
        workspace.notices.post(Notice("The earlier variants were unpinned.", "done", _TOPIC, (offer,)))
    context.tab_requested.emit("Compare")
    workspace.timeline.seek(workspace.timeline.length)


def _pin(context: AppContext) -> None:
    workspace = context.workspace
    try:
        workspace.comparison.pin(workspace.experiment.settings)
    except ValueError as error:
        workspace.notices.post(Notice(str(error), "error", _TOPIC))
    else:
        workspace.notices.withdraw(_TOPIC)
        if not workspace.comparison.active:
            offer = ("Show", partial(context.tab_requested.emit, "Compare"))
            workspace.notices.post(Notice("Pinned for comparison.", "done", _TOPIC, (offer,)))


def _write(path: Path, summary: ComparisonSummary, figure: Picture | None, _: JobToken) -> None:
    for picture in (summary.state.picture, summary.state.truth):
        if picture.path and same_file(path, picture.path):
            raise FileError(f"Cannot write {path}: it is the picture itself")
    if figure:
        write_picture(path, figure, figure.pixels)
    else:
        summary.write_table(path)


def install(context: AppContext) -> None:
    workspace = context.workspace
    experiment, comparison = workspace.experiment, workspace.comparison

    def export(as_figure: bool) -> None:
        summary, figure = comparison.summary, None
        suffix, kind = (".png", "PNG") if as_figure else (".csv", "CSV")
        name = f"{Path(summary.state.picture.name).stem}-compared{suffix}"
        if path := ask_to_save(context, "Export the comparison", name, {kind: [suffix]}):
            if as_figure:
                from fase_gui.views.tabs.compare.figure import draw_figure  # It loads pyqtgraph.

                figure = draw_figure(summary, errors=comparison.errors, seen_by=context.camera)
            workspace.jobs.writer("Exporting").write(path, partial(_write, path, summary, figure))

    def exportable() -> bool:
        summary = comparison.summary
        judged = summary.winners is not None or len(summary.rivals) == 1
        return summary.complete and judged

    watch = [comparison.changed]
    context.commands.add(
        Command(
            id="compare.dictionaries",
            text="Compare dictionaries",
            run=lambda: compare(context, with_dictionaries(experiment.settings, PAPER_DICTIONARIES)),
            menu="Run",
            order=600,
            labelled=True,
            primary=True,
            icon="view-grid-outline",
            tip="The paper's four dictionaries and two unions side by side, with the current settings.",
        ),
        Command(
            id="compare.pin",
            text="Pin this run",
            run=partial(_pin, context),
            menu="Run",
            order=610,
            labelled=True,
            icon="pin-outline",
            keys=["Ctrl+K"],
            tip="Keep the current settings in the Compare tab.",
            enabled=lambda: not comparison.is_pinned(experiment.settings),
            watch=[experiment.pinned_changed, experiment.settings_changed],
        ),
        Command(
            id="compare.figure",
            text="Export the comparison as a figure…",
            run=partial(export, True),
            menu="File",
            order=370,
            tip="The tiles of the Compare tab as they are zoomed, with the curves and the winners.",
            enabled=exportable,
            watch=watch,
        ),
        Command(
            id="compare.table",
            text="Export the comparison as CSV…",
            run=partial(export, False),
            menu="File",
            order=371,
            tip="The figures and settings of each variant in the Compare tab.",
            enabled=exportable,
            watch=watch,
        ),
    )
