"""Panels, plots and the trace as files."""

import csv
from xml.etree import ElementTree

import numpy as np
from PIL import Image
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from fase_gui.views.widgets.images import to_array
from fase_gui.views.widgets.plot_export import cut_off


def export_by_keys(app, figure, path):
    def answer():
        dialog = QApplication.activeModalWidget()
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    figure.setFocus()
    app.press("Shift+F10")
    QTimer.singleShot(0, app.window, answer)
    QTest.keyClick(QApplication.activePopupWidget(), Qt.Key.Key_E)
    app.activate()
    app.settle()


def test_a_panel_becomes_a_png_of_its_own_pixels_and_only_a_png(app, tmp_path):
    panel = app.inspector.panels.panels["function"]
    export_by_keys(app, panel, tmp_path / "wave")
    pixels = np.asarray(Image.open(tmp_path / "wave.png").convert("RGB"))[16:-16, 16:-16]
    assert pixels.shape[1] == 768
    np.testing.assert_array_equal(pixels[56 : 50 + 768 : 12, 6::12], to_array(panel.image))
    export_by_keys(app, panel, tmp_path / "wave.jpg")
    assert "must end in .png" in app.messages[0]
    assert [path.name for path in tmp_path.iterdir()] == ["wave.png"]


def test_a_plot_becomes_an_svg_of_lines_and_text(app, tmp_path):
    plot = app.inspector.details.pages["PSNR"].psnr
    size = plot.view.size()
    export_by_keys(app, plot, tmp_path / "psnr")
    parts = list(ElementTree.parse(tmp_path / "psnr.svg").iter())
    assert {"Iteration", "PSNR in the loss (dB)", "This area"} <= {
        (part.text or "").strip() for part in parts
    }
    assert not [part for part in parts if part.tag.endswith("image")]
    assert (plot.view.size(), app.messages) == (size, ["Exported psnr.svg."])


def test_an_exported_curve_ends_at_the_axes():
    x, y = cut_off(np.arange(4.0), np.array([-1.0, 1, 1, 5]), 0, 2)
    np.testing.assert_array_equal([x, y], [[0, 0.5, 1, 2, 2.25, 3], [np.nan, 0, 1, 1, 2, np.nan]])


def test_the_file_menu_lists_what_is_on_screen(app):
    menu = app.context.commands.menus["file.figure"]
    menu.aboutToShow.emit()
    entries = [action.text() for action in menu.actions()]
    assert len(entries) == 8
    assert {"Weights as PNG…", "Residual energy as SVG…"} <= set(entries)


def test_the_trace_rebuilds_the_model(app, tmp_path):
    app.choose(app.window.settings.preset, "Fast")
    app.with_file("file.trace", tmp_path / "trace")
    with (tmp_path / "trace.csv").open(encoding="utf-8-sig") as file:
        start, *rows = csv.DictReader(file)
    area = app.workspace.inspected.area
    seen = area.inspection
    terms = (
        complex(float(r["real_2"]), float(r["imaginary_2"])) * seen.dictionary[int(r["index"])] for r in rows
    )
    np.testing.assert_allclose(float(start["real_2"]) + sum(terms).real, seen.model(seen.iterations)[..., 1])
    assert [float(row["psnr_db"]) for row in rows] == area.psnr[1:].tolist()
    assert [float(row["residual_energy"]) for row in rows] == seen.energy()[1:].tolist()
