"""Lessons, presenting and animations, in the window."""

import numpy as np
from PIL import Image
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fase_gui.files.experiments import read_experiment
from fase_gui.model import autosaver
from fase_gui.model.lesson_player import LessonPlayer
from fase_gui.model.preferences import Preferences
from fase_gui.views.animation.recorder import FrameRenderer
from fase_gui.views.lessons.card import Invitation, LessonCard
from fase_gui.views.widgets.theme import theme
from fase_gui.views.window.menus import save


def test_a_newcomer_is_invited_once(start_app):
    preferences = Preferences()
    app = start_app(preferences=preferences)
    app.click(app.window.findChild(Invitation).start)
    assert app.window.findChild(LessonCard).title.text() == "A first look"
    assert not start_app(preferences=preferences).window.findChild(Invitation).isVisible()


def test_a_step_changes_the_settings_and_keeps_its_psnr(app):
    app.run("lesson.gamma")
    card = app.window.findChild(LessonCard)
    before = app.workspace.solver.psnr
    app.click(card.steps[1])
    assert app.experiment.settings.gamma == 1
    assert card.steps[0].text() == f"γ = 0.5: {before:.1f} dB"
    assert card.steps[1].text() == f"γ = 1: {app.workspace.solver.psnr:.1f} dB"


def test_a_clicker_walks_every_lesson_and_the_work_returns(app):
    untouched = app.experiment.mask.copy()
    app.drag((50, 50), (70, 60))
    app.experiment.change(rho=0.7)
    work, player = app.experiment.snapshot(), app.window.findChild(LessonPlayer)
    card = app.window.findChild(LessonCard)
    app.press("F5")
    app.run("lesson.tour")
    for scene in (scene for lesson in player.lessons for scene in lesson.scenes):
        app.wait(lambda: app.workspace.solver.is_current)  # not for the race, which takes long
        assert card.text.text() == scene.text
        assert app.window.pages[scene.tab].main.isVisible()
        assert app.workspace.solver.solution.state.settings == scene.settings
        assert (
            not scene.compare or [pin.settings.dictionary for pin in app.experiment.pinned] == scene.compare
        )
        assert not app.messages
        QTest.keyClick(app.window, Qt.Key.Key_PageDown)
    app.click(card.next)
    assert not card.isVisible()
    assert app.experiment.picture is work.picture
    assert (app.experiment.settings, app.experiment.pinned) == (work.settings, ())
    assert np.array_equal(app.experiment.mask, work.mask)
    app.press("Ctrl+Z")
    assert np.array_equal(app.experiment.mask, untouched)


def test_saving_and_autosave_keep_the_work_not_the_lesson(start_app, tmp_path, monkeypatch):
    monkeypatch.setattr(save, "data_folder", lambda: tmp_path)
    monkeypatch.setattr(autosaver, "_DELAY_MS", 0)
    written = []
    monkeypatch.setattr(autosaver.Autosave, "save", lambda _, work, path: written.append(work.mask))
    app = start_app(preferences=Preferences(tmp_path / "preferences.json"))
    app.settle()
    app.run("lesson.decay")
    app.drag((10, 10), (20, 20))
    assert not app.workspace.documents.modified
    assert not written
    app.run("lesson.leave")
    app.drag((50, 50), (70, 60))
    mask = app.experiment.mask.copy()
    app.run("lesson.decay")
    written.clear()
    app.drag((10, 10), (20, 20))
    app.wait(lambda: written)
    assert all(np.array_equal(each, mask) for each in written)
    assert app.workspace.documents.modified
    app.with_file("file.save_as", tmp_path / "work.fase")
    assert np.array_equal(read_experiment(tmp_path / "work.fase").mask, mask)
    app.run("sample.brick")
    assert not app.window.findChild(LessonCard).isVisible()


def test_a_large_hole_is_revealed_area_by_area(app):
    app.run("lesson.hole")
    solver = app.workspace.solver
    app.wait(lambda: solver.shown_areas)
    assert 0 < solver.fill.ready.mean() < 1
    app.press("End")
    assert solver.fill.ready is None


def test_a_lesson_after_one_in_compare_shows_its_whole_picture(app):
    app.run("lesson.dictionaries")
    app.run("lesson.waves")
    assert app.context.camera.magnification == 1


def test_presenting(app):
    window, width = app.window, app.window.settings.width()
    app.press("F5")
    assert window.isFullScreen()
    assert theme().scale > 1
    assert not any(part.isVisible() for part in (window.menuBar(), window.toolbar, window.settings))
    app.press("PgUp")
    assert app.timeline.iteration == 100
    app.press("S")
    assert window.settings.isVisible()
    app.press("Esc")
    assert (window.isFullScreen(), theme().scale, window.toolbar.isVisible()) == (False, 1, True)
    assert window.settings.width() == width


def test_an_animation_is_exported_unless_cancelled(app, tmp_path):
    app.experiment.change(iterations=2)
    app.settle()
    app.with_file("file.animate", tmp_path / "run.webp")
    with Image.open(tmp_path / "run.webp") as animation:
        assert animation.n_frames == 5
    app.window.findChild(FrameRenderer).record(tmp_path / "other.gif", app.workspace.inspected.area)
    app.press("Ctrl+.")
    assert [path.name for path in tmp_path.iterdir()] == ["run.webp"]


def test_quitting_waits_for_an_animation(start_app, tmp_path):
    app = start_app(guarded=True)
    app.experiment.change(iterations=2)
    app.settle()
    app.window.findChild(FrameRenderer).record(tmp_path / "run.webp", app.workspace.inspected.area)
    QTimer.singleShot(0, lambda: QApplication.activeModalWidget().reject())
    assert not app.window.close()
    assert app.window.close()
    assert (tmp_path / "run.webp").exists()
