"""The File menu: opening, the samples, exporting and quitting."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction, QKeySequence

from fase_gui.files.experiments import SUFFIX
from fase_gui.files.pictures import READ_SUFFIXES, lossless_suffix
from fase_gui.files.pictures.formats import FORMATS
from fase_gui.files.samples import SAMPLES
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import ask_to_open, ask_to_save
from fase_gui.views.window.frames import FrameOffer

Key = QKeySequence.StandardKey


def install(context: AppContext) -> None:
    frames = FrameOffer(context)
    context.commands.add(
        Command(
            id="file.open",
            text="&Open…",
            run=partial(_open, context),
            menu="File",
            order=10,
            toolbar=10,
            labelled=True,
            icon="folder-open-outline",
            keys=[Key.Open],
            tip="Open a picture or a saved experiment. You can also drop or paste one.",
        ),
        Command(
            id="file.samples",
            text="Samp&les",
            menu="File",
            order=30,
            toolbar=20,
            labelled=True,
            icon="image-multiple-outline",
            tip="Photographs and test pictures to try.",
        ),
        Command(
            id="file.frame",
            text="Choose a frame or &page…",
            run=frames.choose,
            menu="File",
            order=40,
            enabled=frames.available,
            watch=[context.workspace.experiment.picture_changed],
        ),
        Command(
            id="file.export",
            text="&Export…",
            run=partial(_export, context),
            menu="File",
            order=300,
            toolbar=990,
            labelled=True,
            primary=True,
            icon="tray-arrow-down",
            keys=["Ctrl+E"],
            tip="Save the finished picture at full resolution.",
        ),
        Command(
            id="file.quit",
            text="&Quit",
            run=context.host.close,
            menu="File",
            order=900,
            keys=["Ctrl+Q", Key.Quit],
            role=QAction.MenuRole.QuitRole,
        ),
    )
    for name, sample in SAMPLES.items():
        context.commands.add(
            Command(
                id=f"sample.{name}",
                text=sample.title,
                run=partial(context.workspace.documents.open_sample, name),
                menu="file.samples",
                order=100 if sample.formula else 0,
                tip=sample.credit,
            )
        )


def _open(context: AppContext) -> None:
    kinds = {"Pictures and experiments": (*READ_SUFFIXES, SUFFIX), "Experiments": (SUFFIX,)}
    if path := ask_to_open(context, "Open", kinds):
        context.workspace.documents.open(path)


def _export(context: AppContext) -> None:
    picture = context.workspace.experiment.picture
    name = f"{Path(picture.name).stem}-filled{lossless_suffix(picture)}"
    if path := ask_to_save(
        context, "Export the result", name, {form.title: form.suffixes for form in FORMATS}
    ):
        context.workspace.documents.export(path)
