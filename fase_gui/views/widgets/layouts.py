"""Helpers that build a row or a column in one expression, and search up the tree of widgets."""

from typing import TypeVar

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QBoxLayout, QLayout, QWidget

T = TypeVar("T", bound=QObject)
Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | int | None
"""A widget or layout, either with a stretch factor, a gap in pixels, or None for a gap that stretches."""
Margins = tuple[int, int, int, int]


def row(
    *items: Item, on: QWidget | None = None, spacing: int = 6, margins: Margins = (0, 0, 0, 0)
) -> QBoxLayout:
    return _box(QBoxLayout(QBoxLayout.Direction.LeftToRight, on), items, spacing, margins)


def column(
    *items: Item, on: QWidget | None = None, spacing: int = 6, margins: Margins = (0, 0, 0, 0)
) -> QBoxLayout:
    return _box(QBoxLayout(QBoxLayout.Direction.TopToBottom, on), items, spacing, margins)


def _box(layout: QBoxLayout, items: tuple[Item, ...], spacing: int, margins: Margins) -> QBoxLayout:
    layout.setSpacing(spacing)
    layout.setContentsMargins(*margins)
    for item in items:
        part, stretch = item if isinstance(item, tuple) else (item, 0)
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, int):
            layout.addSpacing(part)
        elif isinstance(part, QWidget):
            layout.addWidget(part, stretch)
        else:
            layout.addLayout(part, stretch)
    return layout


def find_above(widget: QWidget, kind: type[T]) -> T:
    """The object of this kind that belongs to the widget or to its nearest ancestor that has one."""
    if found := widget.findChild(kind, options=Qt.FindChildOption.FindDirectChildrenOnly):
        return found
    parent = widget.parentWidget()
    assert parent is not None, f"no {kind.__name__} above this widget"
    return find_above(parent, kind)
