import numpy as np
import pytest
from PySide6.QtCore import QPoint

import fase
from fase_gui.model import cost


def open_cost(app, **settings):
    app.experiment.change(**settings)
    app.settle()
    app.context.commands["tab.Cost"].trigger()
    return app.window.pages["Cost"].main


@pytest.fixture
def page(app):
    page = open_cost(app, window=16, block=8, iterations=30)
    app.settle()
    return page


def test_se_and_fase_choose_alike_and_fse_gets_half_the_iterations(app, page):
    seen, runs = app.workspace.inspected.area.detail, page.race.bars.runs
    for solver, iterations in (("SE", 30), ("FaSE", 30), ("FSE", 15)):
        trace = fase.extrapolate(
            seen.signal.mean(axis=-1), seen.weights, seen.dictionary, iterations, 0.5, solver.lower()
        )
        np.testing.assert_array_equal(runs[solver].indices, trace.indices)
        assert (np.diff(runs[solver].seconds) > 0).all()
    assert "the same function in 30 of 30 iterations" in page.race.finding.text()


def test_those_that_cannot_race_say_why(app, page, monkeypatch):
    monkeypatch.setattr(cost, "SE_BYTES", 1000)
    app.choose(app.window.settings.dictionary.choice, "(DCT)")
    assert list(page.race.bars.runs) == ["FaSE"]
    assert "Fourier" in page.race.bars.status("FSE")
    assert "Would need" in page.race.bars.status("SE")


def test_the_papers_counts_are_shown_at_once_and_the_work_can_be_stopped(app):
    page = open_cost(app)
    totals = [page.counts.cells["Total", name].text() for name in ("SE", "FaSE", "Tables")]
    assert totals == ["3.78×10¹⁰", "5.75×10⁷", "1.37×10¹¹"]
    assert "134 MB" in page.counts.finding.text()
    assert "after 4 blocks" in page.counts.finding.text()
    assert page.race.button.text() == "Stop"
    app.click(page.race.button)
    assert (page.race.button.text(), "SE" in page.race.bars.runs) == ("Race again", False)
    page.race.button.click()
    app.context.commands["tab.Watch"].trigger()
    assert not app.workspace.busy


def test_the_counts_can_be_read_over_the_dictionarys_size(app, page):
    app.choose(page.counts.axis, "functions")
    curve = page.counts.plot.curves["Tables"]
    assert np.polyfit(curve.xData, curve.yData, 1)[0] == pytest.approx(2, abs=0.02)
    viewport = page.counts.plot.view.viewport()
    app.click(viewport, QPoint(viewport.width() - 2, 60))
    assert "with 100,000 functions and 30 iterations" in page.counts.finding.text()


def test_word_lengths_reach_the_exact_result(app, page):
    words = page.words
    bits, psnr = words.plot.curves["Fixed"].getData()
    assert bits.tolist() == list(range(4, 25))
    assert psnr[-1] == pytest.approx(words.exact.psnr, abs=0.01)
    assert psnr[0] != pytest.approx(words.exact.psnr, abs=0.01)
    enough = max(bits[psnr < words.exact.psnr - 0.1], default=3) + 1
    assert f"Fixed point needs {enough:.0f} bits" in words.finding.text()
    app.slide(words.bits, 0.99)
    assert words.panels["Fixed point"].caption.startswith("24 bits")


def test_a_visit_leaves_the_watch_tab_as_it_was(app):
    sizes = app.window.splitter.sizes()
    open_cost(app, window=16, iterations=2)
    app.settle()
    app.run("tab.Watch")
    assert app.window.splitter.sizes() == sizes


def test_without_a_loss_it_says_what_to_do(app, page):
    app.press("Del")
    assert not page.race.bars.isVisible()
    app.press("Ctrl+Z")
    assert len(page.race.bars.runs) == 3
    assert app.messages == []
