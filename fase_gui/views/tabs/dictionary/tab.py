"""Assembles the Dictionary tab: the members to tick, the atlas, and one function in detail."""

from functools import partial
from itertools import pairwise

import numpy as np
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from fase import Dictionary
from fase.dictionaries import kinds
from fase_gui.files.arrays import format_shape
from fase_gui.model.dictionary_usage import DictionaryUsage, measure_usage
from fase_gui.model.members import Member, blurb_of, join, members_of, title_of
from fase_gui.model.notices import Notice
from fase_gui.views.commands import MASK, UNDO
from fase_gui.views.context import AppContext, TabPage
from fase_gui.views.tabs.dictionary.atlas import Atlas
from fase_gui.views.tabs.dictionary.detail import FunctionView
from fase_gui.views.tabs.dictionary.questions import ask_title
from fase_gui.views.widgets.controls import (
    Button,
    Choice,
    ElidedLabel,
    Switch,
    label,
    menu_button,
    plain_tip,
    without_mnemonics,
)
from fase_gui.views.widgets.enlargement import Enlargement
from fase_gui.views.widgets.layouts import column, row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.sliders import NumberField, steps
from fase_gui.views.widgets.theme import theme

_ORDERS = ("Low frequencies first", "Most used first", "By number")
_TICK_WIDTH = 170
_LONGEST = 18
_MENUS = {
    ("Load", "folder-open-outline"): ("load", "load_folder", "load_tables"),
    ("Learn", "school-outline"): ("learn", "learn_other"),
    ("Save", "content-save-outline"): ("save", "save_tables"),
}


