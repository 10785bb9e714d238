"""GRADE's certainty: rated blind, merged and settled like any other judgement."""

import json

import pytest

from appraise._errors import InputError
from appraise._presentation.manuscript.unfinished import unfinished
from appraise._review import Review
from appraise._review.analyses import saved_analyses
from appraise._review.extraction.results import edit_result, results_of
from appraise._review.foundation.names import GROUP
from appraise._review.protocol import MOST_CHARACTERS, amend, amendments, text_of, write_part
from appraise._review.records.papers import add_paper
from appraise._review.screening.decisions import to_appraise
from appraise._review.sharing.merging import merge
from appraise._review.synthesis.certainty import (
    QUESTIONS,
    certainty,
    is_rating_blind,
)
from appraise._review.synthesis.choices import choose, set_group
from appraise._review.synthesis.rating import on_other_figures, rate, settle_rating
from tests.review.support import extract, work_as
from tests.review.team import copy_for


@pytest.fixture
def group(review):
    extract(review, paper := add_paper(review, {"title": "A fictional paper"}), cost=10)
    set_group(review, "", "Falls", dict.fromkeys(results_of(review, paper), True))
    return review.names(GROUP).named("Falls")


def rate_all(review, group, *concerns):
    for place, question in enumerate(QUESTIONS):
        concern = concerns[place] if place < len(concerns) else "not serious"
        rate(review, group, question, concern, "A reason" * (concern != "not serious"))


@pytest.mark.parametrize(
    ("concerns", "level"),
    [
        ((), "High"),
        (("serious",), "Moderate"),
        (("very serious",), "Low"),
        (("serious", "serious"), "Low"),
        (("very serious", "very serious", "serious"), "Very low"),
    ],
)
def test_each_concern_lowers_the_level(review, group, concerns, level):
    assert certainty(review, group).level("cost") is None
    rate_all(review, group, *concerns)
    assert [certainty(review, group).level(name) for name in ("cost", "effect")] == [level, "High"]


def test_a_concern_needs_its_reason(review, group):
    with pytest.raises(InputError, match="reason"):
        rate(review, group, QUESTIONS[0], "serious")


def test_two_reviewers_rate_blind_and_settle(review, group):
    rate_all(review, group, "serious")
    with copy_for(review, "Reviewer B") as copy:
        assert certainty(copy, group).ratings == {}
        rate(copy, group, QUESTIONS[0], "not serious")
        merge(review, copy.path)
        assert is_rating_blind(review, group)
        rate_all(copy, group)
    merge(review, copy.path)
    assert not is_rating_blind(review, group)
    assert certainty(review, group).level("cost") is None
    settle_rating(review, group, QUESTIONS[0], "serious")
    set_group(review, "Falls", "Falls at home", {})
    found = certainty(review, review.names(GROUP).named("Falls at home"))
    assert (found.level("cost"), found.reasons(QUESTIONS[0])) == ("Moderate", ["A reason"])


def test_the_protocol_merges_part_by_part_and_cuts_nothing(review):
    with copy_for(review, "Reviewer B") as copy:
        write_part(copy, "rationale", "Theirs")
        amend(copy, "2026-02-01", "Their change")
    write_part(review, "objective", "Ours")
    amend(review, "2026-01-01", "Our change")
    merge(review, copy.path)
    assert [text_of(review, part) for part in ("objective", "rationale")] == ["Ours", "Theirs"]
    assert [one.text for one in amendments(review)] == ["Our change", "Their change"]
    with pytest.raises(InputError, match="limit"):
        write_part(review, "objective", "x" * (MOST_CHARACTERS + 1))


def test_a_rating_counts_only_for_the_papers_that_it_was_given_on(review, group):
    rate_all(review, group)
    extract(review, paper := add_paper(review, {"title": "Another paper"}), cost=20)
    set_group(review, "Falls", "Falls", dict.fromkeys(results_of(review, paper), True))
    found = certainty(review, group)
    assert (found.level("cost"), len(found.outdated)) == (None, len(QUESTIONS))
    rate_all(review, group, "serious")
    assert certainty(review, group).level("cost") == "Moderate"


def test_a_second_reviewer_who_has_only_begun_is_not_counted(review, group, cli, tmp_path):
    rate_all(review, group)
    work_as(review, "Reviewer B")
    rate(review, group, QUESTIONS[0], "not serious")
    assert certainty(review, group).raters == 1
    cli("export", review.path, "-o", path := tmp_path / "out.json")
    assert len(json.loads(path.read_text("utf-8"))["certainty"]) == len(QUESTIONS) + 1


def test_a_changed_figure_marks_only_the_ratings_that_rest_on_it(review, group):
    rate_all(review, group)
    choose(review, "target", ["FRA", 2015])
    assert not on_other_figures(review, group, certainty(review, group))
    extract(review, review.papers()[0].id, cost=100)
    found = certainty(review, group)
    marked = {question for question, _ in on_other_figures(review, group, found)}
    assert marked == {"inconsistency of the cost", "imprecision of the cost"}
    assert found.level("cost") == "High"
    rate_all(review, group)
    assert not on_other_figures(review, group, certainty(review, group))


def test_a_reanalysis_in_place_of_a_correction_asks_for_ratings_again(example):
    def tasks():
        return [
            t.text for t in unfinished(review, to_appraise(review)) if "other figures" in t.text
        ]

    with Review(example) as review:
        result, saved = results_of(review, to_appraise(review)[0].id)[0], saved_analyses(review)[0]
        assert not tasks()
        edit_result(review, result, result.name, True, result.group, saved.id)
        (task,) = tasks()
        assert f"Reviewer A and Reviewer B rated the certainty of “{result.group}”" in task
