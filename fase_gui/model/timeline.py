"""The iteration that every tab shows, and the pace at which it plays."""

import math

from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal

# Most of the change is in the first 20 iterations, so the rate grows with the iteration reached.
_FIRST_RATE = 3.0
_GROWTH = 0.5
_LONGEST_TICK = 0.1

SPEEDS = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0)


def position_after(seconds: float, start: float = 0.0) -> float:
    """Where playback stands after some seconds at normal speed."""
    offset = _FIRST_RATE / _GROWTH
    return (start + offset) * math.exp(_GROWTH * seconds) - offset


class Timeline(QObject):
    """The iteration on show, from 0 to `length`, and its playback."""

    moved = Signal()
    """The iteration or the length changed."""
    steered = Signal()
    """The user chose an iteration, as opposed to playback reaching it."""
    state_changed = Signal()
    """Playing started or stopped, or the speed changed."""

    def __init__(self, length: int, parent: QObject) -> None:
        super().__init__(parent)
        self.length = length
        self._lengths = {"solver": length}
        self.iteration = 0
        self.speed = 1.0
        self._position = 0.0
        self._clock = QElapsedTimer()
        self._ticker = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._ticker.timeout.connect(self._tick)

    @property
    def playing(self) -> bool:
        return self._ticker.isActive()

    @property
    def at_end(self) -> bool:
        return self.iteration == self.length

    def set_rate(self, refresh_hertz: float) -> None:
        self._ticker.setInterval(int(1000 / max(refresh_hertz, 30)))

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self.state_changed.emit()

    def cover(self, source: str, iterations: int) -> None:
        """Note how many iterations `source` has to show. The length is the most of any source.

        The iteration stays, except that the end stays the end, so that a finished result stays finished.
        """
        self._lengths[source] = iterations
        length = max(self._lengths.values())
        if length != self.length:
            self.iteration = length if self.at_end else min(self.iteration, length)
            self._position = self.iteration
            self.length = length
            self.moved.emit()

    def seek(self, iteration: int) -> None:
        self.pause()
        self._move(iteration)
        self.steered.emit()

    def step(self, count: int) -> None:
        self.seek(self.iteration + count)

    def restart(self) -> None:
        self._move(0)
        self.play()

    def play(self) -> None:
        if self.at_end:
            self.seek(0)
        self._clock.start()
        self._ticker.start()
        self.state_changed.emit()

    def pause(self) -> None:
        if self.playing:
            self._ticker.stop()
            self.state_changed.emit()

    def toggle(self) -> None:
        if self.playing:
            self.pause()
        else:
            self.play()

    def _tick(self) -> None:
        seconds = min(self._clock.restart() / 1000, _LONGEST_TICK)
        self._move(position_after(seconds * self.speed, self._position))
        if self.at_end:
            self.pause()

    def _move(self, position: float) -> None:
        self._position = min(max(position, 0), self.length)
        if int(self._position) != self.iteration:
            self.iteration = int(self._position)
            self.moved.emit()
