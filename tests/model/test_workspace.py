import time

import numpy as np
import pytest

from fase import PRESETS
from fase_gui.files.filling import fill
from fase_gui.files.pictures import picture_from_array
from fase_gui.files.samples import load_sample
from fase_gui.model.preferences import Preferences
from fase_gui.model.workspace import Workspace

COLOURS = load_sample("coffee").pixels[140:180, 170:218]
HOLE = np.zeros(COLOURS.shape[:2], bool)
HOLE[10:16, 20:28] = True


@pytest.fixture
def workspace(qapp):
    workspace = Workspace(picture_from_array(COLOURS, "colours"), Preferences(), None)
    yield workspace
    workspace.close()
    workspace.deleteLater()


@pytest.fixture
def settle(workspace, qapp):
    def settle():
        qapp.processEvents()
        while workspace.busy:
            time.sleep(0.002)
            qapp.processEvents()

    return settle


def test_a_failure_to_fill_is_withdrawn_when_nothing_is_lost_any_more(workspace, settle):
    workspace.experiment.invert_mask()
    settle()
    (notice,) = workspace.notices.current.values()
    assert (notice.level, notice.text[:15], notice.text[-1]) == ("error", "The mask covers", ".")
    workspace.experiment.undo()
    settle()
    assert not workspace.notices.current


def test_compare_ignores_alpha_in_its_figures_and_shows_the_alpha_that_is_exported(workspace, settle):
    def compare(pixels):
        workspace.experiment.open(picture_from_array(pixels, "picture"), HOLE)
        settle()
        return [entry.result for entry in workspace.comparison.summary.entries]

    workspace.comparison.set_active(True)
    _, plain_smooth = compare(COLOURS)
    solved, smooth = compare(np.dstack([COLOURS, np.full(HOLE.shape, 255, np.uint8)]))
    assert solved.psnr == pytest.approx(workspace.solver.solution.psnr[-1])
    assert (smooth.psnr, smooth.ssim) == pytest.approx((plain_smooth.psnr, plain_smooth.ssim))
    exported = fill(workspace.experiment.picture, HOLE, PRESETS["paper"])
    assert np.array_equal(solved.snapshots[-1], exported[solved.rows, solved.cols])


def test_a_picture_that_arrives_as_the_workspace_closes_is_not_shown(workspace, settle):
    opening = workspace.documents.opening
    workspace.documents.open_picture(lambda: picture_from_array(COLOURS, "late"))
    opening.busy_changed.connect(workspace.close)
    settle()
    settle()
    assert workspace.experiment.picture.name == "colours"