class DictionaryView(QWidget):
    """The Dictionary tab's main page."""

    def __init__(self, context: AppContext, detail: FunctionView) -> None:
        super().__init__()
        self._context = context
        self._workspace = workspace = context.workspace
        self._experiment, self._detail = workspace.experiment, detail
        self._job = workspace.jobs.add()
        self._job.failed.connect(self._show_failure)
        self._usage: DictionaryUsage | None = None
        self._asked: Member | None = None
        self.ticks: dict[Member, Button] = {}
        self._listed: list[tuple[Member, str]] = []
        self._ticks = QGridLayout()
        self._ticks.setSpacing(4)
        self._tools: list[Button] = []
        for (name, icon), commands in _MENUS.items():
            button, menu = menu_button(name, icon)
            menu.addActions([context.commands[f"dictionary.{each}"] for each in commands])
            self._tools.append(button)
        self.yours, self._own_menu = menu_button("Yours", "pencil-outline")
        self.yours.setToolTip(plain_tip("Rename or remove a dictionary of your own.", "Yours"))
        self._own_menu.aboutToShow.connect(self._list_own)
        self._tools.append(self.yours)
        tip = "Use only functions up to this share of the highest possible frequency."
        self.cutoff = NumberField("Highest frequency", steps(0.02, 1, 0.01), tip, 2)
        self.cutoff.picked.connect(lambda value: self._experiment.change(cutoff=min(max(value, 0.02), 1)))
        self.sorting = Choice("Order", "The order of the functions in the atlas.")
        self.sorting.addItems(_ORDERS)
        self.shade = Switch("Shade by use", "Fade the functions that this run seldom or never selects.")
        self.count, self.atlas = label("", "muted"), Atlas()
        self.sorting.activated.connect(self._arrange)
        self.shade.toggled.connect(self._arrange)
        self.atlas.pointed.connect(self._point)
        column(
            row(
                label("Members", "strong"),
                (ElidedLabel("Tick several for a union", "muted"), 1),
                *self._tools,
            ),
            self._ticks,
            row((self.cutoff, 1), 10, self.sorting, 10, self.shade),
            self.count,
            (self.atlas, 1),
            on=self,
            margins=(12, 6, 8, 0),
        )
        self.enlargement = Enlargement(self)
        self.enlargement.back.setText("Back to the atlas")
        for panel in detail.panels:
            panel.offer_enlarging()
            panel.double_clicked.connect(partial(self.enlargement.show_panel, panel))
        experiment = self._experiment
        LiveRefresh(self, self._show_members, experiment.settings_changed, workspace.library.changed)
        LiveRefresh(
            self,
            self._request,
            workspace.inspected.changed,
            workspace.solver.settled,
            experiment.settings_changed,
        )

    def _show_members(self) -> None:
        chosen = members_of(self._experiment.settings.dictionary)
        listed: list[Member] = [*kinds(), *self._workspace.library.own]
        self.yours.setVisible(bool(self._workspace.library.own))
        if (titled := [(each, title_of(each)) for each in listed]) != self._listed:
            self._listed = titled
            for button in self.ticks.values():
                self._ticks.removeWidget(button)
                button.deleteLater()
            self.ticks = {member: self._tick(member) for member in listed}
            self._place_ticks()
            for before, after in pairwise([self._tools[-1], *self.ticks.values()]):
                self.setTabOrder(before, after)
        for member, button in self.ticks.items():
            button.setChecked(member in chosen)
            button.set_icon("checkbox-marked" if member in chosen else "checkbox-blank-outline")
        self.cutoff.show_value(self._experiment.settings.cutoff)

    def _tick(self, member: Member) -> Button:
        title = title_of(member)
        short = title
        if len(title) > _LONGEST:  # The end of an own title may be what tells it from another.
            short = title.partition(" (")[0] if isinstance(member, str) else f"{title[:10]}…{title[-6:]}"
        button = Button(short, "checkbox-blank-outline", "outlined")
        button.setToolTip(plain_tip(blurb_of(member), title))
        button.setCheckable(True)
        button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        button.clicked.connect(partial(self._toggle, member))
        return button

    def _place_ticks(self) -> None:
        """As many across as leave every name whole."""
        across = max(2, self.width() // theme().px(_TICK_WIDTH))
        for place, button in enumerate(self.ticks.values()):
            self._ticks.addWidget(button, *divmod(place, across))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_ticks()

    def _toggle(self, member: Member, checked: bool = False) -> None:
        chosen = set(members_of(self._experiment.settings.dictionary)) ^ {member}
        self._workspace.notices.withdraw("union")
        try:
            if not chosen:
                raise ValueError("A dictionary needs one member. Tick another before unticking this one.")
            self._experiment.change(dictionary=join([each for each in self.ticks if each in chosen]))
        except ValueError as error:
            self._workspace.notices.post(Notice(str(error), "error", "union"))
        self._show_members()

    def _list_own(self) -> None:
        self._own_menu.clear()
        for dictionary in self._workspace.library.own:
            title = without_mnemonics(dictionary.title)
            self._own_menu.addSeparator()
            self._own_menu.addAction(f"Rename {title}…", partial(self._rename, dictionary))
            self._own_menu.addAction(f"Remove {title}", partial(self._remove, dictionary))

    def _rename(self, dictionary: Dictionary) -> None:
        if title := ask_title(self._context, dictionary.title):
            self._workspace.library.rename(dictionary, title)

    def _remove(self, dictionary: Dictionary) -> None:
        offer = "Bring it back", self._workspace.library.remove(dictionary)
        self._workspace.notices.post(Notice(f"Removed {dictionary.title}.", "done", "dictionary", (offer,)))

    def _request(self) -> None:
        state, area = self._experiment.snapshot(), self._workspace.inspected.area
        if area and area.solution.state.settings.dictionary != state.settings.dictionary:
            area = None
        if state.settings.dictionary != self._asked:
            self._asked = state.settings.dictionary
            self.count.setText(f"Building {title_of(self._asked)}…")
        self._job.submit(partial(measure_usage, state, area), self._take, patience=0.15)

    def _show_failure(self) -> None:
        self.count.setText("This dictionary cannot be built.")

    def _take(self, usage: DictionaryUsage) -> None:
        self._usage = usage
        self._arrange()

    def _arrange(self) -> None:
        if (usage := self._usage) is None:
            return
        order, sorting = np.flatnonzero(usage.allowed), self.sorting.currentIndex()
        if sorting < 2:
            order = order[np.lexsort((usage.frequencies[order], -usage.uses[order] * sorting))]
        dictionary = usage.dictionary
        part = f"{len(order):,} of " if len(order) < len(dictionary) else ""
        real = ", real parts shown" * dictionary.is_complex
        self.count.setText(f"{part}{len(dictionary):,} functions of {format_shape(dictionary.shape)}{real}")
        self.atlas.show_functions(usage, order, self.shade.isChecked() and bool(usage.uses.any()))

    def _point(self, index: int) -> None:
        if self._usage:
            self._detail.look_at(self._usage, index)


def build(context: AppContext) -> TabPage:
    detail = FunctionView(context.workspace)
    return TabPage(DictionaryView(context, detail), detail, groups=(MASK, UNDO))
