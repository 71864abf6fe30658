"""Writes CSV files that a spreadsheet opens correctly."""

import csv
import io
import os
from collections.abc import Iterable, Sequence

from fase_gui.files.atomic import replacing

Numbers = tuple[Sequence[str], Sequence[Sequence[object]]]
"""The header and the rows of a CSV file."""


def write_csv(path: str | os.PathLike[str], header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write atomically. Pass numbers as numbers: a string that looks like a formula gets a leading '."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    with replacing(path) as file:
        # Without the byte-order mark, Excel takes the file for its local code page.
        file.write(text.getvalue().encode("utf-8-sig", "replace"))


def _cell(value: object) -> object:
    formula = isinstance(value, str) and (
        value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))
    )
    return f"'{value}" if formula else value
