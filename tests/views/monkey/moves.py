"""What the monkey does. It finds controls and commands by looking, so a new one is tested at once."""

import time
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QThread, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QMenu,
    QSplitterHandle,
    QTabBar,
    QWidget,
)

from fase_gui.views.lessons.editor import LessonEditor

from . import hands
from .hands import LEFT, MIDDLE, PLAIN, RIGHT
from .props import PICTURES

KEYS = "Tab Shift+Tab Space Return Esc Left Right Up Down Home End PgUp PgDown Del Ctrl+Z Ctrl+Y".split()  # noqa: SIM905
TEXTS = ("0", "1", "2", "7", "16", "33", "0.5", "0.01", "1e-9", "-3", "99999", "nan", "<b>", "")
CONTROLS = (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QTabBar,
    QSplitterHandle,
)
SELDOM = ("sample.", "lesson.", "lessons.", "theme.", "view.present")
"""Commands that are so many, or so slow, that they would crowd out the rest."""


class Monkey:
    def __init__(self, random, folder, log, check):
        self.random, self.folder, self.log, self.check = random, folder, log, check
        self.app = None
        self.may_quit = True
        self.wanted_file = None
        """The name that the next file dialog gets, in place of a random one."""
        self._timer_owner = QTimer()
        self._answering = []
        self._answer_dialog()

    def close(self):
        self._timer_owner.deleteLater()

    def act(self, tab_moves):
        """Make one move: a general one, or one of `tab_moves`, which gives each function its share."""
        moves = {
            **{self.paint: 18, self.use_control: 30, self.poke: 12, self.give_command: 22, self.press_key: 7},
            **{self.switch_tab: 4, self.linger: 3, self.hold_key: 1, self.drop_file: 1.5, self.resize: 0.5},
            **{partial(move, self): share for move, share in tab_moves.items()},
        }
        self.random.choices(list(moves), list(moves.values()))[0]()
        self.use_popups()
        self.wanted_file = None
        if (editor := self.app.window.findChild(LessonEditor)) and editor.isVisible():
            editor.close()
            self.app.activate()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def paint(self):
        canvas, random = self.app.canvas, self.random
        if self.app.experiment.retouching:
            canvas = self.app.window.pages["Retouch"].main
        if not canvas.isVisible() and random.random() < 0.2:
            self.give_command("tab.Watch")
        if not canvas.isVisible():
            return self.poke()
        if random.random() < 0.3:
            hands.press(canvas, random.choice("BBBERLCWI"))
        places = self._path(canvas, 40)
        button = random.choice([LEFT] * 8 + [RIGHT, MIDDLE])
        modifiers = random.choice([PLAIN] * 6 + [Qt.Modifier.SHIFT, Qt.Modifier.ALT])
        self.log(f"paint {button.name} {[place.toTuple() for place in places]}")
        return hands.drag(canvas, places, button, Qt.KeyboardModifier(modifiers.value), self._interrupt)

    def use_control(self):
        controls = [w for w in self.widgets(self.app.window) if isinstance(w, CONTROLS)]
        shares = [0.2 if control.objectName().startswith(SELDOM) else 1 for control in controls]
        self.use(self.random.choices(controls, shares)[0])

    def poke(self):
        """Anywhere at all, which reaches the plots, panels, tiles and tables."""
        window = self.app.window
        self.use(window.childAt(self.place(window)) or window)

    def give_command(self, name=None):
        commands, random = self.app.context.commands, self.random
        if name is None:
            names = [name for name in commands.actions if name not in commands.menus]
            shares = [0.2 if name.startswith(SELDOM) else 1 for name in names]
            name = random.choices(names, shares)[0]
        action = commands[name]
        self.log(f"command {name}")
        if name == "file.quit" and not self.may_quit:
            return
        if action.shortcuts() and random.random() < 0.7:
            hands.press(self.app.window, action.shortcuts()[0])
        elif self.app.window.menuBar().isVisible() and action.command.menu:
            self._go_through_menus(action)

    def press_key(self):
        keys = self.random.choice(KEYS)
        self.log(f"key {keys}")
        hands.press(self.app.window, keys)

    def switch_tab(self):
        self.give_command(
            f"tab.{self.random.choice(['Watch', 'By hand', 'Compare', 'Compare', 'Dictionary', 'Cost'])}"
        )

    def linger(self):
        self.log("linger")
        end = time.monotonic() + self.random.uniform(0, 0.08)
        self.app.wait(lambda: time.monotonic() > end)

    def hold_key(self):
        window, key = self.app.window.windowHandle(), self.random.choice([Qt.Key.Key_O, Qt.Key.Key_Space])
        self.log(f"hold {key.name}")
        QTest.keyPress(window, key)
        self.paint()
        QTest.keyRelease(window, key)

    def drop_file(self):
        content, name = QMimeData(), self.random.choice(PICTURES[:6] * 3 + PICTURES)
        self.log(f"drop {name}")
        content.setUrls([QUrl.fromLocalFile(self.folder / name)])
        details = Qt.DropAction.CopyAction, content, LEFT, PLAIN
        try:
            entering = QDragEnterEvent(QPointF(9, 9), *details)
        except TypeError:  # older Qt takes whole pixels only
            entering = QDragEnterEvent(QPointF(9, 9).toPoint(), *details)
        for event in (entering, QDropEvent(QPointF(9, 9), *details)):
            QApplication.sendEvent(self.app.window, event)

    def resize(self):
        size = self.random.randint(500, 1500), self.random.randint(400, 900)
        self.log(f"resize {size}")
        self.app.window.resize(*size)

    def use_inside(self, parent):
        """Any widget of a panel, and mostly a control."""
        inside = [w for w in self.widgets(parent.window()) if parent.isAncestorOf(w)]
        if inside:  # A question may have come between.
            self.use(self.random.choices(inside, [5 if isinstance(w, CONTROLS) else 1 for w in inside])[0])
            self.use_popups()

    def _go_through_menus(self, action):
        commands = self.app.context.commands
        name = action.command.menu
        if name in commands.actions:
            self._go_through_menus(commands[name])
        else:
            hands.pick(self.app.window.menuBar(), commands.menus[name].menuAction())
        if commands.menus[name].isVisible():
            hands.pick(commands.menus[name], action)

    def widgets(self, window):
        found = window.findChildren(QWidget)
        return [w for w in found if w.isVisible() and w.window() is window and w.isEnabled()]

    def place(self, widget):
        return QPoint(*(round(self.random.random() * (side - 1)) for side in widget.size().toTuple()))

    def _path(self, widget, stride):
        places = [self.place(widget)]
        for _ in range(self.random.randint(0, 3)):
            places.append(places[-1] + QPoint(*(self.random.randint(-stride, stride) for _ in "xy")))
        return places

    def _interrupt(self):
        """Keys are also pressed in the middle of a drag."""
        if self.random.random() < 0.05:
            keys = self.random.choice(
                ["Esc", "Ctrl+Z", "Ctrl+Y", "E", "R", "Del", "Ctrl+V", "Ctrl+2", "Ctrl+S"]
            )
            self.log(f"  and {keys}")
            hands.press(self.app.window, keys)
        QApplication.processEvents()

    def use(self, widget):
        random, place = self.random, self.place(widget)
        if isinstance(widget, QLineEdit | QAbstractSpinBox):
            how = "type"
        elif isinstance(widget, QAbstractButton | QComboBox | QTabBar):
            how = "click"
        else:
            how = random.choice(["click", "drag", "drag", "double", "right", "scroll", "hover"])
        text = random.choice(TEXTS) if how == "type" else ""
        self.log(f"{how} {type(widget).__name__} {widget.accessibleName()!r} {place.toTuple()} {text}")
        if how == "drag":
            hands.drag(widget, self._path(widget, 30))
        elif how == "scroll":
            hands.scroll(widget, place, random.choice([-3, -1, 1, 3]))
        elif how == "hover":
            hands.hover(widget, place)
        else:
            hands.click(widget, place, RIGHT if how == "right" else LEFT, how == "double")
            if how == "type" and widget.hasFocus():
                hands.type_text(widget, text)

    def use_popups(self):
        for _ in range(3):
            popup = QApplication.activePopupWidget()
            if popup is None or self.random.random() < 0.1:
                break
            if isinstance(popup, QMenu):
                entries = [a for a in popup.actions() if a.text() and a.objectName() != "file.quit"]
                if entries:
                    entry = self.random.choice(entries)
                    self.log(f"  pick {entry.text()!r}")
                    hands.pick(popup, entry)
            else:
                steps = self.random.randint(0, 12)
                self.log(f"  pick entry {steps}")
                for keys in ("Home", *["Down"] * steps, "Return"):
                    hands.press(popup, keys)
        hands.close_popups()

    def _answer_dialog(self):
        """A dialog blocks the move that opened it, so a timer answers. An answer may open another dialog."""
        QTimer.singleShot(10, self._timer_owner, self._answer_dialog)
        dialog, popup = QApplication.activeModalWidget(), QApplication.activePopupWidget()
        # In older versions of Qt, such as 6.8, a button's menu blocks too.
        if popup and not dialog and QThread.currentThread().loopLevel() > len(self._answering):
            self._answering.append(popup)
            self.use_popups()
            self._answering.pop()
        if dialog is None or dialog in self._answering:
            return
        self._answering.append(dialog)
        hands.close_popups()
        if self.random.random() < 0.1:
            self.log("  Esc")
            QTest.keyClick(dialog, Qt.Key.Key_Escape)
        elif isinstance(dialog, QFileDialog):
            self._name_a_file(dialog)
        else:
            self.use_dialog(dialog)
        self._answering.pop()

    def use_dialog(self, dialog):
        controls = [w for w in self.widgets(dialog) if isinstance(w, CONTROLS)]
        self.use(self.random.choice(controls or [dialog]))

    def _name_a_file(self, dialog):
        """Never by clicking about: the monkey must stay inside its own folder."""
        random, field = self.random, dialog.findChild(QLineEdit, "fileNameEdit")
        suffixes = [end.strip("*()") for end in " ".join(dialog.nameFilters()).split() if "*." in end]
        if self.wanted_file:
            name, self.wanted_file = self.wanted_file, None
        elif dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            suffix = random.choice(
                ["." + dialog.defaultSuffix()] * 3 + [random.choice([*suffixes, "", ".odd"])]
            )
            name = f"out{random.randint(1, 4)}{suffix}"
        elif dialog.fileMode() == QFileDialog.FileMode.Directory:
            name = random.choice(["tiles", "album"])
        else:
            names = sorted(path.name for path in self.folder.glob("[!.]*.*"))
            name = random.choice([name for name in names if Path(name).suffix in suffixes] or names)
        self.log(f"  file {name}")
        field.setText(str(self.folder / name))
        QTest.keyClick(field, Qt.Key.Key_Return)
