"""The settings panel's menu of dictionaries, with thumbnails of the chosen one's functions."""

from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QWidget

from fase import Dictionary, make_dictionary
from fase.dictionaries import kinds
from fase_gui.files.arrays import Array
from fase_gui.model.jobs import JobToken
from fase_gui.model.members import blurb_of, members_of, offered, title_of
from fase_gui.model.workspace import Workspace
from fase_gui.views.widgets.controls import Choice, label, plain_tip
from fase_gui.views.widgets.images import colour_map, to_image
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.theme import theme

_SIDE = 32
_CYCLES = np.array([(0, 1), (2, 0), (2, 2), (3, -5)])


def _blurb(dictionary: str | Dictionary) -> str:
    if len(members_of(dictionary)) == 1:
        return blurb_of(dictionary)
    return "A union: each iteration takes the best function of any member."


def _sample_functions(source: str | Dictionary, _: JobToken) -> list[Array]:
    """Four functions from coarse to fine; of a union, from each member in turn."""
    if isinstance(source, Dictionary):
        functions = [source[len(source) * share // 32] for share in (0, 1, 4, 12)]
    else:
        members = [make_dictionary(name, (_SIDE, _SIDE)) for name in source.split("+")]
        functions = []
        for number, frequency in enumerate(_CYCLES / _SIDE):
            member = members[number % len(members)]
            distance = np.abs(member.moments - np.outer(frequency, frequency)).sum(axis=(1, 2))
            functions.append(member[int(distance.argmin())])
    peaks = [float(np.abs(function.real).max()) for function in functions]
    return [
        np.atleast_2d(function.real) / (peak or 1) for function, peak in zip(functions, peaks, strict=True)
    ]


class _Thumbnails(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.functions: list[Array] = []

    def show_functions(self, functions: list[Array]) -> None:
        self.functions = functions
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, theme().px(44))

    def paintEvent(self, event: QPaintEvent) -> None:
        side = min(self.height(), (self.width() - 12) // 4)
        with QPainter(self) as painter:
            for number, function in enumerate(self.functions):
                place = QRectF(number * (self.width() - side) // 3, 0, side, side)
                painter.drawImage(place, to_image(colour_map(function, "grey", -1, 1)))
                painter.setPen(theme().pen("line", 1))  # the constant is as white as the light theme
                painter.drawRect(place.adjusted(0, 0, -1, -1))


class DictionaryChooser(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._experiment, self._solver = workspace.experiment, workspace.solver
        self._library = workspace.library
        self._job = workspace.jobs.add(uses_core=False)
        self._entries: list[str | Dictionary] = []
        self._previewed: str | Dictionary | None = None
        self.choice = Choice("Dictionary", "The set of functions from which the model is built.")
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.choice.activated.connect(lambda index: self._experiment.change(dictionary=self._entries[index]))
        self._count, self._blurb = label("", "small"), label("", "muted", wrap=True)
        self._thumbnails = _Thumbnails()
        heading = row(label("Dictionary", "muted"), None, self._count)
        column(heading, self.choice, self._thumbnails, self._blurb, on=self)
        changes = self._experiment.settings_changed, self._library.changed
        LiveRefresh(self, self._refresh, *changes, self._solver.solution_changed)

    def _add(self, dictionary: str | Dictionary) -> None:
        self._entries.append(dictionary)
        self.choice.addItem(title_of(dictionary))
        tip = plain_tip(_blurb(dictionary), title_of(dictionary))
        self.choice.setItemData(self.choice.count() - 1, tip, Qt.ItemDataRole.ToolTipRole)

    def _refresh(self) -> None:
        chosen, solution = self._experiment.settings.dictionary, self._solver.solution
        entries = list(dict.fromkeys([*offered(self._library.own), chosen]))
        titles = [self.choice.itemText(index) for index in range(self.choice.count())]
        if entries != self._entries or titles != list(map(title_of, entries)):
            self._entries.clear()
            self.choice.clear()
            for entry in entries:
                self._add(entry)
        self.choice.setCurrentIndex(self._entries.index(chosen))
        self._blurb.setText(_blurb(chosen))
        used = (
            solution.recording.dictionary
            if solution and solution.state.settings.dictionary == chosen
            else None
        )
        self._count.setText(f"{len(used):,} functions" if used else "")
        fitted = isinstance(chosen, str) and any(kinds()[name].fitted for name in chosen.split("+"))
        source = used if fitted else chosen
        self._thumbnails.setVisible(not fitted or solution is not None)
        if source != self._previewed:
            self._previewed = source
            self._job.cancel()
            self._thumbnails.show_functions([])
            if source is not None:
                self._job.submit(partial(_sample_functions, source), self._thumbnails.show_functions)
