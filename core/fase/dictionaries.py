"""Dictionaries: the classes to subclass, and the built-in ones by name."""

from fase._dictionaries.base import Dictionary
from fase._dictionaries.builtin.klt import learn_klt
from fase._dictionaries.dense import Dense
from fase._dictionaries.make import dictionary_for
from fase._dictionaries.registry import kinds
from fase._dictionaries.separable import Separable

__all__ = ["Dense", "Dictionary", "Separable", "dictionary_for", "kinds", "learn_klt"]
