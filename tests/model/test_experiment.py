import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QObject

from fase import Settings
from fase_gui.files.pictures import picture_from_array
from fase_gui.model.experiment import Experiment
from fase_gui.model.geometry import brush_marks
from fase_gui.model.timeline import Timeline, position_after

points = st.tuples(st.floats(-20, 320), st.floats(-20, 60))


@pytest.fixture
def owner(qapp):
    return QObject()


def blank(owner):
    return Experiment(picture_from_array(np.zeros((40, 300), np.uint8), "blank"), Settings(), owner)


@given(st.lists(st.tuples(points, points, st.integers(1, 30), st.booleans()), max_size=6))
def test_undo_and_redo_walk_through_every_state(owner, strokes):
    experiment = blank(owner)
    states = [experiment.snapshot().mask]
    for start, end, size, lost in strokes:
        for box, stencil in brush_marks(start, end, size, experiment.bounds):
            experiment.paint(box, stencil, lost)
        experiment.commit()
        if (experiment.mask != states[-1]).any():
            states.append(experiment.snapshot().mask)
    for state in states[-2::-1]:
        experiment.undo()
        np.testing.assert_array_equal(experiment.mask, state)
    assert not experiment.can_undo
    for state in states[1:]:
        experiment.redo()
        np.testing.assert_array_equal(experiment.mask, state)


def test_a_snapshot_leaves_out_the_stroke_in_progress(owner):
    experiment = blank(owner)
    experiment.paint(*next(brush_marks((5, 5), (9, 9), 4, experiment.bounds)), lost=True)
    assert experiment.mask.any()
    assert not experiment.snapshot().mask.any()


def test_the_block_and_the_window_give_way_to_each_other(owner):
    experiment = blank(owner)
    experiment.change(window=8)
    assert experiment.settings.block == 8
    experiment.change(block=32)
    assert experiment.settings.window == 32


def test_playback_starts_slowly_and_gathers_speed():
    assert position_after(1) < 5
    assert position_after(8) > 250


def test_a_new_length_holds_the_place_and_the_end_counts_as_one(owner):
    timeline = Timeline(100, owner)
    timeline.seek(30)
    timeline.cover("solver", 60)
    assert timeline.iteration == 30
    timeline.seek(99)
    timeline.cover("solver", 200)
    assert timeline.iteration == 200


def test_the_timeline_is_as_long_as_the_longest_thing_on_show(qapp):
    timeline = Timeline(100, None)
    timeline.cover("comparison", 400)
    timeline.cover("solver", 50)
    assert timeline.length == 400
    timeline.cover("comparison", 0)
    assert timeline.length == 50
