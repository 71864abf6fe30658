"""The small controls by themselves."""

import pytest

from fase_gui.views.widgets.controls import Button
from fase_gui.views.widgets.theme import theme


@pytest.mark.parametrize("role", ["", "outlined", "primary"])
def test_a_squeezed_button_draws_no_warning_from_qt(qtbot, qtlog, role):
    theme()
    qtbot.addWidget(button := Button("Brush", "brush", role))
    for height in range(1, 30):
        button.resize(80, height)
        button.grab()
    assert not [record.message for record in qtlog.records if "QPainter" in record.message]
