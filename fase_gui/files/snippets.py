"""The texts of "Copy as command" and "Copy as Python", which reproduce the current result.

A painted mask is in no file, so it is written to a folder, as is anything else that the text needs. Those
files are named by their content: a text that was copied earlier keeps working.
"""

import hashlib
import warnings
from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from fase import PRESETS, Dictionary, Settings
from fase.settings import REFINEMENTS
from fase_gui.files.atomic import replacing
from fase_gui.files.errors import FileError, as_file_error
from fase_gui.files.experiments.manifest import functions_of, is_built_in
from fase_gui.files.filling import Corrections, core_image
from fase_gui.files.masks import write_mask
from fase_gui.files.patterns import PATTERNS
from fase_gui.files.pictures import Picture, lossless_suffix, write_picture
from fase_gui.files.pictures.picture import Mask, Pixels
from fase_gui.files.samples import PREFIX, open_picture
from fase_gui.files.shell import command_line, program

_STACK_LAYOUT = "first"


@dataclass(frozen=True)
class Snippet:
    """A command or a script to paste."""

    text: str
    files: tuple[Path, ...]  # what the text needs from the folder


def as_command(
    picture: Picture, mask: Mask, settings: Settings, folder: Path, source: Mask | None = None
) -> Snippet:
    """A `fase inpaint` line that writes what Export would, into the folder where it is run."""
    files = _SnippetFiles(folder, picture)
    origin = str(picture.path or PREFIX + picture.name)
    if not _still_holds(origin, picture):
        words = [files.picture(picture)]
    else:
        words = [origin, "--frame", str(picture.frame + 1)] if picture.frame else [origin]
    pattern = next((name for name in PATTERNS if np.array_equal(PATTERNS[name].make(picture), mask)), None)
    words += ["--pattern", pattern] if pattern and mask.any() else ["--mask", files.mask(mask)]
    if source is not None and settings.patches:
        words += ["--source", files.mask(source, "source")]
    preset, changes = _from_preset(settings)
    words += ["--preset", preset]
    for name, value in changes.items():
        if isinstance(value, Dictionary):
            names = [each.name if is_built_in(each) else files.functions(each) for each in value.members]
            words += ["--dictionary", "+".join(names)]
            words += [] if all(map(is_built_in, value.members)) else ["--layout", _STACK_LAYOUT]
        elif name in {refinement.name for refinement in REFINEMENTS}:
            words += ["--set", f"{name}={('on' if value else 'off') if isinstance(value, bool) else value}"]
        else:
            words += [f"--{name}", str(value)]
    output = f"{files.stem}-filled{lossless_suffix(picture)}"
    return Snippet(command_line([program(), "inpaint", *words, "-o", output]), tuple(files.written))


def as_python(
    picture: Picture, mask: Mask, settings: Settings, folder: Path, source: Mask | None = None
) -> Snippet:
    """A script that needs no part of the app, and leaves the filled picture in `result`."""
    files = _SnippetFiles(folder, picture)
    if picture.path and _pillow_reads(picture.path, picture.pixels):
        image = f"np.asarray(Image.open({str(picture.path)!r}))"
    else:
        image = f"np.load({files.array(picture.pixels, 'picture')!r})"
    preset, changes = _from_preset(settings)
    arguments = [f"{name}={_expression(value, files)}" for name, value in changes.items()]
    base = f'fase.PRESETS["{preset}"]'
    lines = [
        *(["from dataclasses import replace", ""] if changes else []),
        "import fase",
        "import numpy as np",
        "from PIL import Image",
        "",
        f"image = {image}",
        f"mask = np.asarray(Image.open({files.mask(mask)!r})) != 0",
        f"settings = replace({base}, {', '.join(arguments)})" if changes else f"settings = {base}",
        *_fill_lines(picture, mask, settings, files, source if settings.patches else None),
    ]
    return Snippet("\n".join(lines) + "\n", tuple(files.written))


