"""Asking for files. The dialogs start in the folder that was last used."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from fase_gui.views.shell import Shell

Kinds = Mapping[str, Sequence[str]]
"""Suffixes by title, such as {"PNG": [".png"]}."""


def ask_to_open(shell: Shell, title: str, kinds: Kinds) -> Path | None:
    dialog = _dialog(shell, title, [*_filters(kinds), "All files (*)"])
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _ask(shell, dialog)


def ask_to_save(shell: Shell, title: str, name: str, kinds: Kinds) -> Path | None:
    """A name that is typed without a suffix gets that of the chosen kind."""
    filters = _filters(kinds)
    dialog = _dialog(shell, title, list(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.selectNameFilter(next((text for text in filters if Path(name).suffix in filters[text]), ""))
    dialog.setDefaultSuffix(Path(name).suffix)
    dialog.filterSelected.connect(lambda text: dialog.setDefaultSuffix(filters[text][0]))
    dialog.selectFile(name)
    return _ask(shell, dialog)


def _filters(kinds: Kinds) -> dict[str, Sequence[str]]:
    return {f"{title} ({' '.join(f'*{end}' for end in ends)})": ends for title, ends in kinds.items()}


def _dialog(shell: Shell, title: str, filters: list[str]) -> QFileDialog:
    dialog = QFileDialog(shell.host, title, shell.workspace.preferences.get("folder", ""))
    dialog.setNameFilters(filters)
    dialog.setOption(QFileDialog.Option.HideNameFilterDetails, max(map(len, filters)) > 60)
    return dialog


def _ask(shell: Shell, dialog: QFileDialog) -> Path | None:
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        shell.workspace.preferences.set("folder", str(path.parent))
    return path
