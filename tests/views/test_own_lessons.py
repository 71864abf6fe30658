"""Writing, saving and opening a lesson of one's own, and the view that a saved experiment keeps."""

from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtCore import QPointF, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fase_gui.files.lessons import read_lesson
from fase_gui.views.lessons.bar import LessonBar
from fase_gui.views.lessons.card import LessonCard
from fase_gui.views.lessons.editor import LessonEditor
from fase_gui.views.viewpoints import current_viewpoint


def add_step(app, text):
    app.activate()
    app.press("Ctrl+Shift+A")
    editor = app.window.findChild(LessonEditor)
    QTest.keyClicks(editor.form.text, text)
    return editor


def test_a_lesson_is_made_saved_opened_in_a_fresh_profile_and_presented(start_app, tmp_path):
    pixels = np.random.default_rng(1).integers(0, 256, (48, 80, 3), np.uint8)
    Image.fromarray(pixels).save(tmp_path / "mine.png")
    app, path = start_app(str(tmp_path / "mine.png")), tmp_path / "mine.faselesson"
    app.settle()
    app.experiment.change(iterations=9, window=32)
    app.drag((20, 20), (22, 20))
    mask = app.experiment.mask.copy()
    app.run("tab.By hand")
    app.press("Right")
    add_step(app, "Last")
    app.run("tab.Watch")
    app.timeline.seek(3)
    app.context.camera.zoom_by(2, QPointF(0.25, 0.5))
    first_view = current_viewpoint(app.context)
    editor = add_step(app, "<b>First</b> & support")
    app.click(editor.up)
    app.experiment.change(gamma=1)
    app.settle()
    add_step(app, "And with 1?")
    app.click(editor.form.asks)
    QTest.keyClicks(editor.form.choices[0], "Better")
    app.click(editor.save)
    assert editor.problem.text() == "In step 2, a question needs two or three choices."
    QTest.keyClicks(editor.form.choices[2], "Worse")
    editor.form.right.button(2).click()
    QTest.keyClicks(editor.form.reason, "Overlaps.")
    QTest.keyClicks(editor.point, "That is all.")

    QTimer.singleShot(0, lambda: QApplication.activeModalWidget().reject())
    assert not app.window.close()
    with app.answering(path):
        app.click(editor.save)
    assert app.window.close()
    (tmp_path / "mine.png").unlink()

    student = start_app(str(path))
    student.settle()
    student.press("F5")
    card = student.window.findChild(LessonCard)
    assert card.text.plain == "<b>First</b> & support"
    assert "&lt;b&gt;" in card.text.text()
    assert np.array_equal(student.experiment.picture.pixels, pixels)
    assert np.array_equal(student.experiment.mask, mask)
    assert current_viewpoint(student.context) == first_view
    for key in ("PgDown", "PgDown", "PgDown"):
        student.press(key)
        assert student.experiment.settings.gamma == 0.5
    student.press("Return")
    assert (card.text.accessibleDescription(), student.experiment.settings.gamma) == ("Right. Overlaps.", 1)
    student.press("PgDown")
    assert (student.context.tab, len(student.workspace.by_hand.example.steps)) == ("By hand", 1)
    student.press("PgDown")
    assert card.text.plain == "That is all."

    student.run("lessons.edit")
    editor = student.window.findChild(LessonEditor)
    student.click(editor.up)
    editor.draft.save(path)
    student.settle()
    assert [step.text for step in read_lesson(path).steps][1:] == ["Last", "And with 1?"]
    student.click(student.window.findChild(LessonBar).next)
    assert not card.isVisible()


def test_a_bad_lesson_gets_one_line_and_one_of_the_first_release_plays(app, tmp_path):
    picture = app.experiment.picture
    (tmp_path / "bad.faselesson").write_bytes(b"PK\3\4 and no more")
    app.with_file("file.open", tmp_path / "bad.faselesson")
    assert ["bad.faselesson" in message for message in app.messages] == [True]
    assert app.experiment.picture is picture
    app.with_file("file.open", Path(__file__).parents[1] / "release-50f2570/lesson.toml")
    assert app.window.findChild(LessonBar).title.text() == "Why the weights decay"


def test_a_saved_experiment_keeps_its_view_and_discarded_pins_stay_away(app, tmp_path):
    app.click(app.canvas, app.at(92, 292))
    app.context.camera.zoom_by(3, QPointF(0.2, 0.7))
    app.inspector.details.show_tab("Steps")
    app.timeline.seek(7)
    app.run("tab.Dictionary")
    view = current_viewpoint(app.context)
    app.run("lesson.tour")
    app.with_file("file.save_as", tmp_path / "work.fase")
    app.run("lesson.leave")
    assert current_viewpoint(app.context) == view
    app.run("tab.Watch")
    app.workspace.comparison.pin(app.experiment.settings)
    app.run("sample.stripes")
    assert not app.experiment.pinned
    app.with_file("file.open", tmp_path / "work.fase")
    assert current_viewpoint(app.context) == view
    assert (view.tab, view.detail, view.inspect, view.timeline) == ("Dictionary", "Steps", (92, 292), 7)
