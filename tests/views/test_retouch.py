"""The Retouch tab, used with the mouse and the keys."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image
from PySide6.QtCore import QPoint, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QSpinBox

import fase
from fase_gui.cli.inpaint import inpaint
from fase_gui.files.experiments import Recovery
from fase_gui.files.pictures import read_picture
from fase_gui.model import autosaver, retoucher

from .conftest import LEFT, PLAIN

HEAL = fase.PRESETS["heal"]
PIXELS = np.random.default_rng(4).integers(60, 200, (90, 120, 3), np.uint8)


@pytest.fixture
def app(start_app, tmp_path):
    Image.fromarray(PIXELS).save(tmp_path / "photo.png")
    app = start_app(str(tmp_path / "photo.png"))
    app.settle()
    app.run("tab.Retouch")
    app.canvas = app.window.pages["Retouch"].main
    app.context.toolbox.set(size=10)
    return app


@pytest.fixture
def solves(monkeypatch):
    """The states that were healed. Healing waits while `solves.gate` is cleared."""

    class Solves(list):
        gate = threading.Event()

    def heal(state, token, real=retoucher.heal):
        while not solves.gate.wait(0.002):
            token.check()
        solves.append(state)
        return real(state, token)

    solves = Solves()
    solves.gate.set()
    monkeypatch.setattr(retoucher, "heal", heal)
    return solves


def healed(pixels, mask, settings=HEAL, source=None):
    return fase.inpaint(pixels, mask, settings, channel_axis=-1, source=source)


def on_screen(app):
    """The picture as the canvas draws it, with the pointer out of the way."""
    app.canvas.hover = None
    corner, zoom = app.canvas.transform().map(QPoint()), app.canvas.zoom
    rows, cols = (((np.arange(size) + 0.5) * zoom).astype(int) for size in PIXELS.shape[:2])
    return app.seen()[rows + corner.y()][:, cols + corner.x()]


def dab(app, x, y):
    QTest.mouseClick(app.canvas, LEFT, PLAIN, app.at(x, y))


def test_each_stroke_works_on_the_last_and_undo_solves_nothing(app, solves):
    window = app.window
    assert not any(part.isVisible() for part in (window.settings, window.sides, window.timeline_bar))
    assert app.canvas.width() == window.width()
    size, results = app.canvas.size(), [PIXELS]
    for points in ([(20, 20), (50, 30)], [(35, 25)], [(100, 70), (119, 89)]):
        app.drag(*points)
        results.append(healed(results[-1], app.experiment.mask))
        np.testing.assert_array_equal(on_screen(app), results[-1])
    assert (results[2] != results[1]).any()
    assert app.canvas.size() == size
    for keys, expected in [("Ctrl+Z", 2), ("Ctrl+Z", 1), ("Ctrl+Z", 0), ("Ctrl+Y", 1), ("Ctrl+Shift+Z", 2)]:
        app.press(keys)
        np.testing.assert_array_equal(on_screen(app), results[expected])
    assert len(solves) == 3
    assert app.workspace.solver.solution is None

    app.run("tab.Watch")
    assert (app.experiment.settings, app.context.toolbox.size) == (fase.PRESETS["paper"], 18)
    expected = healed(results[1], app.experiment.mask, fase.PRESETS["paper"])
    np.testing.assert_array_equal(app.workspace.solver.solution.recording.result, expected)


def test_quick_strokes_wait_their_turn_and_stay_marked(app, solves):
    solves.gate.clear()
    places = [(20, 20), (26, 22), (80, 60)]
    for place in places:
        dab(app, *place)
        QApplication.processEvents()
    assert all((on_screen(app)[y, x] != PIXELS[y, x]).any() for x, y in places)
    solves.gate.set()
    app.settle()
    expected = PIXELS
    for (x, y), state in zip(places, solves, strict=True):
        assert state.mask[y, x]
        assert state.mask.sum() < 100
        expected = healed(expected, state.mask)
    np.testing.assert_array_equal(on_screen(app), expected)


@pytest.mark.parametrize("command", ["run.cancel", "tab.Watch", "edit.undo"])
def test_waiting_strokes_are_kept_when_healing_is_cut_short(app, solves, command):
    solves.gate.clear()
    for place in [(20, 20), (50, 20), (80, 60)]:
        dab(app, *place)
        QApplication.processEvents()
    app.context.commands[command].trigger()
    app.experiment.redo()
    assert app.experiment.mask[[20, 20, 60], [20, 50, 80]].all()
    solves.gate.set()


def test_the_last_fill_takes_another_try_and_a_source_and_can_be_watched(app, tmp_path):
    app.drag((100, 20))
    app.context.toolbox.set(size=24)
    app.drag((30, 40), (36, 44))
    before, mask = app.experiment.picture.pixels.copy(), app.experiment.mask.copy()
    app.press("T")
    settings = replace(HEAL, seed=1)
    np.testing.assert_array_equal(on_screen(app), healed(before, mask, settings))
    assert (on_screen(app) != healed(before, mask)).any()
    app.press("A")
    app.context.toolbox.set(size=48)
    app.drag((85, 55), (95, 60))
    app.press("A")
    source = app.experiment.source
    assert source[55, 85]
    expected = healed(before, mask, settings, source)
    np.testing.assert_array_equal(on_screen(app), expected)
    assert (expected != healed(before, mask, settings)).any()

    app.with_file("file.export", tmp_path / "window.png")
    app.with_file("file.save", tmp_path / "work.fase")
    done = CliRunner().invoke(inpaint, [str(tmp_path / "work.fase"), "-o", str(tmp_path / "command.png")])
    assert done.exit_code == 0, done.output
    assert (tmp_path / "command.png").read_bytes() == (tmp_path / "window.png").read_bytes()
    np.testing.assert_array_equal(Image.open(tmp_path / "window.png"), expected)

    app.click(app.window.pages["Retouch"].corner.buttons["watch"])
    assert app.inspector.isVisible()
    assert app.timeline.playing
    np.testing.assert_array_equal(app.workspace.solver.solution.recording.result, expected)
    assert app.experiment.preset == "heal"
    app.run("tab.Retouch")
    assert app.experiment.settings == fase.PRESETS["paper"]
    assert not app.workspace.documents.modified
    app.drag((60, 10))
    assert app.experiment.source is None
    assert app.experiment.snapshot().settings == HEAL

    app.run("tab.Watch")
    app.with_file("file.open", tmp_path / "work.fase")
    assert app.canvas.isVisible()
    np.testing.assert_array_equal(on_screen(app), expected)
    for result in (before, PIXELS):
        app.press("Ctrl+Z")
        np.testing.assert_array_equal(on_screen(app), result)


def test_a_source_area_without_a_patch_says_so_and_done_stays_in_place(app):
    app.context.toolbox.set(size=24)
    app.drag((30, 40))
    anywhere, done = on_screen(app), app.window.pages["Retouch"].corner.buttons["source"]
    app.click(done)
    app.settle()
    place = done.mapTo(app.window, QPoint())
    app.context.toolbox.set(size=8)
    app.drag((85, 55))
    assert "too small" in app.messages[0]
    assert done.mapTo(app.window, QPoint()) == place
    app.accept_offer("Clear it")
    app.settle()
    np.testing.assert_array_equal(on_screen(app), anywhere)
    app.context.toolbox.set(size=48)
    app.drag((85, 55), (95, 60))
    assert app.experiment.source is not None
    assert app.messages == []


def test_the_split_opens_through_the_last_stroke(app):
    app.drag((100, 40))
    app.press("Y")
    assert app.canvas.divider == pytest.approx(app.at(100, 40).x(), abs=app.canvas.zoom)


def test_the_notice_of_an_export_leaves_with_its_picture(app, tmp_path):
    app.with_file("file.export", tmp_path / "out.png")
    assert app.messages == ["Exported out.png."]
    app.with_file("file.open", tmp_path / "out.png")
    assert app.messages == []


def test_the_split_and_the_eraser_bring_back_the_original(app):
    app.drag((10, 20), (110, 20))
    app.drag((10, 70), (110, 70))
    after = on_screen(app)
    app.press("Y")
    middle = app.canvas.rect().center()
    QTest.mousePress(app.canvas, LEFT, PLAIN, middle)
    QTest.mouseMove(app.canvas, app.at(90, 45))
    QTest.mouseRelease(app.canvas, LEFT, PLAIN, app.at(90, 45))
    np.testing.assert_array_equal(on_screen(app)[12:, :85], PIXELS[12:, :85])
    np.testing.assert_array_equal(on_screen(app)[12:, 95:], after[12:, 95:])
    app.press("Y")
    app.press("E")
    app.drag((30, 5), (30, 85))
    np.testing.assert_array_equal(on_screen(app)[:, 27:33], PIXELS[:, 27:33])
    np.testing.assert_array_equal(on_screen(app)[:40, 40:], after[:40, 40:])
    app.press("Ctrl+Z")
    np.testing.assert_array_equal(on_screen(app), after)


def test_a_photograph_leads_to_retouch_and_is_exported_in_its_own_format(start_app, tmp_path):
    Image.new("RGB", (1000, 400), "#ff6485").save(tmp_path / "red.jpeg")
    app = start_app(str(tmp_path / "red.jpeg"))
    app.settle()
    app.accept_offer("Retouch it")
    app.canvas = app.window.pages["Retouch"].main
    assert app.context.toolbox.size == 20
    QTest.mousePress(app.canvas, LEFT, PLAIN, app.at(100, 100))
    QTest.mouseMove(app.canvas, app.at(300, 100))
    place = app.at(200, 100)
    across = app.seen()[place.y() - 20 : place.y() + 20, place.x()].mean(axis=1)
    assert across.max() > 240
    assert across.min() < 60
    QTest.mouseRelease(app.canvas, LEFT, PLAIN, app.at(300, 100))

    app.with_file("file.export", tmp_path / "out")  # a question about quality would hang here
    assert read_picture(tmp_path / "out.jpeg").metadata.format == "JPEG"


def test_an_export_that_compresses_afresh_asks_for_a_quality(app, tmp_path):
    def type_quality():
        if field := (dialog := QApplication.activeModalWidget()) and dialog.findChild(QSpinBox):
            QTest.keyClicks(field, "20\r")
        else:
            QTimer.singleShot(5, app.window, type_quality)

    type_quality()
    app.with_file("file.export", tmp_path / "low.jpg")
    Image.fromarray(PIXELS).save(tmp_path / "peer.jpg", quality=20)
    with Image.open(tmp_path / "low.jpg") as ours, Image.open(tmp_path / "peer.jpg") as peer:
        assert ours.quantization == peer.quantization


def test_autosave_keeps_the_fills_and_the_strokes_that_wait(app, solves, tmp_path, monkeypatch):
    monkeypatch.setattr(autosaver, "_DELAY_MS", 0)
    saver = autosaver.Autosaver(app.workspace, tmp_path / "autosave")
    app.drag((20, 20))
    expected = on_screen(app)
    solves.gate.clear()
    dab(app, 50, 20)
    dab(app, 80, 60)

    def recovered():
        return Recovery("", None, None, next(tmp_path.glob("autosave/*/state.zip")).parent).load()

    app.wait(lambda: recovered().mask[60, 80])
    work = recovered()
    saver.close()
    assert work.mask[20, 50]
    assert work.settings == HEAL
    np.testing.assert_array_equal(work.picture.pixels, expected)
    np.testing.assert_array_equal(work.original.pixels, PIXELS)
