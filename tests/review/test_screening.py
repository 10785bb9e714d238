"""Duplicates, screening, the flow diagram's counts, and matching PDFs to papers."""

import csv
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.cluster.hierarchy import DisjointSet

from appraise._errors import InputError
from appraise._example.typesetting import typeset
from appraise._references.deduplication import find_duplicates
from appraise._references.reading import read_references
from appraise._references.record import Record
from appraise._review import Review
from appraise._review.records.duplicates import merge_records, unmerge
from appraise._review.records.papers import add_paper, delete_papers, set_trial
from appraise._review.records.pdf_matching import match_pdfs
from appraise._review.screening import decisions as screening
from appraise._review.screening.decisions import (
    ABSTRACT,
    EXCLUDE,
    FULL_TEXT,
    INCLUDE,
    Status,
    decide,
    status,
)
from appraise._review.screening.flow import flow
from appraise._review.setup import set_up
from tests.review.support import work_as
from tests.review.team import bring_in, reference
from tests.support import SHARED, examples, needs_shared, quiet

PAPER = Record(
    "Cost-effectiveness of nurse-led reviews in fictional practices. Part I",
    2011,
    "Alder, Ann; Birch, Bo; Cedar, Cy",
    "Journal of Fictional Trials",
    "12",
    "3",
    "101-110",
    "10.5555/fictional.1",
)


@pytest.mark.parametrize(
    "changes",
    [
        {"title": PAPER.title.upper(), "doi": ""},
        {
            "authors": "Alder A; Birch B; Cedar C",
            "journal": "J Fict Trials",
            "pages": "101-10",
            "doi": "",
        },
        {"year": 2012, "volume": "", "pages": ""},
        {"title": PAPER.title.replace("practices", "practises"), "doi": ""},
        {"pages": "Suppl-10", "issue": "", "doi": ""},
        {"pages": "103-112", "issue": "", "doi": ""},
    ],
)
def test_sure_duplicates(changes):
    merges, _ = find_duplicates([PAPER, replace(PAPER, **changes)])
    assert [link[:2] for link in merges] == [(1, 0)]


@pytest.mark.parametrize(
    "changes",
    [
        {"doi": "10.5555/fictional.2"},
        {"title": "Why hospital kitchens waste food", "issue": "9", "doi": ""},
        {"title": PAPER.title + "I", "doi": ""},
        {"title": "Erratum: " + PAPER.title, "pages": "300", "doi": ""},
        {
            "year": 2009,
            "journal": "Abstracts of a Congress",
            "volume": "4",
            "pages": "S12",
            "doi": "",
        },
    ],
)
def test_what_is_never_merged_unasked(changes):
    assert find_duplicates([PAPER, replace(PAPER, **changes)])[0] == []


def test_two_dois_are_not_joined_through_a_record_without_one():
    merges, _ = find_duplicates(
        [PAPER, replace(PAPER, doi=""), replace(PAPER, doi="10.5555/fictional.2")]
    )
    assert len(merges) <= 1


@needs_shared
def test_labelled_searches():
    wrong = 0
    for name, alone, with_doubts in (("stroke", 0.97, 0.995), ("haematology", 0.85, 0.95)):
        found = duplicates_found(name)
        wrong += found["wrong"]
        assert found["merged"] >= alone
        assert found["with doubts"] >= with_doubts
    assert wrong <= 1


def duplicates_found(name):
    folder = SHARED / "references" / "duplicates"
    with (path := folder / f"{name}.csv").open(encoding="utf-8") as file:
        identifiers = [row["ID"] for row in csv.DictReader(file)]
    with (folder / f"{name}_groups.csv").open(encoding="utf-8") as file:
        groups = [row[0].split(";") for row in list(csv.reader(file))[1:]]
    group_of = {member: group[0] for group in groups for member in group}
    truth = [group_of.get(identifier, identifier) for identifier in identifiers]
    records = read_references(path).records
    assert len(records) == len(truth)
    merges, doubts = find_duplicates(records)

    def share(links):
        joined = DisjointSet(range(len(truth)))
        right = [joined.merge(a, b) for a, b, _ in links if truth[a] == truth[b]]
        return sum(right) / (len(truth) - len(set(truth)))

    return {
        "wrong": sum(truth[a] != truth[b] for a, b, _ in merges),
        "merged": share(merges),
        "with doubts": share(merges + doubts),
    }


