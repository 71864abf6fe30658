"""The commands that fill and export the comparison."""

from collections.abc import Sequence
from functools import partial

from fase_gui.files.experiments.saved import Pinned
from fase_gui.model.compare.variants import PAPER_DICTIONARIES, with_dictionaries
from fase_gui.model.notices import Notice
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.figure_export import exporter
from fase_gui.views.tabs.compare.sheet import Sheet
from fase_gui.views.tabs.compare.tile import Tile

EXPORTS = ("compare.figure", "compare.scores", "compare.areas")
_TOPIC = "comparison"


def compare(context: AppContext, variants: Sequence[Pinned]) -> None:
    """Show these in place of what is pinned, and offer to undo that."""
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


def _sheet(context: AppContext) -> Sheet:
    """The comparison as a figure, cropped as the tiles are if they are on screen."""
    comparison = context.workspace.comparison
    tile = next((each for each in context.host.findChildren(Tile) if each.isVisible()), None)
    box = tile.view.visible_box() if tile else None
    return Sheet(comparison.summary, box if box and not box.is_empty else None, comparison.errors)


def install(context: AppContext) -> None:
    workspace = context.workspace
    experiment, comparison = workspace.experiment, workspace.comparison

    def exportable() -> bool:
        return comparison.summary.complete and comparison.summary.winners is not None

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
            run=lambda: exporter(context).export_figure("Compared", _sheet(context), "page"),
            menu="File",
            order=370,
            tip="The tiles of the Compare tab as they are zoomed, with the curves and the winners.",
            enabled=exportable,
            watch=watch,
        ),
        Command(
            id="compare.scores",
            text="Export the comparison as CSV…",
            run=lambda: exporter(context).export_numbers("Compared", comparison.summary.scores),
            menu="File",
            order=371,
            tip="The scores and settings of each variant in the Compare tab.",
            enabled=exportable,
            watch=watch,
        ),
        Command(
            id="compare.areas",
            text="Export each area's error as CSV…",
            run=lambda: exporter(context).export_numbers("Areas", comparison.summary.area_errors),
            menu="File",
            order=372,
            tip="The error of each variant in the Compare tab, area by area.",
            enabled=exportable,
            watch=watch,
        ),
    )
