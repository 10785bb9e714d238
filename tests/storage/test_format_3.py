"""A fictional team's two files as format 3 saved them, with the faults of that release in them."""

import shutil

import pytest

from appraise._review import Review
from appraise._review.appraisal.scoring import Form, scoring
from appraise._review.extraction.results import results_of
from appraise._review.extraction.standing import extracted, extraction
from appraise._review.records.papers import find_paper
from appraise._review.sharing.conflicts import all_conflicts
from appraise._review.sharing.merging import merge
from tests.review.team import merged_in_order, outcome
from tests.support import DATA


@pytest.fixture
def copies(tmp_path):
    first, second = (
        shutil.copy(DATA / "reviews" / f"format-3-{name}.appraise", tmp_path / f"{name}.appraise")
        for name in ("sender", "sent")
    )
    with Review(first) as mine, Review(second) as theirs:
        yield mine, theirs


def paper_on(review, topic):
    return find_paper(review, f"A fictional trial of {topic}").id


def test_settled_parts_stand_unless_they_mixed_two_scales(copies):
    review, _ = copies
    assert extracted(review, paper_on(review, "mixed scales")) == {"cost": 1}
    assert extracted(review, paper_on(review, "settled parts")) == {
        "effect_scale": "Percentages",
        "cost": 403,
        "cost_se": 9,
        "effect": 2.5,
    }


def test_a_choice_between_joined_records_still_holds(copies):
    review, _ = copies
    (result,) = results_of(review, paper_on(review, "joined records"))
    assert (result.name, result.group, all_conflicts(review)) == ("Chosen name", "Nurses", [])


def test_the_copies_merge_with_everyones_work_in_either_order(copies):
    with merged_in_order(copies) as whole, merged_in_order(copies[::-1]) as other:
        assert outcome(whole) == outcome(other)
        assert not merge(whole, copies[1].path, preview=True).changes
        assert extracted(whole, paper_on(whole, "deleting")) == {"cost": 430, "effect": 0.05}
        paper = paper_on(whole, "removing")
        assert extraction(whole, paper).of(results_of(whole, paper)[1].id) == {"cost": "215"}
        added = whole.checklists()[2:]
        assert {c.title: scoring(whole, Form(paper, c)).final["1"] for c in added} == {
            "公平": "yes",
            "质量": "no",
        }
