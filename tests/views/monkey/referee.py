"""What counts as a fault. Each is kept with the moves before it, and the run goes on to find others."""

import logging
import re
import sys
import time
import traceback
from collections import Counter, deque
from dataclasses import replace

import numpy as np
from PySide6.QtCore import qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from fase import PRESETS
from fase_gui.files.experiments.fills import with_fills
from fase_gui.files.filling import fill
from fase_gui.files.pictures.picture import stored_samples

from .checks import FILE_CHECKS, TAB_CHECKS

REFUSALS = re.compile(
    "|".join(
        [
            "^Cannot (read|write|use|save|export|load)",
            "^That value cannot be used",
            "^The (reference|mask) .* is .*, but ",
            "^The mask covers everything",
            "^A (dictionary needs one member|union needs functions of one size)",
            "is learned afresh for each mask",
            "^At most . variants",
        ]
    )
)
"""The errors that bad input deserves. Any other is a fault."""
HARMLESS = ("This plugin does not support", "Mouse event at")
"""Said by the offscreen platform, and by QTest when a drag leaves the window."""


class Referee(logging.Handler):
    def __init__(self):
        super().__init__(logging.ERROR)
        self.faults, self.refusals, self.counts, self.moves = {}, set(), Counter(), deque(maxlen=12)
        self._read = set()

    def __enter__(self):
        self._hooks = sys.excepthook, qInstallMessageHandler(self._qt_said)
        sys.excepthook = lambda kind, error, trace: self.raised(error)
        logging.getLogger("fase_gui").addHandler(self)
        return self

    def __exit__(self, *_):
        logging.getLogger("fase_gui").removeHandler(self)
        sys.excepthook = self._hooks[0]
        qInstallMessageHandler(self._hooks[1])

    def blame(self, fault, detail=""):
        kind = re.sub(r"\d+", "N", fault)
        if kind not in self.faults:
            self.faults[kind] = "\n".join([f"FAULT: {fault}", detail, "after:", *self.moves])
            print(self.faults[kind], flush=True)

    def raised(self, error):
        self.blame(repr(error), "".join(traceback.format_exception(error, limit=-8)))

    def emit(self, record):
        self.raised(record.exc_info[1])

    def _qt_said(self, level, context, text):
        if not text.startswith(HARMLESS):
            self.blame(f"Qt warned: {text}", "".join(traceback.format_stack(limit=5)))

    def watch(self, notices):
        def read():
            for notice in notices.current.values():
                if notice.level == "error":
                    self._told(notice.text)

        notices.changed.connect(read)

    def _told(self, error):
        if REFUSALS.search(error):
            self.refusals.add(error)
        else:
            self.blame(f"error notice: {error}")

    def check_results(self, app):
        """Once all is settled, whatever is on show must belong to the experiment as it is now."""
        workspace = app.workspace
        state, solver = workspace.experiment.snapshot(), workspace.solver
        if workspace.experiment.painting or workspace.retoucher.stroke:
            self.blame("a stroke outlasted its drag")
        self._check_retouching(app, state)
        for tab, check in TAB_CHECKS.items():
            for is_right, detail in check(app):
                self.count(tab, is_right, detail)
        if solver.solution is None:
            told = any(n.level == "error" or n.topic == "stopped" for n in workspace.notices.current.values())
            self.counts["unfilled" if told or not state.mask.any() else "unfilled, notice dismissed"] += 1
            if state.mask.any() and solver.is_current:
                self.blame("a loss is not filled in")
            if solver.fill or workspace.inspected.area:
                self.blame("a fill or an area outlasted its solution")
            return
        if not (solver.is_current and solver.solution.finished):
            self.blame("the solution is stale, and nothing is being solved")
            return
        if workspace.inspected.area is None or workspace.inspected.area.solution is not solver.solution:
            self.blame("the inspector shows another solution")
        shown = solver.solution.fill(state.settings.iterations)
        if workspace.timeline.iteration >= state.settings.iterations:
            shown = app.canvas._fill
        self._compare("Watch", state, state.settings, shown)
        if workspace.comparison.active:
            for entry in workspace.comparison.summary.entries:
                if entry.problem:
                    self._told(entry.problem)
            for entry in workspace.comparison.summary.solved:
                last = entry.result.fill(entry.settings.iterations)
                self._compare("Compare", state, entry.settings, last)

    def count(self, tab, is_right, detail):
        self.counts[f"{tab} results checked"] += 1
        if not is_right:
            self.blame(f"{tab} gives a wrong result", detail)

    def check_files(self, folder):
        """Each file that the app has written since the last check must open as what its name says."""
        for path in folder.glob("out*.*"):
            if path.suffix in FILE_CHECKS and (version := (path, path.stat().st_mtime_ns)) not in self._read:
                self._read.add(version)
                self.count(f"Export as {path.suffix}", FILE_CHECKS[path.suffix](path), path.name)

    def _check_retouching(self, app, state):
        experiment, page = app.experiment, app.window.pages.get("Retouch")
        if experiment.retouching != bool(page and page.main.isVisible()):
            self.blame("the tab in front and the document disagree about retouching")
        if app.workspace.retoucher.waiting:
            self.blame("a stroke is waiting, and nothing is being healed")
        expected = with_fills(experiment.original, state.fills).pixels
        if not np.array_equal(state.picture.pixels, expected, equal_nan=True):
            self.blame("the picture is not the original with its finished fills")
        if experiment.retouching and (healed := experiment.revision.healed):
            self.counts["Retouch results checked"] += 1
            settings = replace(PRESETS["heal"], seed=state.seed)
            expected = fill(state.picture, state.mask, settings, source=state.source)
            results = with_fills(state.picture, [healed]).pixels, expected
            if page.main._fill.values is not healed.values or not np.array_equal(
                *(stored_samples(state.picture, each) for each in results), equal_nan=True
            ):
                self.blame("Retouch shows what fase.inpaint does not give", state.picture.name)

    def _compare(self, tab, state, settings, shown):
        self.counts[f"{tab} results checked"] += 1
        picture, seen = state.picture, state.picture.planes.copy()
        seen[shown.rows, shown.cols] = shown.values
        expected = fill(picture, state.mask, settings, source=state.source).reshape(seen.shape)
        if len(shown.rows) != state.mask.sum() or not np.array_equal(seen, expected, equal_nan=True):
            self.blame(f"{tab} shows what fase.inpaint does not give", f"{picture.name}, {settings}")


def settles(app, seconds):
    """Whether all work ends in that time. It must stay ended, since one job's end may start another."""
    deadline, calm = time.monotonic() + seconds, 0
    while calm < 3 and time.monotonic() < deadline:
        QApplication.processEvents()
        calm = 0 if app.workspace.busy else calm + 1
        time.sleep(0.002)
    return calm == 3
