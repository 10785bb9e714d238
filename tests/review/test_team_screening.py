"""Screening that was done by a team, here or elsewhere, as the flow and the methods count it."""

import csv
import io
import json

import pytest

from appraise._errors import InputError
from appraise._presentation.review.flow import selection_in_words
from appraise._presentation.review.screening import search_methods, selection_methods
from appraise._review.records.duplicates import judge_together, kept_for, open_doubts
from appraise._review.screening.decisions import (
    ABSTRACT,
    EXCLUDE,
    FULL_TEXT,
    INCLUDE,
    ONGOING,
    UNCLASSIFIED,
    Status,
    decide,
    exclude_together,
    settle_screening,
)
from appraise._review.screening.flow import flow, unaccounted
from appraise._review.screening.searches import DATABASE, Removed, SearchRun, edit_search
from appraise._review.setup import set_up
from appraise._review.summary import summary
from tests.review.support import work_as
from tests.review.team import bring_in, reference
from tests.review.test_selection import statuses, take


def sheet(numbers, **columns):
    text = io.StringIO()
    rows = csv.writer(text)
    rows.writerow(["title", "authors", "year", "journal", "volume", "pages", *columns])
    for place, number in enumerate(numbers):
        rows.writerow([*reference(number).values(), *(cells[place] for cells in columns.values())])
    return text.getvalue()


def rayyan(ann, bo, reasons=""):
    votes = f'RAYYAN-INCLUSION: {{"Ann"=>"{ann}", "Bo"=>"{bo}"}}'
    return votes + (reasons and f" | RAYYAN-EXCLUSION-REASONS: {reasons}")


BOTH_IN, BOTH_OUT = rayyan("Included", "Included"), rayyan("Excluded", "Excluded")


def test_decisions_on_two_searches_are_not_a_third(review):
    bring_in(review, "MEDLINE", map(reference, range(4)))
    bring_in(review, "Embase", map(reference, range(3, 6)))
    notes = [BOTH_IN] * 2 + [BOTH_OUT] * 3 + [rayyan("Excluded", "Maybe")]
    take(review, "articles.csv", sheet(range(6), notes=notes), decisions=ABSTRACT)
    counts = flow(review)
    assert (counts.sources, counts.duplicates) == ({"MEDLINE": 4, "Embase": 3}, 1)
    assert (counts.excluded, statuses(review).count(Status.SCREENING_CONFLICT)) == (3, 1)
    assert "by two reviewers, in Rayyan" in selection_methods(review)
    assert search_methods(review) == "Records came from MEDLINE and Embase."
    # Ann kept 2 of 6 and Bo 3, so chance is 1/2 and kappa (5/6 - 1/2) / (1/2).
    assert summary(review)["screening"]["abstract"]["kappa"] == pytest.approx(2 / 3)


def test_decisions_alone_ask_for_their_searches(review):
    imported = take(
        review, "articles.csv", sheet(range(3), notes=[BOTH_IN] * 3), decisions=ABSTRACT
    )
    assert "not a search" in " ".join(imported.warnings)
    assert (len(unaccounted(review)), search_methods(review)) == (3, "")
    edit_search(
        review, SearchRun("", "", ""), SearchRun("Embase", "", ""), DATABASE, Removed(10, 2)
    )
    counts = flow(review)
    assert (counts.sources, counts.duplicates, counts.automation) == ({"Embase": 12}, 7, 2)
    assert unaccounted(review) == []


def test_reasons_in_another_order_are_one(review):
    notes = [rayyan("Excluded", "Excluded", why) for why in ("cost,design", "design,cost")]
    take(review, "articles.csv", sheet(range(2), notes=notes), decisions=FULL_TEXT)
    assert list(flow(review).reasons.values()) == [2]


def test_covidences_duplicate_removes_a_copy_and_never_the_paper(review):
    tags = {"Covidence #": ["#1"]}
    take(review, "a.csv", sheet([0], **tags), decisions="included")
    copy = sheet([0], Notes=["Exclusion reason: Duplicate; "], **{"Covidence #": ["#2"]})
    take(review, "review_1_excluded_csv_2026.csv", copy)
    assert (flow(review).reports, flow(review).reasons) == (1, {})


def test_a_plain_included_column_is_read(review):
    take(review, "mine.csv", sheet(range(2), included=[1, 0]), decisions=ABSTRACT)
    assert statuses(review) == [Status.TO_READ, Status.SCREENED_OUT]


def test_a_search_run_again_completes_a_paper_that_was_ahead_of_print(review):
    bring_in(review, "Embase", [reference(0, VL=None, SP=None)])
    again = take(
        review, "b.csv", sheet([0], abstract=["Now whole."]), source="Embase", is_again=True
    )
    paper = review.paper(review.paper_of(review.papers()[0].id))
    assert (paper.volume, paper.abstract) == ("10", "Now whole.")
    assert (again.added, again.already, flow(review).sources) == (0, 1, {"Embase": 1})


def test_the_methods_come_from_the_votes_and_not_the_setting(review):
    set_up(review, screeners=2)
    bring_in(review, "MEDLINE", map(reference, range(2)))
    first, second = (paper.id for paper in review.papers())
    for name, vote in (("Reviewer A", INCLUDE), ("Reviewer B", EXCLUDE)):
        work_as(review, name)
        decide(review, first, ABSTRACT, vote, is_ranked=name == "Reviewer B")
        decide(review, second, ABSTRACT, EXCLUDE)
    settle_screening(review, first, ABSTRACT, EXCLUDE)
    set_up(review, screeners=1)
    text = selection_methods(review)
    assert "by two reviewers, in Appraise" in text
    assert "settled 1 conflict by consensus" in text
    assert "to Reviewer B (1 of 2)." in text
    assert "Full texts" not in text


