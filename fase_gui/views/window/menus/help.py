"""The Help menu: the list of shortcuts, the bug report and About."""

from functools import partial
from importlib import metadata

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QLayout

from fase_gui.files.samples import SAMPLES
from fase_gui.model.error_log import bug_report
from fase_gui.model.notices import Notice
from fase_gui.views.commands import MENUS, Command
from fase_gui.views.context import AppContext
from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.devices import unmark_key
from fase_gui.views.widgets.layouts import Item, column, row

_CITATION = (
    "Jürgen Seiler and André Kaup, “A Fast Algorithm for Selective Signal Extrapolation with Arbitrary Basis "
    "Functions”, arXiv:2204.14194."
)
_POINTER = (
    ("Zoom to the pointer", "Wheel or pinch"),
    ("Pan", "Two fingers"),
    ("Pan", "Space + drag"),
    ("Pan", "Middle drag"),
    ("Inspect an area", "Right click"),
    ("Straight line", "Shift + drag"),
    ("Take a shape away", f"{unmark_key()} + drag"),
    ("Give up a stroke", "Esc"),
)
_COLUMNS = 4


def install(context: AppContext) -> None:
    context.commands.add(
        Command(
            id="help.shortcuts",
            text="&Keyboard shortcuts",
            run=partial(_shortcuts, context),
            menu="Help",
            order=100,
            icon="keyboard-outline",
            keys=["F1", "?"],
        ),
        Command(
            id="help.report",
            text="Copy a &bug report",
            run=partial(_copy_report, context),
            menu="Help",
            order=800,
            tip="The versions of the app and its libraries, and the last error. Nothing is sent anywhere.",
        ),
        Command(
            id="help.about",
            text="&About FaSE Lab",
            run=partial(_about, context),
            menu="Help",
            order=900,
            icon="information-outline",
            role=QAction.MenuRole.AboutRole,
        ),
    )


def _copy_report(context: AppContext) -> None:
    QApplication.clipboard().setText(bug_report())
    text = "Copied the versions and the last error. Paste them into your report."
    context.workspace.notices.post(Notice(text, "done", "clipboard"))


def _show(context: AppContext, title: str, *items: Item) -> None:
    dialog = QDialog(context.host)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = QDialogButtonBox()
    buttons.addButton("Close", QDialogButtonBox.ButtonRole.AcceptRole)
    buttons.accepted.connect(dialog.accept)
    layout = column(*items, buttons, on=dialog, spacing=12, margins=(24, 20, 24, 18))
    layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
    dialog.open()


def _keys_within(context: AppContext, menu: str) -> list[tuple[str, str]]:
    keys = []
    for section in context.commands.within(menu):
        for action in section:
            keys += [(action.command.title, action.key_text)] if action.key_text else []
            keys += _keys_within(context, action.command.id)
    return keys


def _shortcuts(context: AppContext) -> None:
    groups = {menu: _keys_within(context, menu) for menu in MENUS} | {"Pointer": list(_POINTER)}
    columns: list[list[Item]] = [[] for _ in range(_COLUMNS)]
    for title, keys in groups.items():
        lines = [row(label(text, "muted"), 16, None, label(key, "key")) for text, key in keys]
        min(columns, key=len).extend([label(title, "strong"), *lines, 10])
    keys_shown = row(*(column(*items, None, spacing=4) for items in columns), spacing=28)
    _show(context, "Keyboard shortcuts", label("Keyboard shortcuts", "title"), keys_shown)


def _about(context: AppContext) -> None:
    icon = label()
    icon.setPixmap(QApplication.windowIcon().pixmap(56))
    version = label(f"Version {metadata.version('fase-lab')}, under the MIT licence", "muted")
    citation = label(_CITATION, "card", wrap=True)
    citation.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    citation.setMinimumWidth(460)
    photographs = "; ".join(
        f"{sample.title} ({sample.credit})" for sample in SAMPLES.values() if not sample.formula
    )
    thanks = (
        f"Photographs: {photographs}. Typeface: Inter, by the Inter Project Authors (SIL Open Font License). "
        "Icons: Material Design Icons. Built with Qt for Python (LGPL)."
    )
    _show(
        context,
        "About FaSE Lab",
        row(icon, column(label("FaSE Lab", "title"), version, spacing=0), None, spacing=14),
        label("Watch Fast Selective Extrapolation fill in a picture. The method is from:", wrap=True),
        citation,
        label(thanks, "small", wrap=True),
    )
