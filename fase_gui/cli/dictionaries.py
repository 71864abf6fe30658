"""From the text of --dictionary to what `Settings` takes."""

import click

from fase import Dictionary
from fase._dictionaries.registry import parse_name


def resolve_dictionary(text: str, window: tuple[int, int]) -> str | Dictionary:
    try:
        parse_name(text)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    return text
