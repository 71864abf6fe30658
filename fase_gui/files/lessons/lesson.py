"""A lesson and its steps, whichever kind of file they came from. Each checks its own values."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from fase_gui.files.errors import Refusal
from fase_gui.files.experiments.saved import SavedExperiment
from fase_gui.files.experiments.viewpoint import Viewpoint

MAX_STEPS = 100
MAX_TEXT = 800
MAX_LINE = 100
"""The most letters in a title, a label or a choice."""


def _check_text(value: Any, name: str, longest: int, required: bool = True) -> None:
    if not isinstance(value, str):
        raise ValueError(f"{name} must be text")
    if required and not value.strip():
        raise ValueError(f"{name} is missing")
    if len(value) > longest:
        raise ValueError(f"{name} is longer than {longest} letters")
    value.encode()  # JSON can hold half of a surrogate pair, which no widget takes


@contextmanager
def as_refusal(prefix: str = "") -> Iterator[None]:
    """Turn a check's ValueError into the plain reason why a file is refused."""
    try:
        yield
    except (ValueError, Refusal) as error:
        raise Refusal(f"{prefix}{error!s:.200}") from None


@dataclass(frozen=True)
class Prediction:
    """What a step asks for before its run is shown. The step's text is the question."""

    choices: tuple[str, ...]
    answer: int
    """The index of the right choice."""
    reason: str = ""

    def __post_init__(self) -> None:
        if not 2 <= len(self.choices) <= 3:
            raise ValueError("a question needs two or three choices")
        for choice in self.choices:
            _check_text(choice, "a choice", MAX_LINE)
        if type(self.answer) is not int or not 0 <= self.answer < len(self.choices):
            raise ValueError("the answer must be one of the choices")
        _check_text(self.reason, "the reason", MAX_TEXT, required=False)

    @classmethod
    def of(cls, step: Mapping[str, Any]) -> "Prediction | None":
        """From a step's keys in a file, where `answer` counts from 1."""
        if not step.keys() & {"choices", "answer", "reason"}:
            return None
        choices, answer = step.get("choices"), step.get("answer")
        return cls(
            tuple(choices) if isinstance(choices, list) else (),
            answer - 1 if type(answer) is int else -1,
            step.get("reason", ""),
        )


@dataclass(frozen=True, kw_only=True)
class LessonStep:
    """What one step sets up and shows, and what it says or asks."""

    label: str
    text: str
    experiment: Callable[[], SavedExperiment]
    """Makes the picture, mask and settings, which are too large to keep for every step."""
    viewpoint: Viewpoint
    prediction: Prediction | None = None

    def __post_init__(self) -> None:
        _check_text(self.label, "the label", MAX_LINE, required=False)
        _check_text(self.text, "the text", MAX_TEXT)


@dataclass(frozen=True, kw_only=True, eq=False)
class Lesson:
    """A title, some steps, and the point that they make."""

    name: str
    title: str
    steps: tuple[LessonStep, ...]
    point: str = ""
    scored: bool = False
    """Whether each step's button keeps its PSNR, so that the steps can be compared."""
    core: bool = False
    """Whether it is one of the first lessons, as opposed to further reading."""

    def __post_init__(self) -> None:
        _check_text(self.title, "the title", MAX_LINE)
        _check_text(self.point, "the point", MAX_TEXT, required=False)
        if not 1 <= len(self.steps) <= MAX_STEPS:
            raise ValueError(f"a lesson needs from 1 to {MAX_STEPS} steps")
