"""The light and dark colours, and the style sheet made from them."""

import re
from dataclasses import asdict, dataclass
from string import Template


@dataclass(frozen=True)
class Colours:
    stage: str  # behind a picture
    panel: str
    field: str
    hover: str
    line: str
    text: str
    muted: str
    disabled: str
    accent: str
    accent_soft: str
    on_accent: str
    error: str
    done: str
    # The method's concepts. Each keeps its colour in every picture, plot and sentence.
    loss: str
    area: str  # the inspected area
    whole: str  # all areas together
    function: str  # the selected function
    model: str
    original: str
    residual: str
    positive: str
    negative: str
    series: tuple[str, ...]  # variants that are compared

    def of(self, concept: str) -> str:
        """A field by name, or "series0", "series1" and so on."""
        number = concept.removeprefix("series")
        return self.series[int(number) % len(self.series)] if number.isdigit() else getattr(self, concept)


DARK = Colours(
    stage="#14161a",
    panel="#1d2026",
    field="#14161a",
    hover="#2a2e37",
    line="#323742",
    text="#e8eaee",
    muted="#9ba3b0",
    disabled="#59606c",
    accent="#58b4ff",
    accent_soft="#283c52",
    on_accent="#0b1622",
    error="#ff7b72",
    done="#56d3a0",
    loss="#ff6485",
    area="#58b4ff",
    whole="#9ba3b0",
    function="#ffb545",
    model="#56d3a0",
    original="#e8eaee",
    residual="#c39bff",
    positive="#ffb545",
    negative="#58b4ff",
    series=("#58b4ff", "#ffb545", "#56d3a0", "#f08fc0", "#a48bff", "#f4623e"),
)
LIGHT = Colours(
    stage="#e6e9ee",
    panel="#f8f9fb",
    field="#ffffff",
    hover="#e9ecf1",
    line="#d2d7df",
    text="#1b1f27",
    muted="#5a6372",
    disabled="#aab1bc",
    accent="#0b6bcb",
    accent_soft="#d9e9fb",
    on_accent="#ffffff",
    error="#c62f27",
    done="#0c8259",
    loss="#f0356a",
    area="#0b7be5",
    whole="#737c8a",
    function="#b05f00",
    model="#0c8259",
    original="#1b1f27",
    residual="#7a45d1",
    positive="#d97706",
    negative="#0b6bcb",
    series=("#0b6bcb", "#d97706", "#0c8259", "#c2418c", "#6a3fd0", "#b3300f"),
)

