"""The numbers on screen against the trace, and the inspector under the mouse and the keys."""

import re

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QTest

import fase
from fase_gui.views.tabs.watch.equations import equations
from fase_gui.views.widgets.numbers import complex_number, duration, memory, number
from fase_gui.views.widgets.typesetting import typeset

LEFT = Qt.MouseButton.LeftButton
REAL = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"


def numbers_in(text):
    text = re.sub(r"(?<=\d),(?=\d{3})", "", text).replace("×10", "e").replace("−", "-")
    text = re.sub(r" ([-+]) (?=\d)", r"\1", text.translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")))
    return [complex(found) for found in re.findall(rf"{REAL}(?:j|\+?{REAL}j)?", text)]


def numbers_of(equation):
    return numbers_in("".join(glyph.text for glyph in typeset(equation.numbers.replace("^2", ""), 16)))


def said(app):
    document = QTextDocument()
    document.setHtml(app.inspector.sentence.text())
    return document.toPlainText()


def near(expected):
    return pytest.approx(expected, rel=6e-3)


def open_details(app, title):
    bar = app.inspector.details.bar
    app.click(bar, bar.tabRect([bar.tabText(i) for i in range(bar.count())].index(title)).center())
    return app.inspector.details.pages[title]


def on(panel, row, col):
    return panel.transform().map(QPointF(col + 0.5, row + 0.5)).toPoint()


def point(app, widget, place):
    QTest.mouseMove(widget, place)
    app.settle()


@pytest.mark.parametrize("name", ["dft", "dct+wht"])
def test_sentence_formulas_and_table_give_the_numbers_of_the_plain_solver(start_app, name):
    app = start_app("sample:brick")
    app.experiment.change(dictionary=name, window=48, iterations=12)
    app.settle()
    seen = app.workspace.inspected.area.detail
    signal, weights, dictionary = seen.signal[..., 0], seen.weights, seen.dictionary
    truth = seen.crop(app.experiment.picture.pixels)[..., 0]
    table = open_details(app, "Steps").model()
    formulas = open_details(app, "Formulas")
    trace = fase.extrapolate(signal, weights, dictionary, 12)
    app.press("Home")
    model, before = np.zeros(signal.shape), None
    for iteration, (index, coefficient) in enumerate(zip(trace.indices, trace.coefficients, strict=True), 1):
        app.press("Right")
        function = dictionary[index]
        if index != seen.indices[iteration - 1]:  # Conjugates tie, and the mirror image is as good.
            index = seen.indices[iteration - 1]
            np.testing.assert_allclose(dictionary[index], function.conj(), atol=1e-9)
            function, coefficient = function.conj(), coefficient.conjugate()
        product = np.vdot(function, weights * (signal - model))
        scale = np.vdot(function, weights * function).real ** -0.5
        model = model + coefficient * function
        energy = np.sum(weights * np.abs(signal - model) ** 2)
        psnr = 10 * np.log10(255**2 / np.mean((model.real.round().clip(0, 255) - truth)[seen.target] ** 2))

        start, rest = said(app).split(dictionary.describe(index))
        assert numbers_in(start) == near([iteration, coefficient])
        if before:
            share, *change = numbers_in(rest)
            assert share == pytest.approx(100 * (1 - energy / before[0]), rel=0.05)
            assert sum(change) == pytest.approx(abs(psnr - before[1]), abs=0.006)
            assert not change or ("loss rises" in rest) == (psnr > before[1])
        before = energy, psnr
        select, estimate, update = map(numbers_of, formulas.equations)
        assert select == near([index, abs(product), scale, abs(product) * scale])
        assert estimate == near([0.5, product, scale, coefficient])
        assert update == near([product, np.vdot(function, weights * (signal - model))])
        row = [numbers_in(table.index(iteration, column).data())[0] for column in (0, 2, 3, 4)]
        assert row == near([iteration, coefficient, energy, psnr])


def test_the_formulas_add_up_with_colour_pairs_a_prior_and_the_mean(app):
    app.choose(app.window.settings.preset, "Fast")
    seen = app.workspace.inspected.area.detail
    doubled = 0
    for iteration in range(1, 25):
        shown, note = equations(seen, iteration)
        (index, *factors, score), (*terms, scale, size), (_, after) = map(numbers_of, shown)
        assert (index, score) == near((seen.indices[iteration - 1], seen.scores(iteration).max()))
        assert np.prod(factors) == pytest.approx(score, rel=0.015)
        assert np.prod(terms) * scale**2 == pytest.approx(size, rel=0.02)
        assert size == near(np.linalg.norm(seen.coefficients[iteration - 1]))
        left = np.tensordot(
            seen.dictionary[int(index.real)].conj() * seen.weights, seen.residual(iteration), 2
        )
        assert after == near(np.linalg.norm(left))
        assert ("2 γ" in shown[1].symbols) == (len(terms) == 3)
        doubled += len(terms) == 3
    assert doubled > 15
    assert all(word in note for word in ("channels", "prior", "conjugate"))
    assert "− [model:g]" in equations(seen, 0)[0][1].symbols


def test_pointing_at_a_symbol_frames_its_panel(app):
    formulas, panels = open_details(app, "Formulas"), app.inspector.panels.panels
    for symbol, name in (("R", "residual"), ("D", "weights"), ("φ", "function"), ("g", "model")):
        point(app, formulas, next(g for g in formulas.glyphs if g.text == symbol).box.center().toPoint())
        assert [other for other, panel in panels.items() if panel.highlighted] == [name]
    open_details(app, "PSNR")
    assert not any(panel.highlighted for panel in panels.values())


def test_the_score_map_marks_the_picks_and_shows_any_function(app):
    app.timeline.seek(19)
    app.settle()
    seen, panels = app.workspace.inspected.area.detail, app.inspector.panels.panels
    places = [tuple((np.array(divmod(index, 64)) + 32) % 64) for index in seen.indices[:19]]
    assert [mark[:2] for mark in panels["scores"].marks] == places[-1:]
    assert {(int(dot.y()), int(dot.x())) for dot in panels["scores"].dots} == set(places)
    winner = app.seen(panels["function"])
    point(app, panels["scores"], on(panels["scores"], 32 + 5, 32 + 9))
    assert said(app).startswith("The wave with 5 cycles down and 9 across")
    assert numbers_in(said(app))[2] == near(seen.scores(19)[5 * 64 + 9])
    assert (app.seen(panels["function"]) != winner).any()
    point(app, panels["scores"], QPoint(2, 2))
    assert said(app).startswith("Iteration 19")


def test_a_unions_members_are_named_with_their_picks(app):
    app.experiment.change(dictionary="dct+wht", iterations=60)
    app.settle()
    cosines = np.sum(app.workspace.inspected.area.detail.indices < 4096)
    labels = [wordings[1] for _, wordings in app.inspector.panels.panels["scores"].labels]
    assert labels == [f"DCT: {cosines}", f"WHT: {60 - cosines}"]
    assert not app.inspector.panels.part.isVisible()


def test_a_complex_function_shows_either_part(app):
    panel = app.inspector.panels.panels["function"]
    real = panel.image
    app.click(app.inspector.panels.part)
    assert (panel.symbol, panel.image != real) == ("Im φ", True)


def test_the_table_and_the_timeline_move_each_other(app):
    table = open_details(app, "Steps")
    app.press("Home")
    app.click(table.viewport(), table.visualRect(table.model().index(2, 1)).center())
    assert app.timeline.iteration == 2
    for key, iteration in (("Down", 3), ("Right", 4), ("Up", 3), ("End", 250)):
        app.press(key)
        assert (app.timeline.iteration, table.currentIndex().row()) == (iteration, iteration)
    assert table.viewport().rect().intersects(table.visualRect(table.currentIndex()))


def test_the_plots_mark_the_peak_and_leave_out_the_first_climb(app):
    plots, area = open_details(app, "PSNR"), app.workspace.inspected.area
    low, high = plots.psnr.item.viewRange()[1]
    assert area.psnr[3] < low < area.psnr[15:].min() < area.psnr.max() < high
    assert f"peak {area.psnr.max():.1f} dB at {area.psnr.argmax()}" in [
        mark.text for mark in plots.psnr.drawing().marks
    ]
    (curve,) = plots.energy.curves.values()
    np.testing.assert_allclose(10**curve.yData, area.detail.energy())
    assert (np.diff(curve.yData) <= 0).all()
    app.timeline.seek(2)
    app.settle()
    assert plots.psnr.item.viewRange()[1][0] < area.psnr[2]


def test_the_cross_section_follows_its_line(app):
    section, signal = open_details(app, "Cross-section"), app.inspector.panels.panels["signal"]
    seen = app.workspace.inspected.area.detail
    QTest.mousePress(signal, LEFT, pos=on(signal, 32, 32))
    QTest.mouseMove(signal, on(signal, 27, 30))
    QTest.mouseRelease(signal, LEFT, pos=on(signal, 27, 30))
    app.settle()
    curves, truth = section.plot.curves, seen.crop(app.experiment.picture.pixels).mean(axis=-1)
    np.testing.assert_allclose(curves["Original"].yData, truth[27])
    np.testing.assert_allclose(curves["Model"].yData, seen.model(250)[27].mean(axis=-1))
    app.slide(section.angle, 0.01)
    np.testing.assert_allclose(curves["Original"].yData, truth[:, int(signal.line.x1())])
    open_details(app, "PSNR")
    assert signal.line is None


def test_an_enlarged_panel_follows_the_timeline_and_shields_the_picture(app):
    panel, large, mask = (
        app.inspector.panels.panels["model"],
        app.inspector.enlargement,
        app.experiment.mask.copy(),
    )
    QTest.mouseDClick(panel, LEFT)
    mirror = large.pages["Model"].panel
    assert mirror.image_rect().width() > 3 * panel.image_rect().width()
    last = mirror.image
    app.press("Home")
    assert last != mirror.image == panel.image
    app.click(mirror)
    np.testing.assert_array_equal(app.experiment.mask, mask)
    app.press("Esc")
    assert not large.isVisible()
    app.click(app.inspector.enlarge)
    open_details(app, "Formulas")
    assert large.pages["Formulas"].isVisible()
    app.press("Del")
    assert not large.isVisible()


def test_another_pass_can_be_inspected_and_its_weights_follow_the_slider(app):
    app.experiment.change(passes=3, iterations=20)
    app.settle()
    first = app.workspace.inspected.area
    app.choose(app.inspector.header.passes, "Pass 2")
    second = app.workspace.inspected.area
    assert second.pass_index == 1
    assert not np.array_equal(first.detail.weights, second.detail.weights)
    foreseen = second.weights_for(0.9)
    app.experiment.change(rho=0.9)
    app.settle()
    np.testing.assert_allclose(foreseen, app.workspace.inspected.area.detail.weights, rtol=0.15)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (number(0.99996), "1.00"),
        (number(-12345.6), "−12,346"),
        (number(3.2e-7), "3.20×10⁻⁷"),
        (number(float("inf")), "∞"),
        (complex_number(3 - 1e-9j), "3.00"),
        (complex_number(-3 - 40j), "−3.00 − 40.0j"),
        (duration(0.0123), "12.3 ms"),
        (memory(134_234_112), "134 MB"),
    ],
)
def test_how_numbers_are_written(text, expected):
    assert text == expected
