"""The desktop's file dialog or, where it has none, Qt's own in the app's look."""

from pathlib import Path

from PySide6.QtCore import QSize, QStandardPaths, QUrl
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFileDialog, QHeaderView, QSplitter, QToolButton, QTreeView

from fase_gui.views.widgets.theme import theme

_SIZE = QSize(860, 500)
_SIDEBAR = 150
_PLACES = ("Home", "Pictures", "Desktop", "Documents", "Download")
# Qt draws these in black, whatever the theme.
_ICONS = {
    "backButton": "arrow-left",
    "forwardButton": "arrow-right",
    "toParentButton": "arrow-up",
    "newFolderButton": "folder-plus-outline",
    "listModeButton": "view-grid-outline",
    "detailModeButton": "view-list-outline",
}
_TYPE_COLUMN = 2


class FileDialog(QFileDialog):
    def setVisible(self, visible: bool) -> None:
        if visible:
            self.resize(_SIZE * theme().scale)
        super().setVisible(visible)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        files, splitter = self.findChild(QTreeView), self.findChild(QSplitter)
        if files is None or splitter is None:  # the desktop's own
            return
        for button in self.findChildren(QToolButton):
            if icon := _ICONS.get(button.objectName()):
                button.setIcon(theme().icon(icon))
        files.setColumnHidden(_TYPE_COLUMN, True)
        files.header().setStretchLastSection(False)
        files.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        files.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        splitter.setSizes([theme().px(_SIDEBAR), self.width() - theme().px(_SIDEBAR)])
        kinds = (QStandardPaths.StandardLocation[f"{place}Location"] for place in _PLACES)
        usual = [
            QUrl.fromLocalFile(f) for f in map(QStandardPaths.writableLocation, kinds) if Path(f).is_dir()
        ]
        self.setSidebarUrls([*self.sidebarUrls(), *usual])
