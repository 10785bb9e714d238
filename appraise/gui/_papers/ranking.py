"""Keeping the order of the abstracts up to date, in a process of its own."""

from dataclasses import replace
from functools import partial
from uuid import uuid4

from PySide6.QtCore import QObject, QTimer, Signal

from appraise._errors import Failure
from appraise._ranking.job import RankingRequest, rank
from appraise._review.core import PAPER_ROWS
from appraise._review.records.duplicates import kept_for
from appraise._review.screening.decisions import ABSTRACT, my_piles
from appraise._review.screening.reading import read_by_me
from appraise.gui._background import Job
from appraise.gui._session import Session

_WORTH_RANKING = 10


class Ranking(QObject):
    arrived = Signal()

    def __init__(self, parent: QObject, session: Session) -> None:
        super().__init__(parent)
        self._session, self._review = session, session.review
        self._order: list[str] = []
        self._whose: str | None = None
        self.allows_stopping, self._sent_key = False, ""
        self._asked: object = None
        # After the next record is painted, so that a key never waits for it.
        self._soon = QTimer(self, singleShot=True, interval=15)
        self._soon.timeout.connect(self._ask)

    @property
    def order(self) -> list[str]:
        """The ranked papers. One reviewer's ranking is never shown to another."""
        return self._order if self._whose == self._review.me else []

    @property
    def is_working(self) -> bool:
        return self._soon.isActive() or self._session.ranker.running is not None

    def update(self) -> None:
        if not self._soon.isActive():
            self._soon.start()

    def _ask(self) -> None:
        review, unread = self._review, len(my_piles(self._review)[ABSTRACT])
        if self._session.ranker.running or (unread < _WORTH_RANKING and not self.order):
            return
        hint = " ".join(review.settings().words_for)
        key = review.cache.of_review("records' key", PAPER_ROWS, lambda: uuid4().hex) + hint
        request = RankingRequest(key, None, hint, dict(read_by_me(review)), unread)
        if (review.me, request) == self._asked:
            return
        self._asked = review.me, request
        if key != self._sent_key:
            papers = (paper for paper in review.papers() if not kept_for(review, paper.id))
            request = replace(request, texts={p.id: (p.title, p.abstract) for p in papers})
            self._sent_key = key
        done = partial(self._take, review.me)
        self._session.ranker.start(Job(self, "", partial(rank, request), done, self._fail))

    def _take(self, whose: str | None, found: tuple[list[str], bool] | None) -> None:
        if found is None:
            self._sent_key, self._asked = "", None
        else:
            self._whose, (self._order, self.allows_stopping) = whose, found
            self.arrived.emit()
        self.update()

    def _fail(self, failure: Failure) -> None:
        self._sent_key, self._order = "", []
        self._session.message.say(f"The records could not be ranked. {failure.message}", "caution")
