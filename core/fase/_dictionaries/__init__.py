"""Dictionaries: sets of functions, and the shortcuts to their tables."""

from fase._dictionaries.base import Dictionary, Part
from fase._dictionaries.make import make_dictionary
from fase._dictionaries.registry import Kind, kinds

__all__ = ["Dictionary", "Kind", "Part", "kinds", "make_dictionary"]
