"""FaSE's loop as the solver ran it in one iteration, in the notation of `typesetting`.

A bracket's name is that of the panel which shows the symbol.
"""

from typing import NamedTuple

import numpy as np

from fase.replay import AreaDetail
from fase_gui.views.tabs.watch.sentence import amount, bracketed
from fase_gui.views.widgets.numbers import number


class Equation(NamedTuple):
    """One formula: its name, its symbols, and the same with this iteration's numbers."""

    title: str
    symbols: str
    numbers: str


def equations(detail: AreaDetail, iteration: int) -> tuple[list[Equation], str]:
    """The equations, and a note on whatever they hold beyond the paper's."""
    if iteration > len(detail.indices):
        return [Equation("Stop", '"Only rounding noise is left, so the loop has ended."', "")], ""
    return _loop(detail, iteration) if iteration else _start(detail)


def _start(detail: AreaDetail) -> tuple[list[Equation], str]:
    count, centred = len(detail.dictionary), detail.mean.any()
    patched = detail.patch is not None
    signal = "([signal:s] − [model:g])" if centred or patched else "[signal:s]"
    start = "Σ [weights:w] [signal:s] / Σ [weights:w]" if centred else "0"
    if patched:
        patch = '[function:"patch"]'
        start = patch + bool(centred) * f" + Σ [weights:w] ([signal:s] − {patch}) / Σ [weights:w]"
    level = f'[model:g] = "{amount(detail.mean)}"'
    if len(detail.mean) > 1 and centred:
        level = f'‖[model:g]‖ = "{amount(detail.mean)}"'
    return [
        Equation(
            "Tabulate",
            "[weights:C_{k,l}] = Σ [function:φ_k^*] [weights:w] [function:φ_l],    "
            "[weights:D_k] = 1 / √[weights:C_{k,k}]",
            f'"for {count:,} functions"',
        ),
        Equation(
            "Project",
            f"[residual:R_k] = Σ {signal} [function:φ_k^*] [weights:w]",
            f'"over {np.count_nonzero(detail.weights):,} known pixels"',
        ),
        Equation("Start", f"[model:g] = {start}", level if centred and not patched else ""),
    ], "This happens once. Step forward to see the loop."


def _loop(detail: AreaDetail, iteration: int) -> tuple[list[Equation], str]:
    step = detail.step(iteration)
    colour, biased = len(step.product) > 1, bool((detail.prior != 1).any())
    real_part = detail.pairs and detail.dictionary.is_complex
    bar = "‖" if colour else "|"

    def value(symbol: str) -> str:
        return f"‖{symbol}‖" if colour else symbol

    function = detail.dictionary[step.index]
    term = function[..., None] * step.coefficient
    removed = np.tensordot(function.conj() * detail.weights, term.real if real_part else term, 2)
    product, scale = bracketed(amount(step.product)), f'[weights:"{number(step.scale)}"]'
    square = f"{scale}^2" if "×" not in scale else f"({scale})^2"
    prior = f' · [scores:"{number(detail.prior[step.index])}"]' if biased else ""
    column = "[function:c] [weights:C_{k,u}]"
    if real_part:
        column = f"½ ({column} + [function:c^*] [weights:C_{{k,ū}}])"
    model = '"Re"([function:c φ_u])' if real_part else "[function:c φ_u]"

    size = number(float(np.linalg.norm(step.product)))
    select = Equation(
        "Select",
        f'[function:u] = [scores:"argmax"~k] {bar}[residual:R_k]{bar} [weights:D_k]'
        + biased * " [scores:b_k]",
        f'[function:u] = [function:"{step.index}"]" scores "'
        f'[residual:"{size}"] · {scale}{prior} = [scores:"{number(step.score)}"]',
    )
    estimate = Equation(
        "Estimate",
        f"[function:c] = {'2 ' * step.paired}γ [residual:R_u] [weights:D_u^2]",
        f'{value("[function:c]")} = {"2 · " * step.paired}"{detail.gamma:g}" · [residual:"{product}"]'
        f' · {square} = [function:"{amount(step.coefficient)}"]',
    )
    update = Equation(
        "Update",
        f"[residual:R_k] ← [residual:R_k] − {column},    [model:g] ← [model:g] + {model}",
        f'{value("[residual:R_u]")}" goes from "[residual:"{amount(step.product)}"]" to "'
        f'[residual:"{amount(step.product - removed)}"]',
    )
    notes = [
        colour * "Double bars: length over the channels",
        biased * "b: frequency prior",
        real_part * "ū: conjugate of u",
    ]
    return [select, estimate, update], "    ".join(filter(None, notes))
