"""Splits a dictionary into its members, joins members into a union, and gives either a title."""

from collections.abc import Sequence

from fase import Dictionary, make_dictionary
from fase.dictionaries import kinds
from fase_gui.files.arrays import format_shape
from fase_gui.files.experiments.manifest import is_built_in

Member = str | Dictionary
"""A built-in dictionary's name, or one of the user's own."""

PAPER_UNIONS = ("dct+wht", "dft+bdft")


def offered(own: Sequence[Dictionary]) -> list[Member]:
    """What a menu of dictionaries lists."""
    return [*kinds(), *PAPER_UNIONS, *own]


def title_of(dictionary: Member) -> str:
    members = members_of(dictionary)
    if isinstance(dictionary, str) and len(members) == 1:
        return kinds()[dictionary].title
    return " ∪ ".join(each.upper() if isinstance(each, str) else each.title for each in members)


def blurb_of(member: Member) -> str:
    """A sentence or two about a dictionary that is no union."""
    return kinds()[member].blurb if isinstance(member, str) else f"Your own, of {format_shape(member.shape)}."


def members_of(dictionary: Member) -> list[Member]:
    if isinstance(dictionary, str):
        return list(dictionary.split("+"))
    parts = dictionary.members
    return [part.name if is_built_in(part) else part for part in parts]


def join(members: Sequence[Member]) -> Member:
    """Names alone stay a name, and so follow the window. The user's own functions fix the shape."""
    own = [each for each in members if isinstance(each, Dictionary)]
    if not own:
        return "+".join(map(str, members))
    for other in own:
        if other.shape != own[0].shape:
            raise ValueError(
                f"A union needs functions of one size, but those of {own[0].title} are "
                f"{format_shape(own[0].shape)} and those of {other.title} are {format_shape(other.shape)}."
            )
    for each in members:
        if isinstance(each, str) and kinds()[each].fitted:
            raise ValueError(
                f"{title_of(each)} is learned afresh for each mask, so it joins only built-in dictionaries. "
                "To join it with your own, save it and load the file."
            )
    made = [make_dictionary(each, own[0].shape) for each in members]
    return make_dictionary(made)
