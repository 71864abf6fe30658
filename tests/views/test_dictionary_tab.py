"""The Dictionary tab, used as a person would."""

import numpy as np
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit

from fase_gui.files.experiments import read_experiment
from fase_gui.files.samples import load_sample

FUNCTIONS = np.random.default_rng(0).random((24, 24, 24))


@pytest.fixture
def view(app):
    app.experiment.change(window=24, block=8, iterations=20)
    app.run("tab.Dictionary")
    return app.window.pages["Dictionary"].main


def test_the_atlas_shows_overlap_use_and_unions(app, view):
    side = app.window.pages["Dictionary"].side
    app.click(view.atlas.viewport(), view.atlas.cell(3).center())
    detail = side.function_detail
    usage, weights = detail.usage, detail.usage.weights
    assert detail.index == view.atlas.order[3]
    assert usage.uses.sum() == 20 * app.workspace.solver.solution.recording.area_count()
    assert np.count_nonzero(detail.overlaps[0] > 1e-6) == 1
    overlap = abs(np.vdot(usage.dictionary[0], weights * detail.function)) / weights.sum()
    assert detail.overlaps[1][0] == pytest.approx(overlap)

    # The overlaps of waves are the spectrum of the weights.
    coherence = np.sort(np.abs(np.fft.fft2(weights)), axis=None)[-2] / weights.sum()
    shown = [[cell.text() for cell in cells] for cells in side.measures.cells.values()]
    assert shown == [["1.00", f"{576 / np.count_nonzero(weights):.2f}"], ["0.000", f"{coherence:.3f}"]]

    app.click(view.ticks["dft"])
    assert view.ticks["dft"].isChecked()
    assert "needs one member" in str(app.messages)
    app.click(view.ticks["wht"])
    assert app.experiment.settings.dictionary == "dft+wht"
    everything = len(view.atlas.order)
    app.slide(view.cutoff.slider, 0.3)
    assert 0 < len(view.atlas.order) < everything


def test_the_array_and_then_its_layout_are_asked_for(app, view, tmp_path):
    np.savez(tmp_path / "mine.npz", one=FUNCTIONS + 1, two=FUNCTIONS)

    def choose_the_second():
        if buttons := getattr(dialog := QApplication.activeModalWidget(), "buttons", None):
            ticks = [each for each in dialog.findChildren(QAbstractButton) if each.isCheckable()]
            for button in (ticks[1], buttons["Load"]):
                QTest.mouseClick(button, Qt.MouseButton.LeftButton)

    timer = QTimer(app.window, interval=20)
    timer.timeout.connect(choose_the_second)
    timer.start()
    app.with_file("dictionary.load", tmp_path / "mine.npz")
    app.settle()
    assert np.array_equal(app.experiment.settings.dictionary[1], FUNCTIONS[..., 1])


def pick(app, button, text):
    button.menu().aboutToShow.emit()
    next(action for action in button.menu().actions() if action.text() == text).trigger()
    app.settle()


def test_own_dictionaries_are_listed_once_renamed_removed_and_not_passed_on(app, view, tmp_path):
    experiment, menu = app.experiment, app.window.settings.dictionary.choice
    assert view.yours.isHidden()
    for count in (5, 5, 6):
        np.save(tmp_path / "mine.npy", FUNCTIONS[:count])
        app.with_file("dictionary.load", tmp_path / "mine.npy")
    assert [each.title for each in app.workspace.library.own] == ["mine", "mine (2)"]

    def type_a_name():
        entry = QApplication.activeModalWidget().findChild(QLineEdit)
        QTest.keyClicks(entry, "<b>six")
        QTest.keyClick(entry, Qt.Key.Key_Return)

    app.run("compare.pin")
    QTimer.singleShot(0, app.window, type_a_name)
    pick(app, view.yours, "Rename mine (2)…")
    assert menu.currentText() == experiment.pinned[0].label == "<b>six"

    pick(app, view.yours, "Remove <b>six")
    assert (experiment.settings.dictionary, experiment.pinned, menu.findText("<b>six")) == ("dft", (), -1)
    app.accept_offer("Bring it back")
    assert menu.currentText() == experiment.pinned[0].label == "<b>six"

    experiment.open(load_sample("steps"))
    app.with_file("file.save_as", tmp_path / "next.fase")
    saved = read_experiment(tmp_path / "next.fase")
    assert (saved.dictionaries, saved.settings.dictionary.title) == ((), "<b>six")
    assert menu.findText("mine") > 0
