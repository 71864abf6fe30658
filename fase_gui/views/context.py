"""What the window gives to each tab and feature, and what a tab gives back."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from fase_gui.model.workspace import Workspace
from fase_gui.views.canvas.camera import Camera
from fase_gui.views.canvas.tools import Toolbox
from fase_gui.views.commands import BRUSH, MASK, PAINT, TIMELINE, UNDO, Commands


@dataclass(frozen=True)
class TabPage:
    """A tab's widgets: `main` under the tab bar, `side` at full height on its right, `corner` in the bar."""

    main: QWidget
    side: QWidget | None = None
    corner: QWidget | None = None
    settings: Collection[str] | None = None
    """The settings that act on it, as `SettingsPanel.show_only` names them. None is all; () is no panel."""
    groups: Collection[str] = (BRUSH, PAINT, MASK, UNDO, TIMELINE)
    """The groups of commands that act on it. The others lose their buttons and are disabled."""
    side_share: float = 0.35
    """The share of the screen's width that `side` gets while presenting."""


class AppContext(QObject):
    """The model, the commands and the state that views share. It needs no main window."""

    tab_requested = Signal(str)
    """Emit a tab's title to bring it to the front."""
    detail_requested = Signal(str)
    """The same for a tab below the inspector's panels."""
    side_requested = Signal()
    """`side` has been set."""
    tab_shown = Signal(str)
    """This tab has come to the front."""
    messages_resized = Signal(int)
    """The messages now cover this many pixels at the foot of the tab's main page."""
    presenting_changed = Signal(bool)
    layout_reset = Signal()
    started = Signal()
    """The window is on screen, so slow things may begin."""
    closing = Signal()
    """The last chance to put something into the preferences."""

    def __init__(self, workspace: Workspace, host: QWidget) -> None:
        super().__init__(host)
        self.workspace = workspace
        self.host = host
        """The parent for dialogs."""
        self.commands = Commands(host)
        self.camera = Camera(self)
        self.toolbox = Toolbox(self)
        self.tab, self.detail = "Watch", "Panels"
        """The tab in front, and the one that was last chosen in the inspector."""
        self.side = "This picture"
        """The tab of Compare's side panel."""
        self.bars: list[QWidget] = []
        """Widgets that a feature wants across the window, below the toolbar. Each shows and hides itself."""
        self.banners: list[QWidget] = []
        """Widgets that a feature wants above the tabs. Each shows and hides itself."""
        self.guards: list[Callable[[], bool]] = []
        """Each is asked before the open work is replaced or closed, and may refuse."""
        self.quit_guards: list[Callable[[], bool]] = []
        """The same, but only before the window closes."""
        workspace.experiment.picture_changed.connect(self.camera.fit)

    def may_discard(self) -> bool:
        return all(guard() for guard in self.guards)
