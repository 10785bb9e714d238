import json

import pytest

from appraise._presentation.review import prisma
from appraise._presentation.review.flow import included_blocks, search_blocks
from appraise._presentation.review.screening import selection_methods
from appraise._references.reading import Search
from appraise._reports.plain import as_text
from appraise._review import Review
from appraise._review.screening import remarks
from appraise._review.screening.decisions import (
    ABSTRACT,
    EXCLUDE,
    FULL_TEXT,
    INCLUDE,
    MAYBE,
    Status,
    decide,
    status,
    waiting_for_me,
)
from appraise._review.screening.flow import flow
from appraise._review.screening.highlighting import pieces, sections_in
from appraise._review.screening.reading import read_by_me, resume_screening, stop_screening
from appraise._review.screening.searches import OTHER, PREVIOUS, SearchRun, edit_search
from appraise._review.searching.importing import apply_import, plan_import
from appraise._review.setup import set_up
from appraise._review.sharing.merging import merge
from tests.review.support import work_as
from tests.review.team import bring_in, copy_for, reference
from tests.support import SHARED, needs_shared, quiet


def statuses(review):
    return [status(review, paper.id) for paper in review.papers()]


def take(review, name, text, **choices):
    (path := review.path.with_name(name)).write_text(text, "utf-8")
    return apply_import(review, plan_import(review.path, [Search(path, **choices)], quiet))


def test_stopping_with_two_screeners_loses_no_inclusion(review):
    set_up(review, screeners=2)
    bring_in(review, "PubMed", map(reference, range(5)))
    papers = [paper.id for paper in review.papers()]
    for paper, value in zip(papers, (INCLUDE, EXCLUDE, MAYBE), strict=False):
        decide(review, paper, ABSTRACT, value)
    stop_screening(review)
    assert [paper.id for paper in waiting_for_me(review, ABSTRACT)] == papers[2:3]
    work_as(review, "Reviewer B")
    assert (read_by_me(review), len(waiting_for_me(review, ABSTRACT))) == ({}, 5)
    stop_screening(review)
    assert statuses(review) == [
        Status.SCREENING_CONFLICT,
        Status.SCREENED_OUT,
        Status.TO_SCREEN,
        Status.LEFT_UNREAD,
        Status.LEFT_UNREAD,
    ]
    counts, words = flow(review), selection_methods(review)
    assert (counts.unread, counts.screened, counts.awaiting_screening) == (2, 1, 2)
    assert "Reviewer A stopped after reading 3 of 5 records, although" in words
    assert "2 records were left unread." in words
    assert "Titles and abstracts were screened by one reviewer" in words
    resume_screening(review)
    assert (flow(review).unread, len(waiting_for_me(review, ABSTRACT))) == (0, 5)


def test_maybes_notes_and_tags_merge_and_stay_hidden_until_decided(review):
    set_up(review, screeners=2)
    bring_in(review, "PubMed", [reference(0)])
    paper = review.papers()[0].id
    with copy_for(review, "Reviewer B") as theirs:
        remarks.set_tags(theirs, paper, "Wedge; UK")
        remarks.set_note(theirs, paper, "Surely out")
        decide(theirs, paper, ABSTRACT, MAYBE)
        remarks.set_tags(review, paper, "pilot, old")
        remarks.set_tags(review, paper, "pilot")
        decide(review, paper, ABSTRACT, EXCLUDE)
        merge(review, theirs.path)
        assert [row.value for row in remarks.seen_remarks(review)] == ["pilot"]
        assert statuses(review) == [Status.TO_SCREEN]
        decide(theirs, paper, ABSTRACT, EXCLUDE)
        merge(review, theirs.path)
    assert {row.value for row in remarks.seen_remarks(review)} == {
        "pilot",
        "Wedge",
        "UK",
        "Surely out",
    }


def test_decisions_from_rayyan(review):
    notes = [
        'RAYYAN-INCLUSION: {"Ann"=>"Included", "Bo"=>"Included"} | RAYYAN-LABELS: wedge,UK',
        'RAYYAN-INCLUSION: {"Ann"=>"Included", "Bo"=>"Excluded"} '
        "| RAYYAN-EXCLUSION-REASONS: no costs",
        'RAYYAN-INCLUSION: {"Ann"=>"Maybe"} | USER-NOTES: {"Ann"=>["Ask [the] authors"]}',
    ]
    bring_in(review, "Rayyan", map(reference, range(3)))
    said = bring_in(review, "Rayyan", [reference(n, N1=note) for n, note in enumerate(notes)])
    assert "Took in screening decisions: 3 of Ann and 2 of Bo." in said.sentences()
    assert statuses(review) == [Status.TO_READ, Status.SCREENING_CONFLICT, Status.TO_SCREEN]
    work_as(review, "Ann")
    assert {row.value for row in remarks.seen_remarks(review)} == {
        "wedge",
        "UK",
        "no costs",
        "Ask [the] authors",
    }


