"""Dialogs that ask a question or ask for a file. File dialogs start in the folder that was last used."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDialog, QFileDialog, QLayout, QPushButton, QSpinBox, QWidget

from fase_gui.views.context import AppContext
from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.file_dialog import FileDialog
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.theme import theme

Kinds = Mapping[str, Sequence[str]]
"""Suffixes by title, such as {"PNG": [".png"]}."""


class Question(QDialog):
    """A modal question with a button for each answer.

    The last answer is the default. Of three or more, the first stands apart: put the harmful one there.
    """

    def __init__(
        self,
        context: AppContext,
        heading: str,
        text: str,
        answers: Sequence[str],
        body: QWidget | None = None,
    ) -> None:
        super().__init__(context.host)
        self.setWindowTitle("FaSE Lab")
        self._answer: str | None = None
        self.text = label(text, wrap=True)
        self.text.setFixedWidth(theme().px(420))
        self.buttons = {answer: QPushButton(answer) for answer in answers}
        for answer, button in self.buttons.items():
            button.setAccessibleName(answer)
            button.clicked.connect(partial(self._take, answer))
        buttons, apart = list(self.buttons.values()), int(len(answers) > 2)
        layout = column(
            *(label(heading, "title"), self.text, body or 0, 6),
            row(*buttons[:apart], None, *buttons[apart:], spacing=8),
            on=self,
            spacing=12,
            margins=(24, 20, 24, 18),
        )
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        buttons[-1].setDefault(True)
        buttons[-1].setFocus()

    def ask(self) -> str | None:
        """The answer, or None after Escape."""
        self.exec()
        self.deleteLater()
        return self._answer

    def _take(self, answer: str, checked: bool = False) -> None:
        self._answer = answer
        self.accept()


def ask_number(context: AppContext, heading: str, text: str, verb: str, entry: QSpinBox) -> int | None:
    """The number in `entry` once the user has clicked `verb`, or None."""
    question = Question(context, heading, text, ("Cancel", verb), entry)
    entry.setFocus()
    entry.selectAll()
    return entry.value() if question.ask() == verb else None


def wait_for_files(context: AppContext) -> bool:
    """Wait for every file that is being written. False if one fails, or the user would rather go back."""
    while writing := context.workspace.jobs.writing:
        job = writing[0]
        text = f"FaSE Lab will go on once it has written {', '.join(path.name for path in job.paths)}."
        question = Question(context, f"{job.title}…", text, ("Back to the picture",))
        failures: list[str] = []
        links = [each.failed.connect(failures.append) for each in writing]
        links.append(job.busy_changed.connect(question.reject))
        question.ask()
        for link in links:
            QObject.disconnect(link)
        if job.busy or failures:
            return False
    return True


def ask_to_open(context: AppContext, title: str, kinds: Kinds) -> Path | None:
    dialog = _dialog(context, title, [*_filters(kinds), "All files (*)"])
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _ask(context, dialog)


def ask_for_folder(context: AppContext, title: str) -> Path | None:
    dialog = _dialog(context, title, ["Folders (*)"])
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return _ask(context, dialog)


def ask_to_save(
    context: AppContext, title: str, name: str, kinds: Kinds, *, strict: bool = False
) -> Path | None:
    """Ask for a file to write, suggesting `name`.

    A name without a suffix gets that of the chosen kind. If `strict`, so does one with another suffix.
    """
    filters = _filters(kinds)
    dialog = _dialog(context, title, list(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.selectNameFilter(next((text for text in filters if Path(name).suffix in filters[text]), ""))
    dialog.setDefaultSuffix(Path(name).suffix)
    dialog.filterSelected.connect(lambda text: dialog.setDefaultSuffix(filters[text][0]))
    dialog.selectFile(name)
    path, suffix = _ask(context, dialog), Path(name).suffix
    if path and strict and path.suffix.lower() != suffix:
        path = path.with_name(path.name + suffix)
        # Nobody has agreed to replace that file.
        return ask_to_save(context, title, str(path), kinds, strict=True) if path.exists() else path
    return path


def _filters(kinds: Kinds) -> dict[str, Sequence[str]]:
    return {f"{title} ({' '.join(f'*{end}' for end in ends)})": ends for title, ends in kinds.items()}


def _dialog(context: AppContext, title: str, filters: list[str]) -> QFileDialog:
    dialog = FileDialog(context.host, title, context.workspace.preferences.get("folder", ""))
    dialog.setNameFilters(filters)
    dialog.setOption(QFileDialog.Option.HideNameFilterDetails, max(map(len, filters)) > 60)
    return dialog


def _ask(context: AppContext, dialog: QFileDialog) -> Path | None:
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        context.workspace.preferences.set("folder", str(path.parent))
    return path
