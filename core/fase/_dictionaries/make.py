"""From a name or an array to a dictionary."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, cast

from numpy.typing import ArrayLike

from fase._arrays import Array, Shape, format_shape, whole_number
from fase._dictionaries.base import Dictionary
from fase._dictionaries.dense import Dense
from fase._dictionaries.registry import DictionaryKind, parse_name
from fase._dictionaries.union import Union

MAX_SIDE = 4096
MAX_SAMPLES = 2**20


def make_dictionary(
    source: str | ArrayLike | Dictionary | Sequence[Dictionary], shape: Sequence[int] | None = None
) -> Dictionary:
    """Make a dictionary from a name and a shape of 1 to 4 axes, or from an array (count, *shape).

    Names joined with +, or a list of dictionaries, give a union. An array may be real or complex, of any
    scale, and overcomplete.

    >>> d = make_dictionary("dct+wht", (8, 8))
    >>> len(d), d[3].shape
    (128, (8, 8))
    """
    if isinstance(source, str):
        if shape is None:
            raise ValueError(f"the dictionary {source!r} needs a shape, such as (64, 64)")
        return _named(source, _checked(shape))
    members: list[Any] = list(source) if isinstance(source, list | tuple) else [source]
    is_union = members and all(isinstance(member, Dictionary) for member in members)
    dictionary = _joined(members) if is_union else Dense(cast(ArrayLike, source))
    if shape is not None and _checked(shape) != dictionary.shape:
        raise ValueError(
            f"the functions are {format_shape(dictionary.shape)}, not {format_shape(_checked(shape))}"
        )
    return dictionary


def dictionary_for(source: str | Dictionary, shape: Shape, image: Array, lost: Array) -> Dictionary:
    """The dictionary that `Settings.dictionary` stands for on `image` (channels last), in a window's shape.

    A learned one, such as "klt", is fitted to the pixels that are not `lost`.
    """
    if not isinstance(source, str):
        return source
    members = parse_name(source)
    if not any(kind.fitted for kind in members):
        return make_dictionary(source, shape)
    shape = _checked(shape)
    return _cached_union(
        *(kind.fit(shape, image, lost) if kind.fit else _named(kind.name, shape) for kind in members)
    )


# Tables are cached for each dictionary object, so a name must keep giving the same one.
@lru_cache(maxsize=16)
def _named(name: str, shape: Shape) -> Dictionary:
    return _joined([_built(kind, shape) for kind in parse_name(name)])


@lru_cache(maxsize=4)
def _cached_union(*members: Dictionary) -> Dictionary:
    return _joined(list(members))


def _built(kind: DictionaryKind, shape: Shape) -> Dictionary:
    if kind.build is None:
        raise ValueError(f"{kind.name!r} is learned from a picture: name it in the Settings of inpaint")
    return kind.build(shape)


def _joined(members: list[Dictionary]) -> Dictionary:
    return members[0] if len(members) == 1 else Union(members)


def _checked(shape: Sequence[int]) -> Shape:
    try:
        sizes = tuple(shape)
    except TypeError:
        raise ValueError(f"a shape must be a tuple, such as (64, 64), not {shape!r}") from None
    if not 1 <= len(sizes) <= 4:
        raise ValueError(f"a shape must have 1 to 4 axes, not {len(sizes)}")
    sizes = tuple(whole_number(size, "each size of a shape", 1, MAX_SIDE) for size in sizes)
    if math.prod(sizes) > MAX_SAMPLES:
        raise ValueError(
            f"functions of {format_shape(sizes)} have {math.prod(sizes):,} samples; "
            f"the limit is {MAX_SAMPLES:,}"
        )
    return sizes
