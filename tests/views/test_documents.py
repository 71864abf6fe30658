"""Files in and out of the window."""

import shlex
import threading

import numpy as np
import pytest
import tifffile
from click.testing import CliRunner
from PIL import Image
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QColor, QDragEnterEvent, QDropEvent, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

import fase
from fase_gui.cli.inpaint import inpaint
from fase_gui.files.experiments import Pinned, read_experiment
from fase_gui.files.pictures import read_picture
from fase_gui.files.samples import load_sample
from fase_gui.model.preferences import Preferences
from fase_gui.views.widgets.images import to_array

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PIXELS = load_sample("coffee").pixels[100:160, 200:280]


@pytest.fixture
def photo(tmp_path):
    path = tmp_path / "café 写真 & co.png"
    Image.fromarray(PIXELS).save(path)
    return path


@pytest.fixture
def app(start_app, photo):
    """Opened on `photo` from the command line, with a dab of unsaved paint, and asking before discarding."""
    app = start_app(str(photo), guarded=True)
    app.settle()
    app.experiment.change(window=16, block=8, iterations=10)
    app.context.toolbox.set(size=6)
    app.drag((20, 20), (26, 20))
    return app


def answering(app, act, *answers):
    """Do something that opens dialogs. An answer is a button's text, a path, or a function of the dialog."""
    waiting, seen = list(answers), []

    def answer():
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog in seen:
            return
        if not isinstance(dialog, QFileDialog) and list(dialog.buttons) == ["Back to the picture"]:
            return  # it only waits for a file to be written
        seen.append(dialog)
        reply = waiting.pop(0) if waiting else None
        try:
            if isinstance(dialog, QFileDialog):
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(reply))
                dialog.accept()
            else:
                QTest.mouseClick(dialog.buttons[reply(dialog) if callable(reply) else reply], LEFT)
        except BaseException:
            dialog.reject()
            raise

    timer = QTimer(app.window, interval=5)
    timer.timeout.connect(answer)
    timer.start()
    act()
    app.settle()
    timer.stop()
    assert len(seen) == len(answers)
    if app.window.isVisible():
        app.activate()


def drop(app, content):
    """Returns whether the window would take it."""
    offer = (
        Qt.DropAction.CopyAction | Qt.DropAction.MoveAction,
        content,
        LEFT,
        Qt.KeyboardModifier.ShiftModifier,
    )
    enter, release = QDragEnterEvent(QPoint(600, 300), *offer), QDropEvent(QPointF(600, 300), *offer)
    QApplication.sendEvent(app.window.windowHandle(), enter)
    if enter.isAccepted():
        QApplication.sendEvent(app.window.windowHandle(), release)
        assert release.dropAction() == Qt.DropAction.CopyAction
    app.settle()
    return enter.isAccepted()


def urls(*addresses):
    content = QMimeData()
    content.setUrls([QUrl(a) if isinstance(a, str) else QUrl.fromLocalFile(a) for a in addresses])
    return content


@pytest.fixture
def clipboard(qapp):
    yield qapp.clipboard()
    qapp.clipboard().clear()


def test_everything_is_saved_and_opens_to_the_same_result(app, start_app, photo, tmp_path):
    own = fase.make_dictionary(np.random.default_rng(0).normal(size=(5, 16, 16)))
    app.experiment.set_dictionaries([own])
    app.experiment.set_pinned([Pinned("Plain", fase.Settings(window=16, iterations=3))])
    app.with_file("reference.load", photo)
    assert app.window.isWindowModified()
    answering(app, lambda: app.press("Ctrl+S"), tmp_path / "take 1.5")
    assert (app.window.isWindowModified(), app.window.windowTitle()[:13]) == (False, "take 1.5.fase")

    photo.unlink()
    other = start_app(str(tmp_path / "take 1.5.fase"), guarded=True)
    other.settle()
    np.testing.assert_array_equal(*(each.workspace.solver.solution.recording.result for each in (app, other)))
    assert (other.experiment.pinned, other.experiment.dictionaries) == (app.experiment.pinned, (own,))
    assert (other.experiment.reference.name, other.window.isWindowModified()) == (photo.name, False)
    other.experiment.change(gamma=0.2)
    assert other.window.isWindowModified()
    other.press("Ctrl+S")
    assert read_experiment(tmp_path / "take 1.5.fase").settings.gamma == 0.2


def test_unsaved_work_is_asked_about(app, tmp_path):
    painted = app.experiment.mask.copy()
    answering(app, lambda: app.run("sample.brick"), "Cancel")
    answering(app, app.window.close, "Cancel")
    answering(app, app.window.close, "Save", tmp_path / "no such folder" / "work.fase")
    assert app.window.isVisible()
    assert "folder does not exist" in app.messages[0]
    answering(app, lambda: app.run("sample.stripes"), "Save", tmp_path / "work.fase")
    assert app.experiment.picture.name == "stripes"
    np.testing.assert_array_equal(read_experiment(tmp_path / "work.fase").mask, painted)
    app.drag((5, 5))
    answering(app, app.window.close, "Discard")
    assert not app.window.isVisible()


