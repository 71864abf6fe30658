"""The form that the Cost tab's three columns share, so that their parts line up."""

import html
import re

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QLabel, QLayout, QSizePolicy, QWidget

from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.explained_text import ExplainedText
from fase_gui.views.widgets.layouts import row
from fase_gui.views.widgets.plot import Plot
from fase_gui.views.widgets.theme import theme

#: Each solver keeps its colour throughout the tab.
CONCEPTS = {"SE": "series1", "FSE": "series3", "FaSE": "series0", "Tables": "series2"}
_QUANTITY = re.compile(r"[\d.]+ (?:dB|[mµ]?s|[kMG]B)\b")


class CostColumn:
    """A heading, a caption, a plot, a detail and the finding. The tab puts each into a row of its grid."""

    def __init__(self, title: str, caption: str, plot: Plot, detail: QWidget, *controls: QWidget) -> None:
        self.plot, self.detail = plot, detail
        plot.put_legend_above()
        self.heading: QLayout = row(label(title, "title"), None, *controls)
        self.caption, self.finding = ExplainedText("muted", "muted"), _Finding()
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.caption.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.caption.show_text(caption)
        self._title = title

    def conclude(self, finding: str, rest: str = "") -> None:
        """Show a finding in bold, and the rest after it."""
        text = f"<b>{html.escape(finding, False)}</b> {html.escape(rest, False)}"
        self.finding.setText(_QUANTITY.sub(r"<nobr>\g<0></nobr>", text))
        self.finding.setAccessibleName(f"{self._title}: {finding} {rest}")


class _Finding(QLabel):
    """A card of wrapping text that does not widen its column."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.setProperty("role", "card")
        self.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(120), theme().px(16))
