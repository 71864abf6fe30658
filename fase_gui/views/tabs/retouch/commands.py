"""The Retouch tab's commands."""

from functools import partial

from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.tabs.retouch.switch import RetouchSwitch

RETOUCH = "retouch"
"""The group of commands that only this tab has."""


def install(context: AppContext) -> None:
    switch, toolbox = RetouchSwitch(context), context.toolbox
    experiment, retoucher = context.workspace.experiment, context.workspace.retoucher
    about_the_fill = partial(
        Command, menu="Edit", labelled=True, enabled=lambda: retoucher.has_loss, watch=[retoucher.changed]
    )
    context.commands.add(
        about_the_fill(
            id="retouch.again",
            text="Try again",
            run=retoucher.try_again,
            order=400,
            icon="dice-multiple-outline",
            keys=["T"],
            tip="Heal the last stroke from other patches. Undo brings back the try before.",
        ),
        about_the_fill(
            id="retouch.source",
            text="Source area",
            run=lambda: retoucher.choose_source(not retoucher.choosing_source),
            order=410,
            icon="select-drag",
            keys=["A"],
            tip="Paint where the last stroke may copy its patches from.",
            checked=lambda: retoucher.choosing_source,
        ),
        about_the_fill(
            id="retouch.anywhere",
            text="Clear the source area",
            run=retoucher.clear_source,
            order=420,
            icon="select-remove",
            tip="Let the last stroke copy from anywhere near it again.",
            enabled=lambda: experiment.source is not None,
        ),
        about_the_fill(
            id="retouch.watch",
            text="See it in Watch",
            run=switch.watch,
            menu="View",
            order=230,
            icon="play-circle-outline",
            tip="Play how the last stroke was healed, iteration by iteration.",
        ),
        Command(
            id="retouch.split",
            text="Before and after",
            run=lambda: toolbox.set(split=not toolbox.split),
            menu="View",
            order=220,
            labelled=True,
            icon="compare",
            keys=["Y"],
            tip="Show the original left of a line that you can drag. Hold O to see all of it.",
            checked=lambda: toolbox.split,
            watch=[toolbox.changed],
        ),
        group=RETOUCH,
    )
