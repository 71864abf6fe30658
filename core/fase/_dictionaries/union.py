"""Several dictionaries as one."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from fase._arrays import Array, Box, format_shape
from fase._dictionaries.base import Columns, Dictionary, FunctionGrid, matching_type


class Union(Dictionary):
    """A union: the functions of each member in turn. Member m's first has the index `starts[m]`."""

    def __init__(self, members: Sequence[Dictionary]) -> None:
        # A property without a setter hides this entry, which pickles hold by that name.
        vars(self)["members"] = tuple(inner for member in members for inner in member.members)
        shapes = sorted({member.shape for member in self.members})
        if len(shapes) != 1:
            raise ValueError(f"a union needs one shape, not {' and '.join(map(format_shape, shapes))}")
        self.shape = shapes[0]
        self.name = "+".join(member.name for member in self.members)
        self.title = " ∪ ".join(member.title for member in self.members)
        self.starts = np.cumsum([0, *(len(member) for member in self.members)])

    @property
    def members(self) -> tuple[Dictionary, ...]:
        members: tuple[Dictionary, ...] = vars(self)["members"]
        return members

    @cached_property
    def is_complex(self) -> bool:
        return any(member.is_complex for member in self.members)

    def __len__(self) -> int:
        return int(self.starts[-1])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Union) and self.members == other.members

    def __hash__(self) -> int:
        return hash(self.members)

    def member_of(self, indices: Array) -> Array:
        """The number of the member that owns each function."""
        return self.starts.searchsorted(indices, side="right") - 1

    def functions(self, indices: Array, box: Box | None = None) -> Array:
        shape = np.empty(self.shape, bool)[box or ()].shape
        functions = np.empty((len(indices), *shape), np.complex128 if self.is_complex else np.float64)
        owners = self.member_of(indices)
        for number, member in enumerate(self.members):
            if (own := owners == number).any():
                functions[own] = member.functions(indices[own] - self.starts[number], box)
        return functions

    def analyse(self, signals: Array) -> Array:
        return np.concatenate([member.analyse(signals) for member in self.members], axis=1)

    def diagonal(self, weights: Array) -> Array:
        return np.concatenate([member.diagonal(weights) for member in self.members])

    def _diagonals(self, stack: Array) -> Array:
        return np.concatenate([member._diagonals(stack) for member in self.members], axis=1)

    def columns(self, weights: Array, conjugate: bool = False) -> Columns:
        """The member that owns a function uses its shortcut, and the others analyse w φu."""
        dtype, starts = matching_type(weights, self.is_complex), self.starts.tolist()

        @cache
        def own_columns(number: int) -> Columns:
            return self.members[number].columns(weights, conjugate)

        def owned_by(number: int, indices: Array) -> Array:
            owner, local = self.members[number], indices - starts[number]
            weighted = owner._weighted(local, weights, conjugate)
            parts = [own_columns(number)(local) if m is owner else m.analyse(weighted) for m in self.members]
            return np.concatenate(parts, axis=1, dtype=dtype)

        def columns(indices: Array) -> Array:
            if len(indices) == 1:
                return owned_by(bisect_right(starts, indices.item()) - 1, indices)
            owners = self.member_of(indices)
            result = np.empty((len(indices), len(self)), dtype)
            for number in set(owners.tolist()):
                result[owners == number] = owned_by(number, indices[owners == number])
            return result

        return columns

    @cached_property
    def peaks(self) -> Array:
        return np.concatenate([member.peaks for member in self.members])

    @cached_property
    def unit(self) -> Dictionary:
        units = [member.unit for member in self.members]
        return self if all(u is m for u, m in zip(units, self.members, strict=True)) else Union(units)

    @cached_property
    def moments(self) -> Array:
        return np.concatenate([member.moments for member in self.members])

    def describe(self, index: int) -> str:
        number = int(self.member_of(np.array(index)))
        member = self.members[number]
        return f"{member.describe(index - int(self.starts[number]))}, from {member.title}"

    def parts(self) -> tuple[FunctionGrid, ...]:
        return tuple(
            FunctionGrid(part.title, np.where(part.grid < 0, -1, part.grid + start))
            for member, start in zip(self.members, self.starts, strict=False)
            for part in member.parts()
        )
