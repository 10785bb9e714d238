"""What the reviewer at work may see of others' work: in the window, the history and a sent copy.

A kind of row that is not named here is hidden, unless it says that it is shared.
"""

from appraise._review.appraisal.scoring import finished_by, is_blind
from appraise._review.core import CONSENSUS, EXTRACTION, SCORING, SCREENING, Review
from appraise._review.extraction.standing import extraction, is_extraction_blind
from appraise._review.foundation.names import REVIEWER
from appraise._review.screening.decisions import STAGES, decisions, is_vote_hidden, verdict
from appraise._review.screening.remarks import is_withheld
from appraise._review.synthesis.certainty import is_rating_blind
from db._door import (
    Answer,
    Change,
    Decision,
    Entry,
    Extracted,
    Quote,
    Rating,
    RatingSettlement,
    Remark,
    Row,
    ScoreSettlement,
    ScreeningSettlement,
    ValueSettlement,
    WholeFigure,
)

SETTLEMENTS = (ScreeningSettlement, ScoreSettlement, ValueSettlement, RatingSettlement)


def _is_mine(review: Review, row: Row) -> bool:
    """Whether a row is the present reviewer's own work.

    A settlement is nobody's own, since it holds everyone's answers.
    """
    author = None if isinstance(row, SETTLEMENTS) else getattr(row, "reviewer", None)
    return author is not None and review.names(REVIEWER).lead(author) == review.me


def is_hidden(review: Review, row: Row) -> bool:
    """Whether the row would give away another's work before its time."""
    if row.is_shared or review.me is None or _is_mine(review, row):
        return False
    match row:
        case Decision():
            return is_vote_hidden(review, row.paper, row.stage, row.reviewer)
        case ScreeningSettlement():
            return verdict(review, row.paper, row.stage).value is None
        case Remark():
            return is_withheld(review, row)
        case Answer() | Quote() | ScoreSettlement():
            return is_blind(review, row.paper)
        case Extracted() | WholeFigure() | ValueSettlement():
            return is_extraction_blind(review, row.paper)
        case Rating() | RatingSettlement():
            return is_rating_blind(review, row.subject)
    return True


def may_be_sent(review: Review, row: Row) -> bool:
    """Whether a row may be sent to the reviewer at work, who could yet begin any paper.

    Of others' work, only screening that is no longer waiting goes, since it says where each record
    stands.
    """
    if row.is_shared or _is_mine(review, row):
        return True
    is_screening = isinstance(row, Decision | ScreeningSettlement)
    return is_screening and not row.gone and not is_hidden(review, row)


def _may_be_read(review: Review, paper: str, owner: str, topic: str | None) -> bool:
    """A line about work that this file no longer holds stays hidden too."""
    if topic == SCREENING:
        voted = [s for s in STAGES if owner == CONSENSUS or owner in decisions(review, paper, s)]
        waiting = (
            verdict(review, paper, s).value is None and decisions(review, paper, s) for s in STAGES
        )
        return bool(voted) and not any(waiting)
    if topic == SCORING:
        return not is_blind(review, paper) and owner in (CONSENSUS, *finished_by(review, paper))
    begun = extraction(review, paper).finished
    return (
        topic == EXTRACTION
        and not is_extraction_blind(review, paper)
        and owner in (CONSENSUS, *begun)
    )


def visible_history(review: Review, paper: str) -> list[Entry]:
    """A paper's history, newest first."""

    def is_visible(entry: Entry) -> bool:
        if review.me is None or not entry["owner"]:
            return True
        owner = review.names(REVIEWER).lead(entry["owner"])
        return owner == review.me or _may_be_read(review, paper, owner, entry["topic"])

    entries = [e for record in review.records_of(paper) for e in review.store.history(record)]
    return sorted(filter(is_visible, entries), key=lambda entry: str(entry["at"]), reverse=True)


def described(review: Review, change: Change) -> str:
    """A change in words, unless those would show one reviewer's answer to the next."""
    if change.private and change.who != review.who:
        return f"A change by {change.who}"
    return change.what
