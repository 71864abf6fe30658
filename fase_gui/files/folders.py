"""Lists the pictures in a folder."""

from pathlib import Path

from fase_gui.files.errors import as_file_error
from fase_gui.files.pictures import READ_SUFFIXES


def pictures_in(folder: Path) -> list[Path]:
    """A folder's pictures in the order of their names, without subfolders and hidden files."""
    with as_file_error(folder):
        return sorted(
            path
            for path in folder.iterdir()
            if path.suffix.lower() in READ_SUFFIXES and not path.name.startswith(".") and not path.is_dir()
        )
