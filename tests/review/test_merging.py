import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest

from appraise._checklists import built_in
from appraise._errors import InputError
from appraise._review import Review
from appraise._review.appraisal.answering import add_quote, set_remark
from appraise._review.appraisal.scoring import quotes, remarks, scoring
from appraise._review.progress import left_for_me
from appraise._review.records.assignments import assign
from appraise._review.records.documents import attach_pdfs, pdf_of
from appraise._review.records.duplicates import mark_different, merge_records, open_doubts, unmerge
from appraise._review.records.papers import add_paper, delete_papers, edit_paper, fact
from appraise._review.screening.decisions import (
    ABSTRACT,
    EXCLUDE,
    INCLUDE,
    STAGES,
    Status,
    decide,
    settle_screening,
    status,
)
from appraise._review.screening.flow import flow
from appraise._review.setup import own_checklist, set_up
from appraise._review.sharing.conflicts import describe_conflict, open_conflicts, resolve_conflict
from appraise._review.sharing.copies import send_copy
from appraise._review.sharing.merging import merge
from db._models import Answer
from tests.review.support import form, score, set_fact, work_as
from tests.review.team import bring_in, copy_for, reference, state
from tests.support import DATA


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
        set_remark(theirs, form(theirs, paper), "3", "note", "Not stated")
        add_quote(theirs, form(theirs, paper), "3", "", 1, "A passage", [[1, 2, 3, 4]])
        attach_pdfs(theirs, {paper: pdf})
        other = add_paper(theirs, {"title": "Another"}, included=False)
        decide(theirs, other, ABSTRACT, EXCLUDE)
    before = review.path.read_bytes()
    assert merge(review, copy, preview=True).added[Answer] == 8
    assert (review.path.read_bytes(), len(review.papers())) == (before, 1)

    merge(review, copy)
    sheet = form(review, paper)
    assert scoring(review, sheet).disputed == ["3"]
    assert remarks(review, sheet, second, "3").note == "Not stated"
    assert [quote.text for quote in quotes(review, sheet, second)] == ["A passage"]
    assert review.store.document(pdf_of(review, paper).document) == pdf.read_bytes()
    assert status(review, other) is Status.SCREENED_OUT
    review.store.undo(review.who)
    assert (len(review.papers()), scoring(review, sheet).disputed) == (1, [])
    assert merge(review, copy).added[Answer] == 8


def test_where_both_changed_one_thing_both_values_are_kept(review, tmp_path):
    paper = add_paper(review, {"title": "A fictional paper", "year": "2001"})
    send_copy(review, copy := tmp_path / "copy.appraise", "Reviewer B")
    edit_paper(review, paper, {"year": "2002"})
    with Review(copy) as theirs:
        edit_paper(theirs, paper, {"year": "2003"})
    merge(review, copy)
    (conflict,) = open_conflicts(review)
    assert describe_conflict(review, conflict) == (
        "A fictional paper 2003 · Year",
        ["2003", "2002"],
    )
    resolve_conflict(review, conflict, 1)
    assert review.paper(paper).year == 2002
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


@pytest.fixture
def send(review):
    """Makes a copy for Reviewer B, and opens it."""
    with ExitStack() as stack:
        yield lambda: stack.enter_context(copy_for(review, "Reviewer B"))


def both_ways(first, second):
    """Returns what the first merge said."""
    merged = merge(first, second.path)
    merge(second, first.path)
    assert state(first) == state(second)
    return "\n".join(merged.sentences())


def test_two_searches_in_two_copies_count_as_in_one_file(review, send):
    theirs = send()
    bring_in(review, "PubMed", map(reference, range(10)))
    bring_in(theirs, "Embase", map(reference, range(4, 14)))
    assert "6 more duplicates" in both_ways(review, theirs)
    assert (flow(review).sources, flow(review).duplicates) == ({"PubMed": 10, "Embase": 10}, 6)


CONGRESS = reference(0, JO="Abstracts of a Congress", VL=1, SP="S4")


def test_a_correction_and_a_judgement_on_a_search_that_both_imported(review, send):
    theirs = send()
    for each in (review, theirs):
        bring_in(each, "PubMed", [reference(0), CONGRESS, reference(1)])
    first, second, third = (paper.id for paper in theirs.papers())
    edit_paper(theirs, third, {"title": "A corrected title"})
    mark_different(theirs, first, second)
    said = both_ways(review, theirs)
    assert "Title: A fictional trial of falls in care homes → A corrected title" in said
    assert (len(review.papers()), open_doubts(review)) == (3, [])


def test_an_included_paper_that_another_marks_as_a_duplicate_stays_included(review, send):
    bring_in(review, "PubMed", [reference(0), reference(1)])
    kept, scored = (paper.id for paper in review.papers())
    theirs = send()
    for stage in STAGES:
        decide(review, scored, stage, INCLUDE)
    score(review, scored, "3")
    merge_records(theirs, kept, scored)
    assert "Falls 2002: a paper of its own → one with Asthma 2001" in both_ways(review, theirs)
    assert (flow(review).reports, flow(review).duplicates) == (1, 1)
    assert scoring(review, form(review, kept)).final["3"] == "yes"
    unmerge(review, scored)
    assert [status(review, paper) for paper in (kept, scored)] == ["To screen", "Included"]


