"""A comparison as one labelled picture."""

import math

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QGridLayout, QWidget

from fase_gui.files.pictures import Picture, picture_from_array
from fase_gui.model.compare.summary import ComparisonSummary
from fase_gui.model.compare.variants import in_common
from fase_gui.model.experiment import Experiment
from fase_gui.model.geometry import bounding_box
from fase_gui.views.canvas.camera import Camera
from fase_gui.views.tabs.compare.curves import Curves, curves_heading
from fase_gui.views.tabs.compare.framing import frame
from fase_gui.views.tabs.compare.tile import Tile, error_scale
from fase_gui.views.tabs.compare.winners import WinnerMap
from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.images import to_array
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.theme import theme

_TILE = 340
_SHARPNESS = 2


def draw_figure(
    summary: ComparisonSummary, *, errors: bool = False, seen_by: Camera | None = None
) -> Picture:
    """The tiles at their last iteration, the curves and the winners. It needs no window.

    Without a camera, the tiles frame the loss.
    """
    sheet, look, state = QWidget(), theme(), summary.state
    sheet.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    experiment, camera = Experiment(state.picture, state.settings, sheet), Camera(sheet)
    experiment.restore(state)

    tiles = [Tile(experiment, camera) for _ in range(len(summary.entries) + 1)]
    tiles[0].show_original(state)
    for tile, entry in zip(tiles[1:], summary.entries, strict=True):
        tile.show_entry(summary, entry, entry.result.iterations if entry.result else 0, errors)
    columns = len(tiles) if len(tiles) <= 4 else math.ceil(len(tiles) / 2)
    height, width = state.picture.size
    tiles[0].view.setFixedSize(look.px(_TILE), look.px(_TILE))
    if seen_by:
        camera.magnification, camera.centre = seen_by.magnification, seen_by.centre
    elif loss := bounding_box(state.mask):
        frame(tiles[0].view, loss)
    aspect = 1 if camera.magnification > 1 else min(max(height / width, 0.4), 1.5)
    grid = QGridLayout()
    grid.setSpacing(12)
    for place, tile in enumerate(tiles):
        tile.view.setFixedSize(look.px(_TILE), look.px(_TILE * aspect))
        tile.score.setFixedHeight(look.px(26))
        grid.addWidget(tile, *divmod(place, columns))

    curves, winners = Curves(), WinnerMap(experiment, camera)
    curves.setFixedHeight(look.px(360))
    plots = row(column(curves_heading(), curves), spacing=24)
    if summary.winners:
        plots.addLayout(column(label("Who wins where", "strong"), (winners, 1), spacing=0))
        plots.setStretch(0, 1)
        plots.setStretch(1, 1)
    else:
        winners.setParent(sheet)
        winners.hide()
    common = in_common([entry.settings for entry in summary.entries if entry.settings])
    against = "the reference" if state.reference else "the original"
    note = f"PSNR and SSIM are over the lost pixels, against {against}. ★ marks the highest PSNR."
    heading = row((label(state.picture.name, "title", wrap=True), 1), *([error_scale()] if errors else []))
    about = label(f"All with {common}. {note}" if common else note, "muted", wrap=True)
    layout = column(heading, about, 4, grid, 8, plots, on=sheet, margins=(20, 16, 20, 16))
    curves.show_summary(summary)
    winners.show_summary(summary)

    across = grid.sizeHint().width() + 40
    sheet.setFixedSize(across, layout.totalHeightForWidth(across))
    sheet.show()
    QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
    image = QImage(sheet.size() * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    sheet.render(image)
    sheet.hide()
    sheet.deleteLater()
    return picture_from_array(to_array(image), f"{state.picture.name} compared")
