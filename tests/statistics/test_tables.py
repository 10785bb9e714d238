"""Costs by item, utilities by visit, and scenarios."""

import numpy as np
import pytest
from pytest import approx

from analysis import AnalysisError, impute, scenarios, sensitivity
from analysis._door import Analysis, Outcome, Specification
from analysis._inference import analysis as module
from tests.support import PRICES, RAW, ROLES, USE, figures, numbers, raw_trial

TRIAL, GAPS = raw_trial(), raw_trial(missing=0.2)


def by_name(rows):
    return {row["name"]: row for row in rows}


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"adjust": ["utility_0", "age"], "estimand": "cluster"},
        {"adjust_cost": ["baseline_cost"], "adjust_effect": ["utility_0"]},
        {"missing": "complete-case"},
        {"cost_months": [6, 24] * 3 + [6], "discount_cost": 5},
    ],
)
def test_items_and_categories_add_up_to_the_incremental_cost(options):
    found = figures(GAPS, **RAW, imputations=4, **options)
    for rows in (found["parts"], found["categories"]):
        assert sum(row["difference"]["estimate"] for row in rows) == approx(
            found["cost"]["estimate"]
        )
    assert found["total_cost"]["difference"] == found["cost"]


def test_an_item_is_what_analysing_it_alone_gives():
    alone = TRIAL.assign(cost=610 * (TRIAL.nights_6 + TRIAL.nights_12), qaly=TRIAL.mo_12)
    expected = figures(alone, method="recommended", adjust=["age"])["cost"]
    row = by_name(figures(TRIAL, **RAW, adjust=["age"])["parts"])["nights"]
    assert row["difference"]["estimate"] == approx(expected["estimate"])
    assert row["difference"]["se"] == approx(expected["se"])
    means = alone.groupby("arm").cost.mean()
    assert [use["cost"] for use in row["arms"]] == approx(means.tolist())
    assert [use["quantity"] for use in row["arms"]] == approx((means / 610).tolist())


@pytest.mark.simulation
def test_the_intervals_of_items_cover():
    held = []
    for seed in range(300):
        rows = by_name(figures(raw_trial(seed, clusters=5, size=8), **RAW)["parts"])
        gp = 48 * 4 * np.exp(0.08 * 1.09) * (np.exp(-0.1) - 1)
        truths = {"gp": gp, "sessions": 5 * 62}
        held.append(
            [
                rows[n]["difference"]["ci"][0] < t < rows[n]["difference"]["ci"][1]
                for n, t in truths.items()
            ]
        )
    assert np.mean(held, 0) == approx([0.955] * 2, abs=0.03)


def test_utilities_by_visit_are_means_over_the_imputations_and_make_the_qalys():
    options = RAW | {"imputations": 4, "adjust": ["utility_0"]}
    found, sets = figures(GAPS, **options), impute(GAPS, **ROLES | options).query("imp > 0")
    first, middle, last = found["utilities"]
    assert [arm["estimate"] for arm in last["arms"]] == approx(
        sets.groupby("arm").utility_12.mean().tolist()
    )
    assert first["difference"] is None
    area = middle["difference"]["estimate"] / 2 + last["difference"]["estimate"] / 4
    assert area == approx(found["effect"]["estimate"])
    counts = {(row["endpoint"], row["visit"]): row["observed"] for row in found["completeness"]}
    assert counts["effect", "Month 6"] == GAPS.groupby("arm").mo_6.count().tolist()
    assert counts["cost", "Visit 12"] == GAPS.groupby("arm").gp_12.count().tolist()


def test_a_total_that_stands_in_for_its_parts_is_not_itemised():
    frame = TRIAL.assign(total=TRIAL[USE] @ [48, 48, 610, 610, 118, 118, 62])
    frame.loc[:30, USE[:4]] = np.nan
    found = figures(frame, **RAW | {"cost": "total"})
    assert found["parts"][-1]["name"] == "Not itemised"
    assert sum(row["difference"]["estimate"] for row in found["parts"]) == approx(
        found["cost"]["estimate"]
    )


def test_the_tables_are_saved():
    prices = list(PRICES.itertuples(index=False))
    spec = Specification.from_dict(ROLES | RAW | {"unit_cost_table": prices})
    outcome = Analysis(TRIAL, spec).analyse()
    assert Outcome.from_record(outcome.to_record()).to_dict() == outcome.to_dict()