def test_nothing_is_asked_once_the_painting_is_undone(app):
    app.press("Ctrl+Z")
    answering(app, app.window.close)
    assert not app.window.isVisible()


def test_closing_waits_for_an_export(app, tmp_path):
    app.workspace.documents.export(tmp_path / "out.png")
    answering(app, app.window.close, "Discard")
    assert (tmp_path / "out.png").exists()


def test_an_export_that_is_cancelled_with_the_solve_says_so(app, endless_solve, tmp_path):
    app.experiment.change(iterations=7)
    app.workspace.documents.export(tmp_path / "out.png")
    app.wait(app.window.messages.progress.isVisible)
    app.click(app.window.messages.cancel)
    assert "Cancelled. out.png was not written." in app.messages
    assert not (tmp_path / "out.png").exists()


@pytest.mark.parametrize("fails", [False, True])
def test_closing_waits_for_any_file_and_stays_open_if_it_fails(app, tmp_path, fails):
    app.press("Ctrl+Z")
    asked, path = threading.Event(), tmp_path / ("no/tables.npz" if fails else "tables.npz")
    app.workspace.jobs.writer("Any").write(path, lambda _: asked.wait(60) and path.write_text("done"))
    QTimer.singleShot(0, asked.set)
    app.window.close()
    assert (app.window.isVisible(), path.exists()) == (fails, not fails)
    assert "tables.npz" in app.workspace.notices.current.popitem()[1].text


def test_work_that_is_set_aside_is_what_is_guarded_and_saved(app, tmp_path):
    painted = app.experiment.mask.copy()
    app.experiment.set_aside()
    app.experiment.open(load_sample("stripes"))
    answering(app, lambda: app.run("sample.steps"), "Cancel")
    app.with_file("file.save", tmp_path / "work.fase")
    np.testing.assert_array_equal(read_experiment(tmp_path / "work.fase").mask, painted)
    app.drag((5, 5))
    assert not app.window.isWindowModified()
    answering(app, lambda: app.run("sample.steps"))
    assert (app.experiment.aside, app.experiment.picture.name) == (None, "steps")


@pytest.mark.parametrize("command", ["file.open", "mask.load", "reference.load"])
def test_a_bad_file_gets_one_line_and_no_question(app, photo, tmp_path, command):
    before = app.experiment.snapshot()
    for name, content in {"empty.png": b"", "cut.png": photo.read_bytes()[:900], "x.fase": b"PK\3\4"}.items():
        (tmp_path / name).write_bytes(content)
        answering(app, lambda: app.run(command), tmp_path / name)
        (message,) = app.messages
        assert name in message
    after = app.experiment.snapshot()
    assert (after.picture, after.reference, after.mask is before.mask) == (before.picture, None, True)


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # older Qt has no other constructor
def test_dropping(app, tmp_path):
    Image.new("L", (30, 20)).save(tmp_path / "a b#.tif")
    text = QMimeData()
    text.setText("words")
    assert not drop(app, text)
    answering(app, lambda: drop(app, urls(tmp_path / "a b#.tif")), "Discard")
    assert app.experiment.picture.name == "a b#.tif"


def test_pasting_pixels_a_deep_png_and_a_file(app, clipboard, photo, tmp_path):
    clipboard.setText("words")
    app.press("Ctrl+V")
    assert app.messages == ["There is no picture on the clipboard."]

    image = QImage(7, 5, QImage.Format.Format_RGB32)
    image.fill(QColor(10, 20, 30))
    clipboard.setImage(image)
    answering(app, lambda: app.press("Ctrl+V"), "Discard")
    np.testing.assert_array_equal(app.experiment.picture.pixels, np.full((5, 7, 3), (10, 20, 30)))

    deep, content = np.arange(600, dtype=np.uint16).reshape(20, 30), QMimeData()
    Image.fromarray(deep).save(tmp_path / "deep.png")
    content.setData("image/png", (tmp_path / "deep.png").read_bytes())
    clipboard.setMimeData(content)
    app.press("Ctrl+V")
    np.testing.assert_array_equal(app.experiment.picture.pixels, deep)

    clipboard.setText(str(photo))
    app.press("Ctrl+V")
    assert app.experiment.picture.path == photo


def test_the_recent_list_survives_and_tolerates_damage(start_app, photo, tmp_path):
    (tmp_path / "p.json").write_text('{"version": 1, "recent": [3, null, "/gone/old.png"]}')
    start_app(str(photo), Preferences(tmp_path / "p.json")).settle()
    app = start_app(None, Preferences(tmp_path / "p.json"))
    menu = app.context.commands.menus["file.recent"]
    menu.popup(QPoint(50, 50))
    assert [action.text() for action in menu.actions()[:2]] == [photo.name.replace("&", "&&"), "old.png"]
    menu.setActiveAction(menu.actions()[0])
    QTest.keyClick(menu, Qt.Key.Key_Return)
    app.settle()
    assert app.experiment.picture.path == photo


