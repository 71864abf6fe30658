"""The commands that save and recover work, and the question before unsaved work is discarded."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence

from fase_gui.files.experiments import SUFFIX
from fase_gui.model.autosaver import Autosaver
from fase_gui.model.preferences import data_folder
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import Question, ask_to_save, wait_for_files

Key = QKeySequence.StandardKey


def install(context: AppContext) -> None:
    workspace = context.workspace
    context.commands.add(
        Command(
            id="file.save",
            text="&Save",
            run=partial(_save, context),
            menu="File",
            order=100,
            icon="content-save-outline",
            keys=[Key.Save],
            tip="Keep the picture, its fills, the mask and the settings in one .fase file.",
        ),
        Command(
            id="file.save_as",
            text="Save &as…",
            run=partial(_save_as, context),
            menu="File",
            order=110,
            keys=["Ctrl+Shift+S"],
        ),
    )
    context.guards.append(partial(_may_discard, context))
    workspace.documents.may_discard = context.may_discard
    if workspace.preferences.path:  # a window that remembers nothing leaves nothing on disk
        autosaver = Autosaver(workspace, data_folder() / "autosave")
        context.started.connect(autosaver.offer_recovery)
        context.closing.connect(autosaver.close)
        context.commands.add(
            Command(
                id="file.recover",
                text="Reco&ver unsaved work…",
                run=autosaver.offer_recovery,
                menu="File",
                order=120,
                tip="Offer again what a crash left behind.",
                enabled=lambda: bool(autosaver.found),
                watch=[autosaver.found_changed],
            )
        )


def _save(context: AppContext) -> None:
    documents = context.workspace.documents
    documents.save(documents.path) if documents.path else _save_as(context)


def _save_as(context: AppContext) -> None:
    documents = context.workspace.documents
    name = str(documents.path or Path(documents.name).stem + SUFFIX)
    if path := ask_to_save(
        context, "Save the experiment", name, {"FaSE Lab experiment": [SUFFIX]}, strict=True
    ):
        documents.save(path)


def _may_discard(context: AppContext) -> bool:
    documents = context.workspace.documents
    context.workspace.experiment.flushing.emit()
    if not wait_for_files(context):
        return False
    if not documents.modified:
        return True
    text = f"Your work on {documents.name} is not saved."
    if not documents.path:
        text += " Unlike an export, saving keeps the picture, the mask and the settings in one file."
    answer = Question(context, "Save your work first?", text, ("Discard", "Cancel", "Save")).ask()
    if answer == "Save":
        _save(context)
        return wait_for_files(context) and not documents.modified
    return answer == "Discard"
