"""The Compare tab, used as a person would."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtWidgets import QAbstractButton

import fase
from fase.measures import psnr
from fase_gui.files.pictures import read_picture


def open_tab(app, title):
    app.experiment.change(window=24, block=8, iterations=20)
    app.run(f"tab.{title}")
    return app.window.pages[title].main, app.window.pages[title].side


def test_one_click_compares_and_another_adopts(app, tmp_path):
    view, _ = open_tab(app, "Compare")
    app.click(view.start)
    summary, tile = app.workspace.comparison.summary, view.grid.tiles[1]
    assert len(summary.rivals) == 6
    app.click(tile.adopt)
    assert app.experiment.settings.dictionary == "dct"
    pixels, mask = app.experiment.picture.pixels, app.experiment.mask
    filled = fase.inpaint(pixels, mask, app.experiment.settings, channel_axis=-1)
    assert tile.entry.result.psnr == pytest.approx(psnr(filled[mask], pixels[mask], 255), abs=1e-3)

    app.with_file("compare.table", tmp_path / "a.csv")
    app.with_file("compare.figure", tmp_path / "a.png")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    assert float(rows[1]["psnr_db"]) == tile.entry.result.psnr
    assert read_picture(tmp_path / "a.png").size[1] > 2000


def test_a_click_on_a_sweep_adopts_its_point(app):
    _, side = open_tab(app, "Compare")
    side.details.show_tab("Sweeps")
    app.settle()
    plot = side.details.pages["Sweeps"].plot
    expected = app.workspace.sweep.results[0.6,]
    place = plot.view.mapFromScene(plot.item.vb.mapViewToScene(QPointF(0.6, expected)))
    app.click(plot.view.viewport(), place)
    assert app.experiment.settings.rho == 0.6
    assert app.workspace.solver.solution.psnr[-1] == pytest.approx(expected, abs=1e-3)


def test_cancelling_holds_the_rest_back_until_resumed(app):
    view, _ = open_tab(app, "Compare")
    comparison = app.workspace.comparison
    view.start.click()
    app.wait(lambda: comparison.job.busy)
    app.workspace.jobs.stop()
    app.settle()
    assert not comparison.summary.complete
    app.click(view.resume)
    assert comparison.summary.complete


def test_frames_are_bounded_and_winners_have_the_least_error(app, monkeypatch):
    monkeypatch.setattr("fase_gui.model.compare.results.FRAME_BYTES", 15_000)
    view, _ = open_tab(app, "Compare")
    app.click(view.pin)
    app.experiment.change(dictionary="dct")
    app.settle()
    summary = app.workspace.comparison.summary
    assert [each.frames.nbytes <= 15_000 and each.kept[-1] for each in summary.contest] == [20, 20]
    truth, areas = app.experiment.picture.pixels[app.experiment.mask].astype(float), summary.contest[0].areas
    for area in np.unique(areas):
        errors = [((each.frames[-1] - truth)[areas == area] ** 2).sum() for each in summary.contest]
        assert errors[summary.winners.by_pixel[areas == area][0]] == min(errors)


def paint_a_small_loss(app):
    mask = np.zeros_like(app.experiment.mask)
    mask[2:14, 300:340] = True
    app.experiment.set_mask(mask)
    return QRectF(300, 2, 40, 12)


def test_tiles_frame_the_loss_and_leave_the_zoom_of_watch_alone(app):
    loss, camera = paint_a_small_loss(app), app.context.camera
    view, _ = open_tab(app, "Compare")
    for button in (view.pin, view.start):  # The tiles shrink as more of them come.
        app.click(button)
        tile = view.grid.tiles[0].view
        seen = tile.transform().inverted()[0].mapRect(QRectF(tile.rect()))
        assert seen.contains(loss)
        assert seen.width() < 4 * loss.width()
        assert seen.top() > -1
    app.run("tab.Watch")
    assert camera.magnification == 1
    camera.zoom_by(2)
    app.run("tab.Compare")
    app.run("tab.Watch")
    assert camera.magnification == 2


def test_the_best_point_of_a_sweep_is_adopted_without_a_pointer(app):
    paint_a_small_loss(app)
    _, side = open_tab(app, "Compare")
    app.experiment.change(rho=1.0)
    side.details.show_tab("Sweeps")
    app.settle()
    results, button = app.workspace.sweep.results, side.details.pages["Sweeps"].adopt
    button.setFocus()
    app.press("Space")
    assert (app.experiment.settings.rho,) == max(results, key=results.get) != (1.0,)


def test_each_button_of_a_tile_names_its_variant(app):
    view, _ = open_tab(app, "Compare")
    app.click(view.pin)
    app.experiment.change(gamma=0.25)
    app.settle()
    buttons = [each for each in view.findChildren(QAbstractButton) if each.isVisible()]
    assert len({each.accessibleName() for each in buttons}) == len(buttons) > 4
    assert all(each.focusPolicy() & Qt.FocusPolicy.TabFocus for each in buttons)


def test_a_variant_that_cannot_be_solved_says_why_and_spares_the_others(app, monkeypatch):
    view, _ = open_tab(app, "Compare")

    def refuse(*_):
        raise ValueError("its functions would take 9.0 GB; the limit is 4 GB")

    monkeypatch.setattr("fase_gui.model.compare.comparison.solve", refuse)
    app.workspace.comparison.pin(replace(app.experiment.settings, dictionary="random"))
    app.settle()
    failed, current, _ = view.grid.tiles
    assert failed.figures.text == "Cannot be solved"
    assert "GB" in failed.view.caption
    assert current.entry.result
