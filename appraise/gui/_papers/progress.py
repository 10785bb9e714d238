"""What has been found against what has been read, and the choice to stop."""

from functools import partial

from appraise._presentation.review.screening import advice, progress_blocks, team_blocks
from appraise._review.screening.decisions import ABSTRACT, my_piles
from appraise._review.screening.reading import (
    left_unread,
    my_progress,
    read_by_me,
    resume_screening,
    stop_screening,
)
from appraise.gui._session import Session, View
from appraise.gui._widgets.basics import button, column, frame, row
from appraise.gui._widgets.dialogs import ask
from appraise.gui._widgets.document import DocumentView


def ask_to_stop(session: Session) -> None:
    about = (
        f"{advice(my_progress(session.review))}\n\nThe flow diagram and the methods will count "
        "them "
        "as unread. You can resume later, under Progress."
    )
    stop = partial(stop_screening, session.review)
    ask(session.window, "Stop screening abstracts?", about, None, "Stop here", stop)


class Progress(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._stop = button("Stop screening…", partial(ask_to_stop, session))
        self._resume = button("Resume screening", self._go_on)
        self.document = DocumentView(session, frame(row(self._stop, self._resume, None)))
        self.setLayout(column(self.document))

    def _go_on(self) -> None:
        with self.session.message.catching():
            resume_screening(self.review)

    def refresh(self) -> None:
        has_stopped, team = bool(left_unread(self.review)), team_blocks(self.review)
        has_read = bool(read_by_me(self.review) or has_stopped)
        if not (has_read or team):
            about = "As you screen, this shows what you have found, and when you may stop."
            self.document.show_empty().say("You have read no abstract yet", about)
            return
        self._stop.setVisible(has_read and bool(my_piles(self.review)[ABSTRACT]))
        self._resume.setVisible(has_stopped)
        self.document.show_blocks([*(progress_blocks(self.review) if has_read else []), *team])
