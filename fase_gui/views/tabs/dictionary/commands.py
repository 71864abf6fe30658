"""The commands that load, learn and save dictionaries and their tables."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from fase import Dictionary
from fase.dictionaries import dictionary_for
from fase_gui.files import dictionaries, tables
from fase_gui.files.arrays import format_shape
from fase_gui.files.pictures import READ_SUFFIXES, read_picture
from fase_gui.model.experiment import ExperimentState
from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.jobs import JobToken
from fase_gui.model.notices import Notice
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import ask_for_folder, ask_to_open, ask_to_save
from fase_gui.views.tabs.dictionary.questions import ask_which

_TABLES = {"Tables": [tables.SUFFIX]}


def _window(state: ExperimentState) -> tuple[int, int]:
    height, width = np.broadcast_to(state.settings.window, 2).tolist()
    return height, width


def _read(
    path: Path, state: ExperimentState, layout: str | None, array: str | None, _: JobToken
) -> Dictionary | dictionaries.AmbiguousDictionary:
    try:
        return dictionaries.read_dictionary(path, _window(state), layout, array)
    except dictionaries.AmbiguousDictionary as ambiguity:
        return ambiguity


def _learn(path: Path, state: ExperimentState, _: JobToken) -> Dictionary | str:
    """A picture's KLT. For the open picture it is the name "klt", which leaves out the lost pixels."""
    picture = read_picture(path)
    if any(np.array_equal(picture.pixels, each.pixels) for each in (state.picture, state.truth)):
        return "klt"
    return dictionaries.learn_dictionary(picture, _window(state))


def _save(path: Path, state: ExperimentState, _: JobToken) -> str:
    dictionary = dictionary_for(state.settings.dictionary, _window(state), state.picture.planes, state.mask)
    dictionaries.write_dictionary(path, dictionary)
    return f"Saved {len(dictionary):,} functions to {path.name}."


def _save_tables(path: Path, area: AreaRecord, token: JobToken) -> str:
    tables.save_tables(path, area.solution.recording, area.index, area.pass_index, token.progress)
    return f"Saved the tables of area {area.index + 1:,} to {path.name}."


def _load_tables(path: Path, area: AreaRecord, _: JobToken) -> str:
    weighting = tables.table_weights_of(area.solution.recording, area.index, area.pass_index)
    tables.load_tables(path, area.detail.dictionary, weighting)
    if not tables.reads_tables(area.detail.dictionary):
        return f"{path.name} is sound, but {tables.NO_NEED}."
    return f"Loaded {path.name}. Areas with these weights now compute no column of C."


class _DictionaryActions:
    def __init__(self, context: AppContext) -> None:
        self._context, self._workspace = context, context.workspace
        self._experiment = context.workspace.experiment
        self.job = context.workspace.jobs.add("Working on the dictionary")
        self._saving = context.workspace.jobs.writer("Saving", uses_core=True)

    def load_file(self) -> None:
        if path := ask_to_open(self._context, "Load a dictionary", {"Dictionaries": dictionaries.SUFFIXES}):
            self._load(path)

    def load_folder(self) -> None:
        if folder := ask_for_folder(self._context, "A folder of small pictures"):
            self._load(folder)

    def learn_here(self) -> None:
        self._adopt("klt")

    def learn_elsewhere(self) -> None:
        if path := ask_to_open(self._context, "Learn from a picture", {"Pictures": READ_SUFFIXES}):
            self.job.submit(partial(_learn, path, self._experiment.snapshot()), self._adopt)

    def save(self) -> None:
        kinds = {"NumPy archive": [".npz"], "NumPy array": [".npy"], "MATLAB": [".mat"]}
        if path := ask_to_save(self._context, "Save the dictionary", "dictionary.npz", kinds):
            self._saving.write(path, partial(_save, path, self._experiment.snapshot()), self._say)

    def save_tables(self) -> None:
        area = self._workspace.inspected.area
        if area and (
            path := ask_to_save(self._context, "Save the tables", "tables.npz", _TABLES, strict=True)
        ):
            self._saving.write(path, partial(_save_tables, path, area), self._say)

    def load_tables(self) -> None:
        area = self._workspace.inspected.area
        if area and (path := ask_to_open(self._context, "Load tables", _TABLES)):
            self.job.submit(partial(_load_tables, path, area), self._say)

    def _load(self, path: Path, layout: str | None = None, array: str | None = None) -> None:
        work = partial(_read, path, self._experiment.snapshot(), layout, array)
        self.job.submit(work, partial(self._take, path, array))

    def _take(
        self, path: Path, array: str | None, found: Dictionary | dictionaries.AmbiguousDictionary
    ) -> None:
        if isinstance(found, Dictionary):
            self._adopt(found)
            return
        self.job.cancel()  # or its progress would run on behind the question
        if (answer := ask_which(self._context, path.name, found)) is None:
            return
        if isinstance(found, dictionaries.AmbiguousArray):
            self._load(path, array=answer)
        else:
            self._load(path, answer, array)

    def _adopt(self, dictionary: Dictionary | str) -> None:
        if isinstance(dictionary, Dictionary):
            dictionary = self._workspace.library.add(dictionary)
            size = f"{len(dictionary):,} functions of {format_shape(dictionary.shape)}"
            self._say(f"Using {dictionary.title}: {size}.")
        self._experiment.change(dictionary=dictionary)

    def _say(self, text: str) -> None:
        self._workspace.notices.post(Notice(text, "done", "dictionary"))


def install(context: AppContext) -> None:
    actions, inspected = _DictionaryActions(context), context.workspace.inspected
    entries: dict[str, tuple[str, Callable[[], None], int]] = {
        "load": ("Load a file (.npy, .npz, .mat)…", actions.load_file, 10),
        "load_folder": ("Load a folder of pictures…", actions.load_folder, 20),
        "learn": ("Learn from this picture's known pixels", actions.learn_here, 100),
        "learn_other": ("Learn from another picture…", actions.learn_elsewhere, 110),
        "save": ("Save the dictionary…", actions.save, 200),
        "save_tables": ("Save the inspected area's tables…", actions.save_tables, 210),
        "load_tables": ("Load tables…", actions.load_tables, 220),
    }

    def enabled(name: str) -> bool:
        return not actions.job.busy and (inspected.area is not None or not name.endswith("tables"))

    context.commands.add(Command(id="dictionary", text="Dictionary", menu="File", order=290))
    for name, (text, run, order) in entries.items():
        context.commands.add(
            Command(
                id=f"dictionary.{name}",
                text=text,
                run=run,
                menu="dictionary",
                order=order,
                enabled=partial(enabled, name),
                watch=[inspected.changed, actions.job.busy_changed],
            )
        )
