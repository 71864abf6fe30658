"""The commands that export a panel, a plot or the inspected area's trace."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from fase_gui.files.atomic import replacing
from fase_gui.files.errors import FileError
from fase_gui.model.jobs import JobToken
from fase_gui.model.trace import write_trace
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import ask_to_save
from fase_gui.views.widgets.figure import Figure, FigureExports


def install(context: AppContext) -> None:
    inspected = context.workspace.inspected
    context.commands.add(
        Command(id="file.figure", text="Export a panel or plot", menu="File", order=340),
        Command(
            id="file.trace",
            text="Export the &trace…",
            run=partial(export_trace, context),
            menu="File",
            order=350,
            tip="Every iteration of the inspected area, as CSV.",
            enabled=lambda: inspected.area is not None,
            watch=[inspected.changed],
        ),
    )
    FigureExports(context.host).requested.connect(partial(_export_figure, context))
    menu = context.commands.menus["file.figure"]
    menu.aboutToShow.connect(partial(_list_figures, context, menu))


def _list_figures(context: AppContext, menu: QMenu) -> None:
    menu.clear()
    for figure in context.host.findChildren(Figure):
        if figure.isVisible():
            menu.addAction(f"{figure.accessibleName().replace('&', '&&')} as {figure.form}…", figure.export)
    if menu.isEmpty():
        menu.addAction("None is on screen").setEnabled(False)


def _export_figure(context: AppContext, figure: Figure) -> None:
    """The figure is drawn before the dialog opens, because playback goes on behind that."""
    write = partial(_write_bytes, figure.file_bytes())
    _export(context, figure.accessibleName(), figure.suffix, write)


def export_trace(context: AppContext) -> None:
    if area := context.workspace.inspected.area:
        _export(context, f"Trace of area {area.index + 1}", ".csv", partial(write_trace, area))


def _write_bytes(content: bytes, path: Path) -> None:
    with replacing(path) as file:
        file.write(content)


def _export(context: AppContext, title: str, suffix: str, write: Callable[[Path], None]) -> None:
    form, words = suffix[1:].upper(), re.findall(r"\w+", title.lower())
    name = "-".join([Path(context.workspace.experiment.picture.name).stem, *words]) + suffix
    if path := ask_to_save(context, f"Export as {form}", name, {form: [suffix]}):
        context.workspace.jobs.writer("Exporting").write(path, partial(_write_checked, write, path, suffix))


def _write_checked(write: Callable[[Path], None], path: Path, suffix: str, _: JobToken) -> None:
    if path.suffix.lower() != suffix:
        form = suffix[1:].upper()
        raise FileError(f"Cannot write {path.name}: this is {form}, so the name must end in {suffix}.")
    write(path)
