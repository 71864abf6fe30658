"""The dialogs that ask how to read a dictionary's file, and what to call a dictionary."""

import numpy as np
from PySide6.QtWidgets import QButtonGroup, QLineEdit, QScrollArea, QWidget

from fase_gui.files.arrays import Array
from fase_gui.files.dictionaries import LAYOUTS, AmbiguousArray, AmbiguousDictionary
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import Question
from fase_gui.views.widgets.controls import Button
from fase_gui.views.widgets.image_panel import ImagePanel
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.theme import theme

_TALLEST = 400


def ask_which(context: AppContext, name: str, ambiguity: AmbiguousDictionary) -> str | None:
    """Preview each candidate for the file of this name, and return the one that is chosen."""
    arrays, candidates = isinstance(ambiguity, AmbiguousArray), list(ambiguity.candidates)
    content, body = QWidget(), QScrollArea(widgetResizable=True)
    layout, group = column(on=content), QButtonGroup(content)
    for number, (candidate, functions) in enumerate(ambiguity.candidates.items()):
        title = f"The array {candidate}" if arrays else LAYOUTS[candidate].title
        panel, tick = ImagePanel(title), Button("This one", role="outlined")
        panel.show_values(_strip(functions), "grey", -1, 1)
        panel.setFixedSize(theme().px(420), panel.height_for(theme().px(66)))
        tick.setAccessibleName(f"Choose: {title}")
        tick.setCheckable(True)
        tick.setChecked(not number)
        group.addButton(tick, number)
        layout.addLayout(row(panel, tick, spacing=12))
    body.setAccessibleName("The candidates")
    body.setWidget(content)
    size = content.sizeHint()
    body.setFixedSize(size.width() + theme().px(20), min(size.height() + 4, theme().px(_TALLEST)))
    problem = "holds several arrays that fit" if arrays else "can be read in more than one way"
    text = f"{name} {problem}. These are the first functions of each."
    answer = Question(context, "Which are your functions?", text, ("Cancel", "Load"), body).ask()
    return candidates[group.checkedId()] if answer == "Load" else None


def ask_title(context: AppContext, title: str) -> str | None:
    entry = QLineEdit(title)
    entry.setAccessibleName("Name")
    entry.setProperty("role", "entry")
    text = "Menus, tiles and figures use this name. The file keeps its own."
    question = Question(context, "Rename the dictionary", text, ("Cancel", "Rename"), entry)
    entry.setFocus()
    entry.selectAll()
    return entry.text() if question.ask() == "Rename" else None


def _strip(functions: Array) -> Array:
    """The first few side by side, each with a peak of 1."""
    shown = np.nan_to_num(functions[:6].real.astype(float), posinf=0, neginf=0)
    shown /= np.abs(shown).max(axis=(1, 2), keepdims=True).clip(1e-300)
    gap = (0, 0), (0, 0), (0, 1 + shown.shape[2] // 16)
    return np.hstack(list(np.pad(shown, gap, constant_values=np.nan)))
