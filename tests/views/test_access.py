"""The app without a pointer, with a screen reader, and on a small screen."""

import re
from collections import Counter

import pytest
from PySide6.QtCore import QSize, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QSlider,
    QTabBar,
    QWidget,
)

from fase_gui.views.tabs.watch.inspector import DETAILS
from fase_gui.views.widgets.controls import ElidedLabel
from fase_gui.views.widgets.theme import theme
from fase_gui.views.window.features import TABS
from fase_gui.views.window.main_window import MainWindow

CONTROLS = (QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit, QSlider, QTabBar)


def reached_by_tab(window):
    reached = []
    while window.focusWidget() not in reached:
        reached.append(window.focusWidget())
        QTest.keyClick(window.focusWidget(), Qt.Key.Key_Tab)
    return reached


def test_every_control_of_every_tab_has_a_name_and_tab_reaches_it(app):
    app.experiment.change(iterations=3, window=32)
    app.click(app.window.settings.more)
    for tab, detail in [*(("Watch", detail) for detail in DETAILS), *((tab, "PSNR") for tab in TABS)]:
        app.run(f"tab.{tab}")
        app.context.detail_requested.emit(detail)
        app.settle()
        controls = [
            widget
            for widget in app.window.findChildren(QWidget)
            if isinstance(widget, CONTROLS) and widget.isVisible() and not isinstance(widget, QHeaderView)
        ]
        reached = reached_by_tab(app.window)
        assert [w for w in {*controls, *reached} if not w.accessibleName()] == [], (tab, detail)
        assert [w.accessibleName() for w in controls if w.isEnabled() and w not in reached] == [], (
            tab,
            detail,
        )


def test_every_command_is_in_a_menu_and_no_key_is_taken_twice(app):
    def below(parent):
        for action in parent.actions():
            yield action
            if menu := app.context.commands.menus.get(action.objectName() or action.text().lstrip("&")):
                yield from below(menu)

    actions, listed = app.context.commands.actions, set(below(app.window.menuBar()))
    assert [name for name, action in actions.items() if action not in listed] == []
    keys = Counter(key.toString() for action in actions.values() for key in action.shortcuts())
    for name, menu in app.context.commands.menus.items():
        texts = (action.text().replace("&&", "").lower() for action in menu.actions())
        keys.update(f"{name} {letter}" for text in texts for letter in re.findall("&(.)", text))
    assert [key for key, count in keys.items() if count > 1] == []


def test_the_window_fits_full_hd_at_200_per_cent(start_app, monkeypatch):
    room = QSize(960, 508)
    monkeypatch.setattr(MainWindow, "_room", lambda _: room)
    app = start_app()
    app.settle()
    assert app.window.size() == room
    assert app.window.minimumSizeHint().expandedTo(room) == room
    scale = theme().scale
    app.press("F5")
    app.press("Esc")
    assert (app.window.size(), theme().scale) == (room, scale)


@pytest.mark.parametrize(("share", "shown"), [(1.1, "First part · second"), (0.8, "First part"), (0.35, "…")])
def test_a_hint_gives_way_instead_of_being_cut(qtbot, share, shown):
    hint = ElidedLabel("First part · second")
    qtbot.addWidget(hint)
    hint.resize(round(share * hint.sizeHint().width()), 20)
    assert hint.shown_text().endswith(shown)
