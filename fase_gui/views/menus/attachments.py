"""Loading and saving masks, and the reference."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from fase_gui.files.pictures import READ_SUFFIXES
from fase_gui.files.pictures.formats import FORMATS
from fase_gui.model.attachments import Attachments
from fase_gui.views.commands import Command
from fase_gui.views.dialogs import ask_to_open, ask_to_save
from fase_gui.views.shell import Shell


def install(shell: Shell) -> None:
    experiment, attachments = shell.workspace.experiment, Attachments(shell.workspace)
    shell.commands.add(
        Command(
            id="mask.load",
            text="Load a &mask…",
            run=partial(_load, shell, "Load a mask", attachments.load_mask),
            menu="File",
            order=200,
            tip="Replace the mask with one that was drawn elsewhere.",
        ),
        Command(
            id="mask.save",
            text="Save the mas&k…",
            run=partial(_save_mask, shell, attachments),
            menu="File",
            order=210,
            tip="Write the mask as a picture, white on black.",
        ),
        Command(
            id="reference.load",
            text="Load a re&ference…",
            run=partial(_load, shell, "Load the undamaged picture", attachments.load_reference),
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


def _load(shell: Shell, title: str, load: Callable[[Path], None]) -> None:
    if path := ask_to_open(shell, title, {"Pictures": READ_SUFFIXES}):
        load(path)


def _save_mask(shell: Shell, attachments: Attachments) -> None:
    name = f"{Path(shell.workspace.experiment.picture.name).stem}-mask.png"
    kinds = {form.title: form.suffixes for form in FORMATS if not form.loss}
    if path := ask_to_save(shell, "Save the mask", name, kinds):
        attachments.save_mask(path)