def test_a_frame_is_named_and_another_takes_over_the_mask(start_app, tmp_path):
    frames = [Image.new("L", (30, 20), shade) for shade in (40, 120, 200)]
    frames[0].save(tmp_path / "stack.tif", save_all=True, append_images=frames[1:])
    app = start_app(str(tmp_path / "stack.tif"), guarded=True)
    app.settle()
    assert app.messages == ["stack.tif has 3 frames or pages. This is number 1."]
    app.drag((3, 3))
    painted = app.experiment.mask.copy()

    def choose_last(dialog):
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_End)
        return "Open"

    answering(app, lambda: app.accept_offer("Choose…"), choose_last)
    assert (app.experiment.picture.pixels.max(), "frame 3 of 3" in app.window.windowTitle()) == (200, True)
    np.testing.assert_array_equal(app.experiment.mask, painted)


def test_a_mask_is_saved_loaded_scaled_and_inverted(app, tmp_path):
    painted = app.experiment.mask.copy()
    app.with_file("mask.save", tmp_path / "mask.png")
    app.press("Del")
    app.with_file("mask.load", tmp_path / "mask.png")
    np.testing.assert_array_equal(app.experiment.mask, painted)
    assert f"White is lost: {painted.sum()} of 4,800 pixels" in app.messages[-1]

    Image.fromarray(~painted.repeat(2, 0).repeat(2, 1)).save(tmp_path / "other.png")
    app.with_file("mask.load", tmp_path / "other.png")
    assert "160 × 120" in app.messages[-1]
    assert "80 × 60" in app.messages[-1]
    app.accept_offer("Scale it to fit")
    assert "wrong way round" in app.messages[-1]
    app.accept_offer("Invert")
    np.testing.assert_array_equal(app.experiment.mask, painted)


def test_a_reference_sets_what_psnr_is_measured_against(app, tmp_path):
    truth, mask = PIXELS // 2 + 64, app.experiment.mask
    tifffile.imwrite(tmp_path / "truth.tif", truth.astype(np.uint16) * 257)
    app.with_file("reference.load", tmp_path / "truth.tif")
    app.press("End")
    error = app.workspace.solver.solution.recording.result[mask] - truth[mask].astype(float)
    assert app.workspace.solver.psnr == pytest.approx(10 * np.log10(255**2 / np.mean(error**2)), abs=1e-3)
    app.run("reference.remove")
    assert app.experiment.reference is None


def test_holes_are_offered_and_come_out_opaque_on_screen_and_in_the_file(start_app, tmp_path):
    pixels = np.dstack([PIXELS, np.full(PIXELS.shape[:2], 255, np.uint8)])
    pixels[20:28, 30:38] = 0
    Image.fromarray(pixels).save(tmp_path / "holes.png")
    app = start_app(str(tmp_path / "holes.png"))
    app.settle()
    assert "64 of 4,800" in app.messages[0]
    app.accept_offer("Fill them in")
    app.press("End")
    app.with_file("file.export", tmp_path / "out.png")
    written, fill = np.asarray(Image.open(tmp_path / "out.png")), app.workspace.solver.fill
    assert (written[..., 3] == 255).all()
    np.testing.assert_array_equal(written[fill.rows, fill.cols], fill.values)
    Image.fromarray(PIXELS).save(tmp_path / "truth.png")
    app.with_file("reference.load", tmp_path / "truth.png")
    error = written[20:28, 30:38, :3] - PIXELS[20:28, 30:38].astype(float)
    assert app.workspace.solver.psnr == pytest.approx(10 * np.log10(255**2 / np.mean(error**2)), abs=1e-3)
    with app.answering(tmp_path / "out.jpg"):
        app.run("file.export")
    assert app.workspace.notices.current["export"].level == "info"
    assert "JPEG" in app.messages[-1]


def test_the_copied_picture_command_and_script_all_give_the_result(app, clipboard, tmp_path, monkeypatch):
    result = app.workspace.solver.solution.recording.result
    app.press("Home")
    app.press("Ctrl+C")
    np.testing.assert_array_equal(to_array(clipboard.image()), result)

    app.run("edit.copy_python")
    exec(clipboard.text(), names := {})
    np.testing.assert_array_equal(names["result"], result)

    app.run("edit.copy_command")
    monkeypatch.chdir(tmp_path)
    words = shlex.split(clipboard.text())
    assert CliRunner().invoke(inpaint, words[2:]).exit_code == 0
    np.testing.assert_array_equal(read_picture(words[-1]).pixels, result)


def test_work_is_saved_after_a_stroke_that_ends_outside_the_picture(app, tmp_path):
    app.drag((10, 5), (-3, -2))
    app.with_file("file.save", tmp_path / "work.fase")
    assert read_experiment(tmp_path / "work.fase").viewpoint.inspect == (0, 0)
