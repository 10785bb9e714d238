"""Where the review stands, and what to do next."""

from collections import Counter
from functools import partial

from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from appraise._presentation.blocks import Tiles
from appraise._review.analyses import saved_analyses
from appraise._review.appraisal.disputes import disputes
from appraise._review.extraction.disputes import differences
from appraise._review.extraction.standing import extraction
from appraise._review.progress import to_score, unscored
from appraise._review.records.duplicates import open_doubts
from appraise._review.records.papers import count_trials
from appraise._review.resolver import State
from appraise._review.screening.decisions import (
    CONFLICTS,
    MAYBE,
    STAGES,
    Status,
    my_piles,
    status,
    to_appraise,
)
from appraise._review.sharing.conflicts import open_conflicts
from appraise._review.summary import Tally
from appraise._text import plural, shortened
from appraise.gui import _commands
from appraise.gui._drafts import Draft
from appraise.gui._names import edit_names
from appraise.gui._session import Session, View
from appraise.gui._views import ViewName
from appraise.gui._widgets.basics import (
    Action,
    button,
    card,
    column,
    frame,
    label,
    refill,
    row,
    scrolling,
)
from appraise.gui._widgets.document import tiles
from appraise.gui._widgets.message import Message


class OverviewView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._title, self._about = label(kind="title"), label(kind="muted")
        self._tiles, self._steps, self._people = column(), column(gap=12), column(gap=10)
        self._drafts = column()
        self._rename = button("Rename or join reviewers…", partial(edit_names, session), "link")
        settings = button("Settings and checklists…", partial(_commands.edit_settings, session))
        head = column(self._title, self._about, gap=2)
        halves = row(gap=14)
        halves.addWidget(card(label("Steps", "heading"), self._steps, None), 5)
        halves.addWidget(card(label("Reviewers", "heading"), self._people, None, self._rename), 2)
        top = row(head, column(settings, None), grow=head)
        self.setLayout(
            column(
                scrolling(column(top, self._drafts, self._tiles, halves, None, gap=16, margin=24))
            )
        )

    def refresh(self) -> None:
        review, papers = self.review, to_appraise(self.review)
        counts = Counter(status(review, paper.id) for paper in review.papers())
        tallies = (Tally.of(review, papers, checklist) for checklist in review.checklists())
        finished = len(papers) - len({paper.id for t in tallies for paper in t.unfinished})
        self._title.setText(review.title)
        self._about.setText(
            "Everything in this example is fictional."
            if review.settings().fictional
            else str(review.path)
        )
        waiting = sum(len(my_piles(review)[pile]) for pile in (*STAGES, MAYBE))
        conflicts = sum(counts[state] for state in CONFLICTS)
        others = counts[Status.TO_SCREEN] + counts[Status.TO_READ] - waiting
        beneath = f"by you, and {others:,} more by others" if others else "abstracts and full texts"
        figures = [
            ("Records", f"{counts.total():,}", plural(counts[Status.DUPLICATE], "duplicate")),
            ("To screen", f"{waiting:,}", beneath),
            (
                "To appraise",
                f"{len(papers):,}",
                f"on {plural(count_trials(review, papers), 'trial')}",
            ),
            ("Finished", f"{finished:,}", "scored, with no dispute open"),
        ]
        refill(self._tiles, [tiles(Tiles(figures))])
        self._show_drafts()
        self._show_steps(counts.total(), waiting, conflicts)
        people = [self._progress(reviewer.id) for reviewer in review.reviewers()]
        self._rename.setVisible(bool(people))
        refill(self._people, people or [label("You give your name when you first score.", "muted")])

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_drafts()

    def _show_drafts(self) -> None:
        refill(self._drafts, map(self._unsaved, self.session.drafts.all()))

    def _unsaved(self, draft: Draft) -> QWidget:
        def discard() -> None:
            self.session.drafts.drop(draft)
            self.session.changed.emit()
            self._show_drafts()

        place: tuple[ViewName, str] = (
            ("Appraise", draft.paper) if draft.paper else ("Protocol", draft.place)
        )
        offers: dict[str, Action] = {
            "Go to the paper" if draft.paper else "Go to it": partial(self.session.go, *place),
            "Copy the text": partial(QGuiApplication.clipboard().setText, draft.text),
            "Discard it": discard,
        }
        typed, message = shortened(self.session.describe(draft), 300), Message()
        message.say(f"Typed but not saved. {typed}. {draft.reason}", "caution", offers)
        return message

    def _show_steps(self, records: int, waiting: int, conflicts: int) -> None:
        review, session = self.review, self.session
        doubts, left = len(open_doubts(review)), len(unscored(review, review.me))
        states = [d.state for d in disputes(review)] + [d.state for d in differences(review)]
        unsettled = states.count(State.DISPUTED) + len(open_conflicts(review))
        papers = to_appraise(review)
        begun = sum(bool(extraction(review, paper.id).is_begun) for paper in papers)
        saved = plural(len(saved_analyses(review)), "analysis", "analyses")
        steps: list[tuple[str, str, bool, dict[str, Action]]] = [
            (
                "Gather the papers",
                f"{plural(records, 'record')} so far."
                if records
                else "Drop your search results on this window, or add papers one by one.",
                not records,
                {
                    "Add a paper…": partial(session.go, "Papers", "add"),
                    "Import references…": partial(_commands.import_references, session),
                },
            ),
            (
                "Screen them",
                f"{plural(waiting, 'record')} for you to screen, {plural(conflicts, 'conflict')} "
                "and "
                f"{plural(doubts, 'possible duplicate')}.",
                bool(waiting or conflicts or doubts),
                {"Screen": partial(session.go, "Papers", "screen")},
            ),
            (
                "Score and extract each paper",
                f"{plural(left, 'paper')} left for you to score.",
                bool(left),
                {
                    "Import scores…": partial(_commands.import_scores, session),
                    "Score": partial(session.go, "Appraise"),
                },
            ),
            (
                "Agree with your co-reviewer",
                f"{plural(unsettled, 'difference')} to settle.",
                bool(unsettled),
                {"Settle": partial(session.go, "Consensus")},
            ),
            (
                "Reanalyse a trial",
                f"For trials whose patient-level data you have. {saved} saved.",
                False,
                {"Reanalyse": partial(session.go, "Reanalysis")},
            ),
            (
                "See which conclusions survive",
                f"Values are extracted for {begun:,} of {plural(len(papers), 'paper')}.",
                False,
                {
                    "Import values…": partial(_commands.import_extraction, session),
                    "Synthesise": partial(session.go, "Synthesis"),
                },
            ),
            (
                "Report",
                "A manuscript and its supplement, with the data behind them.",
                True,
                {"Export": partial(session.go, "Reports")},
            ),
        ]
        due = next(number for number, step in enumerate(steps) if step[2])
        lines = []
        for number, (title, about, _, offers) in enumerate(steps):
            words = column(label(title, "strong"), label(about, "muted"), gap=1)
            *others, main = offers.items()
            buttons = [
                *(button(*o) for o in others),
                button(*main, "primary" if number == due else ""),
            ]
            buttons[-1].setMinimumWidth(110)
            badge = label(str(number + 1), "chip", wrap=False)
            badge.setFixedSize(30, 28)
            lines.append(frame(row(badge, words, *buttons, gap=10, grow=words)))
        refill(self._steps, lines)

    def _progress(self, reviewer: str) -> QWidget:
        papers, name = to_score(self.review, reviewer), self.review.name_of(reviewer)
        done = len(papers) - len(unscored(self.review, reviewer))
        bar = QProgressBar(maximum=max(len(papers), 1), value=done, textVisible=False)
        bar.setAccessibleName(f"Progress of {name}")
        words = f"{done:,} of {plural(len(papers), 'paper')} scored"
        words += "" if reviewer == self.review.me else " in this file"
        return frame(column(label(name, "strong"), bar, label(words, "small"), gap=4))
