"""Ready sets of variants, and the words that tell variants apart."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from fase import PRESETS, Settings
from fase.dictionaries import kinds
from fase.settings import REFINEMENTS
from fase_gui.files.experiments.saved import Pinned
from fase_gui.model.members import PAPER_UNIONS, Member, members_of, title_of

MAX_VARIANTS = 6
PAPER_DICTIONARIES = ("dft", "dct", "wht", "bdft", *PAPER_UNIONS)

_FIELDS = {"rho": "ρ̂", "gamma": "γ", "iterations": "iterations", "window": "window", "block": "block"}
_LABELS = _FIELDS | {each.name: each.label.lower() for each in REFINEMENTS}


def with_dictionaries(settings: Settings, dictionaries: Iterable[Member]) -> list[Pinned]:
    return [Pinned(title_of(each), replace(settings, dictionary=each)) for each in dictionaries]


def ready_sets(settings: Settings, own: Sequence[Member]) -> dict[str, list[Pinned]]:
    """By their titles. Between them, they hold every dictionary."""
    sets = {"The paper's dictionaries": with_dictionaries(settings, PAPER_DICTIONARIES)}
    others = [name for name in kinds() if name not in PAPER_DICTIONARIES]
    for start in range(0, len(others), MAX_VARIANTS):
        part = others[start : start + MAX_VARIANTS]
        sets[f"From {title_of(part[0])} to {title_of(part[-1])}"] = with_dictionaries(settings, part)
    if own:
        sets["Your own against the DFT"] = with_dictionaries(settings, ["dft", *own[1 - MAX_VARIANTS :]])
    if len(members := members_of(settings.dictionary)) > 1:
        parts = [*members[: MAX_VARIANTS - 1], settings.dictionary]
        sets["This union against its members"] = with_dictionaries(settings, parts)
    sets["The presets"] = [Pinned(name.capitalize(), preset) for name, preset in PRESETS.items()]
    return sets


def spell_out(settings: Settings, names: Iterable[str] = _FIELDS) -> str:
    """Such as "ρ̂ 0.8, γ 0.5"."""

    def value(name: str) -> str:
        number = getattr(settings, name)
        if isinstance(number, bool):
            return "on" if number else "off"
        return f"{number:g}" if isinstance(number, float) else str(number)

    return ", ".join(f"{_LABELS[name]} {value(name)}" for name in names)


def differences(variants: Sequence[Settings]) -> list[str]:
    """For each variant, the settings in which they are not all alike, leaving out the dictionary."""
    names = _differing(variants)
    refined = [name for name in names if name not in _FIELDS]
    if len(refined) <= 2:
        return [spell_out(each, names) for each in variants]
    # A list of many refinements would hide the picture, so their preset stands for them.
    plain = [name for name in names if name in _FIELDS]
    return [", ".join(filter(None, (_refinements(each), spell_out(each, plain)))) for each in variants]


def in_common(variants: Sequence[Settings]) -> str:
    """The settings that all the variants share."""
    names = _differing(variants)
    shared = spell_out(variants[0], (name for name in _FIELDS if name not in names))
    refinements = "" if set(names) - _FIELDS.keys() else _refinements(variants[0])
    return ", ".join(filter(None, (shared, refinements)))


def _differing(variants: Sequence[Settings]) -> list[str]:
    return [name for name in _LABELS if len({getattr(each, name) for each in variants}) > 1]


def _refinements(settings: Settings) -> str:
    """Those of the nearest preset, and what was changed since."""
    changes = {
        name: [field for field in _differing([settings, preset]) if field not in _FIELDS]
        for name, preset in PRESETS.items()
    }
    nearest = min(changes, key=lambda name: len(changes[name]))
    start = "no refinements" if PRESETS[nearest] == Settings() else f"refined as in {nearest.capitalize()}"
    return f"{start} but {spell_out(settings, changes[nearest])}" if changes[nearest] else start