@needs_shared
@pytest.mark.parametrize("name", ["rayyan.ris", "rayyan.csv"])
def test_a_real_export_of_rayyans(review, name):
    text = (SHARED / "references" / name).read_text("utf-8").replace('""', '"')
    take(review, name, (SHARED / "references" / name).read_text("utf-8"))
    assert statuses(review).count(Status.TO_READ) == text.count('=>"Included"') > 0


@pytest.mark.parametrize("header", ["asreview_label,asreview_note", "included,asreview_ranking"])
def test_decisions_from_asreview_are_ones_own(review, header):
    take(review, "a.csv", f"title,{header}\nFalls in homes,1,\nBed nets,0.0,\nSchool meals,,\n")
    assert statuses(review) == [Status.TO_READ, Status.SCREENED_OUT, Status.TO_SCREEN]
    assert len(read_by_me(review)) == 2


def test_covidences_lists_stand_for_the_team(review):
    set_up(review, screeners=2)
    header = "Title,Covidence #,Notes,Tags\n"
    take(
        review,
        "review_1_excluded_csv_2026.csv",
        header + "Bed nets,#1,Exclusion reason: Wrong design; ,Africa\n",
    )
    take(review, "review_1_irrelevant_csv_2026.csv", header + "School meals,#2,,\n")
    take(review, "renamed.csv", header + "Falls in homes,#3,,\n", decisions="included")
    assert statuses(review) == [Status.EXCLUDED, Status.SCREENED_OUT, Status.INCLUDED]
    assert (flow(review).reasons, flow(review).included_directly) == ({"Wrong design": 1}, 0)


def test_a_search_run_again_brings_only_what_is_new(review, cli):
    bring_in(review, "Embase", [reference(0), reference(1, DO="10.5555/a", SP=None)])
    review.store.close()
    with Review(review.path) as other:
        bring_in(other, "Scratch", [reference(0), reference(1, DO="10.5555/a"), reference(2)])
        other.store.undo("")
    flags = "--source", "Embase", "--again", "--date", "2026-02-01", "--strategy", "1 cluster$.tw"
    found = json.loads(
        cli("import", review.path, review.path.with_name("search.ris"), *flags, "--json").out
    )
    assert (found["added"], found["already"], found["duplicates"]) == (1, 2, 0)
    with Review(review.path) as other:
        assert flow(other).sources == {"Embase": 3}
        assert all(
            words in as_text(search_blocks(other)) for words in ("1 February 2026", "cluster$.tw")
        )


def test_each_route_has_its_column_and_they_add_up(review):
    found = {
        "PubMed": (0, 1, 2),
        "ClinicalTrials.gov": (3,),
        "Citations": (1, 4),
        "Our 2019 review": (0, 5),
    }
    for source, numbers in found.items():
        bring_in(review, source, map(reference, numbers))
    for source, route in (("Citations", OTHER), ("Our 2019 review", PREVIOUS)):
        edit_search(review, SearchRun(source, "", ""), SearchRun(source, "", ""), route)
    for paper in waiting_for_me(review, ABSTRACT):
        decide(review, paper.id, ABSTRACT, INCLUDE)
        decide(
            review, paper.id, FULL_TEXT, EXCLUDE if "school" in paper.title else INCLUDE, "No costs"
        )
    whole = flow(review)
    columns = {
        route: (sum(counts.sources.values()), counts.duplicates, counts.assessed, counts.reports)
        for route, counts in whole.columns.items()
    }
    assert columns == {PREVIOUS: (2, 0, 2, 2), "database": (4, 1, 3, 2), OTHER: (2, 1, 1, 1)}
    words = " ".join(" ".join(box.lines) for box in prisma.FlowLayout(whole).boxes).replace(
        "\xa0", " "
    )
    assert all(
        line in words
        for line in (
            "from registers (n = 1)",
            "New studies included (n = 3)",
            "Total studies included (n = 5)",
        )
    )
    assert included_blocks(review)[0].rows[0][1] == (
        "Asthma A. A fictional trial of asthma reviews by nurses. "
        "Journal of Fictional Trials. 2001;10:100."
    )


def test_headings_and_words():
    text = "BACKGROUND: Why. Methods and Results: A ratio: 2. Conclusions: It works."
    assert [heading for heading, _ in sections_in(text)] == [
        "BACKGROUND",
        "Methods and Results",
        "Conclusions",
    ]
    text = "Cost-Effectiveness of cluster analysis in clusters (officers)"
    found = list(pieces(text, ["cost effective*", "cluster*", "ICER*", "("], ["cluster analysis"]))
    assert "".join(piece for piece, _ in found) == text
    assert [piece for piece in found if piece[1] is not None] == [
        ("Cost-Effectiveness", True),
        ("cluster analysis", False),
        ("clusters", True),
    ]
