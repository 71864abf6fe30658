"""A tab shows only the settings, tools and timeline that act on it."""

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QAbstractButton, QWidget

from fase_gui.views.context import TabPage
from fase_gui.views.window import main_window


def shown_buttons(app):
    return {b.objectName() for b in app.window.toolbar.findChildren(QAbstractButton) if b.isVisible()}


def test_a_tab_shows_and_obeys_only_what_it_declares(start_app, monkeypatch):
    pages = {
        "bare": lambda context: TabPage(QWidget(), settings=("rho", "gamma"), groups=()),
        "paint": lambda context: TabPage(QWidget(), settings=(), groups=("brush",)),
    }
    resolve = main_window.resolve
    monkeypatch.setattr(main_window, "resolve", lambda name: pages.get(name) or resolve(name))
    monkeypatch.setattr(main_window, "TABS", {"Watch": "tabs.watch.tab:build", "A": "bare", "B": "paint"})
    app = start_app()
    app.settle()
    app.press("End")
    window, settings, everything = app.window, app.window.settings, shown_buttons(app)

    app.press("Ctrl+2")
    assert [name for name, field in settings.controls.items() if field.isVisible()] == ["rho", "gamma"]
    assert not any(part.isVisible() for part in (settings.preset, settings.more, window.timeline_bar))
    assert not {"tool.brush", "edit.clear", "edit.undo"} & shown_buttons(app)
    for key in ("Del", "Home", "Space"):
        app.press(key)
    assert app.experiment.mask.any()
    assert app.timeline.iteration == app.timeline.length

    app.press("Ctrl+3")
    assert not settings.isVisible()
    assert "tool.brush" in shown_buttons(app)

    app.press("Ctrl+1")
    assert shown_buttons(app) == everything
    assert settings.preset.isVisible()
    assert window.timeline_bar.isVisible()


def test_the_tab_bar_keeps_its_place_when_the_settings_go(app):
    bar, places = app.window.tabs.bar, set()
    for key in ("Ctrl+1", "Ctrl+2", "Ctrl+6", "Ctrl+1"):
        app.press(key)
        app.settle()
        places.add(bar.mapTo(app.window, QPoint()).x())
    assert len(places) == 1
