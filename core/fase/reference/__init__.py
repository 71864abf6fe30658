"""The method in plain numpy: to be read beside the paper, and to test the engine against."""

from fase.reference._extrapolate import steps
from fase.reference._fill import inpaint
from fase.reference._prior import prior
from fase.reference._tables import Tables, cache_tables

__all__ = ["Tables", "cache_tables", "inpaint", "prior", "steps"]
