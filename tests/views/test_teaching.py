"""Lessons, presenting and animations, in the window."""

import re

import numpy as np
from PIL import Image
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from fase_gui.files.experiments import read_experiment
from fase_gui.model import autosaver
from fase_gui.model.lesson_player import LessonPlayer
from fase_gui.model.preferences import Preferences
from fase_gui.views.animation.exporter import AnimationExporter
from fase_gui.views.lessons.bar import LessonBar
from fase_gui.views.lessons.card import Invitation, LessonCard
from fase_gui.views.widgets.theme import theme
from fase_gui.views.window.menus import save


def parts(app):
    return (app.window.findChild(kind) for kind in (LessonPlayer, LessonBar, LessonCard))


def test_a_newcomer_is_invited_once(start_app):
    preferences = Preferences()
    app = start_app(preferences=preferences)
    app.click(app.window.findChild(Invitation).start)
    assert app.window.findChild(LessonBar).title.text() == "Filling a loss"
    assert not start_app(preferences=preferences).window.findChild(Invitation).isVisible()


def test_nothing_moves_until_a_prediction_is_made(app):
    app.run("lesson.gamma")
    _, bar, card = parts(app)
    before = app.workspace.solver.psnr
    app.click(bar.next)
    assert (app.experiment.settings.gamma, app.workspace.solver.psnr) == (0.5, before)
    assert (bar.next.isEnabled(), app.timeline.playing) == (False, False)
    assert bar.steps[1].accessibleName() == "γ = 1"
    app.click(card.choices[0])
    card.text.linkHovered.emit(re.search(r'href="(\d+)"[^>]*>support', card.text.text())[1])
    assert "known pixels" in QToolTip.text()
    QToolTip.hideText()
    assert app.experiment.settings.gamma == 1
    assert card.text.accessibleDescription().startswith("Not so. Many mixes")
    assert bar.steps[0].text() == f"γ = 0.5: {before:.1f} dB"
    assert bar.steps[1].text() == f"γ = 1: {app.workspace.solver.psnr:.1f} dB"

    app.run("lesson.photographs")  # a first step has no earlier one to show
    assert (app.context.tab, app.context.detail, app.timeline.iteration) == ("Watch", "Formulas", 0)


def test_a_clicker_walks_the_core_and_the_work_returns(app):
    untouched = app.experiment.mask.copy()
    app.drag((50, 50), (70, 60))
    app.experiment.change(rho=0.7)
    work, (player, bar, card) = app.experiment.snapshot(), parts(app)
    app.press("F5")
    app.run("lesson.tour")
    place = bar.next.geometry()

    def click(key):
        QTest.keyClick(app.window, key)
        QApplication.processEvents()
        assert bar.next.geometry() == place

    for lesson in (lesson for lesson in player.lessons if lesson.core):
        for step in lesson.steps:
            assert card.text.plain == step.text
            if step.prediction:
                for key in [Qt.Key.Key_PageDown] * (step.prediction.answer + 1) + [Qt.Key.Key_PageUp]:
                    click(key)
                assert card.text.accessibleDescription() == f"Right. {step.prediction.reason}"
            assert app.window.pages[step.viewpoint.tab].main.isVisible()
            wanted = step.experiment()
            assert (app.experiment.settings, app.experiment.pinned) == (wanted.settings, wanted.pinned)
            assert not app.messages
            click(Qt.Key.Key_PageDown)
        assert card.text.plain == lesson.point
        click(Qt.Key.Key_PageDown)
    assert not player.lesson.core
    app.click(bar.leave)
    assert not card.isVisible()
    assert app.experiment.picture is work.picture
    assert (app.experiment.settings, app.experiment.pinned) == (work.settings, ())
    assert np.array_equal(app.experiment.mask, work.mask)
    app.press("Ctrl+Z")
    assert np.array_equal(app.experiment.mask, untouched)


def test_the_cross_sections_line_comes_and_goes_with_its_lesson(app):
    model = app.inspector.panels.panels["model"]
    app.run("lesson.fourier")
    app.wait(lambda: model.line is not None)
    app.run("lesson.decay")
    app.wait(lambda: model.line is None)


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
    app.run("tab.By hand")
    app.press("F5")
    app.run("tab.Watch")
    assert window.sides.width() > 0.45 * window.width()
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
    with app.answering(tmp_path / "run.webp"):
        app.run("file.animate")
    with Image.open(tmp_path / "run.webp") as animation:
        assert animation.n_frames == 5
    app.window.findChild(AnimationExporter).export(tmp_path / "other.gif", app.workspace.inspected.area)
    app.press("Ctrl+.")
    assert [path.name for path in tmp_path.iterdir()] == ["run.webp"]


def test_quitting_waits_for_an_animation(start_app, tmp_path):
    app = start_app(guarded=True)
    app.experiment.change(iterations=2)
    app.settle()
    app.window.findChild(AnimationExporter).export(tmp_path / "run.webp", app.workspace.inspected.area)
    QTimer.singleShot(0, lambda: QApplication.activeModalWidget().reject())
    assert not app.window.close()
    assert app.window.close()
    assert (tmp_path / "run.webp").exists()
