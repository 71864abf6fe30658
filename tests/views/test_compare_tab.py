"""The Compare tab, used as a person would."""

import csv
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton

import fase
from fase.measures import psnr, texture_error
from fase_gui.cli import main
from fase_gui.files.pictures import picture_from_array, read_picture
from fase_gui.model.compare.variants import in_common, ready_sets, with_dictionaries
from fase_gui.model.notices import Notice
from fase_gui.views.tabs.compare.charts import curves_chart


def read_rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def open_tab(app, title):
    app.experiment.change(window=24, block=8, iterations=20)
    app.run(f"tab.{title}")
    return app.window.pages[title].main, app.window.pages[title].side


def test_one_click_compares_and_another_adopts(app, tmp_path):
    view, _ = open_tab(app, "Compare")
    app.click(view.start)
    summary, tile = app.workspace.comparison.summary, view.grid.tiles[1]
    assert len(summary.solved) == 6
    app.click(tile.adopt)
    assert app.experiment.settings.dictionary == "dct"
    pixels, mask = app.experiment.picture.pixels, app.experiment.mask
    filled = fase.inpaint(pixels, mask, app.experiment.settings, channel_axis=-1)
    assert tile.entry.result.psnr == pytest.approx(psnr(filled[mask], pixels[mask], 255), abs=1e-3)

    app.with_file("compare.scores", tmp_path / "a.csv")
    app.with_file("compare.areas", tmp_path / "areas.csv")
    with app.answering(tmp_path / "a.svg"):
        app.run("compare.figure")
    assert float(read_rows(tmp_path / "a.csv")[1]["psnr_db"]) == tile.entry.result.psnr
    texts = " ".join(part.text or "" for part in ElementTree.parse(tmp_path / "a.svg").iter())
    assert f"{tile.entry.result.psnr:.2f} dB" in texts
    assert f"Cosine (DCT) ({summary.wins(summary.solved[1])} won)" in texts
    areas = read_rows(tmp_path / "areas.csv")
    total = sum(int(row["pixels"]) * float(row["Cosine (DCT): mse"]) for row in areas)
    assert total / mask.sum() == pytest.approx(np.mean((filled[mask] - pixels[mask].astype(float)) ** 2))

    colours = {entry.label: entry.concept for entry in summary.entries}
    app.click(view.grid.tiles[0].remove)
    assert {each.entry.label: each.entry.concept for each in view.grid.tiles}.items() < colours.items()

    # Neither one message nor several cover a score.
    for topic in "ab":
        app.workspace.notices.post(Notice("A message.", "info", topic))
        app.settle()
        last = view.grid.tiles[-1]
        assert last.mapToGlobal(last.rect().bottomLeft()).y() <= app.window.messages.mapToGlobal(QPoint()).y()


def click_at(app, plot, x, y):
    app.click(plot.view.viewport(), plot.view.mapFromScene(plot.item.vb.mapViewToScene(QPointF(x, y))))


def open_panel(app, title, *dictionaries):
    _, side = open_tab(app, "Compare")
    app.workspace.comparison.show(with_dictionaries(app.experiment.settings, dictionaries))
    side.details.show_tab(title)
    app.settle()
    return side.details.pages[title]


def type_into(app, entry, text):
    app.click(entry)
    entry.selectAll()
    QTest.keyClicks(entry, text)
    app.press("Return")


def test_a_sweep_tunes_every_variant_over_a_typed_range(app):
    paint_a_small_loss(app)
    panel, sweep = open_panel(app, "Sweeps", "dft", "dct"), app.workspace.sweep
    app.choose(panel.choice, "Favour low")
    for entry, text in zip(panel.range, ("1", "99", "4"), strict=True):
        type_into(app, entry, text)
    results = [sweep.results(curve) for curve in sweep.curves]
    assert [list(each) for each in results] == [[(1,), (2,), (3,), (4,)]] * 2

    click_at(app, panel.plot, 3, results[1][3,])
    assert (app.experiment.settings.dictionary, app.experiment.settings.prior) == ("dct", 3)
    assert app.workspace.solver.solution.psnr[-1] == pytest.approx(results[1][3,], abs=1e-3)
    assert len(sweep.curves) == 2

    panel.adopt.setFocus()
    app.press("Space")
    tuned = [result.psnr for result in app.workspace.comparison.summary.results]
    assert tuned == pytest.approx([max(each.values()) for each in results], abs=1e-3)

    app.choose(panel.choice, "Heat map")
    click_at(app, panel.plot, 1, 2)
    assert (app.experiment.settings.rho, app.experiment.settings.gamma) == (0.65, 0.3)


