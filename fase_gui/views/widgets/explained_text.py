"""A paragraph in which the method's terms are underlined, and explained on hover."""

import html
import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QLabel, QSizePolicy, QToolTip

from fase_gui.files.glossary import TERMS, find_terms
from fase_gui.views.widgets.controls import plain_tip
from fase_gui.views.widgets.theme import theme

_BEFORE_UNIT = re.compile(r"(?<=\d) (?=dB\b|%)")


def _escaped(text: str) -> str:
    return _BEFORE_UNIT.sub("&nbsp;", html.escape(text)).replace("\n", "<br>")


def explained_html(text: str, lead: str = "", concept: str = "text", links: str = "text") -> str:
    """Plain text as rich text, with a link on each term. `lead` comes first, in bold and in a colour."""
    parts, done, look = [], 0, theme()
    if lead:
        parts.append(f'<b style="color: {look.colour(concept).name()}">{_escaped(lead)}</b> ')
    for start, end, term in find_terms(text):
        link = f'<a href="{list(TERMS).index(term)}" style="color: {look.colours.of(links)}">'
        parts += _escaped(text[done:start]), link, _escaped(text[start:end]), "</a>"
        done = end
    return "".join([*parts, _escaped(text[done:])])


class ExplainedText(QLabel):
    """Wrapping text whose terms have tooltips. No text that it is given can become markup."""

    def __init__(self, role: str, concept: str = "text") -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.plain, self._lead, self._concept = "", ("", "text"), concept
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        for signal in (self.linkHovered, self.linkActivated):
            signal.connect(self._explain)
        theme().changed.connect(self._restyle)

    def show_text(self, text: str, lead: str = "", concept: str = "text") -> None:
        self.plain, self._lead = text, (lead, concept)
        self.setAccessibleDescription(f"{lead} {text}".strip())
        self._restyle()

    def _restyle(self) -> None:
        self.setText(explained_html(self.plain, *self._lead, self._concept))

    def _explain(self, link: str) -> None:
        if link:
            term = list(TERMS)[int(link)]
            QToolTip.showText(QCursor.pos(), plain_tip(TERMS[term], term), self)
        else:
            QToolTip.hideText()
