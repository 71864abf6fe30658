"""Fast Selective Extrapolation (Seiler and Kaup). Arrays in, arrays out.

The public interface is the names in `__all__`, here and in the modules `dictionaries`, `measures`,
`reference`, `replay` and `settings`.
"""

from fase import dictionaries as dictionaries
from fase import measures as measures
from fase import reference as reference
from fase import replay as replay
from fase import settings as settings
from fase._dictionaries.base import Dictionary
from fase._dictionaries.make import make_dictionary
from fase._inpaint import inpaint
from fase._settings import PRESETS, Settings
from fase.reference._extrapolate import Trace, extrapolate

__all__ = ["PRESETS", "Dictionary", "Settings", "Trace", "extrapolate", "inpaint", "make_dictionary"]
