"""On a flat picture the loop ends early, and nothing claims that the later iterations selected anything."""

import csv

import numpy as np
import pytest

from fase import PRESETS
from fase_gui.files.pictures import picture_from_array
from fase_gui.views.tabs.watch.inspector import DETAILS
from fase_gui.views.tabs.watch.sentence import score_sentence, sentence


@pytest.mark.parametrize("preset", ["paper", "fast"])  # the second starts at the mean, and selects nothing
def test_iterations_after_an_early_stop_name_no_function(app, tmp_path, preset):
    mask = np.zeros((64, 64), bool)
    mask[30:34, 30:34] = True
    app.experiment.open(picture_from_array(np.full((64, 64), 120, np.uint8), "flat"), mask)
    app.experiment.set_settings(PRESETS[preset])
    app.settle()
    app.press("End")
    area, last = app.workspace.inspected.area, app.timeline.length
    count = len(area.detail.indices)
    assert count < last / 2
    assert area.detail.coefficients.any(axis=1).all()
    assert ("selected " + f"{count} times" if count else "not been selected") in score_sentence(area, last, 0)
    assert "adds nothing" in sentence(area, count + 1)
    for title in DETAILS:
        app.inspector.details.show_tab(title)
        app.settle()
        assert app.seen(app.inspector.details).std() > 0
    app.with_file("file.trace", tmp_path / "trace")
    with (tmp_path / "trace.csv").open(encoding="utf-8-sig") as file:
        assert [int(row["iteration"]) for row in csv.DictReader(file)] == list(range(count + 1))