def test_ongoing_and_unclassified_are_assessed_but_neither_in_nor_out(review, cli, tmp_path):
    bring_in(review, "MEDLINE", map(reference, range(3)))
    for paper, vote in zip(review.papers(), (ONGOING, UNCLASSIFIED, INCLUDE), strict=True):
        decide(review, paper.id, ABSTRACT, INCLUDE)
        decide(review, paper.id, FULL_TEXT, vote)
    cli("export", review.path, "-o", path := tmp_path / "out.json")
    found = json.loads(path.read_text("utf-8"))
    counts = [
        found["flow"][n] for n in ("assessed", "ongoing", "awaiting_classification", "reports")
    ]
    assert counts == [3, 1, 1, 1]
    votes = [vote["decision"] for vote in found["votes"] if vote["stage"] == FULL_TEXT]
    assert votes == [ONGOING, UNCLASSIFIED, INCLUDE]


def test_excluding_together_needs_a_reason_for_a_full_text_or_does_nothing(review):
    bring_in(review, "MEDLINE", map(reference, range(2)))
    papers = [paper.id for paper in review.papers()]
    decide(review, papers[1], ABSTRACT, INCLUDE)
    with pytest.raises(InputError, match="reason"):
        exclude_together(review, papers, "")
    assert statuses(review) == [Status.TO_SCREEN, Status.TO_READ]
    exclude_together(review, papers, "Wrong design")
    assert statuses(review) == [Status.SCREENED_OUT, Status.EXCLUDED]


def test_pairs_judged_together_never_part_what_they_join(review):
    bring_in(
        review,
        "MEDLINE",
        [reference(0, JO=f"Meeting {x * 9}", VL=n, SP=n) for n, x in enumerate("abc", 1)],
    )
    pairs = [(a.id, b.id) for a, b, _ in open_doubts(review)]
    assert len(pairs) == 3
    judge_together(review, pairs[:2], pairs[2:])
    assert open_doubts(review) == []
    assert sum(bool(kept_for(review, paper.id)) for paper in review.papers()) == 2
    review.store.undo("")
    assert len(open_doubts(review)) == 3


def search(review, numbers, **choices):
    return take(review, "search.csv", sheet(numbers), **{"source": "Embase"} | choices)


@pytest.mark.parametrize(
    ("numbers", "choices", "found"),
    [
        (range(4, 8), {"identified": 10}, 10),
        (range(4, 8), {}, 10),
        (range(4, 8), {"identified": 10, "is_again": True, "date": "2025-01-01"}, 10),
        (range(4), {"identified": 10, "is_again": True}, 10),
        (range(3, 6), {"identified": 3, "is_again": True, "date": "2026-01-01"}, 12),
        (range(4, 6), {"identified": 5, "is_again": True}, 15),
        (range(4, 6), {"is_again": True, "date": "2026-01-01", "source": "EMBASE"}, 12),
    ],
)
def test_a_further_file_is_more_of_the_search_and_a_further_run_adds(
    review, numbers, choices, found
):
    search(review, range(4), identified=10, date="2025-01-01")
    search(review, numbers, **choices)
    assert flow(review).sources == {"Embase": found}


def test_decisions_that_came_first_under_a_searchs_name_do_not_hide_it(review):
    take(review, "articles.csv", sheet(range(4), notes=[BOTH_IN] * 4), source="Embase")
    assert search(review, range(4)).warnings == []
    assert (flow(review).sources, flow(review).duplicates) == ({"Embase": 4}, 0)
    assert search_methods(review) == "Records came from Embase."


def test_covidences_unscreened_list_is_no_search_and_ongoing_is_no_exclusion(review):
    search(review, range(3))
    take(review, "review_1_screen_csv_2026.csv", sheet(range(2), **{"Covidence #": ["#1", "#2"]}))
    take(
        review,
        "review_1_excluded_csv_2026.csv",
        sheet([2], Notes=["Exclusion reason: Ongoing study; "]),
    )
    counts = flow(review)
    assert (counts.sources, counts.ongoing, counts.reasons) == ({"Embase": 3}, 1, {})
    with pytest.raises(InputError, match="screening tool"):
        take(review, "articles.csv", sheet(range(3), notes=[BOTH_IN] * 3), identified=3)


def test_a_maybe_on_a_full_text_is_not_outvoted(review):
    notes = [rayyan("Excluded", "Maybe"), rayyan("Included", "Maybe"), rayyan("Maybe", "Maybe")]
    take(review, "articles.csv", sheet(range(3), notes=notes), decisions=FULL_TEXT)
    assert statuses(review) == [Status.READING_CONFLICT] * 2 + [Status.TO_READ]


def test_studies_carried_over_are_not_said_to_have_been_screened(review):
    search(review, range(2), source="Our old review", route="previous")
    search(review, range(1, 5))
    for paper in review.papers()[3:]:
        decide(review, paper.id, ABSTRACT, EXCLUDE)
    assert selection_in_words(flow(review)) == (
        "From databases and registers, we identified 4 records, screened 3 and assessed 0 reports "
        "in full. We carried over 2 studies from the review's previous version."
    )