def test_the_window_that_small_functions_allow_is_reported_everywhere(app):
    paint_a_small_loss(app)
    small = fase.make_dictionary(np.random.default_rng(0).random((30, 20, 20)))
    panel, comparison = open_panel(app, "Sweeps", "dft", small), app.workspace.comparison
    app.experiment.change(dictionary=small)
    app.click(app.window.settings.more)
    assert app.window.settings.controls["window"].entry.text() == "20"
    assert [entry.caption for entry in comparison.summary.variants] == ["window 24", "window 20"]
    header, rows = comparison.summary.scores()
    assert [row[header.index("window")] for row in rows] == [24, 20, None]
    assert "window" not in curves_chart(comparison.summary).note
    app.choose(panel.choice, "Window")
    assert list(app.workspace.sweep.curves[1].points) == [(16,), (20,)]
    *equal, published = ready_sets(app.experiment.settings, [small])["Your own against the DFT"]
    assert published.settings == fase.PRESETS["paper"]
    assert "window 20" in in_common([each.settings for each in equal])


def test_other_pictures_agree_with_the_command_and_open_on_a_click(app, tmp_path):
    folder, pixels, mask = tmp_path / "photos", app.experiment.picture.pixels, np.zeros((40, 60), bool)
    folder.mkdir()
    (folder / "bad.png").touch()
    for name, part in {
        "a": pixels[100:140, :60],
        "b": pixels[200:260, 200:240],
        "c": pixels[:40, 300:360],
    }.items():
        Image.fromarray(part).save(folder / f"{name}.png")
    mask[10:16, 20:34] = True
    Image.fromarray(mask).save(tmp_path / "mask.png")
    app.experiment.open(read_picture(folder / "a.png"), mask)
    panel = open_panel(app, "Other pictures", "dft", "dct")
    with app.answering(folder):
        panel.pictures.menu().actions()[0].trigger()
    app.click(panel.grey)
    assert "1 left out" in panel.status.text()
    with app.answering(tmp_path / "window.csv"):
        panel.plot.export_numbers()

    options = "--grey --preset paper --window 24 --block 8 --iterations 20 --dictionary dft --dictionary dct"
    main(
        [
            "evaluate",
            *map(str, (folder, "--mask", tmp_path / "mask.png", "-o", tmp_path / "cli.csv")),
            *options.split(),
        ]
    )
    window, command = (read_rows(tmp_path / name) for name in ("window.csv", "cli.csv"))
    for row in (*window, *command):
        del row["seconds"], row["texture_error_db"]
    assert window == command
    assert panel.key.lines[1].value.endswith(f"wins {window[-1]['wins']} of 3")

    before = app.workspace.batch.evaluation.scores
    click_at(app, panel.plot, 0, 1)
    assert (app.experiment.picture.name, app.experiment.mask.tolist()) == ("b.png", mask.T.tolist())
    assert app.workspace.comparison.summary.results[1].psnr == pytest.approx(before[1, 1].psnr, abs=1e-3)
    assert app.workspace.batch.evaluation.scores == before  # even the times, so nothing was run again


