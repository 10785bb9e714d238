"""Ordinary teamwork that once changed a result, or lost work, in silence."""

import json
from dataclasses import replace
from itertools import permutations

import pytest
from pytest import approx

from appraise._errors import InputError
from appraise._review import Criterion, Review
from appraise._review.appraisal import disputes as of_scores
from appraise._review.appraisal.answering import set_answer, settle
from appraise._review.appraisal.scoring import scoring
from appraise._review.extraction.disputes import (
    accept_unchecked,
    differences,
    settle_value,
    take_whole,
)
from appraise._review.extraction.entries import set_finished
from appraise._review.extraction.form import extraction_form, save_form, shown_fields
from appraise._review.extraction.standing import extracted, extraction
from appraise._review.records.papers import add_paper
from appraise._review.resolver import State
from appraise._review.screening.criteria import criteria, exclusion_reasons
from appraise._review.screening.decisions import (
    ABSTRACT,
    EXCLUDE,
    FULL_TEXT,
    INCLUDE,
    Status,
    decide,
    settle_screening,
    status,
    waiting_for_me,
)
from appraise._review.screening.flow import flow
from appraise._review.screening.reading import resume_screening, stop_screening
from appraise._review.setup import set_up
from appraise._review.sharing.conflicts import open_conflicts, resolve_conflict
from appraise._review.sharing.merging import merge
from appraise._review.synthesis.findings import published_estimate
from tests.review.support import extract, form, score, synthesis, work_as
from tests.review.team import bring_in, copy_for, merged_in_order, reference, twin_of

COST, EFFECT = ("1", "cost figure"), ("1", "effect figure")
TRIAL = {"clusters_control": 10, "clusters_treatment": 10, "patients": 800, "unit": "QALY"}
RESULT = TRIAL | {"cost": 140, "cost_se": 40, "effect": 0.05, "effect_se": 0.01}


@pytest.fixture
def paper(review):
    score(review, added := add_paper(review, {"title": "A fictional trial"}))
    return added


def extract_as(review, name, paper, **values):
    reviewer = work_as(review, name)
    extract(review, paper, **values)
    set_finished(review, paper, True)
    return reviewer


def effect_of(review):
    return synthesis(review).entries[0].finding.effect.estimate


@pytest.mark.parametrize(("level", "listed"), [(95, 0), (90, 1)])
def test_a_level_of_95_goes_without_saying(review, paper, level, listed):
    figure = {"cost": 140, "cost_lower": 22, "cost_upper": 258}
    extract_as(review, "A", paper, **figure, cost_level=level)
    extract_as(review, "B", paper, **figure)
    assert len(differences(review)) == listed


def test_a_percentage_agrees_with_its_proportion(review, paper):
    extract_as(review, "A", paper, cost=1, effect=2.12, effect_scale="Percentages")
    extract_as(review, "B", paper, cost=1, effect=0.0212)
    assert differences(review) == []
    extract_as(review, "B", paper, effect_p=0.03)
    assert (effect_of(review), extracted(review, paper)["effect_p"]) == (approx(0.0212), 0.03)


def test_a_settlement_never_takes_one_number_with_the_others_scale(review, paper):
    extract_as(review, "A", paper, cost=1, effect=2.5, effect_scale="Percentages")
    second = extract_as(review, "B", paper, cost=1, effect=0.0212)
    assert "effect_scale" not in extracted(review, paper)
    settle_value(
        review, paper, EFFECT, extraction(review, paper).standings[EFFECT].answers[second][0]
    )
    assert effect_of(review) == approx(0.0212)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"effect": 2.12, "effect_scale": "Percentages"}, {"effect": 2.12}),
        ({"effect": 2.12, "effect_scale": "Percentages"}, {"effect_se": 0.5}),
        ({"effect_scale": "Percentages"}, {"effect": 0.02}),
        ({"effect": 0.03, "better": "Lower"}, {"effect": 0.03}),
        ({"effect": 0.03, "unit": "DALY"}, {"effect": 0.03, "unit": "DALY averted"}),
    ],
)
def test_figures_that_differ_in_scale_or_direction_are_disputed(first, second, review, paper):
    extract_as(review, "A", paper, **first)
    extract_as(review, "B", paper, **second)
    assert [(found.slot, found.state) for found in differences(review)] == [
        (EFFECT, State.DISPUTED)
    ]


