"""Panels, plots and the trace as files."""

import csv
import io
from xml.etree import ElementTree

import numpy as np
from PIL import Image
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QHelpEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from fase_gui.views.figures.chart import Chart, ChartAxis, Series
from fase_gui.views.figures.rendering import FigureStyle, render
from fase_gui.views.widgets.images import to_array


def export_by_keys(app, figure, path, key=Qt.Key.Key_E):
    figure.setFocus()
    app.press("Shift+F10")
    with app.answering(path):
        QTest.keyClick(QApplication.activePopupWidget(), key)


def test_a_panel_becomes_a_png_of_its_own_pixels_and_only_a_png(app, tmp_path):
    panel = app.inspector.panels.panels["function"]
    export_by_keys(app, panel, tmp_path / "wave")
    pixels = np.asarray(Image.open(tmp_path / "wave.png").convert("RGB"))[16:-16, 16:-16]
    assert pixels.shape[1] == 768
    np.testing.assert_array_equal(pixels[56 : 50 + 768 : 12, 6::12], to_array(panel.image))
    export_by_keys(app, panel, tmp_path / "wave.jpg")
    assert "must end in .png" in app.messages[0]
    assert [path.name for path in tmp_path.iterdir()] == ["wave.png"]


def test_a_plot_becomes_an_svg_of_lines_and_text_and_a_csv_of_its_curves(app, tmp_path):
    plot = app.inspector.details.pages["PSNR"].psnr
    export_by_keys(app, plot, tmp_path / "psnr.svg")
    parts = list(ElementTree.parse(tmp_path / "psnr.svg").iter())
    texts = {(part.text or "").strip() for part in parts}
    assert {"Iteration", "PSNR in the loss (dB)", "This area", "All areas"} <= texts
    assert not [part for part in parts if part.tag.endswith("image")]
    assert app.messages == ["Exported psnr.svg."]

    export_by_keys(app, plot, tmp_path / "psnr", Qt.Key.Key_N)
    rows = csv.DictReader((tmp_path / "psnr.csv").read_text("utf-8-sig").splitlines())
    curve = [float(row["This area: PSNR in the loss (dB)"]) for row in rows]
    assert curve == app.workspace.inspected.area.psnr.tolist()


def test_a_figure_is_white_has_its_size_and_keeps_names_as_text():
    name = "_a $x^$ <b>&"
    chart = Chart(ChartAxis("x"), ChartAxis("y"), [Series(name, "series0", np.arange(3), np.ones(3))])
    slide = Image.open(io.BytesIO(render(chart, FigureStyle("slide"), ".png")))
    assert (slide.size, slide.getpixel((0, 0))[:3]) == ((1920, 1080), (255, 255, 255))
    svg = ElementTree.fromstring(render(chart, FigureStyle(), ".svg"))
    assert name in [part.text for part in svg.iter()]
    pdf = render(chart, FigureStyle(), ".pdf")
    assert b"/MediaBox [ 0 0 244.08 " in pdf  # 8.6 cm
    assert b"/Type3" not in pdf
    assert b"/Subtype /Image" not in pdf


def test_the_file_menu_lists_what_is_on_screen(app):
    menu = app.context.commands.menus["file.figure"]
    menu.aboutToShow.emit()
    entries = [action.text() for action in menu.actions()]
    assert len(entries) == 10
    assert {"Weights as PNG…", "Residual energy as a figure…", "PSNR as CSV…"} <= set(entries)


def test_the_trace_rebuilds_the_model(app, tmp_path):
    app.choose(app.window.settings.preset, "Fast")
    app.with_file("file.trace", tmp_path / "trace")
    with (tmp_path / "trace.csv").open(encoding="utf-8-sig") as file:
        start, *rows = csv.DictReader(file)
    area = app.workspace.inspected.area
    seen = area.detail
    terms = (
        complex(float(r["real_2"]), float(r["imaginary_2"])) * seen.dictionary[int(r["index"])] for r in rows
    )
    np.testing.assert_allclose(float(start["real_2"]) + sum(terms).real, seen.model(seen.iterations)[..., 1])
    assert [float(row["psnr_db"]) for row in rows] == area.psnr[1:].tolist()
    assert [float(row["residual_energy"]) for row in rows] == seen.energy()[1:].tolist()


def test_no_tooltip_covers_the_sentence_about_a_score(app):
    panel = app.inspector.panels.panels["scores"]
    for place, shown in ((QPoint(10, 5), True), (panel.rect().center(), False)):
        QApplication.sendEvent(panel, QHelpEvent(QEvent.Type.ToolTip, place, panel.mapToGlobal(place)))
        app.wait(lambda shown=shown: QToolTip.isVisible() == shown, 5)
