"""Bringing, learning and saving dictionaries, and their tables."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QFileDialog, QWidget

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
from fase_gui.views.dialogs import Question, ask_to_open, ask_to_save
from fase_gui.views.widgets.image_panel import ImagePanel
from fase_gui.views.widgets.layouts import column
from fase_gui.views.widgets.theme import theme

_TABLES = {"Tables": [tables.SUFFIX]}


def _window(state: ExperimentState) -> tuple[int, int]:
    height, width = np.broadcast_to(state.settings.window, 2).tolist()
    return height, width


def _read(
    path: Path, state: ExperimentState, layout: str | None, _: JobToken
) -> Dictionary | dictionaries.LayoutDoubt:
    try:
        return dictionaries.read_dictionary(path, _window(state), layout)
    except dictionaries.LayoutDoubt as doubt:
        return doubt


def _learn(path: Path, state: ExperimentState, _: JobToken) -> Dictionary | str:
    """The open picture itself may teach only through its known pixels, whichever they come to be."""
    picture = read_picture(path)
    if any(np.array_equal(picture.pixels, each.pixels) for each in (state.picture, state.truth)):
        return "klt"
    return dictionaries.learn_dictionary(picture, _window(state))


def _save(path: Path, state: ExperimentState, _: JobToken) -> str:
    dictionary = dictionary_for(state.settings.dictionary, _window(state), state.picture.planes, state.mask)
    dictionaries.write_dictionary(path, dictionary)
    return f"Saved {len(dictionary):,} functions to {path.name}."


def _save_tables(path: Path, area: AreaRecord, token: JobToken) -> str:
    tables.save_tables(path, area.solution.run, area.index, area.pass_index, token.progress)
    return f"Saved the tables of area {area.index + 1:,} to {path.name}."


def _load_tables(path: Path, area: AreaRecord, _: JobToken) -> str:
    loss = tables.loss_of(area.solution.run, area.index, area.pass_index)
    tables.load_tables(path, area.inspection.dictionary, loss)
    return f"Loaded {path.name}. Areas with these weights now compute no column of C."


class _Actions:
    def __init__(self, context: AppContext) -> None:
        self._context, self._workspace = context, context.workspace
        self._experiment = context.workspace.experiment
        self.job = context.workspace.jobs.add("Working on the dictionary")
        self._saving = context.workspace.jobs.writer("Saving", uses_core=True)

    def load_file(self) -> None:
        if path := ask_to_open(self._context, "Load a dictionary", {"Dictionaries": dictionaries.SUFFIXES}):
            self._load(path, None)

    def load_folder(self) -> None:
        start = self._workspace.preferences.get("folder", "")
        if folder := QFileDialog.getExistingDirectory(
            self._context.host, "A folder of small pictures", start
        ):
            self._load(Path(folder), None)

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

    def _load(self, path: Path, layout: str | None) -> None:
        self.job.submit(partial(_read, path, self._experiment.snapshot(), layout), partial(self._take, path))

    def _take(self, path: Path, found: Dictionary | dictionaries.LayoutDoubt) -> None:
        if isinstance(found, Dictionary):
            self._adopt(found)
            return
        self.job.cancel()  # or its progress would run on behind the question
        body, answers = QWidget(), dict(zip("ABCDEF", found.candidates, strict=False))
        previews = column(on=body)
        for letter, name in answers.items():
            panel = ImagePanel(f"{letter}: {dictionaries.LAYOUTS[name].title}")
            functions = found.candidates[name][:6].real.astype(float)
            functions /= np.abs(functions).max(axis=(1, 2), keepdims=True).clip(1e-300)
            strip = np.pad(
                functions, ((0, 0), (0, 0), (0, 1 + functions.shape[2] // 16)), constant_values=np.nan
            )
            panel.show_values(np.hstack(list(strip)), "grey", -1, 1)
            panel.setFixedSize(theme().px(420), panel.height_for(theme().px(66)))
            previews.addWidget(panel)
        text = f"{path.name} can be read in more than one way. These are the first functions of each."
        choices = {f"Use {letter}": name for letter, name in answers.items()}
        answer = Question(
            self._context, "Which are your functions?", text, ["Cancel", *reversed(choices)], body
        ).ask()
        if answer in choices:
            self._load(path, choices[answer])

    def _adopt(self, dictionary: Dictionary | str) -> None:
        experiment = self._experiment
        if isinstance(dictionary, Dictionary):
            if dictionary not in experiment.dictionaries:
                experiment.set_dictionaries([*experiment.dictionaries, dictionary])
            self._say(
                f"Using {dictionary.title}: {len(dictionary):,} functions of "
                f"{format_shape(dictionary.shape)}."
            )
        experiment.change(dictionary=dictionary)

    def _say(self, text: str) -> None:
        self._workspace.notices.post(Notice(text, "done", "dictionary"))


def install(context: AppContext) -> None:
    actions, inspected = _Actions(context), context.workspace.inspected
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
