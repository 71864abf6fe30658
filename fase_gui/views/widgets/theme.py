"""The app's theme: a colour for each concept, the typeface and the scale."""

from importlib import resources

import qtawesome
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette, QPen
from PySide6.QtWidgets import QApplication

from fase_gui.views.widgets.style import DARK, LIGHT, Colours, style_sheet

MODES = ("system", "light", "dark")
_ROLES = {
    "Window": "panel",
    "WindowText": "text",
    "Base": "field",
    "AlternateBase": "panel",
    "Text": "text",
    "PlaceholderText": "muted",
    "Button": "hover",
    "ButtonText": "text",
    "Highlight": "accent",
    "HighlightedText": "on_accent",
    "Link": "accent",
    "ToolTipBase": "field",
    "ToolTipText": "text",
}


class Theme(QObject):
    """The current colours, fonts and scale. Get it with `theme()`.

    It outlives widgets, so connect `changed` to their methods, not to lambdas.
    """

    changed = Signal()

    def __init__(self, application: QApplication) -> None:
        super().__init__(application)
        self._application = application
        self.mode = "system"
        self.scale = 1.0
        self.colours: Colours = DARK
        for file in (resources.files("fase_resources") / "fonts").iterdir():
            if file.name.endswith(".otf"):
                QFontDatabase.addApplicationFontFromData(file.read_bytes())
        application.setStyle("Fusion")
        application.styleHints().colorSchemeChanged.connect(self._apply)
        self._apply()

    def set_mode(self, mode: str) -> None:
        """One of MODES. Anything else means "system"."""
        mode = mode if mode in MODES else "system"
        if mode != self.mode:
            self.mode = mode
            self._apply()

    def set_scale(self, scale: float) -> None:
        """Enlarge all type, lines and controls, as a projector needs."""
        if scale != self.scale:
            self.scale = scale
            self._apply()

    @property
    def line_scale(self) -> float:
        """Lines grow more than type does, because a projector washes thin ones out."""
        return self.scale * (1.5 if self.scale > 1 else 1)

    def px(self, size: float) -> int:
        return round(size * self.scale)

    def colour(self, concept: str, opacity: float = 1.0) -> QColor:
        """A field of `Colours` by name, or "series0", "series1" and so on."""
        colour = QColor(self.colours.of(concept))
        colour.setAlphaF(opacity)
        return colour

    def pen(self, concept: str, width: float = 1.5, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
        """A pen whose width is in device pixels, whatever the painter's transform."""
        pen = QPen(self.colour(concept), width * self.line_scale, style)
        pen.setCosmetic(True)
        return pen

    def font(self, size: float = 13) -> QFont:
        font = QFont("Inter")
        font.setPixelSize(self.px(size))
        font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
        return font

    def icon(self, name: str, concept: str = "text") -> QIcon:
        """A Material Design icon by name, such as "brush"."""
        colour = self.colour(concept)
        on = self.colour("accent") if concept == "text" else colour
        icon: QIcon = qtawesome.icon(
            f"mdi6.{name}",
            color=colour,
            color_on=on,
            color_on_active=on,
            color_disabled=self.colour("disabled"),
        )
        return icon

    def _apply(self) -> None:
        system_is_light = self._application.styleHints().colorScheme() == Qt.ColorScheme.Light
        self.colours = LIGHT if self.mode == "light" or (self.mode == "system" and system_is_light) else DARK
        palette = QPalette(self.colour("panel"))
        for name, concept in _ROLES.items():
            role = QPalette.ColorRole[name]
            palette.setColor(role, self.colour(concept))
            if concept == "text":
                palette.setColor(QPalette.ColorGroup.Disabled, role, self.colour("disabled"))
        self._application.setPalette(palette)
        self._application.setFont(self.font())
        self._application.setStyleSheet(style_sheet(self.colours, self.scale))
        self.changed.emit()


def theme() -> Theme:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    existing = application.findChild(Theme, options=Qt.FindChildOption.FindDirectChildrenOnly)
    return existing or Theme(application)
