"""An experiment as JSON, which refers to its arrays by name. docs/files.md describes the layout."""

from collections.abc import Callable
from dataclasses import asdict, fields, replace
from functools import cache
from typing import Any

import numpy as np

from fase import Dictionary, Settings, make_dictionary
from fase.dictionaries import Dense, kinds
from fase.settings import REFINEMENTS
from fase_gui.files.errors import Refusal
from fase_gui.files.experiments.fills import FilledPixels, with_fills
from fase_gui.files.experiments.picture_metadata import decode_metadata, encode_metadata, typed
from fase_gui.files.experiments.saved import Pinned, SavedExperiment
from fase_gui.files.experiments.viewpoint import Viewpoint
from fase_gui.files.limits import MAX_DICTIONARY_BYTES, MAX_PICTURE_BYTES
from fase_gui.files.pictures.picture import (
    Mask,
    Picture,
    Pixels,
    assemble,
    working_type,
)

FORMAT = "FaSE Lab experiment"
VERSION = 2

#: Store(kind, owner, make) keeps the array `make()` once for each owner, and returns its name.
Store = Callable[[str, object, Callable[[], Pixels]], str]
#: Load(name, limit in bytes) returns that array.
Load = Callable[[str, int], Pixels]

_UPDATE = "update FaSE Lab to open it"


def encode(experiment: SavedExperiment, store: Store) -> dict[str, Any]:
    """The manifest of an experiment, whose arrays go to `store`."""

    def picture(each: Picture) -> dict[str, Any]:
        # The path is left out: it means nothing on another machine, and tells of this one.
        array = store("picture", each, lambda: each.pixels)
        stream = each.metadata.jpeg_stream
        jpeg = store("jpeg", stream, lambda: np.frombuffer(stream, np.uint8)) if stream else None
        return {"name": each.name, "array": array, "jpeg": jpeg, "metadata": encode_metadata(each.metadata)}

    def dictionary(each: str | Dictionary) -> Any:
        if isinstance(each, str):
            return each
        if len(each.members) > 1:
            return {"members": [dictionary(member) for member in each.members]}
        if is_built_in(each):
            return {"name": each.name, "shape": each.shape}
        array = store("dictionary", each, lambda: functions_of(each))
        return {"name": each.name, "title": each.title, "array": array}

    def settings(each: Settings) -> dict[str, Any]:
        values = {field.name: getattr(each, field.name) for field in fields(each)}
        off = {refinement.name for refinement in REFINEMENTS if values[refinement.name] == refinement.default}
        kept = {name: value for name, value in values.items() if name not in off}
        return kept | {"dictionary": dictionary(each.dictionary)}

    def fill(each: FilledPixels) -> dict[str, str]:
        return {
            "indices": store("indices", each.indices, lambda: each.indices),
            "values": store("values", each.values, lambda: each.values),
        }

    source = experiment.source
    return {
        "format": FORMAT,
        "version": VERSION,
        "picture": picture(experiment.original or experiment.picture),
        "fills": [fill(each) for each in experiment.fills],
        "source_area": None if source is None else store("source", source, lambda: np.packbits(source, 1)),
        "reference": experiment.reference and picture(experiment.reference),
        "settings": settings(experiment.settings),
        "seed": experiment.seed,
        "other_settings": experiment.other_settings and settings(experiment.other_settings),
        "dictionaries": [dictionary(each) for each in experiment.dictionaries],
        "pinned": [{"label": pin.label, "settings": settings(pin.settings)} for pin in experiment.pinned],
        "view": experiment.viewpoint and asdict(experiment.viewpoint),
    }


def check_version(manifest: Any) -> None:
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise Refusal("it is not a FaSE Lab experiment")
    if typed(manifest["version"], int) > VERSION:
        raise Refusal(f"a newer version saved it, in format {manifest['version']}; {_UPDATE}")


