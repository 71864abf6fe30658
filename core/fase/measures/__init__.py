"""Measures of a fill's quality and of the method's cost."""

from fase.measures._coherence import DictionaryMeasures, measure_dictionary
from fase.measures._operations import Operations, operations
from fase.measures._quality import psnr, ssim, texture_error
from fase.measures._smooth import smooth_fill
from fase.measures._word_length import WordLengthTrial

__all__ = [
    "DictionaryMeasures",
    "Operations",
    "WordLengthTrial",
    "measure_dictionary",
    "operations",
    "psnr",
    "smooth_fill",
    "ssim",
    "texture_error",
]
