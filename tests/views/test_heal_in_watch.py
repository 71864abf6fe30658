"""The inspector and the canvas under Heal, and in a hole that is solved in a shrunken picture."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF

import fase
from fase_gui.files.experiments import Pinned
from fase_gui.files.pictures import picture_from_array
from fase_gui.views.tabs.watch.sentence import Sentence
from fase_gui.views.widgets.area_heading import AreaHeading
from fase_gui.views.widgets.controls import ElidedLabel
from fase_gui.views.widgets.theme import theme


def open_hole(app, preset, size, hole):
    pixels, mask = (
        np.random.default_rng(3).integers(0, 255, (size, size), np.uint8),
        np.zeros((size, size), bool),
    )
    mask[hole, hole] = True
    app.experiment.set_settings(fase.PRESETS[preset])
    app.experiment.open(picture_from_array(pixels, "noise"), mask)
    app.settle()
    app.press("Home")
    return pixels


def is_framed(app, box, concept):
    """Whether the concept's colour runs along the box's bottom edge."""
    start, end = (app.canvas.transform().map(QPointF(x, box.bottom)).toPoint() for x in (box.left, box.right))
    strip = app.seen()[start.y() - 1 : start.y() + 2, start.x() : end.x()].astype(int)
    return (np.abs(strip - theme().colour(concept).getRgb()[:3]).max(axis=2) < 70).any(axis=0).mean() > 0.3


def test_the_patch_is_the_first_function_and_its_place_is_framed(app):
    pixels = open_hole(app, "heal", 128, slice(50, 78))
    area = app.workspace.inspected.area
    assert app.inspector.findChild(AreaHeading).passes.currentText() == "Patches"
    assert "a patch of the picture" in app.inspector.findChild(Sentence).text()
    np.testing.assert_allclose(area.detail.patch[..., 0], pixels[area.patch_window.slices], atol=0.01)
    assert is_framed(app, area.patch_window, "function")


@pytest.mark.parametrize("tab", ["Watch", "Compare", "Retouch"])
def test_the_first_heal_says_that_it_is_compiling(app, monkeypatch, tab):
    open_hole(app, "paper", 64, slice(30, 34))
    monkeypatch.setattr(fase.replay, "is_compiled", lambda _, patches: not patches)
    said = []
    app.workspace.notices.changed.connect(lambda: said.extend(app.workspace.notices.current))
    app.run(f"tab.{tab}")
    if tab == "Watch":
        assert "compiling" not in said
        app.experiment.set_settings(fase.PRESETS["heal"])
    elif tab == "Compare":
        assert "compiling" not in said
        app.experiment.set_pinned([Pinned("Heal", fase.PRESETS["heal"])])
    app.settle()
    assert "compiling" in said
    assert "compiling" not in app.workspace.notices.current


def test_a_shrunken_area_says_so_and_its_frame_holds_the_place_that_was_chosen(app):
    open_hole(app, "fast", 320, slice(110, 210))
    app.workspace.inspected.look_at(160, 160)
    app.settle()
    area = app.workspace.inspected.area
    scale = area.detail.scale
    assert scale > 1
    assert f"1/{scale} size" in app.inspector.findChild(AreaHeading).findChild(ElidedLabel).text()
    assert area.detail.target[(160 - area.window.top) // scale, (160 - area.window.left) // scale]
    assert is_framed(app, area.window, "area")
    app.press(".")
    chosen = app.workspace.inspected.area.index
    app.workspace.solver.solve()
    app.settle()
    assert app.workspace.inspected.area.index == chosen
