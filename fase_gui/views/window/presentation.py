"""Presenting: the full screen, everything enlarged to suit it, and the controls hidden."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QRect, QSize, Signal
from PySide6.QtWidgets import QWidget

from fase_gui.views.commands import Command, Commands
from fase_gui.views.widgets.theme import theme

# The screen is filled as if it had this size, so that type is as large on any projector.
_NOMINAL_SIZE = QSize(1100, 640)
_LEAST_ENLARGEMENT = 1.15


class Presentation(QObject):
    """Whether the window is presenting, and the commands that start and end that."""

    changed = Signal()

    def __init__(self, host: QWidget, usual_scale: float) -> None:
        super().__init__(host)
        self._usual_scale = usual_scale
        self.active = False
        self.controls_wanted = False
        self._host = host
        self._geometry_before, self._was_maximised = QRect(), False
        host.installEventFilter(self)

    @property
    def controls_hidden(self) -> bool:
        """Whether the menus, the toolbar and the settings are hidden."""
        return self.active and not self.controls_wanted

    def set_active(self, active: bool) -> None:
        if active == self.active:
            return
        self.active, self.controls_wanted = active, False
        if active:
            self._geometry_before, self._was_maximised = self._host.geometry(), self._host.isMaximized()
            self._host.showFullScreen()
        elif self._was_maximised:
            self._host.showMaximized()
        else:
            self._host.showNormal()
            self._host.setGeometry(self._geometry_before)
        self._rescale()

    def toggle_controls(self) -> None:
        self.controls_wanted = not self.controls_wanted
        self.changed.emit()

    def _rescale(self) -> None:
        screen = self._host.screen().size()
        fitting = min(screen.width() / _NOMINAL_SIZE.width(), screen.height() / _NOMINAL_SIZE.height())
        large_scale = round(max(fitting, _LEAST_ENLARGEMENT * self._usual_scale), 2)
        theme().set_scale(large_scale if self.active else self._usual_scale)
        self.changed.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Follow the desktop when it ends the full screen, or moves the window to a projector."""
        if self.active and event.type() == QEvent.Type.WindowStateChange and not self._host.isFullScreen():
            self.set_active(False)
        elif self.active and event.type() == QEvent.Type.Resize:
            self._rescale()
        return False

    def add_commands(self, commands: Commands) -> None:
        commands.add(
            Command(
                id="view.present",
                text="&Present",
                run=lambda: self.set_active(not self.active),
                menu="View",
                order=700,
                toolbar=980,
                icon="presentation-play",
                keys=["F5", "Shift+F5", "F11"],
                tip="The full screen with large type, for a projector. A clicker moves on; Esc ends it.",
                checked=lambda: self.active,
                watch=[self.changed],
            ),
            Command(
                id="view.controls",
                text="Controls while presenting",
                run=self.toggle_controls,
                menu="View",
                order=710,
                icon="tune-variant",
                keys=["S"],
                enabled=lambda: self.active,
                checked=lambda: self.active and self.controls_wanted,
                watch=[self.changed],
            ),
            Command(
                id="view.stop_presenting",
                text="Stop presenting",
                run=partial(self.set_active, False),
                menu="View",
                order=720,
                icon="fullscreen-exit",
                keys=["Esc"],
                enabled=lambda: self.active,
                watch=[self.changed],
            ),
        )
