"""The settings panel."""

import math
from collections.abc import Collection, Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QScrollArea, QWidget

from fase import PRESETS
from fase.settings import MAX_ITERATIONS, MAX_WINDOW, REFINEMENTS, Refinement
from fase_gui.model.compare.variants import as_used
from fase_gui.model.notices import Notice
from fase_gui.model.workspace import Workspace
from fase_gui.views.widgets.controls import Button, Choice, Switch, label
from fase_gui.views.widgets.layouts import column
from fase_gui.views.widgets.sliders import NumberField, steps
from fase_gui.views.widgets.theme import theme
from fase_gui.views.window.dictionary_chooser import DictionaryChooser

_ITERATIONS = (
    *(*range(1, 20), *range(20, 100, 5), *range(100, 500, 25), *range(500, 1000, 100)),
    *(1000, 1500, 2000, 3000, 5000, MAX_ITERATIONS),
)
_WINDOWS = (8, 12, 16, 24, 32, 40, 48, 56, 64, 80, 96, 128, 192, MAX_WINDOW)
_BLOCKS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
_PRESET_NOTES = {
    "paper": "The published algorithm.",
    "fast": "Refined, and the quickest.",
    "balanced": "Refined, and still quick.",
    "best": "Refined, and the most accurate.",
    "heal": "Copies patches, so that texture goes on.",
}
_TIPS = {
    "preset": "Paper is the published algorithm. The others add the refinements under “More”, "
    "and trade time for accuracy.",
    "rho": "How quickly a known pixel's weight falls with its distance from the area's centre. "
    "Low values trust only the nearest pixels; 1 trusts all alike.",
    "gamma": "The share of the selected function's projection that joins the model. "
    "Below 1, later iterations can correct an early choice.",
    "iterations": "How many times a function is selected and added to the model.",
    "window": "The width of an area in pixels: how far around a loss the model looks.",
    "block": "A large loss is filled in blocks of this width, from its rim inwards.",
}


class SettingsPanel(QScrollArea):
    """Controls for the settings: a few at first, and the rest under "More"."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(widgetResizable=True)
        self._experiment, self._notices = workspace.experiment, workspace.notices
        self.setAccessibleName("Settings")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.controls: dict[str, NumberField | Switch] = {}
        """By the name of their field in `Settings`. Those under "More" exist once it has been opened."""
        self.preset = Choice("Preset", _TIPS["preset"])
        self.preset.setPlaceholderText("Custom")
        self.preset.addItems([name.capitalize() for name in PRESETS])
        self.preset.activated.connect(lambda index: self._experiment.set_settings([*PRESETS.values()][index]))
        self._preset_note = label("", "muted", wrap=True)
        self.dictionary = DictionaryChooser(workspace)
        self._halving = label("", "muted", wrap=True)
        self._window_note = label("Limited by the size of the functions.", "muted", wrap=True)
        self._window_note.setParent(self)
        self.more = Button("More", "chevron-right", "quiet")
        self.more.setToolTip("The window, the block and the refinements")
        self.more.clicked.connect(self._toggle_more)
        self._more: QWidget | None = None
        body = QWidget()
        preset, decay, more = QWidget(), QWidget(), QWidget()
        column(label("Preset", "muted"), self.preset, self._preset_note, on=preset)
        column(self._number("rho", "Decay ρ̂", steps(0.5, 1, 0.01), 2), self._halving, on=decay, spacing=2)
        self._more_layout = column(self.more, on=more, spacing=16)
        self._rows: dict[str, QWidget] = {
            "preset": preset,
            "dictionary": self.dictionary,
            "rho": decay,
            "gamma": self._number("gamma", "Step size γ", steps(0.05, 1, 0.05), 2),
            "iterations": self._number("iterations", "Iterations", _ITERATIONS),
            "more": more,
        }
        column(*self._rows.values(), None, on=body, spacing=16, margins=(14, 12, 14, 12))
        self.setWidget(body)
        self._experiment.settings_changed.connect(self._refresh)
        self._refresh()

    def show_only(self, names: Collection[str] | None) -> None:
        """Show these of "preset", "dictionary", "rho", "gamma", "iterations" and "more". None shows all."""
        for name, widget in self._rows.items():
            widget.setVisible(names is None or name in names)

    def minimumSizeHint(self) -> QSize:
        return QSize(theme().px(216), 120)

    def _number(
        self, name: str, title: str, values: Sequence[float], decimals: int = 0, tip: str = ""
    ) -> QWidget:
        self.controls[name] = field = NumberField(title, values, tip or _TIPS[name], decimals)
        field.picked.connect(lambda value: self._change(name, value if decimals else round(value)))
        return field

    def _refinement(self, refinement: Refinement) -> QWidget:
        name, title, tip, default, low, high, step = refinement
        if not isinstance(default, bool):
            return self._number(
                name, title, steps(low, high, step), 0 if isinstance(default, int) else 2, tip
            )
        self.controls[name] = switch = Switch(title, tip)
        switch.toggled.connect(partial(self._change, name))
        return switch

    def _toggle_more(self) -> None:
        opening = self._more is None or self._more.isHidden()
        if self._more is None:
            self._more = QWidget()
            column(
                column(self._number("window", "Window", _WINDOWS), self._window_note, spacing=2),
                self._number("block", "Block", _BLOCKS),
                label("Refinements", "muted"),
                *map(self._refinement, REFINEMENTS),
                on=self._more,
                spacing=12,
            )
            self._more_layout.addWidget(self._more)
            self._refresh()
        self._more.setVisible(opening)
        self.more.set_icon("chevron-down" if opening else "chevron-right")

    def _change(self, name: str, value: float) -> None:
        try:
            self._experiment.change(**{name: value})
        except ValueError as error:
            self._notices.post(Notice(f"That value cannot be used: {error}.", "error", "settings"))

    def _refresh(self) -> None:
        self._notices.withdraw("settings")
        settings, preset = self._experiment.settings, self._experiment.preset
        self.preset.setCurrentIndex(list(PRESETS).index(preset) if preset else -1)
        self._preset_note.setText(_PRESET_NOTES.get(preset or "", "Your own settings."))
        used = as_used(settings)
        limited = used.window != settings.window and not isinstance(settings.dictionary, str)
        self._window_note.setVisible(limited and self._more is not None)
        for name, control in self.controls.items():
            value = getattr(used, name)
            if isinstance(control, Switch):
                control.setChecked(value)
            else:
                control.show_value(max(value) if isinstance(value, tuple) else value)
        if settings.rho == 1:
            self._halving.setText("Every pixel weighs the same.")
        else:
            distance = math.log(0.5, settings.rho)
            self._halving.setText(f"Weight halves every {distance:.{int(distance < 10)}f} pixels.")
