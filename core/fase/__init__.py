"""Fast Selective Extrapolation (Seiler and Kaup). Arrays in, arrays out.

The names in `__all__` are the whole public interface.
"""

from fase._dictionaries import Dictionary, make_dictionary
from fase._inpaint import inpaint
from fase._settings import PRESETS, Settings
from fase._solvers.extrapolate import Trace, extrapolate

__all__ = ["PRESETS", "Dictionary", "Settings", "Trace", "extrapolate", "inpaint", "make_dictionary"]
