import numpy as np
import pytest
from PIL import Image, ImageSequence

import fase
from fase_gui.files.patterns import make_pattern
from fase_gui.files.samples import load_sample
from fase_gui.model.animation import plan_frames


@pytest.mark.parametrize(("name", "tolerance"), [("run.webp", 0), ("run.gif", 3)])
def test_the_last_frame_is_the_result(run, qapp, name, tolerance):
    assert run("animate sample:coffee --pattern blocks --preset paper --iterations 3 -o", name).code == 0
    picture = load_sample("coffee")
    mask = make_pattern("blocks", picture)
    result = fase.inpaint(picture.pixels, mask, fase.Settings(iterations=3), channel_axis=-1).astype(int)
    with Image.open(name) as animation:
        assert (animation.n_frames, animation.info["loop"]) == (6, 0)
        first = np.asarray(animation.convert("RGB"))[:, 18:618]
        animation.seek(5)
        last = np.asarray(animation.convert("RGB"))[:, 18:618]
    top = min(range(170), key=lambda top: np.abs(last[top : top + 20] - result[:20]).sum())
    assert np.abs(last[top : top + 400] - result)[mask].mean() <= tolerance
    assert np.abs(last[top : top + 400] - result).mean() <= tolerance
    assert np.abs(first[top : top + 400] - result)[mask].mean() > 30


def test_length_size_and_panels_can_be_chosen(run, qapp):
    options = "--seconds 2 --width 480 --panels none -o run.gif"
    assert run("animate sample:stripes --pattern block --preset paper --iterations 2", options).code == 0
    with Image.open("run.gif") as animation:
        assert animation.size == (480, 270)
        assert sum(frame.info["duration"] for frame in ImageSequence.Iterator(animation)) == 2000


@pytest.mark.parametrize("iterations", [1, 250, 10_000])
@pytest.mark.parametrize("seconds", [2, 7.5, 60])
def test_any_run_takes_the_length_that_was_asked_for(iterations, seconds):
    plan = plan_frames(iterations, seconds)
    assert sum(frame.milliseconds for frame in plan) == 1000 * seconds
    assert [frame.iteration for frame in plan] == sorted(frame.iteration for frame in plan)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--pattern block -o run.mp4", ".gif or .webp"),
        ("--pattern missing -o run.gif", "no pixel is lost"),
        ("--pattern block --inspect 900,3 -o run.gif", "outside"),
        ("--pattern block --panels model,wave -o run.gif", "no panel 'wave'"),
        ("--pattern block --seconds nan -o run.gif", "from 2 to 60"),
        ("--pattern block --inspect middle -o run.gif", "two whole numbers"),
    ],
)
def test_bad_arguments_get_one_line(run, tmp_path, arguments, cause):
    outcome = run("animate sample:coffee", arguments)
    assert outcome.code
    assert [cause in line for line in outcome.err] == [True]
    assert not list(tmp_path.iterdir())
