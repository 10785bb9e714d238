"""A team's extraction sheet, as it is really kept and imported again."""

import pytest

from appraise._errors import InputError
from appraise._review.appraisal.score_sheet import read_sheet
from appraise._review.extraction.results import edit_result, results_of
from appraise._review.extraction.sheet_import import import_extraction, match_fields
from appraise._review.extraction.standing import extracted, extraction
from appraise._review.records.papers import add_paper
from appraise._review.screening.decisions import Status, status
from tests.review.team import bring_in, reference


@pytest.fixture
def paper(review):
    return add_paper(review, {"title": "Fictional"})


def take(review, *lines):
    (path := review.path.with_name("sheet.csv")).write_text("\n".join(lines), "utf-8")
    grid = read_sheet(path)
    return " ".join(import_extraction(review, grid, match_fields(review, grid.header)))


@pytest.mark.parametrize("column", [",effect_scale", ""])
def test_a_corrected_figure_does_not_keep_the_old_scale(review, paper, column):
    take(review, "title,effect,effect_scale,unit", "Fictional,2.12,Percentages,quit")
    said = take(review, f"title,effect{column}", f"Fictional,0.0212{column[:1]}")
    assert extracted(review, paper) == {"effect": 0.0212, "unit": "quit"}
    assert "Cleared 1 earlier value" in said


def test_a_second_sheet_can_add_to_a_figure(review, paper):
    take(review, "title,cost", "Fictional,100")
    take(review, "title,cost_se", "Fictional,10")
    assert extracted(review, paper) == {"cost": 100, "cost_se": 10}


def test_unnamed_rows_find_their_results_again_or_are_refused(review, paper):
    take(review, "title,cost", "Fictional,100", "Fictional,900")
    edit_result(review, results_of(review, paper)[1], "Societal", True, "", "")
    before = extraction(review, paper).final
    take(review, "title,cost", "Fictional,100", "Fictional,900")
    assert extraction(review, paper).final == before
    with pytest.raises(InputError, match="Say which in a column “result”"):
        take(review, "title,cost", "Fictional,150")


def test_an_empty_row_is_no_finished_extraction(review, paper):
    assert "Passed over 1 row" in take(review, "title,reviewer,cost", "Fictional,Bob,")
    assert extraction(review, paper).finished == {}


def test_a_paper_that_awaits_screening_is_included(review):
    bring_in(review, "MEDLINE", [reference(0)])
    take(review, "title,cost", f"{review.papers()[0].title},5")
    assert status(review, review.papers()[0].id) is Status.INCLUDED
