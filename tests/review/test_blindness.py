"""What one reviewer may not see of another's work, in a sent copy or in the history."""

import pytest

from appraise._review.appraisal.answering import set_remark, settle
from appraise._review.extraction.disputes import settle_value
from appraise._review.extraction.entries import set_finished
from appraise._review.records.papers import add_paper
from appraise._review.screening.decisions import ABSTRACT, EXCLUDE, INCLUDE, Status, decide, status
from appraise._review.screening.remarks import set_note, set_tags
from appraise._review.setup import set_up
from appraise._review.sharing.merging import merge
from appraise._review.sharing.visibility import described, visible_history
from db._door import KINDS, Decision
from tests.review.support import extract, form, score, work_as
from tests.review.team import copy_for


@pytest.fixture
def paper(review):
    return add_paper(review, {"title": "A fictional trial"})


def history(review, paper):
    return " ".join(entry["what"] for entry in visible_history(review, paper))


def test_a_sent_copy_holds_no_word_or_settled_value_of_others(review, paper):
    for name, cost, yes in (("A", 111111, "1a"), ("B", 222222, "")):
        work_as(review, name)
        score(review, paper, yes)
        extract(review, paper, cost=cost)
        set_finished(review, paper, True)
        set_note(review, paper, f"Secret of {name}")
        set_tags(review, paper, f"Secret of {name}")
        set_remark(review, form(review, paper), "3", "note", f"Secret of {name}")
    settle(review, form(review, paper), "1a", "yes", "Secret of both")
    settle_value(review, paper, ("1", "cost figure"), {"cost": "333333"})
    work_as(review, "A")
    with copy_for(review, "B") as theirs:
        content = theirs.path.read_bytes().lower()
    assert b"222222" in content
    for word in (b"111111", b"333333", b"secret of a", b"secret of both", b"settled"):
        assert word not in content


def test_a_sent_copy_holds_votes_only_once_they_are_not_waiting(review):
    set_up(review, screeners=2)
    waiting, decided = (add_paper(review, {"title": t}, included=False) for t in ("Falls", "Gout"))
    for paper in (waiting, decided):
        decide(review, paper, ABSTRACT, EXCLUDE)
    work_as(review, "B")
    decide(review, decided, ABSTRACT, EXCLUDE)
    with copy_for(review, "C") as theirs:
        assert {row.paper for row in theirs.every(Decision)} == {decided}
        assert status(theirs, decided) is Status.SCREENED_OUT
        decide(theirs, waiting, ABSTRACT, INCLUDE)
        merge(review, theirs.path)
    assert status(review, waiting) is Status.SCREENING_CONFLICT


def test_only_rows_that_say_so_are_shared():
    assert {name for name, kind in KINDS.items() if not kind.is_shared} >= {
        *("decision", "ruling", "remark", "answer", "quote", "consensus"),
        *("extracted", "whole_figure", "agreed"),
    }


def test_undoing_a_merge_leaves_nothing_of_theirs_in_the_history(review, paper):
    with copy_for(review, "B") as theirs:
        score(theirs, paper, yes="1a")
        extract(theirs, paper, cost=430)
        merge(review, theirs.path)
    review.file.undo("")
    assert not [entry for entry in review.store.history() if entry["owner"]]
    assert "Answered" not in history(review, paper)
    review.file.redo("")
    score(review, paper)
    assert "Answered yes" in history(review, paper)
    assert "430" not in history(review, paper)


def test_answers_that_were_taken_back_stay_out_of_anothers_history(review, paper):
    extract(review, paper, cost=430)
    extract(review, paper, cost="")
    work_as(review, "B")
    assert "430" not in history(review, paper)


def test_undo_does_not_name_the_last_reviewers_answer(review, paper):
    second, first = work_as(review, "B"), work_as(review, "Reviewer A")
    extract(review, paper, cost=430)
    review.me = second
    assert described(review, review.file.next_undo) == "A change by Reviewer A"
    review.me = first
    assert "430" in described(review, review.file.next_undo)
