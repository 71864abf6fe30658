"""Loading and saving masks, and the reference."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from fase_gui.files.pictures import READ_SUFFIXES
from fase_gui.files.pictures.formats import FORMATS
from fase_gui.model.attachments import Attachments
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import ask_to_open, ask_to_save


def install(context: AppContext) -> None:
    experiment, attachments = context.workspace.experiment, Attachments(context.workspace)
    context.commands.add(
        Command(
            id="mask.load",
            text="Load a &mask…",
            run=partial(_load, context, "Load a mask", attachments.load_mask),
            menu="File",
            order=200,
            tip="Replace the mask with one that was drawn elsewhere.",
        ),
        Command(
            id="mask.save",
            text="Save the mas&k…",
            run=partial(_save_mask, context, attachments),
            menu="File",
            order=210,
            tip="Write the mask as a picture, white on black.",
        ),
        Command(
            id="reference.load",
            text="Load a re&ference…",
            run=partial(_load, context, "Load the undamaged picture", attachments.load_reference),
            menu="File",
            order=220,
            tip="Measure PSNR against the undamaged picture.",
        ),
        Command(
            id="reference.remove",
            text="Remove the reference",
            run=partial(experiment.set_reference, None),
            menu="File",
            order=230,
            enabled=lambda: experiment.reference is not None,
            watch=[experiment.reference_changed],
        ),
    )


def _load(context: AppContext, title: str, load: Callable[[Path], None]) -> None:
    if path := ask_to_open(context, title, {"Pictures": READ_SUFFIXES}):
        load(path)


def _save_mask(context: AppContext, attachments: Attachments) -> None:
    name = f"{Path(context.workspace.experiment.picture.name).stem}-mask.png"
    kinds = {form.title: form.suffixes for form in FORMATS if not form.loss}
    if path := ask_to_save(context, "Save the mask", name, kinds):
        attachments.save_mask(path)
