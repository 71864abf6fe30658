"""From the text of --dictionary to what `Settings` takes."""

import os
from pathlib import Path

import click

from fase import Dictionary, make_dictionary
from fase.dictionaries import kinds
from fase_gui.files.dictionaries import read_dictionary


def members_of(text: str) -> list[str | Path]:
    """The names and files that are joined with +. A path may hold + itself, and a name wins over a file."""
    parts = text.split("+")
    members: list[str | Path] = []
    while parts:
        if (name := parts[0].strip().lower()) in kinds():
            members.append(name)
            del parts[0]
            continue
        count = next((n for n in range(len(parts), 0, -1) if os.path.lexists("+".join(parts[:n]))), 0)
        if not count:
            raise click.UsageError(
                f"The dictionary {parts[0]!r} is neither a file nor one of {', '.join(kinds())}."
            )
        members.append(Path("+".join(parts[:count])))
        del parts[:count]
    return members


def resolve_dictionary(
    members: list[str | Path], window: tuple[int, int], layout: str | None
) -> str | Dictionary:
    """Names alone stay a name, since a learned dictionary needs the picture. Else files set the shape."""
    read = {each: read_dictionary(each, window, layout) for each in members if isinstance(each, Path)}
    if not read:
        return "+".join(map(str, members))
    for name in members:
        if isinstance(name, str) and kinds()[name].fitted:
            raise click.UsageError(f"{name} is learned from each picture, and cannot be joined with a file.")
    shape = next(iter(read.values())).shape
    made = [read[each] if isinstance(each, Path) else make_dictionary(each, shape) for each in members]
    return make_dictionary(made)