def test_joining_an_excluded_record_to_an_included_one_is_a_conflict(review):
    bring_in(review, "PubMed", [reference(0), reference(1)])
    first, second = (paper.id for paper in review.papers())
    decide(review, first, ABSTRACT, EXCLUDE)
    decide(review, second, ABSTRACT, INCLUDE)
    merge_records(review, first, second)
    assert status(review, first) is Status.SCREENING_CONFLICT
    settle_screening(review, first, ABSTRACT, INCLUDE)
    assert status(review, first) is Status.TO_READ


def test_a_merge_asks_before_fusing_a_conference_abstract_with_its_paper(review, send):
    theirs = send()
    bring_in(review, "PubMed", [reference(0)])
    bring_in(theirs, "Embase", [CONGRESS])
    both_ways(review, theirs)
    assert (flow(review).duplicates, len(open_doubts(review))) == (0, 1)


def test_a_paper_has_its_duplicates_fields_and_is_deleted_with_them(review):
    bring_in(review, "PubMed", [reference(0)])
    bring_in(review, "Embase", [reference(0, AB="An abstract", DO="10.5555/x.1")])
    paper = review.papers()[0]
    assert (paper.abstract, paper.doi, paper.source) == ("An abstract", "10.5555/x.1", "PubMed")
    delete_papers(review, [paper.id])
    assert review.papers() == []


def test_an_extracted_value_that_their_copy_replaces_is_shown_old_beside_new(review, send):
    set_fact(review, paper := add_paper(review, {"title": "Paper"}), "patients", 120)
    set_fact(theirs := send(), paper, "patients", 210)
    assert merge(review, theirs.path, preview=True).differences == ["Paper · Patients: 120 → 210"]


def test_an_undone_decision_does_not_come_back_from_a_sent_copy(review, send):
    paper = add_paper(review, {"title": "Paper"}, included=False)
    decide(review, paper, ABSTRACT, EXCLUDE)
    theirs = send()
    review.store.undo(review.who)
    both_ways(review, theirs)
    assert status(review, paper) is Status.TO_SCREEN


def test_a_conflict_that_a_later_edit_supersedes_is_closed(review, send):
    paper = add_paper(review, {"title": "Paper"})
    theirs = send()
    set_fact(review, paper, "patients", 1)
    set_fact(theirs, paper, "patients", 2)
    both_ways(review, theirs)
    assert len(open_conflicts(review)) == 1
    set_fact(theirs, paper, "patients", 3)
    both_ways(review, theirs)
    assert (open_conflicts(review), fact(review, paper, "patients")) == ([], 3)


def test_copies_end_with_the_same_checklists(review, send):
    theirs = send()
    set_up(review, [built_in()[name] for name in ("crt", "chec")])
    set_up(theirs, [built_in()[name] for name in ("crt", "drummond", "cheers")])
    both_ways(review, theirs)
    assert [checklist.name for checklist in review.checklists()] == ["crt", "chec", "cheers"]


def test_a_deletion_is_named_and_gives_way_to_later_work(review, send):
    idle, busy = (add_paper(review, {"title": title}) for title in ("Idle", "Busy"))
    delete_papers(theirs := send(), [idle, busy])
    score(review, busy)
    said = both_ways(review, theirs)
    assert "No. 1, Idle: Included → deleted" in said
    assert "Busy was deleted in one copy but worked on in the other" in said
    assert [(paper.id, status(review, busy)) for paper in review.papers()] == [(busy, "Included")]


def test_papers_are_shared_out_evenly_and_each_sees_their_own(review):
    bring_in(review, "PubMed", map(reference, range(6)))
    team = [work_as(review, f"Reviewer {letter}") for letter in "ABC"]
    assign(review, [paper.id for paper in review.papers()], team, each=2)
    shares = []
    for review.me in team:
        shares.append(left_for_me(review))
    assert [len(share) for share in shares] == [4, 4, 4]
    assert not set.intersection(*shares)
    decide(review, min(shares[2]), ABSTRACT, EXCLUDE)
    assert len(left_for_me(review)) == 3


@pytest.mark.parametrize("sender_first", [True, False])
def test_a_copy_sent_by_the_first_release_still_merges(sender_first, tmp_path):
    """After sending, A scored the first paper and changed a year. B screened, scored, imported
    a second search, corrected a title and changed the same year."""
    names = ["format-1-sender.appraise", "format-1-sent.appraise"][:: 1 if sender_first else -1]
    mine, theirs = (Path(shutil.copy(DATA / "reviews" / name, tmp_path)) for name in names)
    before = theirs.read_bytes()
    with Review(mine) as review:
        merge(review, theirs)
        first, second, third, *_ = review.papers()
        assert (flow(review).sources, flow(review).duplicates) == ({"PubMed": 4, "Embase": 3}, 2)
        assert scoring(review, form(review, first.id)).disputed == ["3"]
        assert (second.title, status(review, second.id)) == ("Corrected", Status.SCREENED_OUT)
        (conflict,) = open_conflicts(review)
        assert sorted(describe_conflict(review, conflict)[1]) == ["year 1998", "year 1999"]
        assert conflict.versions[0].id == third.id
        assert not merge(review, theirs).changes
    assert theirs.read_bytes() == before