@pytest.mark.parametrize("name", ["result_icc_effect", "result_patients", "result_clusters"])
def test_not_reported_for_a_result_leaves_the_studys_value(name, review, paper):
    extract(review, paper, **RESULT, icc_effect=0.2)
    before = synthesis(review).entries[0].corrected
    extract(review, paper, **{name: "Not reported"})
    assert synthesis(review).entries[0].corrected == before is not None


def test_a_needed_field_with_values_cannot_be_hidden(review, paper):
    hidden = replace(extraction_form(review)["better"], hidden=True)
    with copy_for(review, "B") as theirs:
        save_form(theirs, [hidden])
        extract(review, paper, **RESULT | {"effect": -0.05, "better": "Lower"})
        with pytest.raises(InputError, match=r"cannot be hidden.*1 paper"):
            save_form(review, [hidden])
        merge(review, theirs.path)
    assert "better" in [field.name for field in shown_fields(review)]
    assert synthesis(review).entries[0].published.inb(20000).estimate == approx(860)


def test_a_dispute_on_cluster_sizes_holds_the_result_back(review, paper):
    extract_as(review, "A", paper, **RESULT, cluster_sizes="Equal")
    extract_as(review, "B", paper, **RESULT, cluster_sizes="Unequal")
    assert "differ on “Cluster sizes”" in " ".join(synthesis(review).warnings())
    assert synthesis(review).entries[0].corrected is None


def test_a_cost_changed_in_two_copies_is_disputed(review, paper):
    extract(review, paper, **RESULT)
    with twin_of(review) as other:
        extract(review, paper, cost=150)
        extract(other, paper, cost=1500)
        assert merge(review, other.path).conflicts == 1
    assert "cost" not in extracted(review, paper)
    assert synthesis(review).entries[0].published is None
    (found,) = differences(review)
    (versions,) = extraction(review, paper).standings[found.slot].answers.values()
    assert sorted(parts["cost"] for parts in versions) == ["150", "1500"]
    extract(review, paper, cost=1500)
    assert (differences(review), extracted(review, paper)["cost"]) == ([], 1500)


def test_two_copies_never_mix_one_reviewers_number_and_scale(review, paper):
    extract(review, paper, cost=1, effect=0.0212)
    with twin_of(review) as other:
        extract(review, paper, effect=2.12, effect_scale="Percentages")
        extract(other, paper, effect_se=0.005)
        merge(review, other.path)
    assert synthesis(review).entries[0].published is None
    extract_as(review, "B", paper, cost=1)
    work_as(review, "Reviewer A")
    (conflict,) = open_conflicts(review)
    resolve_conflict(
        review, conflict, ["effect_se" in v.value for v in conflict.versions].index(True)
    )
    assert extracted(review, paper) == {"cost": 1, "effect": 0.0212, "effect_se": 0.005}


def test_a_settled_cost_goes_when_both_clear_theirs(review, paper):
    extract_as(review, "A", paper, cost=430)
    extract_as(review, "B", paper, cost=340)
    settle_value(review, paper, COST, {"cost": "403"})
    for name in "AB":
        extract_as(review, name, paper, cost="")
    assert extracted(review, paper) == {}


@pytest.mark.parametrize(("third", "stands"), [(403, 403), (430, None)])
def test_a_third_reviewer_reopens_a_settlement_only_by_differing(third, stands, review, paper):
    extract_as(review, "A", paper, cost=430)
    extract_as(review, "B", paper, cost=340)
    settle_value(review, paper, COST, {"cost": "403"})
    extract_as(review, "C", paper, cost=third)
    assert extracted(review, paper).get("cost") == stands


def test_one_key_takes_a_whole_result_or_accepts_what_only_one_gave(review, paper):
    first = extract_as(review, "A", paper, country="Wales", cost=1, effect=2, icer=3)
    extract_as(review, "B", paper, horizon="1 year", cost=10, effect=20, correlation=0.5)
    take_whole(review, paper, "1", first)
    assert [found.slot for found in differences(review) if not found.settled] == [
        ("", "country"),
        ("", "horizon"),
    ]
    accept_unchecked(review, paper)
    assert all(found.settled for found in differences(review))
    assert extracted(review, paper) == {
        "country": "Wales",
        "horizon": "1 year",
        "cost": 1,
        "effect": 2,
        "icer": 3,
    }
    settle_value(review, paper, COST, None)
    assert "cost" not in extracted(review, paper)


