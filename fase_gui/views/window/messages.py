"""Notices and the progress of slow work. They float over the tabs, so nothing moves under the brush."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QProgressBar, QWidget

from fase_gui.model.notices import Notice, Notices
from fase_gui.model.workspace import Workspace
from fase_gui.views.widgets.controls import Button, label
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.theme import theme

_SLOW_MS = 350
_DONE_MS = 5000
_LONGEST_TEXT = 600
_ICONS = {
    "done": ("check-circle", "done"),
    "info": ("information", "accent"),
    "error": ("alert-circle", "error"),
}


class Toast(QFrame):
    """One notice on screen, with its buttons."""

    def __init__(self, notice: Notice, notices: Notices) -> None:
        super().__init__()
        self.notice = notice
        self._dismiss = partial(notices.withdraw, notice.topic)
        self.setProperty("role", "toast")
        self._icon = label()
        shortened = notice.text[:_LONGEST_TEXT] + "…" * (len(notice.text) > _LONGEST_TEXT)
        self.text = label(shortened, wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.text.setMinimumWidth(1)
        layout = row(self._icon, (self.text, 1), on=self, spacing=10, margins=(12, 7, 8, 7))
        for title, act in notice.offers:
            offer = Button(title, role="outlined")
            offer.clicked.connect(partial(self._accept, act))
            layout.addWidget(offer)
        close = Button("Dismiss", "close", "quiet", labelled=False)
        close.clicked.connect(lambda: self._dismiss())
        layout.addWidget(close)
        self.timer = QTimer(self, singleShot=True, interval=_DONE_MS)
        self.timer.timeout.connect(self._dismiss)
        if notice.level == "done":
            self.timer.start()
        theme().changed.connect(self._restyle)
        self._restyle()

    def _accept(self, act: Callable[[], object], checked: bool = False) -> None:
        self._dismiss()
        act()

    def _restyle(self) -> None:
        self._icon.setPixmap(theme().icon(*_ICONS[self.notice.level]).pixmap(theme().px(20)))


class Messages(QWidget):
    """The stack of notices, and the progress bar of slow jobs."""

    resized = Signal(int)
    """How many pixels it now covers, from the foot of its parent."""

    def __init__(self, workspace: Workspace, over: QWidget) -> None:
        super().__init__(over)
        self._over, self._notices, self._jobs = over, workspace.notices, workspace.jobs
        self.toasts: list[Toast] = []
        self.progress = QFrame()
        self.progress.setProperty("role", "toast")
        self._doing = label()
        self._bar = QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Progress")
        self.cancel = Button("Cancel", role="outlined")
        self.cancel.clicked.connect(self._jobs.stop)
        row(self._doing, (self._bar, 1), self.cancel, on=self.progress, spacing=12, margins=(14, 7, 8, 7))
        self._layout = column(self.progress, on=self)
        self.progress.hide()
        self._slow_timer = QTimer(self, singleShot=True, interval=_SLOW_MS)
        self._slow_timer.timeout.connect(partial(self._show_progress, True))
        self._notices.changed.connect(self._show_notices)
        self._jobs.changed.connect(self._follow_jobs)
        workspace.solver.solution_changed.connect(self._follow_results)
        self._solver = workspace.solver
        over.installEventFilter(self)
        theme().changed.connect(self._place)
        self._show_notices()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _show_notices(self) -> None:
        wanted = list(self._notices.current.values())
        for toast in [toast for toast in self.toasts if toast.notice not in wanted]:
            self.toasts.remove(toast)
            toast.timer.stop()
            toast.hide()
            toast.deleteLater()
        for notice in wanted:
            if all(toast.notice != notice for toast in self.toasts):
                self.toasts.append(Toast(notice, self._notices))
                self._layout.insertWidget(self._layout.count() - 1, self.toasts[-1])
                self.toasts[-1].show()
        self._place()

    def _follow_results(self) -> None:
        """While results keep arriving, as under a dragged slider, the work is not slow."""
        if self._slow_timer.isActive() and self._solver.solution and self._solver.solution.finished:
            self._slow_timer.start()

    def _follow_jobs(self) -> None:
        job = next((job for job in self._jobs.busy if job.title), None)
        if job is None:
            self._slow_timer.stop()
            self._show_progress(False)
            return
        done, total = job.counts
        self._doing.setText(f"{job.title}…")
        self._bar.setRange(0, 1000 if total else 0)
        self._bar.setValue(1000 * done // max(total, 1))
        if self.progress.isHidden() and not self._slow_timer.isActive():
            self._slow_timer.start()

    def _show_progress(self, visible: bool) -> None:
        if self.progress.isHidden() == visible:
            self.progress.setVisible(visible)
            self._place()

    def _place(self) -> None:
        self.setVisible(bool(self.toasts) or not self.progress.isHidden())
        width = min(theme().px(560), self._over.width() - 24)
        self._layout.invalidate()
        height = max(self._layout.totalHeightForWidth(width), self._layout.minimumSize().height())
        self.setGeometry((self._over.width() - width) // 2, self._over.height() - height - 12, width, height)
        self.raise_()
        self.resized.emit(0 if self.isHidden() else height + 12)