def test_each_scenario_is_what_its_own_analysis_gives(monkeypatch):
    # Both sides run the same chains, so these need not be lengthened until they settle.
    monkeypatch.setattr("analysis._missing.sampler.chains._MOST_DOUBLINGS", 0)
    base = RAW | {"imputations": 3, "adjust": ["utility_0"]}
    changes = {
        "Health service": {"cost_categories": ["Health service", "Intervention"]},
        "Dearer": {"unit_cost": {"sessions": 90, "gp_12": 60}},
        "Threshold": {"wtp": 30000},
        "Multilevel": {"method": "mlm"},
        "Older": {"only": "age>=65"},
        "Spanish": {"value_set": "spain-3l"},
        "Age": {"effect": "age", "wtp": 10, "lower_is_better": True},
    }
    dearer = {"gp": 48, "gp_12": 60, "nights": 610, "days_off": 118, "sessions": 90}
    alone = changes | {"Dearer": {"unit_cost_table": dearer}}
    expected = {name: figures(GAPS, **base | change) for name, change in alone.items()}
    imputed, complete = [], module.complete
    monkeypatch.setattr(module, "complete", lambda *given: imputed.append(1) or complete(*given))
    first, *others = scenarios(GAPS, changes, **ROLES | base)["scenarios"]
    assert len(imputed) == 4, "only the last three change the imputation model"
    assert (first["name"], first["inb"]) == ("Base case", figures(GAPS, **base)["inb"])
    for found in others:
        assert numbers(found) == approx(numbers(expected[found["name"]])), found["name"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"effect": "age"}, "threshold of its own"),
        ({"unit_cost": {"nurse": 3}}, "no item “nurse”"),
        ({"cost_categories": ["Social care"]}, "No cost is in the category"),
        ({"only": {"sex": "X"}}, "has no “X”"),
        ({"treshold": 1}, "no option"),
    ],
)
def test_a_scenario_that_cannot_be_run_is_named(change, words):
    with pytest.raises(AnalysisError, match=f"In the scenario “Odd”.*{words}"):
        scenarios(TRIAL, {"Odd": change}, **ROLES | RAW)


def test_the_grid_of_departures_shows_the_decision_changing():
    found = sensitivity(
        raw_trial(2, 20, missing=0.4), **ROLES | RAW, imputations=3, adjust=["utility_0"]
    )
    chances = np.array(found["maps"]["effect"]["probability"])
    assert chances.min() < 0.1
    assert chances.max() > 0.9
    assert ((chances > 0.01) & (chances < 0.99)).sum() >= 7


def test_other_parts_keep_their_prices_and_the_perspective():
    def cost(change, **base):
        return scenarios(TRIAL, {"A": change}, **ROLES | RAW | base)["scenarios"][1]["cost"][
            "estimate"
        ]

    gap = TRIAL.groupby("arm")[USE].mean().diff().iloc[1]
    listed = {"unit_cost_table": None, "unit_costs": [48, 48, 610, 610, 118, 118, 62]}
    assert cost({"cost_parts": ["nights_6"]}, **listed) == approx(610 * gap.nights_6)
    narrow = {"cost_categories": ["Health service", "Intervention"]}
    assert cost({"cost_parts": ["gp_6", "days_off_6"]}, **narrow) == approx(48 * gap.gp_6)
    prices = {"unit_cost": {"gp_6": 100, "gp": 50}}
    assert cost(prices, cost_parts=USE[:2]) == approx(100 * gap.gp_6 + 50 * gap.gp_12)


def test_qalys_as_another_outcome_are_better_when_higher():
    base = ROLES | {"cost": "gp_6", "effect": "age", "lower_is_better": True, "method": "sur"}
    change = {name: RAW[name] for name in ("eq5d", "utility_months", "value_set")}
    with pytest.raises(AnalysisError, match="threshold of its own"):
        scenarios(TRIAL, {"QALYs": change}, **base)
    found = scenarios(TRIAL, {"QALYs": change | {"wtp": 20000}}, **base)["scenarios"][1]
    assert found["effect"]["estimate"] == approx(figures(TRIAL, **RAW)["effect"]["estimate"])
