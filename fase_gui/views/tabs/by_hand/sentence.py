"""What has just happened in the worked example, or would happen, in words."""

import numpy as np

from fase_gui.files.experiments.viewpoint import FASE_PICKS
from fase_gui.files.signals import FUNCTION_COUNT
from fase_gui.model.by_hand import PROJECTION_COST, WorkedExample
from fase_gui.views.tabs.by_hand.painting import percent, short


def describe(example: WorkedExample, pointed: int | None) -> tuple[str, str]:
    """A few words in bold, and the rest."""
    if pointed is not None:
        return (
            f"Function {pointed}",
            f"fits the residual best when multiplied by {short(example.best_fit(pointed), 2)}. That would "
            f"remove {percent(example.gains()[pointed])} of the residual's energy. "
            f"A click adds γ = {example.gamma:g} of it to the model.",
        )
    return _both_ways(example) if example.setup.page == "both ways" else _choice(example)


def _choice(example: WorkedExample) -> tuple[str, str]:
    if not example.steps:
        return (
            "Your turn.",
            "Point at a function to see its best fit to the support, and click to take it. "
            "You can also drag the gap or its edges, and draw another signal.",
        )
    step, count = example.steps[-1], len(example.steps)
    if example.setup.picks[-1] == FASE_PICKS:
        text = f"FaSE took function {step.index}."
    elif step.index == step.best:
        text = f"You took function {step.index}, as FaSE would."
    else:
        text = f"You took function {step.index}; FaSE would take {step.best}."
    models = [example.model, *([example.fase_model()] if example.setup.against_fase else [])]
    text += " Residual energy left: " + _pair([percent(example.energy_left(model)) for model in models])
    if example.lost.any():
        text += " Error in the gap: " + _pair([short(example.gap_error(model) or 0, 2) for model in models])
    return f"Step {count}.", text


def _pair(values: list[str]) -> str:
    return f"{values[0]} (FaSE alone: {values[1]})." if len(values) > 1 else f"{values[0]}."


def _both_ways(example: WorkedExample) -> tuple[str, str]:
    if not example.steps:
        return (
            "Before the first step,",
            "SE and FaSE do the same: they multiply the weighted signal with every function, and sum. "
            "That gives R. Now click a row, or let FaSE choose.",
        )
    first = np.abs(example.steps[0].before).max()
    difference = np.abs(example.projected() - example.products).max()
    verdict = "The new R is the same both ways" if difference <= 1e-9 * first else "Rounding sets them apart"
    return (
        f"Step {len(example.steps)} took function {example.steps[-1].index}.",
        f"SE formed the new residual and made {PROJECTION_COST} multiplications. FaSE read one column of C "
        f"and made {FUNCTION_COUNT}. {verdict}.",
    )
