"""Refreshing a view when the model changes, but only while the view is visible."""

import time
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer, SignalInstance
from PySide6.QtWidgets import QWidget

from fase_gui.views.widgets.theme import theme

_QUICK_SECONDS = 0.002
_REST_FACTOR = 3
"""A throttled refresh rests for this many times as long as it took."""


class LiveRefresh(QObject):
    """Calls `refresh` after any of the signals or a change of theme, but only while the widget is visible.

    Signals in one turn of the event loop make one call. As long as `throttle_while()` is true, a slow refresh
    rests between calls, so that it cannot hold up playback.
    """

    def __init__(
        self,
        widget: QWidget,
        refresh: Callable[[], None],
        *signals: SignalInstance,
        throttle_while: Callable[[], bool] = lambda: False,
    ) -> None:
        super().__init__(widget)
        self._widget, self._refresh, self._throttle_while = widget, refresh, throttle_while
        self._stale = True
        self._rest_until = 0.0
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._run)
        for signal in (*signals, theme().changed):
            signal.connect(self.request)
        widget.installEventFilter(self)

    def request(self) -> None:
        self._stale = True
        if self._widget.isVisible():
            rest = self._rest_until - time.perf_counter() if self._throttle_while() else 0
            self._timer.start(max(0, round(1000 * rest)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self._run()
        return False

    def _run(self) -> None:
        if self._stale and self._widget.isVisible():  # it may have been hidden since the request
            self._stale = False
            start = time.perf_counter()
            self._refresh()
            cost = time.perf_counter() - start
            self._rest_until = start + cost * (1 + _REST_FACTOR) if cost > _QUICK_SECONDS else 0
