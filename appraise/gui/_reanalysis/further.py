"""The further analyses that are run on request: departures, comparison and simulation."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Protocol

from PySide6.QtWidgets import QCheckBox, QGridLayout

from analysis._door import ESTIMATORS, STRATEGIES, USUAL_METHODS, USUAL_STRATEGIES
from appraise._files import require_distinct, write_whole
from appraise._presentation.blocks import Block, Paragraph
from appraise._presentation.reanalysis.comparison import comparison_blocks
from appraise._presentation.reanalysis.imputation import imputation_blocks
from appraise._presentation.reanalysis.report import units_of
from appraise._presentation.reanalysis.sensitivity import sensitivity_blocks
from appraise._presentation.reanalysis.simulation import reliability_blocks
from appraise._reanalysis import jobs
from appraise._reanalysis.record import Reanalysis
from appraise._review.synthesis.choices import assumptions_of
from appraise._review.synthesis.findings import main_finding, published_estimate
from appraise.gui._reanalysis.bench import Bench
from appraise.gui._reanalysis.fields import TypedOption, number_list
from appraise.gui._reanalysis.tabs import ResultTab
from appraise.gui._session import Session
from appraise.gui._widgets.basics import (
    Choice,
    button,
    card,
    column,
    frame,
    label,
    row,
    tip,
)
from appraise.gui._widgets.dialogs import ask_target

_OTHER_THRESHOLD = Paragraph("The last result was for another threshold. Run it again.", "small")


class OnRequest(ResultTab):
    """A further analysis, with its own controls above it."""

    def _blocks(self, current: Reanalysis) -> list[Block]:
        raise NotImplementedError

    def _show(self, current: Reanalysis | None, running: bool) -> None:
        blocks = self._blocks(current) if current else []
        if running:
            blocks.insert(
                0, Paragraph("Working. Progress is shown at the foot of the window.", "small")
            )
        self.document.show_blocks(blocks)


class MissingTab(OnRequest):
    job = "Running the sensitivity analysis"

    def __init__(self, session: Session, bench: Bench) -> None:
        self._scales = TypedOption(
            "Scale costs by", "Chosen from the data, or such as 0.8; 1; 1.2", number_list
        )
        self._shifts = TypedOption(
            "Shift effects by", "Chosen from the data, or such as -0.1; 0; 0.1", number_list
        )
        test = button("Try other assumptions, and find the tipping points", self._test, "primary")
        export = button("Export the imputed data sets…", self._export)
        about = (
            "What if patients with missing values were worse or better off than imputation assumes?"
        )
        super().__init__(
            session,
            bench,
            card(label(about, "strong"), self._scales, self._shifts, row(test, export, None)),
        )

    def _test(self) -> None:
        grids = []
        for field in (self._scales, self._shifts):
            with field.message.catching():
                grids.append(field.value() or ())
        if len(grids) == 2:
            self._bench.run(self.job, jobs.sensitivity, *grids)

    def _export(self) -> None:
        if not (request := self._bench.request()):
            return
        session, name = self._session, f"{request.path.stem} imputed"

        def write(content: bytes) -> None:
            assert path is not None
            write_whole(path, content)
            session.wrote(
                path, "It holds patients' rows, in the long layout of R's mice and Stata."
            )

        if path := ask_target(self, "Export the imputed data sets", name, {".csv": "CSV"}):
            with session.message.catching():
                require_distinct(path, request.path)
                session.run(self, "Imputing", partial(jobs.imputations_as_csv, request), write)

    def _blocks(self, current: Reanalysis) -> list[Block]:
        blocks: list[Block] = []
        if found := current.sensitivity:
            is_current = found.wtp == current.spec.wtp
            blocks = (
                sensitivity_blocks(found, units_of(current)) if is_current else [_OTHER_THRESHOLD]
            )
        if current.outcome is None:
            return [
                *blocks,
                Paragraph("Run the analysis to see checks of its imputations.", "small"),
            ]
        return blocks + (
            imputation_blocks(current.outcome) or [Paragraph("Nothing was imputed.", "small")]
        )


class _Labelled(Protocol):
    @property
    def label(self) -> str: ...

    @property
    def about(self) -> str: ...


def _ticks(
    registry: Mapping[str, _Labelled], usual: Sequence[str]
) -> tuple[dict[str, QCheckBox], QGridLayout]:
    ticks, grid = {}, QGridLayout()
    grid.setVerticalSpacing(3)
    for place, (name, entry) in enumerate(registry.items()):
        ticks[name] = QCheckBox(entry.label)
        ticks[name].setChecked(name in usual)
        ticks[name].setToolTip(tip(entry.about))
        grid.addWidget(ticks[name], *divmod(place, 2))
    return ticks, grid


class CompareTab(OnRequest):
    job = "Comparing analyses"

    def __init__(self, session: Session, bench: Bench, paper: Choice) -> None:
        self._paper = paper
        self._methods, methods = _ticks(ESTIMATORS, ("recommended", *USUAL_METHODS))
        self._strategies, strategies = _ticks(STRATEGIES, USUAL_STRATEGIES)
        headings = label("Methods", "strong"), label("Ways to handle missing values", "strong")
        choices = frame(column(headings[0], methods, headings[1], strategies))
        choices.hide()
        run = button("Compare", self._compare, "primary")
        choose = button("Choose what to compare", lambda: choices.setVisible(choices.isHidden()))
        about = "Does the conclusion depend on the method? And what does ignoring clustering do?"
        super().__init__(
            session, bench, card(label(about, "strong"), choices, row(run, choose, None))
        )

    def _compare(self) -> None:
        ticked = (
            [n for n, tick in ticks.items() if tick.isChecked()]
            for ticks in (self._methods, self._strategies)
        )
        self._bench.run(self.job, jobs.compare, *ticked)

    def _also_depends_on(self) -> object:
        paper = self._paper.value()
        review = self._session.review
        return paper and (main_finding(review, paper), assumptions_of(review).correlation)

    def _blocks(self, current: Reanalysis) -> list[Block]:
        if current.comparison is None:
            return []
        published = published_estimate(self._session.review, self._paper.value())
        hint = (
            "To add the paper's own result, link the paper on the left, and enter its figures "
            "under Appraise ▸ Results. In a team, they show once two of you have finished."
        )
        blocks = comparison_blocks(
            current.comparison, current.spec.wtp, units_of(current), published
        )
        if published is None:
            blocks.append(Paragraph(hint, "small"))
        return blocks


class ReliabilityTab(OnRequest):
    job = "Simulating trials"

    def __init__(self, session: Session, bench: Bench) -> None:
        self.runs = Choice("Simulated trials", ((n, f"{n:,} trials") for n in (200, 500, 2000)))
        self.runs.set_value(500)
        self.runs.setMinimumWidth(130)
        run = button(
            "Simulate", lambda: bench.run(self.job, jobs.reliability, self.runs.value()), "primary"
        )
        about = (
            "Simulates trials with this one's cluster sizes, ICCs and skewness, and counts how "
            "often each method's 95% interval holds the truth."
        )
        title = label("How reliable is each method for a trial like this?", "strong")
        super().__init__(
            session, bench, card(title, label(about, "muted"), row(run, self.runs, None))
        )

    def _blocks(self, current: Reanalysis) -> list[Block]:
        if current.reliability and current.reliability.scenario.wtp != current.spec.wtp:
            return [_OTHER_THRESHOLD]
        return reliability_blocks(current.reliability)[1:] if current.reliability else []