def test_an_optional_item_that_one_answered_is_listed_for_the_other(review, paper):
    set_answer(review, form(review, paper), "missing", "complete-cases")
    work_as(review, "B")
    score(review, paper)
    assert [(d.item, d.state) for d in of_scores.disputes(review)] == [("missing", State.AGREED)]
    of_scores.accept_unchecked(review, paper)
    assert [d.state for d in of_scores.disputes(review)] == [State.SETTLED]


def test_what_an_answer_in_two_versions_implies_is_disputed_too(review, paper):
    with twin_of(review) as other:
        set_answer(review, form(review, paper), "4", None)
        set_answer(review, form(review, paper), "4", "no")
        set_answer(other, form(other, paper), "4", "yes")
        merge(review, other.path)
    assert scoring(review, form(review, paper)).disputed == ["2a", "2b", "3", "4"]


def test_two_settlements_and_a_third_answer_end_alike_in_every_order(review, paper):
    work_as(review, "Reviewer B")
    score(review, paper, yes="1a")
    with twin_of(review) as first, twin_of(review) as second, copy_for(review, "C") as third:
        settle(first, form(first, paper), "1a", "yes")
        settle(second, form(second, paper), "1a", "no")
        score(third, paper, yes="1a")
        for order in permutations((first, second, third)):
            with merged_in_order(order) as whole:
                assert scoring(whole, form(whole, paper)).final["1a"] == "yes"


def test_stopping_and_excluding_in_two_copies_is_one_screener(review):
    bring_in(review, "PubMed", [reference(n) for n in range(5)])
    set_up(review, screeners=2)
    with twin_of(review) as other:
        for record in other.papers():
            decide(other, record.id, ABSTRACT, EXCLUDE)
        stop_screening(review)
        merge(review, other.path)
    resume_screening(review)
    assert (flow(review).excluded, waiting_for_me(review, ABSTRACT)) == (0, [])
    work_as(review, "B")
    assert len(waiting_for_me(review, ABSTRACT)) == 5


def vote(review, name, paper, stage, *verdict):
    work_as(review, name)
    decide(review, paper, stage, *verdict)


@pytest.mark.parametrize(
    ("who", "value", "after"),
    [
        ("C", INCLUDE, Status.TO_READ),
        ("C", EXCLUDE, Status.SCREENING_CONFLICT),
        ("A", EXCLUDE, Status.SCREENED_OUT),
        ("B", None, Status.TO_SCREEN),
    ],
)
def test_when_a_screening_settlement_reopens(who, value, after, review):
    set_up(review, screeners=2)
    paper = add_paper(review, {"title": "A fictional trial"}, included=False)
    vote(review, "A", paper, ABSTRACT, INCLUDE)
    vote(review, "B", paper, ABSTRACT, EXCLUDE)
    settle_screening(review, paper, ABSTRACT, INCLUDE)
    assert status(review, paper) is Status.TO_READ
    vote(review, who, paper, ABSTRACT, value)
    assert status(review, paper) is after


def test_rewording_a_criterion_makes_no_conflict_and_one_line(review):
    set_up(review, screeners=2)
    papers = [add_paper(review, {"title": title}, included=False) for title in ("Falls", "Gout")]
    for name in "BA":
        for paper in papers:
            vote(review, name, paper, ABSTRACT, INCLUDE)
    with copy_for(review, "B") as theirs:
        for paper in papers:
            vote(theirs, "B", paper, FULL_TEXT, EXCLUDE, exclusion_reasons(theirs)[0])
        vote(review, "A", papers[0], FULL_TEXT, EXCLUDE, exclusion_reasons(review)[0])
        first, *rest = criteria(review)
        set_up(
            review, criteria=[*rest, replace(first, text="A cluster trial", reason="Wrong design")]
        )
        vote(review, "A", papers[1], FULL_TEXT, EXCLUDE, "wrong  design")
        set_up(theirs, criteria=[*criteria(theirs), Criterion("", "In adults")])
        assert not merge(review, theirs.path).conflicts
    assert flow(review).reasons == {"Wrong design": 2}
    assert [criterion.text for criterion in criteria(review)][-2:] == [
        "A cluster trial",
        "In adults",
    ]


