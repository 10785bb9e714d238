import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from appraise._errors import InputError
from appraise._review import Review
from appraise._review.appraisal.answering import add_quote, set_answer, set_remark
from appraise._review.appraisal.scoring import quotes, remarks, scoring
from appraise._review.records.papers import add_paper, attach_pdfs, edit_paper, pdf_of
from appraise._review.screening.decisions import ABSTRACT, EXCLUDE, Status, decide, status
from appraise._review.setup import own_checklist, set_up
from appraise._review.sharing.copies import (
    describe_conflict,
    open_conflicts,
    resolve_conflict,
    send_copy,
)
from appraise._review.sharing.merging import merge
from db._models import Answer
from tests.review.support import form, score, work_as
from tests.support import examples


def test_a_copy_holds_no_trace_of_the_senders_answers(review, tmp_path):
    paper = add_paper(review, {"title": "A fictional paper"})
    score(review, paper, "3")
    set_remark(review, form(review, paper), "3", "note", "A telling remark")
    add_quote(review, form(review, paper), "3", "", 0, "A telling passage", [])
    send_copy(review, copy := tmp_path / "copy.appraise", "Reviewer B")
    assert b"A fictional paper" in copy.read_bytes()
    assert b"telling" not in copy.read_bytes()
    assert b"Answered" not in copy.read_bytes()


def test_their_work_comes_back(review, tmp_path):
    paper = add_paper(review, {"title": "A fictional paper"})
    score(review, paper, "3")
    send_copy(review, copy := tmp_path / "copy.appraise", "Reviewer B")
    (pdf := tmp_path / "paper.pdf").write_bytes(b"%PDF-1.4 fictional")
    with Review(copy) as theirs:
        second = work_as(theirs, "reviewer b")
        score(theirs, paper)
        set_remark(theirs, form(theirs, paper), "3", "note", "Not said")
        add_quote(theirs, form(theirs, paper), "3", "", 1, "A passage", [[1, 2, 3, 4]])
        attach_pdfs(theirs, {paper: pdf})
        other = add_paper(theirs, {"title": "Another"}, included=False)
        decide(theirs, other, ABSTRACT, EXCLUDE)
    before = review.path.read_bytes()
    assert merge(review, copy, preview=True).added["answer"] == 8
    assert (review.path.read_bytes(), len(review.papers())) == (before, 1)

    merge(review, copy)
    own = form(review, paper)
    assert scoring(review, own).disputed == ["3"]
    assert remarks(review, own, second, "3").note == "Not said"
    assert [quote.text for quote in quotes(review, own, second)] == ["A passage"]
    assert review.store.document(pdf_of(review, paper).document) == pdf.read_bytes()
    assert status(review, other) is Status.SCREENED_OUT
    review.store.undo(review.who)
    assert (len(review.papers()), scoring(review, own).disputed) == (1, [])
    assert merge(review, copy).added["answer"] == 8


def test_where_both_changed_one_thing_both_values_are_kept(review, tmp_path):
    paper = add_paper(review, {"title": "A fictional paper", "year": "2001"})
    send_copy(review, copy := tmp_path / "copy.appraise", "Reviewer B")
    edit_paper(review, paper, {"year": "2002"})
    with Review(copy) as theirs:
        edit_paper(theirs, paper, {"year": "2003"})
    merge(review, copy)
    (conflict,) = open_conflicts(review)
    assert describe_conflict(review, conflict)[1:] == ("Year: 2002", "Year: 2003")
    resolve_conflict(review, conflict, take_theirs=True)
    assert review.paper(paper).year == 2003
    assert not merge(review, copy).changes


def test_a_merge_is_all_or_nothing(review, tmp_path):
    Review.create(other := tmp_path / "other.appraise")
    with Review(other) as theirs:
        add_paper(theirs, {"title": "A fictional paper"})
        for each, question in ((review, "Good?"), (theirs, "Bad?")):
            (path := tmp_path / "own.toml").write_text(
                f'name="own"\nversion=1\ntitle="T"\n[[items]]\nid=1\nquestion="{question}"'
            )
            set_up(each, [each.checklist("crt"), own_checklist(each, path)])
    with pytest.raises(InputError, match="Nothing was merged"):
        merge(review, other)
    assert review.papers() == []


def answers(review):
    """Every answer that the review holds, in use or kept beside one after a merge."""
    rows = [row.values() for row in review.store.all(Answer)]
    rows += [conflict.theirs for conflict in open_conflicts(review) if conflict.kind == "answer"]
    return {
        (review.paper(r["paper"]).title, review.name_of(r["reviewer"]), r["item"], r["value"])
        for r in rows
    }


EDITS = st.lists(
    st.tuples(
        st.sampled_from("AB"),
        st.sampled_from(["One", "Two", "Three"]),
        st.sampled_from(["1a", "5a"]),
        st.sampled_from(["yes", "no"]),
    ),
    max_size=6,
)


def apply(review, edits):
    for name, title, item, value in edits:
        work_as(review, name)
        paper = next((p.id for p in review.papers() if p.title == title), None)
        set_answer(review, form(review, paper or add_paper(review, {"title": title})), item, value)


@settings(max_examples=examples(20))
@given(shared=st.none() | EDITS, first=EDITS, second=EDITS)
def test_merging_in_either_order_or_again_loses_no_answer(shared, first, second):
    """With no shared edits, the two reviews were begun separately."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("first", "second")]
        Review.create(paths[0], fill=lambda review: apply(review, shared or []))
        Review.create(paths[1]) if shared is None else shutil.copy(*paths)
        held, inherited = [], set()
        for path, edits in zip(paths, (first, second), strict=True):
            with Review(path) as review:
                inherited = answers(review)
                apply(review, edits)
                held.append(answers(review))
        # An answer from before the copy may give way to the other copy's later edit of it.
        expected = (held[0] | held[1]) - (inherited - (held[0] & held[1]))
        results = []
        for mine, theirs in (paths, paths[::-1]):
            with Review(Path(shutil.copy(mine, f"{mine} merged"))) as review:
                merge(review, theirs)
                results.append(answers(review))
                assert not merge(review, theirs).changes
        assert expected <= results[0] == results[1] <= held[0] | held[1]
        with Review(Path(f"{paths[0]} merged")) as review:
            merge(review, Path(f"{paths[1]} merged"))
            assert answers(review) == results[0]