def decode(manifest: dict[str, Any], load: Load, load_mask: Callable[[Picture], Mask]) -> SavedExperiment:
    """The experiment of a manifest. Anything of the wrong type raises, which the caller reports as damage."""

    @cache
    def pixels(name: str) -> Pixels:
        return load(name, MAX_PICTURE_BYTES)

    def picture(entry: dict[str, Any]) -> Picture:
        metadata, array = decode_metadata(entry["metadata"], manifest["version"]), pixels(entry["array"])
        if entry.get("jpeg"):
            metadata = replace(metadata, jpeg_stream=load(entry["jpeg"], MAX_PICTURE_BYTES).tobytes())
        if array.dtype != working_type(np.dtype(metadata.stored)):
            raise ValueError(f"the pixels are not of the type for {metadata.stored}")
        return replace(assemble(array, metadata, typed(entry["name"], str), None), metadata=metadata)

    @cache
    def dense(array: str, name: str, title: str) -> Dictionary:
        return Dense(load(array, MAX_DICTIONARY_BYTES), typed(name, str), typed(title, str))

    def dictionary(entry: dict[str, Any]) -> Dictionary:
        if "members" in entry:
            return make_dictionary([dictionary(member) for member in entry["members"]])
        if "array" in entry:
            return dense(entry["array"], entry["name"], entry["title"])
        return make_dictionary(_known(entry["name"]), entry["shape"])

    def settings(entry: dict[str, Any]) -> Settings:
        if unknown := set(entry) - {field.name for field in fields(Settings)}:
            raise Refusal(f"it has a setting that this version lacks ({min(unknown)}); {_UPDATE}")
        chosen = entry["dictionary"]
        numbers = {name: value for name, value in entry.items() if name != "dictionary"}
        return Settings(_known(chosen) if isinstance(chosen, str) else dictionary(chosen), **numbers)

    def fill(entry: dict[str, Any]) -> FilledPixels:
        result = FilledPixels(pixels(entry["indices"]), pixels(entry["values"]), width)
        result.check_fit(original)
        return result

    def source(name: str) -> Mask:
        if pixels(name).shape != (height, -(-width // 8)):
            raise ValueError("the source area does not fit the picture")
        return np.unpackbits(pixels(name), axis=1, count=width).view(bool)

    original = picture(manifest["picture"])
    height, width = original.size
    fills = tuple(map(fill, manifest.get("fills", ())))
    return SavedExperiment(
        with_fills(original, fills) if fills else original,
        load_mask(original),
        settings(manifest["settings"]),
        None if manifest["reference"] is None else picture(manifest["reference"]),
        tuple(map(dictionary, manifest["dictionaries"])),
        tuple(Pinned(typed(pin["label"], str), settings(pin["settings"])) for pin in manifest["pinned"]),
        viewpoint=None if manifest.get("view") is None else Viewpoint.of(manifest["view"]),
        source=source(manifest["source_area"]) if manifest.get("source_area") else None,
        original=original if fills else None,
        fills=fills,
        seed=Settings(seed=manifest.get("seed", 0)).seed,
        other_settings=settings(manifest["other_settings"]) if manifest.get("other_settings") else None,
    )


def is_built_in(dictionary: Dictionary) -> bool:
    """Whether its name and shape make it again. A user's file may be called dct.npy."""
    kind = kinds().get(dictionary.name)
    if kind is None or kind.fitted:
        return False
    named = make_dictionary(dictionary.name, dictionary.shape)
    return type(named) is type(dictionary) and (not isinstance(named, Dense) or named == dictionary)


def functions_of(dictionary: Dictionary) -> Pixels:
    return dictionary.array if isinstance(dictionary, Dense) else np.concatenate(list(dictionary.chunks()))


def _known(name: str) -> str:
    if unknown := set(name.split("+")) - set(kinds()):
        raise Refusal(f"it uses a dictionary that this version lacks ({min(unknown)}); {_UPDATE}")
    return name
