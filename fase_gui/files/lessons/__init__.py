"""Lessons: those that come with the app as TOML, and the files that the app saves with their pictures."""

from fase_gui.files.lessons.lesson import Lesson, LessonStep, Prediction
from fase_gui.files.lessons.packed import LESSON_SUFFIX, is_lesson, read_lesson, write_lesson
from fase_gui.files.lessons.typed import parse_lesson, read_built_in_lessons

__all__ = [
    "LESSON_SUFFIX",
    "Lesson",
    "LessonStep",
    "Prediction",
    "is_lesson",
    "parse_lesson",
    "read_built_in_lessons",
    "read_lesson",
    "write_lesson",
]
