"""The side panel that runs the variants over other pictures. A click on a row opens its picture."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QHelpEvent, QHideEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QToolTip, QWidget

from fase_gui.files.errors import FileError
from fase_gui.files.folders import pictures_in
from fase_gui.files.patterns import PATTERNS
from fase_gui.files.samples import PREFIX, SAMPLES
from fase_gui.model.compare.evaluation import CONFIDENCE
from fase_gui.model.notices import Notice
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import ask_for_folder
from fase_gui.views.tabs.compare.charts import batch_chart, batch_verdicts
from fase_gui.views.tabs.compare.key import VariantKey
from fase_gui.views.widgets.chart_plot import ChartPlot
from fase_gui.views.widgets.controls import Button, Choice, Switch, label, menu_button, plain_tip
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.numbers import in_decibels

_LOSSES = {"This mask": None} | {each.title: name for name, each in PATTERNS.items() if name != "missing"}
_LOSS_TIP = (
    "What each picture loses. This mask is transposed for a picture on its side, and otherwise scaled."
)
_INVITATION = (
    "Does it win on other pictures too?\n\nChoose a folder of intact pictures, or the samples. "
    "Each variant fills the same loss in every one."
)


class BatchPanel(QWidget):
    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context, self._batch = context, context.workspace.batch
        self.pictures, menu = menu_button("Pictures", "folder-multiple-image")
        menu.addAction("A folder…", self._choose_folder)
        photographs = [PREFIX + name for name, sample in SAMPLES.items() if not sample.formula]
        menu.addAction("The sample photographs", partial(self._batch.choose, "the samples", photographs))
        everything = [PREFIX + name for name in SAMPLES]
        menu.addAction("All the samples", partial(self._batch.choose, "the samples", everything))
        self.loss, self.grey = (
            Choice("Loss", _LOSS_TIP),
            Switch("Grey", "Use only the luma, as most papers do."),
        )
        self.loss.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.loss.addItems(list(_LOSSES))
        self.loss.activated.connect(self._prepare)
        self.grey.toggled.connect(self._prepare)
        self.resume = Button("Resume", role="outlined")
        self.resume.clicked.connect(self._batch.resume)
        self.plot, self.key = ChartPlot("Other pictures"), VariantKey()
        self.plot.view.setCursor(Qt.CursorShape.PointingHandCursor)
        self.plot.view.viewport().installEventFilter(self)
        self.plot.installEventFilter(self)
        self.plot.clicked.connect(lambda _, y: self._open(round(y)))
        self.status, self._results = label("", "small", wrap=True), QWidget()
        column((self.plot, 1), self.key, row((self.status, 1), self.resume), on=self._results, spacing=4)
        self._invitation = label(_INVITATION, "muted", wrap=True)
        self._invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        top = row(self.pictures, (self.loss, 1), 4, self.grey)
        column(top, (self._results, 1), (self._invitation, 1), on=self, spacing=2, margins=(0, 8, 0, 0))
        LiveRefresh(self, self._refresh, self._batch.changed, throttle_while=lambda: self._batch.job.busy)

    def showEvent(self, event: QShowEvent) -> None:
        self._batch.set_active(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._batch.set_active(False)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A tooltip names the row's picture. Page Up and Page Down open the one before and after."""
        if isinstance(event, QHelpEvent):
            place = round(self.plot.place_at(event.pos())[1])
            QToolTip.showText(event.globalPos(), self._describe(place), self.plot)
            return True
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            steps = {int(Qt.Key.Key_PageUp): -1, int(Qt.Key.Key_PageDown): 1}
            if step := steps.get(event.key()):
                self._open(self._batch.open_place + step)
                return True
        return False

    def _choose_folder(self) -> None:
        if folder := ask_for_folder(self._context, "A folder of intact pictures"):
            notices = self._context.workspace.notices
            try:
                if not (paths := pictures_in(folder)):
                    raise FileError(f"Cannot use {folder}: there is no picture in it")
            except FileError as error:
                notices.post(Notice(str(error), "error", "batch"))
            else:
                notices.withdraw("batch")
                self._batch.choose(folder.name, [str(path.absolute()) for path in paths])

    def _prepare(self) -> None:
        self._batch.prepare(_LOSSES[self.loss.currentText()], self.grey.isChecked())

    def _open(self, place: int) -> None:
        if 0 <= place < len(self._batch.sources):
            self._context.workspace.documents.open_work(self._batch.opener(place), None, lambda: None)

    def _describe(self, place: int) -> str:
        batch, evaluation = self._batch, self._batch.evaluation
        if not 0 <= place < len(batch.sources):
            return ""
        scores = (f"{e.name}: {in_decibels(evaluation.psnr(n)[place])}" for n, e in enumerate(batch.entries))
        return plain_tip(
            batch.problems.get(batch.sources[place], "; ".join(scores)), evaluation.pictures[place]
        )

    def _refresh(self) -> None:
        batch, evaluation = self._batch, self._batch.evaluation
        self._invitation.setVisible(not batch.size)
        self._results.setVisible(bool(batch.size))
        if not batch.size:
            return
        self.plot.show_chart(batch_chart(batch))
        results = batch_verdicts(evaluation)
        self.key.show_lines(
            [(e.name, e.concept, text) for e, text in zip(batch.entries, results, strict=True)]
        )
        missing, problems = len({source for source, _ in batch.missing}), batch.problems
        self.resume.setVisible(bool(missing) and batch.paused)
        if missing:
            text = f"{len(batch.sources) - missing:,} of {len(batch.sources):,} pictures so far."
        elif len(batch.entries) == 1:
            text = "Add a variant to see how far it differs. Click a row to open its picture."
        else:
            interval = f"± the mean's {100 * CONFIDENCE:.0f} % confidence interval"
            text = (
                f"Against the first variant, {interval}. Click a row to open its picture (○). "
                "Saving does not keep these scores; Export figure does."
            )
        if problems:
            text += f" {len(problems):,} left out. {next(iter(problems.values()))[:160]}"
        self.status.setText(text)
