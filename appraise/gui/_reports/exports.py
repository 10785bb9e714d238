"""Exporting reports and the review's data."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from appraise._files import file_name
from appraise._reports import jobs
from appraise._reports.data import export_data
from appraise._review.analyses import saved_analyses
from appraise._review.appraisal.disputes import blind_papers
from appraise._review.extraction.disputes import blind_extractions
from appraise._review.records.papers import label as short_name
from appraise._review.records.papers import listed_as
from appraise._review.screening.decisions import to_appraise
from appraise._review.synthesis.certainty import hidden_groups
from appraise._text import plural
from appraise.gui._reports.unfinished import Unfinished
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import Choice, button, card, column, label, row, scrolling
from appraise.gui._widgets.dialogs import ask_folder, ask_target
from appraise.gui._widgets.export import ReportFormat, appendix_box
from appraise.gui._widgets.message import Message

_DATA = {".xlsx": "Excel", ".csv": "Scores as CSV", ".ris": "References as RIS", ".json": "JSON"}


def _offer(title: str, about: str, *controls: QWidget) -> QWidget:
    words = column(label(title, "strong"), label(about, "muted"), gap=2)
    commands = row(*controls, gap=8, grow=controls[0] if isinstance(controls[0], Choice) else None)
    if not isinstance(controls[0], Choice):
        commands.addStretch(1)
    return card(words, commands)


class Exports(View):
    def __init__(self, session: Session, chosen_format: ReportFormat) -> None:
        super().__init__(session)
        self._format, self._blind, self._appendix = chosen_format, Message(), appendix_box()
        self._paper, self._analysis = Choice("Paper"), Choice("Saved analysis")
        for choice, none in ((self._paper, "No paper included"), (self._analysis, "None saved")):
            choice.setPlaceholderText(none)
        self._of_papers = [
            button("Export…", self._one_paper, name="Export the appraisal"),
            button("One file for each…", self._each_paper),
            button("One combined PDF…", self._all_papers),
            button(
                "Synthesis…",
                partial(self._part, "Synthesis", jobs.synthesis_report),
                name="Export the synthesis",
            ),
            button(
                "Table…",
                partial(self._part, "Evidence", jobs.evidence_report),
                name="Export the evidence table",
            ),
            button(
                "Table in Excel…", partial(self._part, "Evidence", jobs.evidence_report, ".xlsx")
            ),
        ]
        self._of_analysis = button("Export…", self._reanalysis, name="Export the reanalysis")
        page = column(
            self._blind,
            _offer(
                "The review's report",
                "A manuscript and its supplement. The next tab chooses its sections, and shows it.",
                button("Export…", self.export_report, "primary", "Export the review's report"),
                button("Everything for a journal…", self._submission),
            ),
            _offer(
                "The synthesis or the evidence table alone",
                "As they are set up under Synthesis. The table is in landscape.",
                *self._of_papers[3:],
            ),
            _offer(
                "One paper's appraisal",
                "Its answers, evidence, extracted values and any reanalysis.",
                self._paper,
                self._of_papers[0],
            ),
            _offer(
                "All appraisals",
                "The combined PDF has contents and bookmarks.",
                *self._of_papers[1:3],
            ),
            _offer(
                "A reanalysis",
                "Two pages for a journal, then the checks.",
                self._analysis,
                self._appendix,
                self._of_analysis,
            ),
            _offer(
                "The review's data",
                "For a supplement or another program.",
                *(button(f"{words}…", partial(self._data, s)) for s, words in _DATA.items()),
            ),
            None,
            gap=12,
        )
        halves = row(gap=14, margin=16)
        halves.addLayout(page, 1)
        halves.addWidget(Unfinished(session), 1)
        self.setLayout(column(scrolling(halves)))

    def refresh(self) -> None:
        papers, analyses = to_appraise(self.review), saved_analyses(self.review)
        self._paper.offer((paper.id, listed_as(paper)) for paper in papers)
        self._analysis.offer((saved.id, saved.title) for saved in analyses)
        for control in self._of_papers:
            control.setEnabled(bool(papers))
        self._of_analysis.setEnabled(bool(analyses))
        blind = len({*blind_papers(self.review), *blind_extractions(self.review)})
        caution = (
            f"Reports show every reviewer's answers and values, also on the "
            f"{plural(blind, 'paper')} where they are still hidden from you."
        )
        cautions = [caution] if blind else []
        if hidden_groups(self.review):
            cautions.append("Reports show ratings of certainty that are still hidden from you.")
        self._blind.say(" ".join(cautions), "caution")

    def turn_to(self, subject: str) -> None:
        self._paper.set_value(subject)

    def export_report(self) -> None:
        self._format.export(self.review.title, partial(jobs.review_report, self.review.path))

    def _submission(self) -> None:
        self._format.export("Submission", partial(jobs.review_report, self.review.path), ".zip")

    def _part(self, name: str, report: Callable[..., Path], only: str = "") -> None:
        self._format.export(name, partial(report, self.review.path), only)

    def _one_paper(self) -> None:
        paper = self.review.paper(self._paper.value())
        self._format.export(
            short_name(paper), partial(jobs.paper_report, self.review.path, paper.id)
        )

    def _all_papers(self) -> None:
        self._format.export(
            "Appraisals", partial(jobs.combined_appraisals, self.review.path), ".pdf"
        )

    def _each_paper(self) -> None:
        if folder := ask_folder(self, "Choose a folder for the appraisals"):
            suffix, size = self._format.kind.value(), self._format.page.value()
            self._format.write(
                partial(jobs.each_appraisal, self.review.path, folder, suffix, size), folder
            )

    def _reanalysis(self) -> None:
        analyses = {saved.id: saved for saved in saved_analyses(self.review)}
        if saved := analyses.get(self._analysis.value()):
            about = (
                self.review.path,
                saved.record,
                saved.paper,
                saved.title,
                self._appendix.isChecked(),
            )
            self._format.export(saved.title, partial(jobs.reanalysis_report, *about))

    def _data(self, suffix: str) -> None:
        name = file_name(self.review.title)
        if path := ask_target(self, "Export the review's data", name, {suffix: _DATA[suffix]}):
            self._format.write(partial(export_data, self.review.path, path), path)
