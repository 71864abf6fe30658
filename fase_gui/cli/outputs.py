"""Where results go, decided so that no input and no other result is overwritten."""

import os
from collections.abc import Iterable
from pathlib import Path

import click

from fase_gui.files.atomic import check_writable, file_identity, same_file
from fase_gui.files.errors import FileError, as_file_error
from fase_gui.files.pictures import READ_SUFFIXES, WRITE_SUFFIXES, Picture, check_suffix, lossless_suffix
from fase_gui.files.samples import PREFIX


class Outputs:
    """The result files of `fase inpaint`: one file, or one for each picture in a folder."""

    def __init__(
        self, output: str, sources: list[str], others: Iterable[Path], *, many: bool, overwrite: bool
    ) -> None:
        self._path, self._overwrite = Path(output), overwrite
        self._is_folder = many or self._path.is_dir() or output.endswith(("/", os.sep))
        self._inputs = {file_identity(path) for path in (*map(Path, sources), *others)} - {None}
        # Case is ignored, as many file systems do. The first picture of a name gets it.
        self._owners = {_name(source).casefold(): source for source in reversed(sources)}
        if not self._is_folder:
            check_suffix(self._path)
        elif self._path.suffix.lower() in READ_SUFFIXES and not self._path.is_dir():
            raise click.UsageError(f"For several pictures, -o must name a folder, not {output}")

    def target(self, source: str, picture: Picture) -> Path:
        """The file for a picture's result, known to be writable before the work starts."""
        path = self._path
        if self._is_folder:
            name = _name(source)
            if Path(name).suffix.lower() not in WRITE_SUFFIXES:
                name += lossless_suffix(picture)
            for key in (_name(source), name):
                if (owner := self._owners.get(key.casefold(), source)) != source:
                    raise FileError(f"Cannot write {path / name} for {source}: it is the result of {owner}")
            with as_file_error(path, "create the folder"):
                path.mkdir(parents=True, exist_ok=True)
            path /= name
        if same_file(path, Path(source)):
            if not self._overwrite:
                raise FileError(
                    f"Cannot write {path}: it is the picture itself; add --overwrite to replace it"
                )
        elif file_identity(path) in self._inputs:
            raise FileError(f"Cannot write {path}: it is one of the inputs")
        check_writable(path)
        return path


def check_output(path: Path, inputs: Iterable[str | Path]) -> None:
    """Raise a FileError if the file cannot be written, or is one of the inputs."""
    if any(same_file(path, Path(each)) for each in inputs):
        raise FileError(f"Cannot write {path}: it is one of the inputs")
    check_writable(path)


def check_csv(path: Path, inputs: Iterable[str | Path]) -> None:
    """Check a CSV file as `check_output` does. A picture's ending is refused, as it is likely a slip."""
    check_output(path, inputs)
    if path.suffix.lower() in READ_SUFFIXES:
        raise FileError(f"Cannot write {path}: the scores are a table, so end the name in .csv")


def _name(source: str) -> str:
    return Path(source.removeprefix(PREFIX)).name
