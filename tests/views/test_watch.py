from dataclasses import replace

import numpy as np
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

import fase
from fase.settings import REFINEMENTS


def shown_picture(app):
    fill, pixels = app.workspace.solver.fill, app.experiment.picture.pixels.copy()
    pixels[fill.rows, fill.cols] = fill.values
    return pixels


def test_paint_change_settings_play_and_export(app, tmp_path):
    app.press("Del")
    app.drag((200, 120), (230, 140), (250, 135))
    assert app.experiment.mask[130, 215]
    app.choose(app.window.settings.dictionary.choice, "(DCT)")
    app.slide(app.window.settings.controls["rho"].slider, 0.4)
    rho = app.experiment.settings.rho
    assert 0.65 < rho < 0.75

    app.press("Home")
    app.choose(app.window.timeline_bar.speed, "8")
    app.click(app.window.timeline_bar.play)
    app.wait(lambda: app.timeline.at_end)
    app.with_file("file.export", tmp_path / "out")

    exported = np.asarray(Image.open(tmp_path / "out.png"))
    settings = fase.Settings(dictionary="dct", rho=rho)
    expected = fase.inpaint(app.experiment.picture.pixels, app.experiment.mask, settings, channel_axis=-1)
    np.testing.assert_array_equal(exported, expected)
    np.testing.assert_array_equal(exported, shown_picture(app))
    assert app.messages == ["Exported out.png."]


def test_it_opens_on_a_loss_that_is_filling_in(start_app):
    app = start_app()
    app.wait(lambda: app.timeline.iteration > 0)
    assert app.timeline.playing
    assert app.window.settings.preset.currentText() == "Paper"


def test_stepping_changes_the_picture_and_the_inspector(app):
    app.press("Home")
    before = app.seen(), app.seen(app.inspector.panels)
    app.press("Right")
    app.press("Right")
    app.press("Left")
    assert app.window.timeline_bar.counter.text() == "1 / 250"
    assert "Iteration 1" in app.inspector.sentence.text()
    assert (app.seen() != before[0]).any()
    assert (app.seen(app.inspector.panels) != before[1]).any()


def test_the_psnr_is_that_of_the_pixels_on_screen(app):
    app.slide(app.window.timeline_bar.scrubber, 0.1)
    error = (shown_picture(app) - app.experiment.picture.pixels.astype(float))[app.experiment.mask]
    assert app.window.timeline_bar.psnr.text() == f"{10 * np.log10(255**2 / np.mean(error**2)):.1f} dB"


def test_a_slider_holds_the_timeline_and_redraws_the_weights_at_once(app):
    app.timeline.seek(7)
    weights = app.inspector.panels.panels["weights"]
    before = app.seen(weights)
    app.workspace.inspected.blockSignals(True)
    app.slide(app.window.settings.controls["rho"].slider, 0.9)
    assert (app.seen(weights) != before).any()
    assert (app.timeline.iteration, app.timeline.playing) == (7, False)


def test_after_a_stroke_only_its_areas_play_again(app):
    finished, old = shown_picture(app), app.experiment.mask.copy()
    app.timeline.set_speed(0.1)
    app.drag((60, 330), (70, 335))
    assert app.timeline.playing
    assert app.timeline.iteration < 100
    np.testing.assert_array_equal(shown_picture(app)[old], finished[old])


def test_a_click_in_a_loss_inspects_it_and_paints_nothing(app):
    before = app.experiment.mask.copy()
    app.click(app.canvas, app.at(92, 292))
    detail = app.workspace.inspected.area.detail
    assert detail.target[292 - detail.origin[0], 92 - detail.origin[1]]
    np.testing.assert_array_equal(app.experiment.mask, before)
    heading = app.inspector.heading.text()
    app.press(".")
    assert app.inspector.heading.text() != heading


def test_every_preset_and_dictionary_can_be_watched(app):
    for name, preset in fase.PRESETS.items():
        app.choose(app.window.settings.preset, name.capitalize())
        assert app.workspace.inspected.area.solution.state.settings == preset
    app.choose(app.window.settings.preset, "Paper")
    app.experiment.change(window=16, block=8, iterations=10)
    choice = app.window.settings.dictionary.choice
    for index in range(choice.count()):
        app.choose(choice, choice.itemText(index))
        assert app.workspace.inspected.area.solution.state.settings == app.experiment.settings
    assert app.messages == []


def test_more_has_a_working_control_for_each_refinement(app):
    panel = app.window.settings
    app.press("Del")
    app.click(panel.more)
    for refinement in REFINEMENTS:
        control = panel.controls[refinement.name]
        if isinstance(refinement.default, bool):
            app.click(control)
        else:
            app.slide(control.slider, 0.5)
        assert getattr(app.experiment.settings, refinement.name) != refinement.default
    assert panel.preset.currentIndex() == -1
    app.choose(panel.preset, "Fast")
    assert app.experiment.settings == fase.PRESETS["fast"]


def test_a_typed_number_is_used_or_refused_with_its_cause(app):
    entry = app.window.settings.controls["rho"].entry
    for text in ("0.333", "7"):
        entry.selectAll()
        QTest.keyClicks(entry, text + "\r")
    assert app.experiment.settings == replace(fase.PRESETS["paper"], rho=0.333)
    assert entry.text() == "0.333"
    assert "rho" in app.messages[0]


def test_arrow_keys_move_a_focused_slider_and_not_the_timeline(app):
    app.window.settings.controls["rho"].slider.setFocus()
    app.press("Left")
    assert (app.experiment.settings.rho, app.timeline.at_end) == (0.79, True)


def test_a_click_in_the_plot_moves_the_timeline(app):
    viewport = app.inspector.details.pages["PSNR"].psnr.view.viewport()
    app.click(viewport, QPoint(viewport.width() // 2, 30), Qt.MouseButton.LeftButton)
    assert 70 < app.timeline.iteration < 150
