"""The list of recent files."""

import os
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from fase_gui.files.errors import one_line
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.controls import plain_tip, without_mnemonics

_LENGTH = 10


class RecentFiles(QObject):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._preferences, self._documents = context.workspace.preferences, context.workspace.documents
        command = Command(
            id="file.recent",
            text="Open &recent",
            menu="File",
            order=20,
            icon="history",
            enabled=lambda: bool(self._paths()),
        )
        context.commands.add(command)
        self._action, self._menu = context.commands[command.id], context.commands.menus[command.id]
        self._menu.aboutToShow.connect(self._fill)
        self._documents.opened.connect(self._add)
        self._documents.saved.connect(self._add)

    def _paths(self) -> list[str]:
        stored = self._preferences.get("recent", list[object]())
        return [path for path in stored if isinstance(path, str) and "\0" not in path][:_LENGTH]

    def _add(self, path: Path) -> None:
        self._preferences.set("folder", str(path.parent))  # also after a drop, dialogs start beside the file
        self._keep(list(dict.fromkeys([os.fspath(path), *self._paths()])))

    def _keep(self, paths: list[str]) -> None:
        self._preferences.set("recent", paths[:_LENGTH])
        self._preferences.save()  # the list is most wanted after a crash
        self._action.refresh()

    def _fill(self) -> None:
        self._menu.clear()
        paths = [Path(path) for path in self._paths()]
        names = [path.name for path in paths]
        for path in paths:
            text = f"{path.name} – {path.parent.name}" if names.count(path.name) > 1 else path.name
            action = self._menu.addAction(
                without_mnemonics(one_line(text)), partial(self._documents.open, path)
            )
            action.setToolTip(plain_tip(str(path)))
        self._menu.addSeparator()
        self._menu.addAction("Clear this list", partial(self._keep, []))


def install(context: AppContext) -> None:
    RecentFiles(context)