def _fill_lines(
    picture: Picture, mask: Mask, settings: Settings, files: "_SnippetFiles", source: Mask | None
) -> list[str]:
    """The lines of a script that do what `filling.fill` does."""
    image, corrections = core_image(picture, mask), Corrections.of(picture, mask, settings)
    call = f"mask, settings{', channel_axis=-1' if picture.channel_axis else ''}"
    lines = []
    if source is not None:
        lines.append(f"source = np.asarray(Image.open({files.mask(source, 'source')!r})) != 0")
        call += ", source=source"
    if isinstance(image, np.ma.MaskedArray):
        lines += [
            f"ignored = np.load({files.array(np.ma.getmaskarray(image), 'ignored')!r})  # no data, or hidden",
            f"result = fase.inpaint(np.ma.masked_array(image, ignored), {call}).data",
        ]
    elif image is picture.pixels:
        lines += [f"result = fase.inpaint(image, {call})"]
    else:
        lines += ["result = image.copy()  # no data borders the loss"]
    if (substitute := corrections.nodata_substitute) is not None:
        clash = f"np.round(result[mask]) == {picture.nodata:.0f}"
        lines.append(f"result[mask] = np.where({clash}, {substitute:.0f}, result[mask])  # not no-data")
    if corrections.opaque:
        lines.append(f"result[mask, {picture.colour_channels}] = {picture.full_scale:.0f}  # opaque")
    if corrections.fixed:
        values, chosen = corrections.fixed
        values = np.where(chosen, values, 0)  # the rest is what the user painted out
        lines += [
            "# A cut-out's alpha, the bands that had data, and what no data borders, are not from that fill.",
            f"values = np.load({files.array(values if picture.channel_axis else values[:, 0], 'values')!r})",
            f"chosen = np.load({files.array(chosen if picture.channel_axis else chosen[:, 0], 'chosen')!r})",
            "result[mask] = np.where(chosen, values, result[mask])",
        ]
    return lines


def _from_preset(settings: Settings) -> tuple[str, dict[str, Any]]:
    """The nearest preset, and what differs from it."""
    values = {field.name: getattr(settings, field.name) for field in fields(settings)}
    differences = {
        title: {name: value for name, value in values.items() if value != getattr(preset, name)}
        for title, preset in PRESETS.items()
    }
    return min(differences.items(), key=lambda item: len(item[1]))


def _expression(value: object, files: "_SnippetFiles") -> str:
    if not isinstance(value, Dictionary):
        return repr(value)
    if all(map(is_built_in, value.members)):
        return f"fase.make_dictionary({value.name!r}, {value.shape})"
    if len(value.members) > 1:
        return f"fase.make_dictionary([{', '.join(_expression(member, files) for member in value.members)}])"
    return f"fase.make_dictionary(np.load({files.functions(value)!r}))"


def _still_holds(source: str, picture: Picture) -> bool:
    """Whether the file still has the picture. It may have gone, or have been exported over."""
    with suppress(FileError):
        found = open_picture(source, picture.frame)
        return np.array_equal(found.pixels, picture.pixels, equal_nan=True)
    return False


def _pillow_reads(path: Path, pixels: Pixels) -> bool:
    with suppress(Exception), warnings.catch_warnings(action="ignore"), Image.open(path) as image:
        found = np.asarray(image)
        return found.dtype == pixels.dtype and np.array_equal(found, pixels, equal_nan=True)
    return False


class _SnippetFiles:
    """Writes what a text needs, and returns each path."""

    def __init__(self, folder: Path, picture: Picture) -> None:
        self._folder = folder.absolute()
        safe = "".join(letter if letter.isalnum() else "-" for letter in Path(picture.name).stem)
        self.stem = safe[:40].strip("-") or "picture"
        self.written: list[Path] = []

    def mask(self, mask: Mask, role: str = "mask") -> str:
        path = self._path(role, mask, ".png")
        write_mask(path, mask)
        return str(path)

    def picture(self, picture: Picture) -> str:
        path = self._path("picture", picture.pixels, lossless_suffix(picture))
        write_picture(path, picture, picture.pixels)
        return str(path)

    def functions(self, dictionary: Dictionary) -> str:
        return self.array(functions_of(dictionary), "dictionary")

    def array(self, array: Pixels, role: str) -> str:
        path = self._path(role, array, ".npy")
        with replacing(path) as file:
            np.save(file, array, allow_pickle=False)
        return str(path)

    def _path(self, role: str, content: Pixels, suffix: str) -> Path:
        with as_file_error(self._folder, "create the folder"):
            self._folder.mkdir(parents=True, exist_ok=True)
        digest = hashlib.sha256(repr(content.shape).encode())
        digest.update(np.ascontiguousarray(content).data)
        self.written.append(self._folder / f"{self.stem}-{role}-{digest.hexdigest()[:10]}{suffix}")
        return self.written[-1]
