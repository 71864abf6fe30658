"""Commands. Each is declared once; the menus, toolbar, tooltips and list of shortcuts are made from it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, Qt, SignalInstance
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from fase_gui.views.widgets.controls import Button, plain_tip
from fase_gui.views.widgets.devices import intended_shortcut
from fase_gui.views.widgets.theme import theme

T = TypeVar("T")

MENUS = ("File", "Edit", "View", "Run", "Help")

# The groups of commands that only some tabs use. A tab may add a group of its own, under any other name.
BRUSH = "brush"
"""The tools that draw a mark, and the brush's size."""
PAINT = "paint"
"""The other tools that act where the pointer is."""
MASK = "mask"
"""Changes to the whole mask, such as a ready pattern."""
UNDO = "undo"
TIMELINE = "timeline"


@dataclass(frozen=True, kw_only=True)
class Command:
    """The declaration of something that the user can ask for, with its places and keys.

    `order` is its place in the menu and `toolbar` in the toolbar. Each hundred of places is one section.
    """

    id: str
    text: str
    run: Callable[[], object] | None = None
    """None makes this a submenu, which other commands name as their `menu`."""
    menu: str = ""
    """One of MENUS, or a submenu's id."""
    order: int = 0
    group: str = ""
    """With a group, it works only on the tabs that name it in `TabPage.groups`."""
    toolbar: int | None = None
    """From 900, the button stands on the right."""
    labelled: bool = False
    """Whether its button has text as well as the icon."""
    primary: bool = False
    icon: str = ""
    tip: str = ""
    keys: Sequence[str | QKeySequence.StandardKey] = ()
    hold: tuple[Qt.Key, Callable[[bool], object]] | None = None
    """A key, and what to tell when it goes down and up."""
    enabled: Callable[[], bool] | None = None
    checked: Callable[[], bool] | None = None
    watch: Sequence[SignalInstance] = ()
    """Signals after which `enabled` and `checked` are asked again."""
    role: QAction.MenuRole = QAction.MenuRole.NoRole

    @property
    def title(self) -> str:
        return self.text.replace("&", "").removesuffix("…")


def sections(placed: Sequence[tuple[int, T]]) -> list[list[T]]:
    ordered = sorted(placed, key=lambda entry: entry[0])
    return [[item for _, item in group] for _, group in groupby(ordered, lambda entry: entry[0] // 100)]


class Action(QAction):
    """The QAction of a `Command`, kept enabled, checked and themed."""

    def __init__(self, command: Command, parent: QWidget) -> None:
        super().__init__(command.text, parent)
        self.command = command
        self.applies = True
        """Whether it acts on the tab in front."""
        self.setObjectName(command.id)
        self.setMenuRole(command.role)
        self.setCheckable(command.checked is not None)
        self.setIconVisibleInMenu(False)
        keys: list[QKeySequence] = []
        for key in command.keys:
            bound = [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)
            keys += [sequence for sequence in bound if sequence not in keys]
        self.setShortcuts(keys)
        self.key_text = keys[0].toString(QKeySequence.SequenceFormat.NativeText) if keys else ""
        if command.hold and not keys:
            self.key_text = QKeySequence(command.hold[0]).toString(QKeySequence.SequenceFormat.NativeText)
            self.setText(f"{command.text}\t{self.key_text}")
        self.setIconText(command.title)
        heading = f"{command.title} ({self.key_text})" if self.key_text else command.title
        self.setToolTip(plain_tip(command.tip, heading))
        self.triggered.connect(self._run)
        for signal in command.watch:
            signal.connect(self.refresh)
        theme().changed.connect(self._restyle)
        self._restyle()
        self.refresh()

    def refresh(self) -> None:
        if self.command.enabled or self.command.group:
            self.setEnabled(self.applies and (not self.command.enabled or self.command.enabled()))
        if self.command.checked:
            self.setChecked(self.command.checked())

    def _run(self) -> None:
        if self.command.run:
            self.command.run()
        self.refresh()

    def _restyle(self) -> None:
        if self.command.icon:
            self.setIcon(theme().icon(self.command.icon, "on_accent" if self.command.primary else "text"))


class Commands(QObject):
    """All the commands of a window, by id."""

    def __init__(self, host: QWidget) -> None:
        super().__init__(host)
        self.actions: dict[str, Action] = {}
        self.menus: dict[str, QMenu] = {}
        self._host = host
        self._held: dict[int, Callable[[bool], object]] = {}
        host.installEventFilter(self)

    def add(self, *commands: Command, group: str = "") -> None:
        """Add these commands. `group` is for those that name none."""
        for declared in commands:
            command = replace(declared, group=declared.group or group)
            assert command.id not in self.actions, f"two commands are called {command.id}"
            self.actions[command.id] = action = Action(command, self._host)
            if command.run is None:
                self.menus[command.id] = QMenu(command.text, self._host)
                self.menus[command.id].setToolTipsVisible(True)
                action.setMenu(self.menus[command.id])
            else:
                self._host.addAction(action)  # so that its keys work while the menus are hidden

    def use_groups(self, groups: Collection[str]) -> None:
        """Disable the commands of all other groups."""
        for action in self.actions.values():
            if action.command.group:
                action.applies = action.command.group in groups
                action.refresh()

    def __getitem__(self, name: str) -> Action:
        return self.actions[name]

    def button(self, name: str) -> Button:
        action = self.actions[name]
        button = Button(action.command.title, labelled=action.command.labelled)
        button.setObjectName(name)
        button.setDefaultAction(action)
        if action.command.primary:
            button.setProperty("role", "primary")
        if name in self.menus:
            button.open_on_click(self.menus[name])
        return button

    def within(self, menu: str) -> list[list[Action]]:
        """The sections of a menu."""
        return sections([(a.command.order, a) for a in self.actions.values() if a.command.menu == menu])

    def fill_menus(self, bar: QMenuBar) -> None:
        """Call this once, when every feature has added its commands."""
        self.menus |= {name: bar.addMenu(f"&{name}") for name in MENUS}
        for name, menu in self.menus.items():
            for section in self.within(name):
                menu.addSeparator()
                menu.addActions(section)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Handle the keys that no QAction matched, and that the focused widget ignored."""
        if event.type() == QEvent.Type.WindowDeactivate:
            while self._held:
                self._held.popitem()[1](False)
        elif isinstance(event, QKeyEvent):
            if event.type() == QEvent.Type.KeyPress:
                self._press(event)
            elif (
                event.type() == QEvent.Type.KeyRelease
                and not event.isAutoRepeat()
                and event.key() in self._held
            ):
                self._held.pop(event.key())(False)
        return False

    def _press(self, event: QKeyEvent) -> None:
        intended, plain = intended_shortcut(event), not (event.modifiers() or event.isAutoRepeat())
        for action in self.actions.values():
            if plain and (hold := action.command.hold) and hold[0] == event.key():
                self._held[event.key()] = hold[1]
                hold[1](True)
            elif intended is not None and action.isEnabled() and intended in action.shortcuts():
                action.trigger()
                return
