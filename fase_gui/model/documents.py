"""Opening, saving and exporting."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from fase_gui.files.experiments import is_experiment, read_experiment, write_experiment
from fase_gui.files.experiments.fills import with_fills
from fase_gui.files.experiments.viewpoint import Viewpoint
from fase_gui.files.lessons import Lesson, is_lesson, read_lesson
from fase_gui.files.masks import amount_lost, describe_missing
from fase_gui.files.patterns import make_pattern
from fase_gui.files.pictures import Picture, read_picture, write_picture
from fase_gui.files.pictures.picture import Pixels
from fase_gui.files.samples import first_losses, load_sample
from fase_gui.model.experiment import Experiment, ExperimentState
from fase_gui.model.jobs import Jobs, JobToken
from fase_gui.model.notices import Notice, Notices
from fase_gui.model.retoucher import heal
from fase_gui.model.solution import Solution, solve
from fase_gui.model.solver import Solver

_PICTURE_TOPICS = ("holes", "frames", "mask", "reference", "retouch", "export")
"""Notices on these topics are about the open picture, and leave with it."""


def _result(state: ExperimentState, solution: Solution | None, token: JobToken) -> Pixels:
    """The pixels to export. What is solved already is not solved again."""
    if not state.mask.any():
        return state.picture.pixels
    if state.retouching and state.history:
        return with_fills(state.picture, [state.history.revision.healed or heal(state, token)]).pixels
    solution = solution or solve(state, token)
    token.check()
    return solution.corrections.finish(solution.recording.result)


def _with_holes(read: Callable[[], Picture], _: JobToken) -> tuple[Picture, str]:
    """The picture, and how much of it is missing, if any is and the rest could fill that."""
    picture = read()
    holes = make_pattern("missing", picture)
    fillable = holes.any() and not holes.all()
    return picture, f"{amount_lost(holes)} are {describe_missing(picture)}" if fillable else ""


class Documents(QObject):
    """Opens, saves and exports in the background, and knows whether there is unsaved work."""

    changed = Signal()
    """`title` or `modified` may have changed."""
    opened = Signal(object)
    """The picture or experiment at this `Path` is now open."""
    picture_opened = Signal()
    """A picture that is not part of an experiment or a sample is now open."""
    viewpoint_opened = Signal(object)
    """The experiment that is now open was saved with this `Viewpoint`."""
    lesson_read = Signal(object, object)
    """This `Lesson`, from this `Path`, should be played. It replaces no work."""
    saved = Signal(object)

    def __init__(
        self, experiment: Experiment, solver: Solver, jobs: Jobs, notices: Notices, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._experiment, self._solver, self._notices = experiment, solver, notices
        self.path: Path | None = None
        """The .fase file that the work belongs to."""
        self.may_discard: Callable[[], bool] = lambda: True
        """Asked once a file has been read, so that a bad one costs neither the work nor a question."""
        self.viewpoint: Callable[[], Viewpoint | None] = lambda: None
        """What the window shows of the work, which is saved with it."""
        self.opening = jobs.add("Opening", uses_core=False)
        self.saving = jobs.writer("Saving")
        self.exporting = jobs.writer("Exporting", uses_core=True)
        self._clean: tuple[object, ...] | None = self._identity(experiment.own_work(), None)
        self._generation = 0
        # Not QTimer.singleShot, which keeps its function for ever if the window closes first.
        self._arrival: Callable[[], object] | None = None
        self._arriving = QTimer(self, singleShot=True, interval=0)
        self._arriving.timeout.connect(self._arrive)
        for signal in (
            *(experiment.mask_changed, experiment.settings_changed, experiment.reference_changed),
            experiment.retouching_changed,
            *(experiment.pinned_changed, experiment.dictionaries_changed, experiment.aside_changed),
        ):
            signal.connect(self.changed)
        experiment.picture_changed.connect(self._withdraw_notices)

    @property
    def name(self) -> str:
        """What the user's own work is called."""
        return self.path.name if self.path else (self._experiment.aside or self._experiment).picture.name

    @property
    def title(self) -> str:
        """What is on show, which in a lesson is not the user's work."""
        picture = self._experiment.picture
        name = picture.name if self._experiment.aside else self.name
        return name + f" (frame {picture.frame + 1} of {picture.frames})" * (picture.frames > 1)

    @property
    def modified(self) -> bool:
        return self._clean != self._identity(self._experiment.aside or self._experiment, self.path)

    @staticmethod
    def _identity(work: ExperimentState | Experiment, path: Path | None) -> tuple[object, ...]:
        """What differs if the work was changed. Until there is a file, the preferences keep the settings."""
        if isinstance(work, Experiment):
            revision, settings = work.revision, work.settings
        else:
            assert work.history
            revision, settings = work.history.revision, work.panel_settings
        dictionaries = [(each, each.title) for each in work.dictionaries]
        original = work.original or work.picture
        return original, revision, work.reference, work.pinned, dictionaries, settings if path else None

    def close(self) -> None:
        """Drop a file that has been read and is not shown yet."""
        self._arrival = None

    def open(self, path: Path) -> None:
        """Open a picture, an experiment or a lesson. On failure the user is told why, and the work stays."""
        path = path.absolute()
        announce = partial(self.opened.emit, path)
        if is_lesson(path):
            show = partial(self._show_lesson, path)
            self.opening.submit(lambda _: read_lesson(path), partial(self._soon, show, announce))
        elif is_experiment(path):
            self.open_work(lambda: ExperimentState.of(read_experiment(path)), path, announce)
        else:
            self.open_picture(partial(read_picture, path), announce)

    def open_sample(self, name: str) -> None:
        """Open a sample with a few losses in it, so that there is something to watch."""
        self.opening.cancel()
        picture = load_sample(name)
        self._replace(partial(self._experiment.open, picture, first_losses(picture)))

    def open_picture(self, read: Callable[[], Picture], then: Callable[[], object] = lambda: None) -> None:
        """Open the picture that `read` returns on a worker."""
        self.opening.submit(partial(_with_holes, read), partial(self._soon, self._show_picture, then))

    def open_frame(self, frame: int) -> None:
        """Open another frame of the picture's file. One of the same size takes over the mask."""
        if path := self._experiment.picture.path:
            work = partial(_with_holes, partial(read_picture, path, frame))
            self.opening.submit(work, partial(self._soon, self._show_frame, lambda: None))

    def open_work(
        self,
        read: Callable[[], ExperimentState],
        path: Path | None,
        then: Callable[[], object],
        saved: bool = True,
    ) -> None:
        """Open a whole experiment that belongs to `path`. `read` runs on a worker."""

        def show(state: ExperimentState) -> bool:
            shown = self._replace(partial(self._experiment.restore, state), path, saved)
            if shown and state.viewpoint:
                self.viewpoint_opened.emit(state.viewpoint)
            return shown

        self.opening.submit(lambda _: read(), partial(self._soon, show, then))

    def save(self, path: Path) -> None:
        self._experiment.flushing.emit()
        state = replace(self._experiment.own_work(), viewpoint=self.viewpoint())
        done = partial(self._saved, path, self._identity(state, path), self._generation)
        self.saving.write(path, lambda _: write_experiment(path, state), done)

    def result(self) -> Callable[[JobToken], Pixels]:
        """Work for a job: the result of the experiment as it is now, solved first if need be."""
        self._experiment.flushing.emit()
        solution = self._solver.solution if self._solver.is_current else None
        return partial(_result, self._experiment.snapshot(), solution)

    def export(self, path: Path, quality: int | None = None) -> None:
        picture, result = self._experiment.original, self.result()
        self.exporting.write(
            path,
            lambda token: write_picture(path, picture, result(token), quality),
            partial(self._exported, path),
        )

    def _soon(self, show: Callable[..., bool], then: Callable[[], object], content: object) -> None:
        """Call `show` from the event loop, since it may ask a question and the job should not look busy."""
        self._arrival = lambda: show(content) and then()
        self._arriving.start()

    def _arrive(self) -> None:
        arrival, self._arrival = self._arrival, None
        if arrival:
            arrival()

    def _replace(self, load: Callable[[], None], path: Path | None = None, saved: bool = True) -> bool:
        if not self.may_discard():
            return False
        discarded = self.modified
        self._experiment.take_back()
        if discarded:  # saved pins go on to the next picture
            self._experiment.set_pinned(())
        self._generation += 1
        load()
        self.path = path
        self._clean = self._identity(self._experiment, path) if saved else None
        self.changed.emit()
        return True

    def _show_lesson(self, path: Path, lesson: Lesson) -> bool:
        self.lesson_read.emit(lesson, path)
        return True

    def _show_picture(self, content: tuple[Picture, str]) -> bool:
        picture, holes = content
        if shown := self._replace(partial(self._experiment.open, picture)):
            self.picture_opened.emit()
            self._offer_holes(holes)
        return shown

    def _show_frame(self, content: tuple[Picture, str]) -> bool:
        (picture, holes), state = content, self._experiment.snapshot()
        if picture.path != state.picture.path:
            return False
        if picture.size != state.picture.size or state.fills or not (self.modified or self.path):
            return self._show_picture(content)
        # The history may hold fills of the other frame's pixels.
        history = None if state.history and state.history.has_fills else state.history
        self._experiment.restore(replace(state, picture=picture, reference=None, history=history))
        self._offer_holes(holes)
        return True

    def _offer_holes(self, amount: str) -> None:
        experiment = self._experiment
        if amount:
            offer = (
                "Fill them in",
                lambda: experiment.set_mask(make_pattern("missing", experiment.picture), new_loss=True),
            )
            self._notices.post(Notice(f"The picture has holes: {amount}.", "info", "holes", (offer,)))

    def _withdraw_notices(self) -> None:
        for topic in _PICTURE_TOPICS:
            self._notices.withdraw(topic)

    def _saved(self, path: Path, identity: tuple[object, ...], generation: int, _: None) -> None:
        if generation == self._generation:
            self.path, self._clean = path, identity
        whose = "your own work, not the lesson, as " if self._experiment.aside else ""
        self._notices.post(Notice(f"Saved {whose}{path.name}.", "done", "save"))
        self.changed.emit()
        self.saved.emit(path)

    def _exported(self, path: Path, notes: list[str]) -> None:
        text = " ".join([f"Exported {path.name}.", *notes])
        self._notices.post(Notice(text, "info" if notes else "done", "export"))