def test_many_small_losses_are_shown_close_up_and_a_single_row_is_visible(app):
    view, _ = open_tab(app, "Compare")
    app.workspace.comparison.show(with_dictionaries(app.experiment.settings, ["dft", "dct"]))
    app.settle()
    tile, place = view.grid.tiles[0].view, app.workspace.comparison.summary.winners.disputed[0]
    assert tile.visible_box().intersection(place) == place
    assert tile.zoom > 2
    app.click(view.closer)
    assert tile.visible_box().intersection(place).is_empty

    row, mask = np.full((1, 2000), 200, np.uint8), np.zeros((1, 2000), bool)
    mask[0, 100:105] = mask[0, 1900:1905] = True
    app.experiment.open(picture_from_array(row, "row"), mask)
    app.settle()
    app.context.camera.fit()
    assert np.count_nonzero(app.seen(tile)[:, tile.width() // 2, 0] == 200) >= 20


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


def test_snapshots_are_bounded_and_winners_have_the_least_error(app, monkeypatch):
    monkeypatch.setattr("fase_gui.model.compare.results.SNAPSHOT_BYTES", 15_000)
    view, _ = open_tab(app, "Compare")
    app.click(view.pin)
    app.experiment.change(dictionary="dct")
    app.settle()
    summary = app.workspace.comparison.summary
    assert [each.snapshots.nbytes <= 15_000 and each.kept[-1] for each in summary.results] == [20, 20]
    truth, areas = app.experiment.picture.pixels[app.experiment.mask].astype(float), summary.results[0].areas
    for area in np.unique(areas):
        errors = [((each.snapshots[-1] - truth)[areas == area] ** 2).sum() for each in summary.results]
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
    assert failed.details.text == "Cannot be solved"
    assert "GB" in failed.view.caption
    assert current.entry.result


def test_the_texture_error_shows_once_a_variant_copies_patches(app):
    pixels, mask = app.experiment.picture.pixels[200:280, :80], np.zeros((80, 80), bool)
    mask[30:44, 30:44] = True
    app.experiment.open(picture_from_array(pixels, "wood"), mask)
    view, _ = open_tab(app, "Compare")
    assert view.grid.tiles[0].texture.isHidden()
    app.workspace.comparison.pin(fase.PRESETS["heal"])
    app.settle()
    healed = fase.inpaint(pixels, mask, fase.PRESETS["heal"], channel_axis=-1)
    assert view.grid.tiles[0].texture.text == f"Texture error {texture_error(healed, pixels, mask, 255):.2f}"
    assert all(tile.texture.isVisible() and tile.texture.text for tile in view.grid.tiles)


def test_no_buttons_words_are_cut_near_a_laptops_width(app):
    view, _ = open_tab(app, "Compare")
    for width in (1280, 1340, 1362, 1366, 1440):
        app.window.resize(width, 768)
        app.settle()
        for button in (view.start, view.others, view.pin, view.closer, view.export):
            assert button.width() >= button.sizeHint().width(), (width, button.text())


def test_a_saved_experiment_keeps_its_sweep(start_app, tmp_path):
    app = start_app()
    _, side = open_tab(app, "Compare")
    app.click(side.details.bar, side.details.bar.tabRect(1).center())
    app.choose(side.details.pages["Sweeps"].choice, "Iterations")
    app.workspace.sweep.set_range(5, 15, 3)
    app.with_file("file.save", tmp_path / "sweep.fase")

    other = start_app(str(tmp_path / "sweep.fase"))
    other.settle()
    assert other.window.pages["Compare"].side.details.pages["Sweeps"].isVisible()
    assert list(other.workspace.sweep.curves[0].points) == [(5,), (10,), (15,)]


def test_a_loss_of_no_data_has_no_psnr(app):
    heights = np.add.outer(np.arange(60), np.arange(80)).astype(np.float32)
    heights[20:28, 30:38] = -9999
    picture = picture_from_array(heights, "heights")
    app.experiment.open(replace(picture, metadata=replace(picture.metadata, nodata=-9999)), heights == -9999)
    view, _ = open_tab(app, "Compare")
    app.click(view.start)
    assert app.window.timeline_bar.psnr.text() == "– dB"
    assert all(np.isnan(entry.result.curve).all() for entry in app.workspace.comparison.summary.entries)
