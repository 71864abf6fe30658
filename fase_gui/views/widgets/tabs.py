"""Tabs whose pages are built when first shown."""

import pkgutil
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QSpacerItem, QStackedWidget, QTabBar, QWidget

from fase_gui.views.widgets.controls import ArrowKeyFilter
from fase_gui.views.widgets.layouts import column, row


def resolve(name: str) -> Any:
    """Import "module:name" from the views, so that a list of parts costs nothing until one is needed."""
    return pkgutil.resolve_name(f"fase_gui.views.{name}")


class LazyTabs(QWidget):
    """A tab bar over pages that are built when first shown."""

    shown = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.pages: dict[str, QWidget] = {}
        self._builders: dict[str, Callable[[], QWidget]] = {}
        self.bar = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.bar.setAccessibleName(name)
        self.bar.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        ArrowKeyFilter(self.bar)
        self._stack = QStackedWidget()
        self.header = row(self.bar, None, margins=(4, 0, 12, 0))
        self._indent = QSpacerItem(0, 0)
        self.header.insertSpacerItem(0, self._indent)
        column(self.header, (self._stack, 1), on=self, spacing=0)
        self.bar.currentChanged.connect(self._show)

    def add(self, title: str, build: Callable[[], QWidget]) -> None:
        self._builders[title] = build
        self.bar.addTab(title)

    def set_indent(self, width: int) -> None:
        """Start the bar this far from the left, or less where the header lacks the room."""
        self._indent.changeSize(width, 0, QSizePolicy.Policy.Maximum)
        self.header.invalidate()

    def show_tab(self, title: str) -> None:
        """Bring a tab to the front. An unknown title, as a file may hold, means the first."""
        self.bar.setCurrentIndex(list(self._builders).index(title) if title in self._builders else 0)

    def _show(self, index: int) -> None:
        title = list(self._builders)[index]
        if title not in self.pages:
            self.pages[title] = self._builders[title]()
            self._stack.addWidget(self.pages[title])
        for name, page in self.pages.items():  # A hidden page claims no room.
            policy = QSizePolicy.Policy.Preferred if name == title else QSizePolicy.Policy.Ignored
            page.setSizePolicy(policy, policy)
        self._stack.setCurrentWidget(self.pages[title])
        self.shown.emit(title)
