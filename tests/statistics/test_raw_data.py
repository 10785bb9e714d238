"""From EQ-5D answers and counts of resource use to utilities and costs."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from analysis import AnalysisError
from analysis._door import find_answers, value_sets
from tests.support import (
    DIMENSIONS,
    PRICES,
    RAW,
    SHARED,
    USE,
    figures,
    needs_shared,
    numbers,
    raw_trial,
    said,
)

TRIAL = raw_trial()
ANSWERS = [f"{name}_{month}" for month in (0, 6, 12) for name in DIMENSIONS]
STATES = np.array(list(product((1, 2, 3), repeat=5)))


def dolan(answers):
    """The UK's three-level values, from the coefficients in Dolan (1997)."""
    drops = [(0.069, 0.314), (0.104, 0.214), (0.036, 0.094), (0.123, 0.386), (0.071, 0.236)]
    lost = sum(
        np.array([0, *drop])[level - 1] for drop, level in zip(drops, answers.T, strict=True)
    )
    return 1 - lost - 0.081 * (answers > 1).any(1) - 0.269 * (answers == 3).any(1)


def by_hand(frame):
    utilities = [dolan(frame[[f"{d}_{m}" for d in DIMENSIONS]].to_numpy(int)) for m in (0, 6, 12)]
    return frame.assign(
        qaly=np.trapezoid(utilities, dx=0.5, axis=0),
        cost=frame[USE] @ [48, 48, 610, 610, 118, 118, 62],
        utility=utilities[0],
        before=48 * frame.gp_0 + 610 * frame.nights_0 + 118 * frame.days_off_0,
    )


def refusal(frame, **options):
    with pytest.raises(AnalysisError) as raised:
        figures(frame, **RAW | options)
    return raised.value


def test_answers_and_counts_give_what_scoring_and_pricing_by_hand_give():
    found = figures(TRIAL, **RAW, adjust=["utility_0", "baseline_cost"])
    expected = figures(by_hand(TRIAL), method="recommended", adjust=["utility", "before"])
    assert numbers(found) == approx(numbers(expected))


@needs_shared
def test_every_value_set_gives_the_published_values():
    published = pd.read_csv(SHARED / "eq5d" / "states.csv")
    names = (
        published["set"].str.lower().str.replace(" ", "") + "-" + published.levels.astype(str) + "l"
    )
    for name, known in value_sets().items():
        rows = published[names == name]
        states = np.array([list(map(int, str(state))) for state in rows.state])
        assert len(rows) > 10, name
        assert known.score(states) == approx(rows.value.to_numpy(), abs=1e-9), name


def test_a_value_that_ends_in_a_half_is_rounded_alike_on_every_system():
    """Canada's terms for this state add up to 0.4955, and a plain sum falls just short of it."""
    assert value_sets()["canada-5l"].score(np.array([[3, 1, 2, 5, 2]])).tolist() == [0.496]


def test_a_table_of_values_by_state_age_and_sex():
    states = ["".join(map(str, state)) for state in STATES]
    plain = pd.DataFrame({"State": states, "Value": dolan(STATES)})
    usual = numbers(figures(TRIAL, **RAW))
    assert numbers(figures(TRIAL, **RAW | {"value_set": plain})) == approx(usual)

    bands = product((("18-64", 0), ("65+", 0.1)), (("Female", 0), ("Male", 0.02)))
    table = pd.concat(
        plain.assign(Age=a, Sex=s, Value=plain.Value - x - y) for (a, x), (s, y) in bands
    )
    assert refusal(TRIAL, value_set=table).replies == {"It is “age”": {"eq5d_age": "age"}}
    found = figures(TRIAL, **RAW | {"value_set": table}, eq5d_age="age", eq5d_sex="sex")
    scored = by_hand(TRIAL)
    scored["qaly"] -= 0.1 * (TRIAL.age >= 65) + 0.02 * (TRIAL.sex == "M")
    assert numbers(found) == approx(numbers(figures(scored, method="recommended")))
    assert "no value for state 11111" in str(refusal(TRIAL, value_set=plain[1:]))


