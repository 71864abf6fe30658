"""Turns the text of --dictionary into what `Settings` takes."""

import os
from pathlib import Path
from typing import NamedTuple

import click

from fase import Dictionary, make_dictionary
from fase.dictionaries import kinds
from fase_gui.files.dictionaries import read_dictionary


class DictionaryFile(NamedTuple):
    """A file or folder of functions, and the array that FILE:NAME names."""

    path: Path
    array: str | None = None


def parse_dictionary(text: str) -> list[str | DictionaryFile]:
    """The names and files that are joined with +. A path may hold + itself, and a name wins over a file."""
    parts = text.split("+")
    members: list[str | DictionaryFile] = []
    while parts:
        if (name := parts[0].strip().lower()) in kinds():
            members.append(name)
            del parts[0]
        elif found := _leading_file(parts):
            members.append(found[0])
            del parts[: found[1]]
        else:
            raise click.UsageError(
                f"The dictionary {parts[0]!r} is neither a file nor one of {', '.join(kinds())}."
            )
    return members


def _leading_file(parts: list[str]) -> tuple[DictionaryFile, int] | None:
    """The longest run of parts from the first that names a file, and how many parts that takes."""
    for count in range(len(parts), 0, -1):
        text = "+".join(parts[:count])
        if os.path.lexists(text):
            return DictionaryFile(Path(text)), count
        path, _, array = text.rpartition(":")
        if array and "+" not in array and os.path.lexists(path):
            return DictionaryFile(Path(path), array), count
    return None


def resolve_dictionary(
    members: list[str | DictionaryFile], window: tuple[int, int], layout: str | None
) -> str | Dictionary:
    """The members as one dictionary, in the shape of the first file's functions.

    Names alone stay a name, since a learned dictionary needs the picture.
    """
    files = [each for each in members if isinstance(each, DictionaryFile)]
    read = {each: read_dictionary(each.path, window, layout, each.array) for each in files}
    if not read:
        return "+".join(map(str, members))
    for name in members:
        if isinstance(name, str) and kinds()[name].fitted:
            raise click.UsageError(f"{name} is learned from each picture, and cannot be joined with a file.")
    shape = next(iter(read.values())).shape
    made = [make_dictionary(each, shape) if isinstance(each, str) else read[each] for each in members]
    return make_dictionary(made)
