"""Ready sets of variants, and the words that tell variants apart."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from fase import PRESETS, Settings
from fase.dictionaries import kinds
from fase.settings import REFINEMENTS, pass_settings
from fase_gui.files.arrays import format_shape
from fase_gui.files.experiments.saved import Pinned
from fase_gui.model.members import PAPER_UNIONS, Member, members_of, title_of

MAX_VARIANTS = 6
PAPER_DICTIONARIES = ("dft", "dct", "wht", "bdft", *PAPER_UNIONS)

_FIELDS = {"rho": "ρ̂", "gamma": "γ", "iterations": "iterations", "window": "window", "block": "block"}
_LABELS = _FIELDS | {each.name: each.label.lower() for each in REFINEMENTS}
SETTING_COLUMNS = ("window", "block", "rho", "gamma", "iterations", *(each.name for each in REFINEMENTS))
"""The settings in a CSV file."""


def as_used(settings: Settings) -> Settings:
    """The settings with the window and block that the fill really uses, which small functions limit."""
    try:
        main = pass_settings(replace(settings, passes=1))[0]
    except ValueError:  # They are for a signal or a video, which the solver will report.
        return settings
    window, block = (s if isinstance(s, int) or len(set(s)) > 1 else s[0] for s in (main.window, main.block))
    return replace(settings, window=window, block=block)


def setting_cells(settings: Settings) -> list[object]:
    """The values of SETTING_COLUMNS, as used."""
    used = as_used(settings)
    values = (getattr(used, name) for name in SETTING_COLUMNS)
    return [format_shape(value) if isinstance(value, tuple) else value for value in values]


def dictionary_name(settings: Settings) -> str:
    return settings.dictionary if isinstance(settings.dictionary, str) else settings.dictionary.name


def copies_patches(variants: Iterable[Settings | None]) -> bool:
    """Whether any of them aims at texture. PSNR is unfair to that, so the texture error is shown too."""
    return any(each and each.patches for each in variants)


def full_name(label: str, caption: str) -> str:
    return f"{label}, {caption}" if caption else label


def with_dictionaries(settings: Settings, dictionaries: Iterable[Member]) -> list[Pinned]:
    return [Pinned(title_of(each), replace(settings, dictionary=each)) for each in dictionaries]


def ready_sets(settings: Settings, own: Sequence[Member]) -> dict[str, list[Pinned]]:
    """The sets of variants that a menu offers, by their titles. Between them, they hold every dictionary."""
    sets = {"The paper's dictionaries": with_dictionaries(settings, PAPER_DICTIONARIES)}
    others = [name for name in kinds() if name not in PAPER_DICTIONARIES]
    for start in range(0, len(others), MAX_VARIANTS):
        part = others[start : start + MAX_VARIANTS]
        sets[f"From {title_of(part[0])} to {title_of(part[-1])}"] = with_dictionaries(settings, part)
    if own:
        yours = with_dictionaries(settings, own)
        # The DFT gets the window of the newest, since a larger one would make the comparison unequal.
        dft = with_dictionaries(as_used(yours[-1].settings), ["dft"])
        # That may weaken the DFT, so the published settings stand beside it.
        paper = [Pinned("Paper", PRESETS["paper"])] * (dft[0].settings.window != PRESETS["paper"].window)
        sets["Your own against the DFT"] = [*dft, *yours[1 + len(paper) - MAX_VARIANTS :], *paper]
    if len(members := members_of(settings.dictionary)) > 1:
        parts = members[: MAX_VARIANTS - 1]
        sets["This union against its members"] = [
            *with_dictionaries(as_used(settings), parts),
            *with_dictionaries(settings, [settings.dictionary]),
        ]
    sets["The presets"] = [Pinned(name.capitalize(), preset) for name, preset in PRESETS.items()]
    return sets


def spell_out(settings: Settings, names: Iterable[str] = _FIELDS) -> str:
    """The settings as used, such as "ρ̂ 0.8, γ 0.5"."""
    used = as_used(settings)

    def value(name: str) -> str:
        number = getattr(used, name)
        if isinstance(number, tuple):
            return format_shape(number)
        if isinstance(number, bool):
            return "on" if number else "off"
        return f"{number:g}" if isinstance(number, float) else str(number)

    return ", ".join(f"{_LABELS[name]} {value(name)}" for name in names)


def captions_of(variants: Sequence[Pinned], ignored: Collection[str] = ()) -> list[str]:
    """What tells each variant from the others, beside its label. A preset gets no caption."""
    captions = _differences([each.settings for each in variants], ignored)
    pairs = zip(variants, captions, strict=True)
    return ["" if PRESETS.get(label.lower()) == settings else text for (label, settings), text in pairs]


def _differences(variants: Sequence[Settings], ignored: Collection[str]) -> list[str]:
    """For each variant, the settings in which they are not all alike, leaving out the dictionary."""
    names = [name for name in _differing(variants) if name not in ignored]
    refined = [name for name in names if name not in _FIELDS]
    if len(refined) <= 2:
        return [spell_out(each, names) for each in variants]
    # A list of many refinements would hide the picture, so their preset stands for them.
    plain = [name for name in names if name in _FIELDS]
    return [
        ", ".join(filter(None, (_refinements(each, ignored), spell_out(each, plain)))) for each in variants
    ]


def in_common(variants: Sequence[Settings], ignored: Collection[str] = ()) -> str:
    """The settings that all the variants share."""
    names = _differing(variants)
    shared = spell_out(variants[0], (name for name in _FIELDS if name not in (*names, *ignored)))
    refinements = _refinements(variants[0], ignored) if set(names) <= {*_FIELDS, *ignored} else ""
    return ", ".join(filter(None, (shared, refinements)))


def _differing(variants: Sequence[Settings]) -> list[str]:
    used = [as_used(each) for each in variants]
    return [name for name in _LABELS if len({getattr(each, name) for each in used}) > 1]


def _refinements(settings: Settings, ignored: Collection[str] = ()) -> str:
    """Names the preset with the nearest refinements, and how these differ from it."""
    changes = {
        name: [field for field in _differing([settings, preset]) if field not in (*_FIELDS, *ignored)]
        for name, preset in PRESETS.items()
    }
    nearest = min(changes, key=lambda name: len(changes[name]))
    start = "no refinements" if PRESETS[nearest] == Settings() else f"refined as in {nearest.capitalize()}"
    return f"{start} but {spell_out(settings, changes[nearest])}" if changes[nearest] else start
