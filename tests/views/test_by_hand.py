"""The By hand tab: its numbers against explicit sums, and its gestures."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

import fase
from fase_gui.files.experiments.viewpoint import FASE_PICKS, ByHandSetup
from fase_gui.files.signals import EXAMPLES, FUNCTION_SETS
from fase_gui.model.by_hand import WorkedExample

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


@pytest.mark.parametrize("functions", FUNCTION_SETS)
@pytest.mark.parametrize("signal", EXAMPLES)
def test_the_numbers_are_those_of_explicit_sums(signal, functions):
    setup = ByHandSetup(signal=signal, functions=functions, gap=(5, 14), picks=(3, FASE_PICKS, 0, 3))
    example = WorkedExample(setup, 0.9, 0.7)
    phi, w, residual = example.functions, example.weights, example.signal - example.model
    assert np.allclose(example.table, (phi * w) @ phi.T)
    assert np.allclose([example.products, example.projected()], phi @ (w * residual))
    for k, function in enumerate(phi):
        fit, left = np.linalg.lstsq((np.sqrt(w) * function)[:, None], np.sqrt(w) * residual, rcond=None)[:2]
        assert example.best_fit(k) == pytest.approx(fit[0])
        assert example.gains()[k] == pytest.approx(1 - left[0] / (w @ residual**2), abs=1e-9)
    assert np.allclose(
        example.fase_model(), fase.extrapolate(example.signal, w, example.dictionary, 4, 0.7).model
    )


def test_samples_in_the_gap_do_not_reach_the_model():
    samples, picks = EXAMPLES["hill"].samples.copy(), (FASE_PICKS,) * 9
    samples[13:20] = -10
    first, second = (ByHandSetup(signal=signal, picks=picks) for signal in ("hill", tuple(samples.tolist())))
    assert np.array_equal(WorkedExample(first, 0.8, 0.5).model, WorkedExample(second, 0.8, 0.5).model)


@pytest.mark.parametrize("rho", [1e-300, 1e-9, 0.01, 1])
@pytest.mark.parametrize("gap", [(0, 0), (0, 28), (2, 30), (32, 32)])
@pytest.mark.parametrize("signal", ["steps", (0,) * 32])
def test_extreme_setups_give_finite_numbers(signal, gap, rho):
    example = WorkedExample(ByHandSetup(signal=signal, gap=gap, picks=(11, FASE_PICKS, 5)), rho, 1)
    assert all(np.isfinite(each).all() for each in (example.model, example.gains(), example.fase_model()))


def drag(widget, *places):
    places = [QPointF(*place).toPoint() for place in places]
    QTest.mousePress(widget, LEFT, PLAIN, places[0])
    for place in places[1:]:
        QTest.mouseMove(widget, place)
    QTest.mouseRelease(widget, LEFT, PLAIN, places[-1])


def test_a_student_chooses_and_sees_both_ways(app):
    app.press("Ctrl+2")
    page, by_hand = app.window.pages["By hand"], app.workspace.by_hand
    tab, card = page.main, page.main.cards.card(9).center().toPoint()
    QTest.mouseMove(app.window.windowHandle(), tab.cards.mapTo(app.window, card))
    app.wait(lambda: "remove 23 %" in tab.sentence.plain)
    app.click(tab.cards, card)
    assert "You took function 9; FaSE would take 4" in tab.sentence.plain
    app.click(tab.ask)
    app.press("Right")
    app.press("Left")
    assert [step.index for step in by_hand.example.steps] == [9, 4]
    app.click(tab.against)
    assert "FaSE alone" in tab.sentence.plain

    app.click(page.corner.buttons["both ways"])
    app.click(tab.table, QPoint(4, tab.table.height() - 9))
    assert by_hand.setup.picks == (9, FASE_PICKS, 0)
    assert "the same both ways" in tab.sentence.plain
    assert by_hand.example.multiplications() == (4 * 384, 384 + 3 * 12)
    _, rows = tab.both_ways.drawing().numbers()
    assert np.allclose(*np.array(rows)[:, 1:].T)

    plot, y = tab.plot, tab.plot.plot_box().center().y()
    drag(plot, (plot.edge_x(16), y), (plot.edge_x(19), y))
    assert by_hand.setup.gap == (16, 23)
    drag(plot, (plot.edge_x(23), y), (plot.edge_x(16), y))
    app.slide(tab.sliders["rho"], 0.99)
    assert np.allclose(
        by_hand.example.table, np.diag([32] + [by_hand.example.table[k, k] for k in range(1, 12)])
    )
    drag(plot, (plot.edge_x(16), y), (plot.edge_x(10), y))
    assert by_hand.setup.gap == (10, 16)
    drag(plot, (plot.edge_x(0) + 3, y), (plot.edge_x(7) + 3, y))
    assert np.abs(by_hand.example.signal[:8]).max() < 0.3
    assert np.allclose(by_hand.example.signal[8:], EXAMPLES["waves"].samples[8:], atol=0.05)

    app.choose(tab.signal, "picture")
    row, col = app.workspace.inspected.place
    pixels = app.experiment.picture.pixels[row, col - 16 : col + 16].mean(axis=1)
    assert np.corrcoef(pixels, by_hand.example.signal)[0, 1] > 0.99
