"""One area in detail: its panels, what the iteration did, and the tabs below."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from fase_gui.views.shell import Shell
from fase_gui.views.watch.panels import Panels
from fase_gui.views.watch.sentence import Sentence
from fase_gui.views.widgets.controls import Button, Choice, label
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import Live
from fase_gui.views.widgets.tabs import LazyTabs, resolve

DETAILS = {
    # title: a widget class that takes the Workspace
    "PSNR": "watch.psnr_plot:PsnrPlot",
}
_MARGIN = 14
_PANELS_SHARE = 0.56


class Inspector(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._workspace = workspace = shell.workspace
        focus = workspace.focus
        self.heading, self._size = label("", "strong"), label("", "muted")
        self._size.setMinimumWidth(1)
        self._passes = Choice("Pass", "The result is the mean of several passes. Choose the one to inspect.")
        self._passes.activated.connect(focus.choose_pass)
        self._arrows = [
            Button("Previous area", "chevron-left", "quiet", labelled=False),
            Button("Next area", "chevron-right", "quiet", labelled=False),
        ]
        self._arrows[0].clicked.connect(lambda: focus.step(-1))
        self._arrows[1].clicked.connect(lambda: focus.step(1))
        self.panels, self.sentence = Panels(workspace), Sentence(workspace)
        self.details = LazyTabs("Details of the area")
        self.details.header.setContentsMargins(0, 0, 0, 0)

        content, empty = QWidget(), QWidget()
        heading = row(self.heading, (self._size, 1), self._passes, *self._arrows)
        margins = (_MARGIN, 6, _MARGIN, 4)
        column(
            heading, self.panels, 2, self.sentence, (self.details, 1), on=content, spacing=2, margins=margins
        )
        self._state, self._advice = label("", "title"), label("", "muted", wrap=True)
        for text in (self._state, self._advice):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column(None, self._state, self._advice, None, on=empty, margins=(36, 0, 36, 0))
        self._stack = QStackedLayout(self)
        self._stack.addWidget(empty)
        self._stack.addWidget(content)
        Live(self, self._refresh, focus.changed, workspace.solver.job.busy_changed)

    def _build(self, name: str) -> QWidget:
        widget: QWidget = resolve(name)(self._workspace)
        return widget

    def resizeEvent(self, event: QResizeEvent) -> None:
        square = self.panels.height_for(self.width() - 2 * _MARGIN)
        self.panels.setMaximumHeight(min(square, round(_PANELS_SHARE * self.height())))
        self.panels.wanted_height = self.panels.maximumHeight()
        self.panels.updateGeometry()

    def _refresh(self) -> None:
        area, solver = self._workspace.focus.area, self._workspace.solver
        self._stack.setCurrentIndex(area is not None)
        if area is None:
            working = solver.busy or solver.outcome is not None
            self._state.setText("Filling in…" if working else "Paint over something")
            self._advice.setText(
                "The model, the residual and the selected functions will appear here."
                if working
                else "Drag the brush over the picture, or choose a pattern. Then watch it being rebuilt, "
                "one function at a time."
            )
            return
        if not self.details.pages:  # not before they are needed, which keeps the start quick
            for title, name in DETAILS.items():
                self.details.add(title, partial(self._build, name))
        self.heading.setText(f"Area {area.index + 1:,} of {area.count:,}")
        self._size.setText("{1} × {0} pixels".format(*area.inspection.shape))
        passes = area.outcome.run.passes
        if passes != self._passes.count():
            self._passes.clear()
            self._passes.addItems([f"Pass {number + 1}" for number in range(passes)])
        self._passes.setCurrentIndex(area.pass_index)
        self._passes.setVisible(passes > 1)
        for arrow in self._arrows:
            arrow.setEnabled(area.count > 1)