# A widget picks a rule by its "role" property.
_SHEET = Template("""
QWidget { font-size: 13px; }
QToolTip { background: $field; color: $text; border: 1px solid $line; padding: 6px; }
QLabel[role="muted"] { color: $muted; }
QLabel[role="small"] { color: $muted; font-size: 11px; }
QLabel[role="strong"] { font-weight: 600; }
QLabel[role="title"] { font-size: 20px; font-weight: 600; }
QLabel[role="heading"] { font-size: 16px; font-weight: 600; }
QLabel[role="prose"] { font-size: 14px; }
QLabel[role="lesson text"] { font-size: 15px; }
QLabel[role="key"] { background: $hover; border-radius: 4px; padding: 1px 6px; }
*[role="card"] { background: $field; border: 1px solid $line; border-radius: 7px; }
QLabel[role="card"] { padding: 5px 8px; }
*[role="toast"] { background: $panel; border: 1px solid $line; border-radius: 8px; }
*[role="lesson"] { background: $field; border: none; border-bottom: 1px solid $line;
    border-left: 3px solid $accent; }
*[role="top"] { border: none; border-bottom: 1px solid $line; }
*[role="bottom"] { border: none; border-top: 1px solid $line; }
QScrollArea { border: none; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QFileDialog QAbstractItemView::item { padding: 3px 4px; }
QFileDialog QLineEdit, QLineEdit[role="entry"] {
    background: $field; border: 1px solid $line; border-radius: 6px; padding: 5px; }
QFileDialog QLineEdit:focus, QLineEdit[role="entry"]:focus { border-color: $accent; }
QSplitter::handle { background: $line; }

QMenuBar { background: $panel; color: $muted; padding: 2px 4px 0 4px; }
QMenuBar::item { padding: 3px 10px; border-radius: 4px; background: transparent; }
QMenuBar::item:selected { background: $hover; color: $text; }
QMenu { background: $panel; border: 1px solid $line; padding: 5px; }
QMenu::item { padding: 5px 24px 5px 10px; border-radius: 4px; }
QMenu::item:selected { background: $accent_soft; color: $text; }
QMenu::item:disabled { color: $disabled; }
QMenu::icon, QMenu::indicator { left: 5px; }
QMenu::separator { height: 1px; background: $line; margin: 5px 6px; }

Button { background: transparent; border: 1px solid transparent; border-radius: 6px; padding: 6px; }
Button:hover, Button:pressed { background: $hover; }
Button:checked { background: $accent_soft; }
Button:focus { border-color: $accent; }
Button::menu-indicator { image: none; }
Button[role="primary"] { background: $accent; color: $on_accent; font-weight: 600; padding: 6px 14px; }
Button[role="primary"]:hover, Button[role="primary"]:focus { border-color: $text; }
Button[role="outlined"] { border-color: $line; padding: 4px 8px; }
Button[role="outlined"]:focus, Button[role="outlined"]:checked { border-color: $accent; }
Button[role="choice"] { background: $panel; border-color: $muted; padding: 2px 10px; font-size: 14px; }
Button[role="choice"]:hover, Button[role="choice"]:focus { border-color: $accent; }
Button[role="choice"]:checked { background: $accent_soft; border: 2px solid $accent; padding: 1px 9px; }
Button[role="choice"]:disabled { border-color: $line; }
Button[role="primary"]:disabled { background: $hover; color: $muted; }
*[role="entry"] { background: $field; border: 1px solid $line; border-radius: 6px; padding: 4px; }
*[role="entry"]:focus { border-color: $accent; }
QRadioButton::indicator { width: 12px; height: 12px; border: 1px solid $muted; border-radius: 6px; }
QRadioButton::indicator:checked { background: $accent; border-color: $accent; }
QListWidget[role="entry"]::item { padding: 4px; }
Button[role="quiet"] { color: $muted; padding: 3px 2px; }
QPushButton { background: $hover; border: 1px solid $line; border-radius: 6px; padding: 6px 16px; }
QPushButton:hover, QPushButton:focus { border-color: $accent; }
QPushButton:default { background: $accent; color: $on_accent; border-color: $accent; }
QPushButton:disabled { background: $hover; color: $disabled; border-color: $line; }

Choice { background: $field; border: 1px solid $line; border-radius: 6px; padding: 6px 4px 6px 10px;
    combobox-popup: 0; }
Choice:hover, Choice:focus { border-color: $accent; }
Choice::drop-down { border: none; width: 22px; }
Choice QAbstractItemView { background: $panel; border: 1px solid $line; outline: none; padding: 3px; }
Choice QAbstractItemView::item { padding: 5px 6px; border-radius: 4px; }
Choice QAbstractItemView::item:selected { background: $accent_soft; color: $text; }
QLineEdit[role="value"] { background: transparent; border: 1px solid transparent; border-radius: 4px;
    font-weight: 600; padding: 0; max-width: 50px; }
QLineEdit[role="value"]:hover, QLineEdit[role="value"]:focus { background: $field; border-color: $line; }

QSlider:horizontal { min-height: 18px; }
QSlider::groove:horizontal { height: 4px; background: $line; border-radius: 2px; }
QSlider::sub-page:horizontal { background: $accent; border-radius: 2px; }
QSlider::sub-page:horizontal:disabled { background: $disabled; }
QSlider::handle:horizontal { width: 12px; margin: -5px 0; border-radius: 6px; background: $knob;
    border: 1px solid $knob_edge; }
QSlider::handle:horizontal:hover, QSlider::handle:horizontal:focus { background: $accent; }
QProgressBar { background: $line; border: none; border-radius: 2px; max-height: 4px; min-width: 140px; }
QProgressBar::chunk { background: $accent; border-radius: 2px; }

QTabBar { outline: none; }
QTabBar::tab { color: $muted; padding: 7px 12px; background: transparent;
    border-bottom: 2px solid transparent; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:selected:focus { background: $hover; }
QScrollBar { background: transparent; }
QScrollBar:vertical { width: 8px; }
QScrollBar:horizontal { height: 8px; }
QScrollBar::handle { background: $disabled; border-radius: 2px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 24px; }
QScrollBar::handle:horizontal { min-width: 24px; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }
QTableView { background: $field; border: 1px solid $line; gridline-color: $hover;
    selection-background-color: $accent_soft; selection-color: $text; }
QHeaderView::section { background: $panel; color: $muted; border: none; padding: 3px 6px; }
""")


def style_sheet(colours: Colours, scale: float) -> str:
    knob, edge = (colours.text, colours.text) if colours is DARK else (colours.field, colours.accent)
    sheet = _SHEET.substitute(asdict(colours), knob=knob, knob_edge=edge)
    # Rounding down keeps each radius within half of its box, beyond which Qt drops it.
    return re.sub(r"(\d+)px", lambda size: f"{max(int(int(size[1]) * scale), 1)}px", sheet)
