"""The `.fase` file, which holds a whole experiment, and autosave."""

from fase_gui.files.experiments.archive import SUFFIX, is_experiment, read_experiment, write_experiment
from fase_gui.files.experiments.autosave import Autosave, Recovery, find_recoveries
from fase_gui.files.experiments.fills import FilledPixels
from fase_gui.files.experiments.saved import Pinned, SavedExperiment

__all__ = [
    "SUFFIX",
    "Autosave",
    "FilledPixels",
    "Pinned",
    "Recovery",
    "SavedExperiment",
    "find_recoveries",
    "is_experiment",
    "read_experiment",
    "write_experiment",
]
