"""The images of an area that the inspector and the animation both show."""

import numpy as np

from fase.replay import AreaDetail
from fase_gui.files.display import Display
from fase_gui.views.widgets.image_panel import ImagePanel
from fase_gui.views.widgets.images import Bytes, rgba
from fase_gui.views.widgets.theme import theme


def signal_image(detail: AreaDetail, display: Display) -> Bytes:
    """The support, with the loss in its colour."""
    signal = display.rgba(detail.signal)
    signal[detail.weights == 0] = 0
    signal[detail.lost & detail.inside] = rgba(theme().colour("loss", 0.55))
    signal[detail.target] = rgba(theme().colour("loss"))
    return signal


def show_function(panel: ImagePanel, detail: AreaDetail, index: int | None, imaginary: bool = False) -> None:
    """Show a function of the area's dictionary, or that none is selected."""
    panel.symbol = "Im φ" if imaginary else "Re φ" if detail.dictionary.is_complex else "φ"
    if index is None:
        panel.show_pixels(None, "None selected")
    else:
        function = detail.dictionary[index]
        peak = float(np.abs(function).max())
        panel.show_values(function.imag if imaginary else function.real, "signed", -peak, peak)


def show_patch(panel: ImagePanel, detail: AreaDetail, display: Display) -> None:
    """Show the area's patch, which is its first function."""
    assert detail.patch is not None
    panel.symbol = "patch"
    panel.show_pixels(display.rgba(detail.patch))
