"""Finds the named dictionaries: each module in `builtin` declares one, as `KIND`."""

import importlib
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from types import MappingProxyType

from fase._arrays import Array, Shape
from fase._dictionaries.base import Dictionary


@dataclass(frozen=True)
class DictionaryKind:
    """A named family of dictionaries, one for each shape.

    It has either `build(shape)`, or `fit(shape, image, lost)` to learn from a picture's known pixels.
    There `image` has its channels last, and `lost` marks the pixels that must not be read.
    """

    name: str
    title: str
    blurb: str
    rank: int = 100
    build: Callable[[Shape], Dictionary] | None = None
    fit: Callable[[Shape, Array, Array], Dictionary] | None = None

    @property
    def fitted(self) -> bool:
        return self.fit is not None


@cache
def kinds() -> Mapping[str, DictionaryKind]:
    """The built-in dictionaries by name, in the order in which menus list them.

    Each has a `name`, a `title`, a `blurb` on what it is good for, and `fitted`: whether it is learned
    from the picture, so that `make_dictionary` cannot make it.
    """
    package = importlib.import_module("fase._dictionaries.builtin")
    modules = pkgutil.iter_modules(package.__path__, package.__name__ + ".")
    found: list[DictionaryKind] = [importlib.import_module(module.name).KIND for module in modules]
    return MappingProxyType({kind.name: kind for kind in sorted(found, key=lambda k: (k.rank, k.name))})


def parse_name(name: str) -> list[DictionaryKind]:
    """The members of a name such as "dct+wht"."""
    members = [member.strip().lower() for member in name.split("+")]
    for member in members:
        if member not in kinds():
            raise ValueError(
                f"unknown dictionary {member!r}: choose from {', '.join(kinds())}, or join several with +"
            )
    return [kinds()[member] for member in members]
