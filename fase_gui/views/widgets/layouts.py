"""Rows and columns in one expression."""

from PySide6.QtWidgets import QBoxLayout, QLayout, QWidget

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