WORDS = {1: "No problems", 2: "Some problems", 3: "Extreme problems"}


@pytest.mark.parametrize(
    ("recoded", "reply"),
    [
        (TRIAL[ANSWERS] - 1, "The levels start from 0"),
        (TRIAL[ANSWERS].map(WORDS.get), "Read them so"),
    ],
)
def test_other_codes_for_the_levels_are_asked_about(recoded, reply):
    frame = TRIAL.assign(**recoded)
    answer = refusal(frame).replies[reply]
    assert numbers(figures(frame, **RAW | answer)) == approx(numbers(figures(TRIAL, **RAW)))


def test_a_visit_that_lacks_one_answer_has_no_utility():
    frame = TRIAL.assign(pd_6=TRIAL.pd_6.mask(TRIAL.index < 7, 9))
    answer = refusal(frame).replies["“9” means missing"]
    found = figures(frame, **RAW | answer, missing="complete-case")
    assert "7 EQ-5D questionnaires had only some" in said(found)
    assert numbers(found) == approx(numbers(figures(TRIAL[7:], **RAW)))


def test_the_levels_must_suit_the_value_set():
    assert "from the EQ-5D-5L" in str(refusal(raw_trial(levels=5)))
    assert "from the EQ-5D-3L" in said(figures(TRIAL, **RAW | {"value_set": "england-5l"}))
    assert "questionnaire's order" in str(refusal(TRIAL, eq5d=RAW["eq5d"][::-1]))


@pytest.mark.parametrize(
    ("pattern", "words", "visits", "months"),
    [
        ("{}_{}", DIMENSIONS, (0, 6, 12), [0, 6, 12]),
        (
            "eq5d_{}_{}",
            ("mobility", "selfcare", "activity", "pain", "anxiety"),
            ("bl", "3m"),
            [0, 3],
        ),
        ("EQ5D{}_{}", range(1, 6), ("base", "wk26", "1yr"), [0, 6, 12]),
        ("{}{}", DIMENSIONS, (1, 2, 3), [None] * 3),
    ],
)
def test_answers_and_months_are_found_by_name(pattern, words, visits, months):
    columns = [tuple(pattern.format(word, visit) for word in words) for visit in visits]
    found = find_answers(["id", "pain_score", *sorted(name for visit in columns for name in visit)])
    assert [(visit.columns, visit.month) for visit in found] == list(
        zip(columns, months, strict=True)
    )


def test_prices_that_cannot_be_right_are_named():
    twice = pd.concat([PRICES, PRICES[:1].assign(unit_cost=50)])
    assert "“gp” has two different entries" in str(refusal(TRIAL, unit_cost_table=twice))
    assert "“nights” must be a number" in str(
        refusal(TRIAL, unit_cost_table=PRICES.replace(610, np.nan))
    )
    years = PRICES.assign(price_year=[2019, 2021, 2021, 2021])
    assert "one year" in str(refusal(TRIAL, unit_cost_table=years))
    assert "small whole numbers" in said(figures(TRIAL, **RAW | {"unit_cost_table": PRICES[1:]}))
    assert "before randomisation" in said(figures(TRIAL, **RAW | {"cost_parts": ["gp_0", *USE]}))
    assert "“sessions”, which the cost does not" in said(
        figures(TRIAL, **RAW | {"cost_parts": USE[:-1]})
    )


def test_discounting_only_one_endpoint_is_remarked():
    later = TRIAL.rename(columns=lambda name: name.replace("_12", "_24"))
    parts = [name.replace("_12", "_24") for name in USE]
    options = RAW | {"utility_months": [0, 6, 24], "cost_parts": parts, "discount_effect": 3.5}
    options["cost_months"] = [6, 24] * 3 + [6]
    assert "Effects were discounted, at 3.5% a year, but costs were not" in said(
        figures(later, **options)
    )
    assert "discounted" not in said(figures(later, **options, discount_cost=3.5))
