"""Masks: reading them as their makers meant them, growing them, and finding a picture's own gaps."""

from fase_gui.files.masks.missing import describe_missing, missing_pixels, missing_warning
from fase_gui.files.masks.morphology import MAX_GROWTH, grow, shrink
from fase_gui.files.masks.reading import (
    NEARLY_ALL,
    MaskReading,
    MaskSizeError,
    amount_lost,
    read_mask,
    write_mask,
)
from fase_gui.files.masks.rules import RULES

__all__ = [
    "MAX_GROWTH",
    "NEARLY_ALL",
    "RULES",
    "MaskReading",
    "MaskSizeError",
    "amount_lost",
    "describe_missing",
    "grow",
    "missing_pixels",
    "missing_warning",
    "read_mask",
    "shrink",
    "write_mask",
]
