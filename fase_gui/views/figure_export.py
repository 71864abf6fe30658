"""The commands that export a panel, a plot, a plot's numbers or the inspected area's trace."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QMenu, QWidget

from fase_gui.files.atomic import replacing, same_file
from fase_gui.files.csv_files import Numbers, write_csv
from fase_gui.files.errors import FileError
from fase_gui.model.jobs import JobToken
from fase_gui.model.trace import write_trace
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import Question, ask_to_save
from fase_gui.views.figures.rendering import (
    FIGURE_KINDS,
    SIZES,
    Drawing,
    FigureStyle,
    render,
    write_figure,
)
from fase_gui.views.widgets.controls import Choice, Switch, label, without_mnemonics
from fase_gui.views.widgets.figure import Figure, FigureExports
from fase_gui.views.widgets.layouts import column, find_above, row
from fase_gui.views.widgets.theme import theme

_PREVIEW = QSize(600, 360)


class FigureExporter(QObject):
    """Asks how and where to export, and writes the file. Get it with `exporter(context)`."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context.host)
        self._context, self._workspace = context, context.workspace
        self._previews = context.workspace.jobs.add(uses_core=False)

    def export_widget(self, figure: Figure) -> None:
        """Export a panel or plot as it is now, since playback goes on behind the dialog."""
        if drawing := figure.drawing():
            self.export_figure(figure.accessibleName(), drawing)
        else:
            self.export_file(figure.accessibleName(), ".png", partial(_write_bytes, figure.png()))

    def export_widget_numbers(self, figure: Figure) -> None:
        if drawing := figure.drawing():
            self.export_numbers(figure.accessibleName(), drawing.numbers)

    def export_figure(self, title: str, drawing: Drawing, size: str = "column") -> None:
        if style := self._ask_style(drawing, size):
            name = self._file_name(title, ".pdf")
            if path := ask_to_save(self._context, "Export the figure", name, FIGURE_KINDS):
                self._write(path, partial(write_figure, drawing=drawing, style=style))

    def export_numbers(self, title: str, numbers: Callable[[], Numbers]) -> None:
        """`numbers` runs on a worker."""
        self.export_file(title, ".csv", partial(_write_numbers, numbers))

    def export_file(self, title: str, suffix: str, write: Callable[[Path], None]) -> None:
        kind = suffix[1:].upper()
        name = self._file_name(title, suffix)
        if path := ask_to_save(self._context, f"Export as {kind}", name, {kind: [suffix]}):
            self._write(path, partial(_write_with_suffix, write, suffix))

    def _file_name(self, title: str, suffix: str) -> str:
        words = re.findall(r"\w+", title.lower().replace("'", ""))
        return "-".join([Path(self._workspace.experiment.picture.name).stem, *words]) + suffix

    def _write(self, path: Path, write: Callable[[Path], None]) -> None:
        experiment = self._workspace.experiment
        inputs = [each.path for each in (experiment.picture, experiment.reference) if each and each.path]
        self._workspace.jobs.writer("Exporting").write(
            path, partial(_write_unless_input, inputs, write, path)
        )

    def _ask_style(self, drawing: Drawing, size: str) -> FigureStyle | None:
        body, preview = QWidget(), label("Drawing…", "muted")
        preview.setAccessibleName("Preview")
        preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        preview.setFixedSize(_PREVIEW * theme().scale)
        sizes, dark = Choice("Size"), Switch("Dark background", "For a dark slide.")
        sizes.addItems([each.title for each in SIZES.values()])
        sizes.setCurrentIndex(list(SIZES).index(size))
        column(preview, row(label("Size", "muted"), sizes, None, dark), on=body, spacing=12)
        ratio = self._context.host.devicePixelRatioF()

        def style() -> FigureStyle:
            return FigureStyle(list(SIZES)[sizes.currentIndex()], dark.isChecked())

        def show(png: bytes) -> None:
            pixmap, fit = QPixmap(), Qt.AspectRatioMode.KeepAspectRatio
            pixmap.loadFromData(png)
            pixmap = pixmap.scaled(preview.size() * ratio, fit, Qt.TransformationMode.SmoothTransformation)
            pixmap.setDevicePixelRatio(ratio)
            preview.setPixmap(pixmap)

        def redraw() -> None:
            dpi = 1.5 * preview.width() * ratio / style().width
            self._previews.submit(partial(_preview, drawing, style(), dpi), show)

        links = sizes.activated.connect(redraw), dark.toggled.connect(redraw)
        redraw()
        text = "As PDF or SVG, lines and text stay sharp at any size."
        answer = Question(self._context, "Export the figure", text, ("Cancel", "Export…"), body).ask()
        self._previews.cancel()
        for link in links:
            QObject.disconnect(link)
        return style() if answer == "Export…" else None


def exporter(context: AppContext) -> FigureExporter:
    return find_above(context.host, FigureExporter)


def install(context: AppContext) -> None:
    inspected, exports = context.workspace.inspected, FigureExporter(context)
    context.commands.add(
        Command(id="file.figure", text="Export a panel or plot", menu="File", order=340),
        Command(
            id="file.trace",
            text="Export the &trace…",
            run=partial(export_trace, context),
            menu="File",
            order=350,
            tip="Every iteration of the inspected area, as CSV.",
            enabled=lambda: inspected.area is not None,
            watch=[inspected.changed],
        ),
    )
    requests = FigureExports(context.host)
    requests.figure_requested.connect(exports.export_widget)
    requests.numbers_requested.connect(exports.export_widget_numbers)
    menu = context.commands.menus["file.figure"]
    menu.aboutToShow.connect(partial(_list_figures, context, menu))


def add_export_actions(menu: QMenu, parent: QWidget) -> None:
    """Add the exports of each panel and plot in `parent` that is on screen."""
    for figure in parent.findChildren(Figure):
        if figure.isVisible():
            name = without_mnemonics(figure.accessibleName())
            if figure.drawing():
                menu.addAction(f"{name} as a figure…", figure.export)
                menu.addAction(f"{name} as CSV…", figure.export_numbers)
            elif not figure.is_plot:
                menu.addAction(f"{name} as PNG…", figure.export)


def export_trace(context: AppContext) -> None:
    if area := context.workspace.inspected.area:
        exporter(context).export_file(f"Trace of area {area.index + 1}", ".csv", partial(write_trace, area))


def _list_figures(context: AppContext, menu: QMenu) -> None:
    menu.clear()
    add_export_actions(menu, context.host)
    if menu.isEmpty():
        menu.addAction("None is on screen").setEnabled(False)


def _preview(drawing: Drawing, style: FigureStyle, dpi: float, _: JobToken) -> bytes:
    return render(drawing, style, ".png", dpi)


def _write_bytes(content: bytes, path: Path) -> None:
    with replacing(path) as file:
        file.write(content)


def _write_numbers(numbers: Callable[[], Numbers], path: Path) -> None:
    write_csv(path, *numbers())


def _write_with_suffix(write: Callable[[Path], None], suffix: str, path: Path) -> None:
    if path.suffix.lower() != suffix:
        kind = suffix[1:].upper()
        raise FileError(f"Cannot write {path.name}: this is {kind}, so the name must end in {suffix}.")
    write(path)


def _write_unless_input(inputs: list[Path], write: Callable[[Path], None], path: Path, _: JobToken) -> None:
    if any(same_file(path, each) for each in inputs):
        raise FileError(f"Cannot write {path}: it is the picture itself")
    write(path)
