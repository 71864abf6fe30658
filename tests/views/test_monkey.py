"""Random use of the whole app. FASE_MONKEY=ACTIONS:SEED sets the length and the seed.

The seed fixes the monkey's dice. The jobs' timing still varies, so a fault comes with the moves before it.
"""

import faulthandler
import gc
import os
import random
import sys
import time
import weakref
from functools import partial

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QDialog

from fase import PRESETS
from fase_gui.model.preferences import Preferences, default_path
from fase_gui.views.app import SWITCH_SECONDS

from .monkey.census import Census, growth
from .monkey.checks import TAB_CHECKS
from .monkey.moves import Monkey
from .monkey.props import lay_out
from .monkey.referee import Referee, settles
from .monkey.tab_moves import QUICK_MOVES, SLOW_MOVES

ACTIONS, SEED = map(int, os.environ.get("FASE_MONKEY", "120:1").split(":"))
ROUND = 25
"""Actions between two checks of the results."""
CENSUS = 250
"""Actions between two counts of memory and objects. A shorter run also leaves out the slow moves."""
PATIENCE, HANG = 0.4, 90
"""Seconds after which the monkey cancels slow work, and after which the app counts as hung."""


class Visit:
    """The monkey's time with the app, over as many windows as it closes."""

    def __init__(self, start_app, folder, referee):
        self._start_app, self._folder, self._referee = start_app, folder, referee
        self.monkey = Monkey(random.Random(SEED), folder, referee.moves.append, self.check)
        self.closed = []

    def open(self):
        app = self._start_app(str(self._folder / "colour.png"), Preferences(default_path()), guarded=True)
        self._referee.watch(app.workspace.notices)
        self.monkey.app = app

    def close(self):
        app, self.monkey.app = self.monkey.app, None
        while not app.window.close():  # The monkey may answer Cancel.
            pass
        self.closed.append(weakref.ref(app.experiment.mask))
        app.dispose()

    def act(self):
        app = self.monkey.app
        for deal_with in (self.monkey.use_dialog, QDialog.close):  # those that do not block, such as About
            for dialog in [each for each in app.window.findChildren(QDialog) if each.isVisible()]:
                deal_with(dialog)
        if QApplication.focusWindow() is not app.window.windowHandle():
            app.activate()
        self.monkey.act(QUICK_MOVES | SLOW_MOVES if ACTIONS >= CENSUS else QUICK_MOVES)
        if not app.window.isVisible():
            self.close()
            self.open()

    def check(self):
        app = self.monkey.app
        if not settles(app, PATIENCE):
            self._referee.counts["cancelled"] += 1
            self._referee.moves.append("cancel")
            while not settles(app, 0.1):
                app.window.messages.cancel.click()
            self._referee.check_results(app)
            app.experiment.set_settings(PRESETS["fast"])
            self.monkey.drop_file()
        else:
            self._referee.check_results(app)
            self._referee.check_files(self._folder)


def test_a_monkey_finds_no_fault(start_app, tmp_path, monkeypatch, capfd, request):
    monkeypatch.chdir(tmp_path)
    request.addfinalizer(partial(sys.setswitchinterval, sys.getswitchinterval()))
    sys.setswitchinterval(SWITCH_SECONDS)
    lay_out(tmp_path)
    started, censuses = time.monotonic(), []
    with capfd.disabled(), Referee() as referee:
        visit = Visit(start_app, tmp_path, referee)
        try:
            visit.open()
            visit.monkey.app.settle()
            visit.monkey.app.drag((20, 20), (24, 22))
            visit.check()
            if ACTIONS >= CENSUS:
                print(f"\nseed {SEED}, at the start: {Census.take()}")
            for done in range(1, ACTIONS + 1):
                faulthandler.dump_traceback_later(HANG, exit=True, file=sys.__stderr__)
                # One window lives through the second half, so that a leak in it has time to show.
                visit.monkey.may_quit = done < ACTIONS // 2
                try:
                    visit.act()
                    if done % ROUND == 0:
                        visit.check()
                except Exception as error:
                    referee.raised(error)
                if done == ACTIONS // 2:
                    visit.close()
                    visit.open()
                if done % CENSUS == 0:
                    censuses.append(Census.take())
                    print(f"{done} actions, {time.monotonic() - started:.0f} s, {censuses[-1]}", flush=True)
            visit.close()
        finally:
            faulthandler.cancel_dump_traceback_later()
            visit.monkey.close()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if len(censuses) >= 12:
            for fault in growth(censuses[len(censuses) // 2 :]):
                referee.blame(fault)
        if censuses:
            print("Refused:", *sorted(referee.refusals), sep="\n  ")
            print(f"{len(visit.closed)} windows, {dict(referee.counts)}, all closed: {Census.take()}")
    if referee.faults:
        pytest.fail("\n\n".join(referee.faults.values()), pytrace=False)
    assert referee.counts["Watch results checked"]
    gc.collect()
    assert not any(mask() is not None for mask in visit.closed), "a closed window is still in memory"


def test_every_tab_gets_a_second_opinion(start_app, tmp_path):
    """A short run seldom reaches these checks, so they could fall behind the tabs unnoticed."""
    lay_out(tmp_path)
    app = start_app(str(tmp_path / "grey.png"))
    app.settle()
    app.experiment.change(window=8, block=4, iterations=4)
    app.context.toolbox.set(size=3)
    app.drag((20, 20), (22, 20))
    app.workspace.by_hand.take()
    app.workspace.batch.choose("album", [str(tmp_path / "colour.png")])
    for name, check in TAB_CHECKS.items():
        if name in ("Sweeps", "Other pictures"):
            app.run("tab.Compare")
            app.window.pages["Compare"].side.details.show_tab(name)
        else:
            app.run(f"tab.{name}")
        app.wait(lambda check=check: any(check(app)), 30)
        assert all(is_right for is_right, _ in check(app)), name
