"""The limits of `fase.Settings`, its refinements, and what a pass makes of them."""

from fase._passes import pass_settings
from fase._settings import MAX_ITERATIONS, MAX_WINDOW, REFINEMENTS, Refinement

__all__ = ["MAX_ITERATIONS", "MAX_WINDOW", "REFINEMENTS", "Refinement", "pass_settings"]
