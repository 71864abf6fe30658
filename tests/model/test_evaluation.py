import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from fase import Settings
from fase_gui.files.experiments import Pinned
from fase_gui.files.pictures import picture_from_array
from fase_gui.model.compare.evaluation import Evaluation, Score, to_luma


def evaluation_of(*columns):
    scores = {
        (variant, picture): Score(psnr, 1, 0)
        for variant, column in enumerate(columns)
        for picture, psnr in enumerate(column)
        if psnr is not None
    }
    return Evaluation(["picture"] * len(columns[0]), [Pinned("variant", Settings())] * len(columns), scores)


def test_the_interval_is_that_of_a_paired_t_test():
    first, second = np.random.default_rng(0).normal(25, 1, (2, 24))
    mean, margin, *counts = evaluation_of(first, second).advantage(1)
    assert (mean - margin, mean + margin) == pytest.approx(
        stats.ttest_rel(second, first).confidence_interval()
    )
    assert counts == [(second > first).sum(), 0, (second < first).sum()]


def test_exact_fills_count_as_wins_or_ties_and_missing_ones_not_at_all():
    advantage = evaluation_of([20, math.inf, 20, None, 20], [math.inf, math.inf, 19, 30, None]).advantage(1)
    assert advantage.describe() == "-1.00 dB, wins 1 of 3"
    assert advantage[2:] == (1, 1, 1)


def test_luma_has_no_data_where_any_band_has_none():
    picture = picture_from_array(np.array([[[0, 200, 200], [200, 200, 200]]], np.uint8), "bands")
    picture = replace(picture, metadata=replace(picture.metadata, nodata=0))
    assert to_luma(picture).pixels.tolist() == [[0, 200]]
