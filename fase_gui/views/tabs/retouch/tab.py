"""Assembles the Retouch tab."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from fase_gui.views.canvas.zoom_button import ZoomButton
from fase_gui.views.commands import BRUSH, UNDO
from fase_gui.views.context import AppContext, TabPage
from fase_gui.views.tabs.retouch.canvas import RetouchCanvas
from fase_gui.views.tabs.retouch.commands import RETOUCH
from fase_gui.views.widgets.controls import ElidedLabel
from fase_gui.views.widgets.layouts import row
from fase_gui.views.widgets.live import LiveRefresh


class RetouchBar(QWidget):
    """A hint, and the buttons that change the last fill, which appear once there is one."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._workspace, self._toolbox = context.workspace, context.toolbox
        self.hint = ElidedLabel("", "muted")
        self.hint.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        # The row grows leftwards, so "Done" stays in place when "anywhere" appears.
        names = "anywhere", "again", "source", "watch", "split"
        self.buttons = {name: context.commands.button(f"retouch.{name}") for name in names}
        layout = row(self.hint, 6, *self.buttons.values(), ZoomButton(context.camera), on=self, spacing=4)
        # The picture must not move under the brush when the buttons appear.
        self.buttons["again"].ensurePolished()
        layout.addStrut(self.buttons["again"].sizeHint().height())
        LiveRefresh(self, self._refresh, context.workspace.retoucher.changed, context.toolbox.changed)

    def _refresh(self) -> None:
        retoucher, revision = self._workspace.retoucher, self._workspace.experiment.revision
        choosing, has_loss = retoucher.choosing_source, retoucher.has_loss
        shown = {
            "again": has_loss,
            "source": has_loss,
            "anywhere": choosing and revision.source is not None,
            "watch": has_loss and not choosing,
            "split": not choosing and (has_loss or bool(revision.fills) or self._toolbox.split),
        }
        for name, button in self.buttons.items():
            button.setVisible(shown[name])
        self.buttons["source"].setText("Done" if choosing else "Source area")
        if self._toolbox.show_original:
            self.hint.setText("Showing the original")
        elif choosing:
            self.hint.setText("Paint where the last fill may copy from")
        elif has_loss:
            self.hint.setText(f"Try {revision.seed + 1}" if revision.seed else "")
        else:
            self.hint.setText("Paint over what should go · The wheel zooms · Space + drag pans")


def build(context: AppContext) -> TabPage:
    return TabPage(
        RetouchCanvas(context), None, RetouchBar(context), settings=(), groups=(BRUSH, UNDO, RETOUCH)
    )
