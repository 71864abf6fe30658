"""FaSE against SE with functions given as an array."""

from dataclasses import replace

import numpy as np
from common import case, filler, median_time, publish, table, timed

import fase
from fase.reference._se import function_matrix
from fase.reference._tables import generate_tables

PAPER = fase.PRESETS["paper"]


def _plain_se(functions, energy, signal, weights):
    """SE in single precision, with one BLAS product an iteration."""
    residual, model = signal.copy(), np.zeros_like(signal)
    for _ in range(PAPER.iterations):
        products = functions @ (residual * weights)
        u = np.argmax(products * products / energy)
        step = PAPER.gamma * products[u] / energy[u] * functions[u]
        residual, model = residual - step, model + step
    return model


def arrays():
    _, picture, blocks = case(5, "blocks")
    rows = []
    for window in 48, 64, 80, 96:
        hole = np.pad(np.ones((16, 16), bool), (window - 16) // 2)
        distance = np.hypot(*(np.indices(hole.shape) - (window - 1) / 2))
        weights = (PAPER.rho**distance * ~hole).astype(np.float32)
        functions = function_matrix(fase.make_dictionary("dct", hole.shape), weights)
        dictionary = fase.make_dictionary(functions.reshape(-1, window, window))
        signal = picture[200 : 200 + window, 300 : 300 + window].astype(np.float32)
        energy = functions**2 @ weights.ravel()
        area = functions, energy, signal.ravel(), weights.ravel()
        model = _plain_se(*area)

        fill = filler(replace(PAPER, dictionary=dictionary, window=window))
        difference = np.abs(fill(signal, hole) - model.reshape(hole.shape))[hole].max()
        # In `blocks`, windows above 64 would reach each other and differ in their weights.
        mask = blocks if window <= 64 else np.tile(hole, (9, 14))
        image = picture if window <= 64 else np.tile(picture, (2, 2))[: mask.shape[0], : mask.shape[1]]
        fill(image, mask)
        # In turns, so that a change in the machine's pace meets both.
        turns = [
            (timed(_plain_se, *area)[0], median_time(fill, image, mask, repeats=1))
            for _ in range(5 if window <= 64 else 1)
        ]
        se, each = np.median(turns, axis=0) / (1, 126)
        del area, functions
        tables, _ = timed(generate_tables, dictionary, weights)
        rows.append(
            [
                window,
                f"{len(dictionary):,}",
                f"{se * 1e3:,.0f}",
                f"{each * 1e3:.2f}",
                f"{se / each:,.0f} ×",
                f"{difference:.4f}",
                f"{tables:.1f}",
            ]
        )
    header = ["Window", "Functions", "SE (ms)", "FaSE (ms)", "Gain", "Largest difference", "Whole table (s)"]
    publish("se", table(header, rows))
