import sys

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel, QProgressBar

import fase
from fase import replay
from fase_gui.files.pictures import picture_from_array
from fase_gui.model.experiment import ExperimentState
from fase_gui.model.jobs import worker
from fase_gui.model.preferences import Preferences
from fase_gui.views.app import report_error
from fase_gui.views.canvas.canvas import Canvas
from fase_gui.views.offscreen import OffscreenWorkspace
from fase_gui.views.widgets.area_heading import NoArea
from fase_gui.views.widgets.theme import theme


def test_it_fits_a_laptop_and_the_picture_is_the_largest_thing(app):
    assert app.window.size().toTuple() == (1366, 768)
    assert app.window.minimumSizeHint().height() <= 640
    assert app.canvas.width() > app.inspector.width() + app.window.settings.width()


@pytest.mark.parametrize(
    ("command", "text"), [("help.shortcuts", "Ctrl+Z"), ("help.about", "arXiv:2204.14194")]
)
def test_help(app, command, text):
    app.run(command)
    dialog = QApplication.activeModalWidget()
    assert any(text in label.text() for label in dialog.findChildren(QLabel))
    dialog.close()


def test_theme_layout_and_settings_are_remembered_and_the_layout_can_be_reset(start_app, tmp_path):
    first = start_app(preferences=Preferences(tmp_path / "p.json"))
    first.settle()
    dark, sizes = first.seen(first.window).mean(), first.window.splitter.sizes()
    first.run("theme.light")
    assert first.seen(first.window).mean() > dark + 80
    first.experiment.change(gamma=0.3)
    first.window.splitter.setSizes([400, 500, 466])
    first.window.close()
    theme().set_mode("dark")

    second = start_app(preferences=Preferences(tmp_path / "p.json"))
    assert (theme().mode, second.experiment.settings.gamma) == ("light", 0.3)
    assert second.window.splitter.sizes()[0] > sizes[0] + 30
    second.run("view.reset")
    assert second.window.splitter.sizes() == pytest.approx(sizes, abs=12)


@pytest.mark.parametrize(
    "content",
    [b"\xff{", b'{"version": 1, "geometry": "zz01", "splitter": 3, "theme": "x", "settings": {"rho": 9}}'],
)
def test_damaged_preferences_do_not_stop_the_start(start_app, tmp_path, content):
    (tmp_path / "p.json").write_bytes(content)
    app = start_app(preferences=Preferences(tmp_path / "p.json"))
    app.settle()
    assert app.workspace.solver.solution.state.settings == fase.Settings()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows forbids < and > in names")
def test_opening_a_picture_and_failing_to(app, tmp_path):
    (tmp_path / "<b>bad.png").write_text("no picture")
    app.with_file("file.open", tmp_path / "<b>bad.png")
    assert "<b>bad.png" in app.messages[0]
    assert app.window.messages.toasts[0].text.textFormat() == Qt.TextFormat.PlainText
    assert app.experiment.mask.any()

    Image.new("L", (50, 30), 99).save(tmp_path / "good.tif")
    app.with_file("file.open", tmp_path / "good.tif")
    assert (app.messages, app.colour_at(10, 10)[0]) == ([], 99)
    assert "good" in app.window.windowTitle()


def test_a_guard_can_keep_the_work_open(app):
    app.context.guards.append(lambda: False)
    app.run("sample.brick")
    app.window.close()
    assert (app.window.isVisible(), app.experiment.picture.name) == (True, "coffee")


def test_a_mask_over_everything_is_explained(app):
    app.experiment.set_mask(np.ones_like(app.experiment.mask))
    app.settle()
    assert len(app.messages) == 1
    empty = app.inspector.findChild(NoArea)
    assert empty.state.text() == "Not filled in"
    app.press("Del")
    assert empty.state.text() == "Paint over something"
    assert app.messages == []


def test_long_work_shows_progress_and_can_be_cancelled(app, endless_solve):
    app.context.commands["pattern.blocks"].trigger()
    app.wait(app.window.messages.progress.isVisible)
    app.wait(lambda: app.window.messages.findChild(QProgressBar).value() == 500)
    app.click(app.window.messages.cancel)
    assert app.workspace.solver.solution is None
    assert app.messages == ["Cancelled. The mask is not filled in."]


def test_the_first_ever_start_says_that_it_is_compiling(start_app, monkeypatch):
    monkeypatch.setattr(replay, "is_compiled", lambda *_, **__: False)
    with worker._core_lock:  # as if another thread were compiling
        app = start_app()
        assert "Compiling" in app.messages[0]
    app.settle()
    assert app.messages == []


def test_an_uncaught_error_becomes_a_message_and_a_bug_report(app):
    app.run("help.report")
    assert "No error has been recorded" in QApplication.clipboard().text()
    for key in ("first", "last"):
        with pytest.raises(KeyError) as caught:
            {}[key]
        report_error(app.workspace.notices, KeyError, caught.value, None)
    assert app.messages[-1].startswith("Something went wrong")
    app.run("help.report")
    report = QApplication.clipboard().text()
    assert f"numpy {np.__version__}" in report
    assert "test_window.py" in report
    assert ("KeyError: 'last'" in report, "'first'" in report) == (True, False)


def test_views_are_drawn_without_a_window(qtbot):
    mask = np.zeros((64, 64), bool)
    mask[24:40, 24:40] = True
    state = ExperimentState(
        picture_from_array(np.full((64, 64), 120, np.uint8), "flat"), mask, fase.Settings()
    )
    with OffscreenWorkspace(state) as offscreen:
        canvas = Canvas(offscreen.context)
        last = offscreen.render(canvas, 200, 200)
        offscreen.workspace.timeline.seek(0)
        first = offscreen.render(canvas, 200, 200)
    assert (first[100, 100].tolist(), last[100, 100].tolist()) == ([0] * 3, [120] * 3)


def test_the_psnr_says_what_it_measures(app, tmp_path):
    def caption():
        return " ".join(label.text() for label in app.window.timeline_bar.findChildren(QLabel))

    assert "against the original" in caption()
    pixels = np.full((40, 40), 0.5, np.float32)
    pixels[10:14, 10:14] = np.nan
    np.save(tmp_path / "holes.npy", pixels)
    app.with_file("file.open", tmp_path / "holes.npy")
    assert "once a loss is filled" in caption()
    app.accept_offer("Fill them in")
    assert "load a reference" in caption()
    app.press("Del")
    app.drag((30, 30), (31, 31))
    assert "if that was a scratch" in caption()


def test_dialogs_start_beside_a_picture_from_the_command_line(start_app, tmp_path):
    Image.new("L", (50, 30)).save(tmp_path / "given.png")
    app = start_app(str(tmp_path / "given.png"))
    app.settle()
    app.with_file("file.export", "result.png")
    assert (tmp_path / "result.png").exists()
