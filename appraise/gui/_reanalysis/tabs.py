"""The steps of the workbench that show results. None shows a result for other choices."""

from functools import partial

from PySide6.QtWidgets import QWidget

from analysis._door import LEAVES_OUT_BETTER, Description, LayoutChart, Outcome
from appraise._presentation.reanalysis.description import (
    layout_plot,
    missing_blocks,
    recommendation_blocks,
    trial_blocks,
)
from appraise._presentation.reanalysis.frontier import frontier_blocks
from appraise._presentation.reanalysis.report import units_of
from appraise._presentation.reanalysis.result import result_blocks
from appraise._reanalysis import jobs
from appraise._reanalysis.record import Reanalysis
from appraise._text import shortened
from appraise.gui._reanalysis.bench import Bench
from appraise.gui._reanalysis.form import ChoicesForm
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Action,
    button,
    card,
    column,
    label,
    refill,
)
from appraise.gui._widgets.document import DocumentView
from appraise.gui._widgets.message import Message

ANALYSING, _CHECKING = "Analysing the trial", "Checking the data"


class ResultTab(QWidget):
    """Draws again only when what it shows has changed."""

    job = ""
    needs_a_pair = True

    def __init__(self, session: Session, bench: Bench, *controls: QWidget) -> None:
        super().__init__()
        self._session, self._bench = session, bench
        self._controls = controls
        self._shown: object = ()
        self.document = DocumentView(session, *controls)
        self.setLayout(column(self.document))

    def _also_depends_on(self) -> object:
        return None

    def follow(self) -> None:
        bench, current = self._bench, self._bench.current()
        running = bench.is_running(self.job)
        state = (
            bench.version,
            current and current.spec,
            running,
            bench.failure,
            bool(bench.preview),
            bench.has_all_arms,
        )
        if self._shown == (everything := (state, self._also_depends_on())):
            return
        self._shown = everything
        if bench.failure and bench.failure.layout and self.job:
            self._show_layout(bench.failure.layout)
        elif self.needs_a_pair and bench.has_all_arms:
            self.document.show_empty().say(
                "This is for two arms at a time",
                "Choose one treatment on the left. Results compares all of the arms.",
            )
        elif bench.preview or bench.saved:
            for control in self._controls:
                control.show()
            self._show(current, running)
        else:
            self._show_nothing()

    def _show_layout(self, layout: LayoutChart) -> None:
        """Shows which arm each cluster was in during each period.

        Beneath the question about the design, the picture that answers it.
        """
        for control in self._controls:
            control.hide()
        self.document.show_blocks([layout_plot(layout)])

    def _show_nothing(self) -> None:
        self.document.show_empty().say("No data yet", "Open a data file first.")

    def _show(self, current: Reanalysis | None, running: bool) -> None:
        raise NotImplementedError


class CheckTab(ResultTab):
    job = _CHECKING

    def __init__(self, session: Session, bench: Bench, form: ChoicesForm) -> None:
        self._form, self._offers = form, column(gap=4)
        self._suggestions = card(
            label("Suggestions. Click any that you accept.", "strong"), self._offers
        )
        super().__init__(session, bench, self._suggestions)
        self._tried: object = None

    def follow(self) -> None:
        """Keeps the Check tab up to date with the choices.

        The check starts by itself, but only once for any choices, so that Cancel holds.
        """
        bench, current = self._bench, self._bench.current()
        is_wanted = not (bench.failure or bench.has_all_arms or (current and current.description))
        if bench.is_ready and is_wanted:
            if (request := bench.request()) != self._tried and not bench.is_running(ANALYSING):
                self._tried = request
                self._check()
        else:
            self._tried = None
        super().follow()

    def _check(self) -> None:
        self._bench.run(_CHECKING, jobs.describe)

    def _show(self, current: Reanalysis | None, running: bool) -> None:
        if not (current and (about := current.description)):
            retry = {"Check the data": self._check} if self._bench.preview and not running else {}
            why = ""
            if self._bench.failure:
                why = "It runs once the question or error shown has been dealt with."
            self.document.show_empty().say(
                "Checking the data…" if running else "Not checked yet", why, retry
            )
            return
        offers = self._suggested(current, about)
        refill(self._offers, (button(text, action, "link") for text, action in offers.items()))
        self._suggestions.setVisible(bool(offers))
        units = units_of(current)
        self.document.show_blocks(
            [*recommendation_blocks(about), *trial_blocks(about, units), *missing_blocks(about)]
        )

    def _suggested(self, current: Reanalysis, about: Description) -> dict[str, Action]:
        spec, offers = current.spec, dict[str, Action]()
        for name in about.recommendation.adjust:
            adjust = partial(self._form.change, adjust=[*spec.adjust, name])
            offers[f"+ Adjust for the baseline utility, “{name}”"] = adjust
        best = {"method": about.recommendation.method, "missing": about.recommendation.missing}
        if (spec.method, spec.missing) != tuple(best.values()):
            offers["Use the recommended analysis"] = partial(self._form.change, **best)
        elif names := [s.variable for s in about.missing.suggested_auxiliaries]:
            for helpful in about.missing.suggested_auxiliaries:
                text = f"+ Also impute from “{helpful.variable}”, which {helpful.reason}"
                offers[shortened(text, 115)] = partial(
                    self._form.change, auxiliary=[*spec.auxiliary, helpful.variable]
                )
            if len(names) > 1:
                offers["+ Also impute from all of these"] = partial(
                    self._form.change, auxiliary=[*spec.auxiliary, *names]
                )
        return offers


class ResultsTab(ResultTab):
    job, needs_a_pair = ANALYSING, False

    def __init__(self, session: Session, bench: Bench, form: ChoicesForm, analyse: Action) -> None:
        self._offer = Message()
        super().__init__(session, bench, self._offer)
        self._form, self._analyse = form, analyse

    def _switch(self) -> None:
        self._form.change(method="recommended")
        self._analyse()

    def _compare_all(self) -> None:
        self._form.change(treatment=None, method="recommended")
        self._analyse()

    def _offer_better(self, outcome: Outcome) -> None:
        switch = {"Switch to the recommended analysis": self._switch}
        if outcome.outdated:
            words = "This saved result needs to be run again."
            self._offer.say(words, "error", {"Run it again": self._analyse})
        elif any(note.startswith(LEAVES_OUT_BETTER) for note in outcome.alarms):
            words = "Another of the trial's arms does better."
            self._offer.say(words, "error", {"Compare all the arms": self._compare_all})
        elif outcome.disagreements:
            self._offer.say(
                "A check by a second method disagrees with this result.", "error", switch
            )
        elif outcome.check:
            self._offer.say("This is not the recommended analysis.", "note", switch)
        else:
            self._offer.hide()

    def _show(self, current: Reanalysis | None, running: bool) -> None:
        if current and current.outcome and not (running and current.outcome.outdated):
            self._offer_better(current.outcome)
            self.document.show_blocks(result_blocks(current.outcome))
        elif current and (found := current.frontier):
            self._offer.hide()
            self.document.show_blocks(frontier_blocks(found, found.warnings, "Points to note"))
        elif running:
            self.document.show_empty().say(
                "Analysing…", "Progress is shown at the foot of the window."
            )
        elif (last := self._bench.found) and (last.outcome or last.frontier):
            about = "The last result was for other choices, so it is not shown."
            self.document.show_empty().say(
                "The choices have changed", about, {"Run it again": self._analyse}
            )
        else:
            self.document.show_empty().say("No result yet", "", {"Run it now": self._analyse})
