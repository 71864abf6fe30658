"""Material for slides: any panel or plot on screen, and the inspected area's trace."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from fase_gui.files.atomic import replacing
from fase_gui.files.errors import FileError
from fase_gui.model.notices import Notice
from fase_gui.model.trace import write_trace
from fase_gui.views.commands import Command
from fase_gui.views.dialogs import ask_to_save
from fase_gui.views.shell import Shell
from fase_gui.views.widgets.figure import Figure


def install(shell: Shell) -> None:
    focus = shell.workspace.focus
    shell.commands.add(
        Command(id="file.figure", text="Export a panel or plot", menu="File", order=340),
        Command(
            id="file.trace",
            text="Export the &trace…",
            run=partial(export_trace, shell),
            menu="File",
            order=350,
            tip="Every iteration of the inspected area, as CSV.",
            enabled=lambda: focus.area is not None,
            watch=[focus.changed],
        ),
    )
    menu = shell.commands.menus["file.figure"]
    menu.aboutToShow.connect(partial(_list_figures, shell, menu))


def _list_figures(shell: Shell, menu: QMenu) -> None:
    menu.clear()
    for figure in shell.host.findChildren(Figure):
        if figure.isVisible():
            menu.addAction(f"{figure.accessibleName().replace('&', '&&')} as {figure.form}…", figure.export)
    if menu.isEmpty():
        menu.addAction("None is on screen").setEnabled(False)


def shell_of(widget: QWidget) -> Shell:
    """The shell of the window that a widget is in."""
    if shell := widget.findChild(Shell, options=Qt.FindChildOption.FindDirectChildrenOnly):
        return shell
    parent = widget.parentWidget()
    assert parent is not None
    return shell_of(parent)


def export_figure(figure: Figure) -> None:
    """The figure is drawn before the dialog opens, because playback goes on behind that."""
    write = partial(_write_bytes, figure.file_bytes())
    _export(shell_of(figure), figure.accessibleName(), figure.suffix, write)


def export_trace(shell: Shell) -> None:
    if area := shell.workspace.focus.area:
        _export(shell, f"Trace of area {area.index + 1}", ".csv", partial(write_trace, area))


def _write_bytes(content: bytes, path: Path) -> None:
    with replacing(path) as file:
        file.write(content)


def _export(shell: Shell, title: str, suffix: str, write: Callable[[Path], None]) -> None:
    form, words = suffix[1:].upper(), re.findall(r"\w+", title.lower())
    name = "-".join([Path(shell.workspace.experiment.picture.name).stem, *words]) + suffix
    if path := ask_to_save(shell, f"Export as {form}", name, {form: [suffix]}):
        notice = Notice(f"Exported {path.name}.", "done", "export")
        try:
            if path.suffix.lower() != suffix:
                raise FileError(
                    f"Cannot write {path.name}: this is {form}, so the name must end in {suffix}."
                )
            write(path)
        except FileError as error:
            notice = Notice(str(error), "error", "export")
        shell.workspace.notices.post(notice)