def test_a_sheets_consensus_outlasts_its_other_sheets_but_not_a_new_answer(cli, tmp_path):
    cli("new", path := tmp_path / "a.appraise")
    for name, value in (("consensus", "yes"), ("A", "yes"), ("B", "no")):
        (sheet := tmp_path / "s.csv").write_text(f"title,reviewer,crt.1a\nFalls,{name},{value}\n")
        cli("import-scores", path, sheet)
    with Review(path) as review:
        one = form(review, review.papers()[0].id)
        assert scoring(review, one).final == {"1a": "yes"}
        work_as(review, "C")
        set_answer(review, one, "1a", "no")
        assert scoring(review, one).disputed == ["1a"]


def test_values_are_imported_on_the_command_line(cli, tmp_path):
    cli("new", path := tmp_path / "a.appraise")
    (sheet := tmp_path / "s.csv").write_text("title,Extra,cost\nFalls,430,1\n")
    assert "whose values" in cli("import-values", path, sheet, code=2).err
    named = "import-values", path, sheet, "--reviewer", "Ann", "--column"
    assert "no column “Other”" in cli(*named, "cost=Other", code=2).err
    assert "no field “price”" in cli(*named, "price=Extra", code=2).err
    assert "left out: “cost”" in cli(*named, "cost=extra").err
    cli("export", path, "-o", out := tmp_path / "out.json")
    (row,) = json.loads(out.read_bytes())["extraction"]
    assert (row["reviewer"], row["field"], row["value"]) == ("Ann", "cost", "430")


def states(review):
    return {difference.slot: difference.state for difference in differences(review)}


def test_a_value_given_after_it_was_settled_as_empty_reopens_it(review, paper):
    ann = extract_as(review, "Ann", paper, effect=1)
    extract_as(review, "Bob", paper, effect=2, cost=150)
    take_whole(review, paper, "1", ann)
    assert states(review)[COST] is State.SETTLED
    extract_as(review, "Ann", paper, cost=9999)
    assert states(review)[COST] is State.DISPUTED


@pytest.mark.parametrize(
    ("third", "state"), [({"cost_se": 4}, State.DISPUTED), ({}, State.SETTLED)]
)
def test_a_third_reviewer_cannot_add_to_a_settled_figure(review, paper, third, state):
    ann = extract_as(review, "Ann", paper, cost=100, cost_lower=20, cost_upper=180)
    extract_as(review, "Bob", paper, cost=110, cost_se=4)
    take_whole(review, paper, "1", ann)
    extract_as(review, "Cy", paper, cost=100, **third)
    assert states(review) == {COST: state}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"effect": 5, "effect_se": 1, "unit": "QALY"}, {"unit": "QALY"}),
        ({"cost": 100, "cost_lower": -300, "cost_upper": 500}, {"cost": 100, "cost_se": 4}),
        ({"cost": 100}, {"cost_mean_control": 900, "cost_mean_treatment": 500}),
    ],
)
def test_a_part_of_a_figure_that_only_one_gave_is_listed(review, paper, first, second):
    extract_as(review, "Ann", paper, **first)
    extract_as(review, "Bob", paper, **second)
    assert list(states(review).values()) == [State.AGREED]
    accept_unchecked(review, paper)
    assert list(states(review).values()) == [State.SETTLED]


def test_a_direction_that_only_a_settlement_gives_cannot_be_hidden(review, paper):
    extract_as(review, "Ann", paper, effect=-0.05)
    extract_as(review, "Bob", paper, effect=0.05)
    settle_value(review, paper, EFFECT, {"effect": "-0.05", "better": "Lower"})
    with pytest.raises(InputError, match="cannot be hidden"):
        save_form(review, [replace(extraction_form(review)["better"], hidden=True)])


def test_a_cost_settled_in_the_others_currency_is_remarked(review, paper):
    ann = extract_as(review, "Ann", paper, cost=100, currency="GBP")
    bob = extract_as(review, "Bob", paper, cost=15000, currency="JPY")
    take_whole(review, paper, "", ann)
    take_whole(review, paper, "1", bob)
    assert any("entered in JPY" in line for line in synthesis(review).to_dict()["warnings"])


def test_a_settlement_cannot_overturn_another_by_implication(review, paper):
    settle(review, form(review, paper), "2a", "no")
    with pytest.raises(InputError, match="settled as no"):
        settle(review, form(review, paper), "4", "yes")


def test_a_hidden_extraction_is_not_shown_beside_a_reanalysis(review, paper):
    extract_as(review, "Ann", paper, **RESULT)
    assert published_estimate(review, paper)
    work_as(review, "Bob")
    assert published_estimate(review, paper) is None
