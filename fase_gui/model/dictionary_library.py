"""The user's own dictionaries: listing, adding, renaming and removing them."""

from collections.abc import Callable, Iterator
from itertools import count

from PySide6.QtCore import QObject, Signal

from fase import Dictionary
from fase.dictionaries import kinds
from fase_gui.files.errors import one_line
from fase_gui.model.experiment import Experiment
from fase_gui.model.members import join, members_of, title_of

_LONGEST_TITLE = 60


class DictionaryLibrary(QObject):
    """Every own dictionary since the app started, each with a title of its own.

    They stay on offer when another picture is opened, but its file embeds only those that it uses.
    """

    changed = Signal()

    def __init__(self, experiment: Experiment, parent: QObject) -> None:
        super().__init__(parent)
        self.own: list[Dictionary] = []
        self._experiment = experiment
        for signal in (
            experiment.dictionaries_changed,
            experiment.settings_changed,
            experiment.pinned_changed,
        ):
            signal.connect(self._collect)

    def add(self, dictionary: Dictionary) -> Dictionary:
        """Add it to the open experiment. If equal functions are listed already, those are returned."""
        experiment, dictionary = self._experiment, self._list(dictionary)
        experiment.set_dictionaries(dict.fromkeys([*experiment.dictionaries, dictionary]))
        return dictionary

    def rename(self, dictionary: Dictionary, title: str) -> None:
        """An empty title changes nothing, and one that is taken gets a number."""
        if title := one_line(title)[:_LONGEST_TITLE]:
            self._retitle(dictionary, self._free_title(title, dictionary))
            self.add(dictionary)  # so that the new title counts as unsaved work
            self._experiment.dictionaries_changed.emit()
            self.changed.emit()

    def remove(self, dictionary: Dictionary) -> Callable[[], None]:
        """Remove it, and the variants that use it. Returns a function that brings them back."""
        experiment = self._experiment
        picture, chosen, pinned = experiment.original, experiment.settings.dictionary, experiment.pinned
        experiment.set_pinned(pin for pin in pinned if dictionary not in members_of(pin.settings.dictionary))
        if dictionary in (members := members_of(chosen)):
            experiment.change(dictionary=join([each for each in members if each != dictionary] or ["dft"]))
        experiment.set_dictionaries(each for each in experiment.dictionaries if each != dictionary)
        self.own = [each for each in self.own if each != dictionary]
        self.changed.emit()

        def undo() -> None:
            self.add(dictionary)
            if experiment.original is picture:
                experiment.set_pinned(pinned)
                experiment.change(dictionary=chosen)

        return undo

    def _in_experiment(self) -> Iterator[Dictionary]:
        experiment = self._experiment
        yield from experiment.dictionaries
        for settings in (experiment.settings, *(pin.settings for pin in experiment.pinned)):
            yield from (each for each in members_of(settings.dictionary) if isinstance(each, Dictionary))

    def _collect(self) -> None:
        for dictionary in list(self._in_experiment()):
            self._list(dictionary)

    def _list(self, dictionary: Dictionary) -> Dictionary:
        if dictionary not in self.own:
            dictionary.title = self._free_title(dictionary.title, dictionary)
            self.own.append(dictionary)
            self.changed.emit()
        return self.own[self.own.index(dictionary)]

    def _free_title(self, title: str, owner: Dictionary) -> str:
        taken = {each.title for each in self.own if each != owner} | {kind.title for kind in kinds().values()}
        titles = (f"{title} ({number})" if number > 1 else title for number in count(1))
        return next(each for each in titles if each not in taken)

    def _retitle(self, dictionary: Dictionary, title: str) -> None:
        """Change the title in place. A retitled copy would equal the original, and so not replace it."""
        experiment = self._experiment
        follows = [pin.label == title_of(pin.settings.dictionary) for pin in experiment.pinned]
        for each in (*self.own, *self._in_experiment()):
            if each == dictionary:
                each.title = title
        experiment.set_pinned(
            pin._replace(label=title_of(pin.settings.dictionary)) if follow else pin
            for pin, follow in zip(experiment.pinned, follows, strict=True)
        )