def test_two_screeners_and_a_conflict(review):
    set_up(review, screeners=2)
    paper = add_paper(review, {"title": "A fictional paper"}, included=False)
    decide(review, paper, ABSTRACT, INCLUDE)
    assert status(review, paper) is Status.TO_SCREEN
    work_as(review, "Reviewer B")
    decide(review, paper, ABSTRACT, EXCLUDE)
    assert status(review, paper) is Status.SCREENING_CONFLICT
    screening.settle_screening(review, paper, ABSTRACT, INCLUDE)
    with pytest.raises(InputError, match="reason"):
        decide(review, paper, FULL_TEXT, EXCLUDE)
    for name in ("Reviewer A", "Reviewer B"):
        work_as(review, name)
        decide(review, paper, FULL_TEXT, EXCLUDE, "No costs")
    assert flow(review).reasons == {"No costs": 1}


STEPS = [
    *(lambda r, p, q, v=v: decide(r, p, ABSTRACT, v) for v in (INCLUDE, INCLUDE, EXCLUDE, None)),
    *(
        lambda r, p, q, v=v: decide(r, p, FULL_TEXT, v, r.who)
        for v in (INCLUDE, EXCLUDE, screening.NOT_RETRIEVED)
    ),
    lambda r, p, q: screening.settle_screening(r, p, ABSTRACT, INCLUDE),
    lambda r, p, q: screening.settle_screening(r, p, FULL_TEXT, EXCLUDE, "Settled"),
    lambda r, p, q: screening.include_directly(r, [p], p < q),
    lambda r, p, q: merge_records(r, p, q),
    lambda r, p, q: unmerge(r, p),
    lambda r, p, q: set_trial(r, [p, q], "A trial", companion=False),
    lambda r, p, q: delete_papers(r, [p]),
    lambda r, p, q: set_up(r, screeners=3 - r.settings().screeners),
    lambda r, p, q: r.store.undo(r.who),
    lambda r, p, q: r.store.undo(r.who),
    lambda r, p, q: r.store.redo(r.who),
]


@settings(max_examples=examples(25))
@given(
    st.lists(
        st.tuples(st.sampled_from(STEPS), st.integers(0, 4), st.integers(0, 4), st.booleans()),
        min_size=10,
        max_size=40,
    )
)
def test_the_counts_add_up_after_any_decisions_and_undos(steps):
    def fill(review):
        for number in range(5):
            add_paper(
                review, {"title": f"Paper {number}", "source": "AB"[number % 2]}, included=False
            )
        work_as(review, "A"), work_as(review, "B")

    with tempfile.TemporaryDirectory() as folder:
        Review.create(path := Path(folder, "review"), fill=fill)
        with Review(path) as review:
            for step, first, second, who in steps:
                review.me, papers = review.reviewers()[who].id, review.papers()
                with suppress(InputError):
                    if papers:
                        step(review, *(papers[n % len(papers)].id for n in (first, second)))
                f = flow(review)
                assert (
                    sum(f.sources.values())
                    == len(review.papers())
                    == f.duplicates + f.awaiting_screening + f.screened
                )
                assert f.screened == f.excluded + f.sought
                assert f.sought == f.not_retrieved + f.awaiting_assessment + f.assessed
                assert f.assessed == sum(f.reasons.values()) + f.reports
                assert bool(f.reports) <= f.studies <= f.reports
        with Review(path) as reopened:
            assert flow(reopened) == f


def test_a_folder_of_pdfs_is_matched_by_doi_or_title(review, tmp_path):
    titles = [
        "A fictional trial of audit and feedback",
        "A fictional trial of audit and feedback: two years on",
        "Another title altogether",
    ]
    papers = [
        add_paper(review, {"title": t, "doi": f"10.5555/x.{n}"}) for n, t in enumerate(titles)
    ]
    (folder := tmp_path / "pdfs").mkdir()
    for name, title, line in (
        ("a", titles[0], ""),
        ("b", titles[1], ""),
        ("c", "Reworded", "doi:10.5555/x.2."),
        ("d", "Unknown", ""),
    ):
        (folder / f"{name}.pdf").write_bytes(typeset(title, line, []).pdf())
    (folder / "e.pdf").write_bytes(b"%PDF-1.4 damaged")
    found = match_pdfs(review.path, [folder], quiet)
    assert {paper: path.stem for paper, path in found.files.items()} == dict(
        zip(papers, "abc", strict=True)
    )
    assert [left.path.name for left in found.left] == ["d.pdf", "e.pdf"]


def test_too_many_records_are_refused_before_any_is_read(review, monkeypatch):
    monkeypatch.setattr("appraise._review.searching.importing.MOST_RECORDS", 3)
    monkeypatch.setattr("appraise._references.reading.look_at", None)
    with pytest.raises(InputError, match="4 records"):
        bring_in(review, "Embase", map(reference, range(4)))
