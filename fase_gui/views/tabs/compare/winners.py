"""Which variant wins in each area, with the key to the colours."""

import numpy as np
from PySide6.QtWidgets import QGridLayout, QWidget

from fase_gui.model.compare.summary import ComparisonSummary
from fase_gui.model.compare.variants import MAX_VARIANTS
from fase_gui.model.experiment import Experiment
from fase_gui.views.canvas.camera import Camera
from fase_gui.views.tabs.compare.map_view import LossMap, MapView
from fase_gui.views.widgets.colour_keys import ColourLabel
from fase_gui.views.widgets.controls import label, plain_tip
from fase_gui.views.widgets.images import rgba
from fase_gui.views.widgets.layouts import column
from fase_gui.views.widgets.theme import theme


class WinnerMap(QWidget):
    def __init__(self, experiment: Experiment, camera: Camera) -> None:
        super().__init__()
        self.view = MapView(experiment, camera, "Which variant wins in each area")
        self.summary = label("", "small", wrap=True)
        self.key = [ColourLabel(12) for _ in range(MAX_VARIANTS)]
        key = QGridLayout()
        key.setHorizontalSpacing(18)
        key.setVerticalSpacing(0)
        for place, tag in enumerate(self.key):
            key.addWidget(tag, *divmod(place, 2))
        column((self.view, 1), key, self.summary, on=self, spacing=4, margins=(0, 6, 0, 0))

    def show_summary(self, summary: ComparisonSummary) -> None:
        winners, variants = summary.winners, summary.entries[:-1]
        for place, tag in enumerate(self.key):
            tag.setVisible(place < len(variants))
        for tag, entry in zip(self.key, variants, strict=False):
            wins, alike = summary.wins(entry), sum(other.label == entry.label for other in variants) > 1
            name = f"{entry.label}, {entry.caption}" if alike else entry.label
            tag.show_text(name, entry.concept, "" if wins is None else f"{wins:,} won")
            tag.setToolTip(plain_tip(entry.caption, entry.label))
        if winners is None:
            self.view.set_map(None)
            few = len(variants) < 2
            self.summary.setText("Compare two variants or more to see who wins where." if few else "")
            return
        # A tie is -1, and so takes the last colour.
        concepts = [*(entry.concept for entry in summary.rivals), "muted"]
        colours = np.array([rgba(theme().colour(concept)) for concept in concepts])
        self.view.set_map(
            LossMap(winners.rows, winners.cols, lambda sources: colours[winners.by_pixel[sources]])
        )
        ties = winners.areas - sum(winners.counts)
        self.summary.setText(
            f"Each of the {winners.areas:,} areas goes to the variant with the least error."
            + (f" Grey is a tie ({ties:,})." if ties else "")
        )
