"""The File menu: opening, the samples, exporting and quitting."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QSpinBox

from fase_gui.files.experiments import SUFFIX
from fase_gui.files.lessons import LESSON_SUFFIX
from fase_gui.files.pictures import (
    DEFAULT_QUALITY,
    READ_SUFFIXES,
    WRITE_SUFFIXES,
    Picture,
    check_suffix,
    compresses_afresh,
    lossless_suffix,
)
from fase_gui.files.pictures.formats import FORMATS
from fase_gui.files.samples import SAMPLES
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import ask_number, ask_to_open, ask_to_save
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
            tip="Open a picture, a saved experiment or a lesson. You can also drop or paste one.",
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
    kinds = {
        "Pictures, experiments and lessons": (*READ_SUFFIXES, SUFFIX, LESSON_SUFFIX),
        "Experiments": (SUFFIX,),
        "Lessons": (LESSON_SUFFIX, ".toml"),
    }
    if path := ask_to_open(context, "Open", kinds):
        context.workspace.documents.open(path)


def _export(context: AppContext) -> None:
    picture = context.workspace.experiment.picture
    suffix = _source_suffix(picture)
    forms = sorted(FORMATS, key=lambda form: suffix not in form.suffixes)
    name, kinds = f"{Path(picture.name).stem}-filled{suffix}", {form.title: form.suffixes for form in forms}
    if not (path := ask_to_save(context, "Export the result", name, kinds)):
        return
    if path.suffix.lower() not in WRITE_SUFFIXES or not compresses_afresh(picture, path):
        context.workspace.documents.export(path)
    elif quality := _ask_quality(context, path):
        context.workspace.documents.export(path, quality)


def _source_suffix(picture: Picture) -> str:
    """That of the format which the picture was read from, or of an exact one if that cannot be written."""
    own = Path(picture.name).suffix.lower()
    for form in FORMATS:
        if picture.metadata.format.casefold() in (form.title.casefold(), form.suffixes[0][1:]):
            return own if own in form.suffixes else form.suffixes[0]
    return lossless_suffix(picture)


def _ask_quality(context: AppContext, path: Path) -> int | None:
    preferences = context.workspace.preferences
    quality = QSpinBox(minimum=1, maximum=100, prefix="Quality ", suffix=" of 100")
    quality.setAccessibleName("Quality")
    quality.setValue(min(max(preferences.get("quality", DEFAULT_QUALITY), 1), 100))
    title = check_suffix(path).title
    text = (
        f"{title} compresses the whole picture afresh, so every pixel may change a little. "
        "A higher quality changes less, and makes a larger file. PNG and TIFF keep every pixel."
    )
    if chosen := ask_number(context, f"Export as {title}", text, "Export", quality):
        preferences.set("quality", chosen)
    return chosen
