"""The heading that names and chooses the inspected area, and the placeholder for when there is none."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from fase_gui.model.workspace import Workspace
from fase_gui.views.widgets.controls import Button, Choice, ElidedLabel, label, plain_tip
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import LiveRefresh


class AreaHeading(QWidget):
    """The inspected area's number and size, with controls to choose the area and the pass."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._inspected = inspected = workspace.inspected
        self.title, self._size = label("", "strong"), ElidedLabel("", "muted")
        self.passes = Choice(
            "Pass",
            "The pass to inspect. The numbered ones are averaged, and under Heal that guides the patches.",
        )
        self.passes.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.passes.setStyleSheet("Choice { padding-top: 2px; padding-bottom: 2px; }")
        self.passes.activated.connect(inspected.choose_pass)
        self._arrows = [
            Button("Previous area", "chevron-left", "quiet", labelled=False),
            Button("Next area", "chevron-right", "quiet", labelled=False),
        ]
        self._arrows[0].clicked.connect(lambda: inspected.step(-1))
        self._arrows[1].clicked.connect(lambda: inspected.step(1))
        row(self.title, (self._size, 1), self.passes, *self._arrows, on=self)
        LiveRefresh(self, self._refresh, inspected.changed)

    def _refresh(self) -> None:
        area = self._inspected.area
        for arrow in self._arrows:
            arrow.setEnabled(area is not None and area.count > 1)
        passes = area.solution.recording.passes if area else 0
        self.passes.setVisible(passes > 1)
        if area is None:
            self.title.clear()
            self._size.clear()
            return
        self.title.setText(f"Area {area.index + 1:,} of {area.count:,}")
        decay = f" · ρ̂ {area.decay_for(area.solution.state.settings.rho):.2f}" if passes > 1 else " pixels"
        size, scale = "{1} × {0}".format(*area.detail.shape), area.detail.scale
        self._size.setText(size + decay if scale == 1 else f"at 1/{scale} size · {size}{decay}")
        shrunk = f"This loss is wide, so the area was solved in the picture shrunk {scale} times."
        own = "Each pass has a window and a decay of its own, which may differ from those in the settings."
        tip = " ".join([shrunk] * (scale > 1) + [own] * (passes > 1))
        self._size.setToolTip(plain_tip(tip) if tip else "")
        plain = area.solution.recording.settings.passes
        names = [f"Pass {number + 1} of {plain}" for number in range(plain)] + ["Patches"] * (passes - plain)
        if names != [self.passes.itemText(index) for index in range(self.passes.count())]:
            self.passes.clear()
            self.passes.addItems(names)
        self.passes.setCurrentIndex(area.pass_index)


class NoArea(QWidget):
    """A placeholder that shows `advice` while nothing is lost, and `promise` while the solver works."""

    def __init__(self, workspace: Workspace, advice: str, promise: str) -> None:
        super().__init__()
        self._solver, self._texts = workspace.solver, (advice, promise)
        self._experiment = workspace.experiment
        self.state, self._advice = label("", "title"), label("", "muted", wrap=True)
        for text in (self.state, self._advice):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column(None, self.state, self._advice, None, on=self, margins=(36, 0, 36, 0))
        LiveRefresh(
            self,
            self._refresh,
            workspace.inspected.changed,
            workspace.solver.job.busy_changed,
            workspace.solver.solution_changed,
        )

    def _refresh(self) -> None:
        working = self._solver.busy or self._solver.solution is not None
        if not working and self._experiment.mask.any():  # it failed, or was cancelled
            self.state.setText("Not filled in")
            self._advice.setText("Change the mask or a setting to try again.")
            return
        self.state.setText("Filling in…" if working else "Paint over something")
        self._advice.setText(self._texts[working])
