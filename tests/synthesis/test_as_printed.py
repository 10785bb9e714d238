"""A result is what its paper printed, in whatever form. The right values are worked by hand."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from analysis import AnalysisError, correct, synthesise
from analysis._door import unit_named
from tests.support import examples
from tests.synthesis.support import entry, studies

Z, T18 = stats.norm.ppf(0.975), stats.t.ppf(0.975, 18)
DESIGN_EFFECT = 1 + (1.25 * 50 - 1) * 0.05
EFFECT = {"effect": 0.05, "effect_se": 0.01}
BOTH = EFFECT | {"cost": 400, "cost_se": 100}
ALLOWED = {"clustering_cost": "yes", "clustering_effect": "yes"}


def test_a_lopsided_interval_is_kept_and_stretched_about_its_estimate():
    found = entry(cost=430, cost_lower=15, cost_upper=1000, **EFFECT)
    assert (found.published.cost.ci, found.cell(False).cost) == ([15, 1000], 1)
    stretch = DESIGN_EFFECT**0.5 * T18 / Z
    assert found.corrected.cost.ci == approx([430 - 415 * stretch, 430 + 570 * stretch])


def test_an_adjusted_odds_ratio_outranks_the_counts():
    counts = {"events_control": 60, "events_treatment": 75, "n_control": 600, "n_treatment": 600}
    ratio = {"odds_ratio": 1.7, "ratio_lower": 1.2, "ratio_upper": 2.6}
    found = entry(cost=50, cost_se=5, unit="quit", **counts, **ratio, **ALLOWED)
    risks = [odds / 9 / (1 + odds / 9) - 0.1 for odds in (1.7, 1.2, 2.6)]
    assert [found.published.effect.estimate, *found.published.effect.ci] == approx(risks)
    assert found.cell(True).effect == 1


def test_events_and_totals_give_the_risk_difference():
    found = entry(events_control=52, n_control=615, events_treatment=80, n_treatment=600)
    low, high = 52 / 615, 80 / 600
    error = (low * (1 - low) / 615 + high * (1 - high) / 600) ** 0.5
    assert (found.published.effect.estimate, found.published.effect.se) == approx(
        (high - low, error)
    )


def test_an_interval_that_already_used_t_is_not_widened_again():
    limits = {"effect": 0.05, "effect_lower": 0.004, "effect_upper": 0.096}
    found = entry(cost=0, cost_fixed="yes", clusters=8, **limits, **ALLOWED)
    assert found.net_benefits[1].ci == approx([80, 1920])
    assert found.verdict == "survives"


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({}, DESIGN_EFFECT),
        ({"trial_design": "crossover", "size_variation": 0, "patients": 2000}, 1.45),
        ({"trial_design": "Stepped-wedge", "periods": 5, "size_variation": 0}, 1.85),
        ({"trial_design": "individual"}, 1),
        ({"n_control": 250, "n_treatment": 250, "size_variation": 0}, 1 + 24 * 0.05),
        ({"icc_cost": -0.02}, 1),
    ],
)
def test_the_design_effect(values, expected):
    found = entry(**BOTH, **values)
    assert found.design_effect.cost == approx(expected)
    assert found.corrected.cost.se == approx(100 * expected**0.5)


@pytest.mark.parametrize(("design", "periods"), [("crossover", 2), ("crossover", 4), ("wedge", 5)])
def test_the_design_effect_is_the_inflation_of_least_squares(design, periods):
    size, icc, r, clusters = 6, 0.1, 0.7, 4
    cluster, period, _ = (axis.ravel() for axis in np.indices((clusters, periods, size)))
    treated = period > cluster if design == "wedge" else (cluster + period) % 2
    same = cluster[:, None] == cluster
    covariance = icc * same * (r + (1 - r) * (period[:, None] == period))
    covariance += (1 - icc) * np.eye(len(cluster))
    weights = np.linalg.pinv(np.column_stack([treated, np.eye(periods)[period]]))[0]
    sizes = {"clusters": clusters, "patients": len(cluster), "size_variation": 0}
    found = entry(
        **BOTH, **sizes, trial_design=design, periods=periods, period_correlation=r, icc_cost=icc
    )
    assert found.design_effect.cost == approx(weights @ covariance @ weights / (weights @ weights))


def test_correct_takes_the_designs():
    figures = BOTH | {"clusters": 20, "patients": 2000}
    rows = correct(**figures, trial_design="crossover")["corrected"]
    assert {row["icc"]: row["design_effect"] for row in rows}[0.05] == approx(1.45)
    with pytest.raises(AnalysisError, match="number of periods"):
        correct(**figures, trial_design="stepped wedge")


def test_dalys_with_no_direction_are_a_harm_and_it_says_so():
    frame = studies(1, unit="DALYs", cost=-790, effect=-0.05)
    (result,) = (found := synthesise(frame))["results"]
    assert result["published"]["inb"]["estimate"] == approx(1790)
    assert "direction" in result["assumed"]
    assert any("No direction is given" in line for line in found["warnings"])
    turned = entry(**BOTH, unit="falls averted", lower_is_better="yes")
    assert (turned.verdict, "Change the unit" in turned.untested) == ("not-tested", True)


def test_the_correlation_turns_with_an_effect_of_which_lower_is_better():
    higher = entry(**BOTH, correlation=0.6)
    lower = entry(**BOTH | {"effect": -0.05}, correlation=-0.6, lower_is_better="yes")
    assert higher.net_benefits[0].se == approx((200**2 + 100**2 - 2 * 0.6 * 200 * 100) ** 0.5)
    assert lower.net_benefits == higher.net_benefits


def test_a_rank_tests_p_value_gives_way_to_the_sds():
    sds = {"cost_sd_control": 6000, "cost_sd_treatment": 6000, "n_control": 300, "n_treatment": 300}
    found = entry(cost=60, cost_p=0.001, **sds, **EFFECT)
    assert found.published.cost.se == approx(489.9, abs=0.1)
    assert "rank test" in " ".join(found.notes)


def test_a_cost_with_no_uncertainty_is_tested_only_if_it_is_fixed():
    vague = entry(cost=400, cost_p=">0.05", **EFFECT)
    assert (vague.verdict, vague.net_benefits[0].ci, vague.cell(False).cost) == (
        "not-tested",
        None,
        0,
    )
    assert vague.corrected.effect.se == approx(0.01 * DESIGN_EFFECT**0.5)
    assert entry(cost=400, cost_fixed="yes", **EFFECT).net_benefits[0].se == approx(200)


def test_an_icer_or_a_word_alone_has_a_place():
    frame = pd.DataFrame({"study": ["A", "B"], "icer": [12000, "Dominant"], "factor": [1.5, 1]})
    first, second = (found := synthesise(frame))["results"]
    assert (first["icer"], first["verdict"]) == (18000, "not-tested")
    assert second["published"]["cell"] == {"cost": "less", "effect": "better"}
    assert found["survival"]["not_tested"] == 2


def test_the_papers_own_net_benefit_is_used_at_its_threshold():
    found = entry(inb=900, inb_lower=100, inb_upper=2100, wtp=30000, clustering_cost="yes")
    assert (found.wtp, found.net_benefits[0].ci) == (30000, [100, 2100])
    assert found.net_benefits[1].ci[0] == approx(900 - 800 * DESIGN_EFFECT**0.5)
    assert found.verdict == "lost"


@pytest.mark.parametrize(("probability", "error"), [(90, 600 / 1.28155), (55, None), (10, None)])
def test_a_probability_implies_an_error_only_where_it_is_telling(probability, error):
    found = entry(cost=400, effect=0.05, wtp=20000, probability=probability)
    assert found.net_benefits[0].se == (error and approx(error, rel=1e-5))


def test_an_approximate_error_is_pooled_only_when_it_is_let_in():
    frame = studies(4, wtp=20000).astype(object)
    frame.loc[0, ["cost", "effect", "cost_se", "effect_se", "probability"]] = (
        0,
        0.05,
        None,
        None,
        90,
    )
    counts = [len(synthesise(frame, pool_approximate=x)["corrected"]["studies"]) for x in (0, 1)]
    assert counts == [3, 4]


def test_totals_are_divided_and_an_undivided_one_is_doubted():
    assert entry(cost=430_000, cost_se=90_000, effect=38, per=1000).published.cost.se == approx(90)
    assert "implausible for one patient" in " ".join(entry(cost=430, effect=38).notes)


def test_dollars_from_several_countries_are_asked_about():
    prices = pd.DataFrame(
        [("USA", 2019, 100, 1, 1), ("KEN", 2019, 100, 40, 100), ("IND", 2019, 100, 20, 70)],
        columns=["iso3", "year", "gdp_deflator", "ppp", "exchange_rate"],
    )
    frame = studies(2, country=["Kenya", "India"], currency="USD", price_year=2019)

    def factors(**choice):
        found = synthesise(frame, prices=prices, **choice)
        return [r["factor"] for r in found["results"]], "until you say" in str(found["warnings"])

    assert factors() == ([2.5, 3.5], True)
    assert factors(dollars="local") == ([2.5, 3.5], False)
    assert factors(dollars="converted") == ([1, 1], False)


def test_eggers_test_is_the_intercept_of_the_standardised_regression():
    pooled = synthesise(studies(12))["corrected"]
    y, se = np.array([(study["inb"], study["inb_se"]) for study in pooled["studies"]]).T
    assert pooled["egger"]["p"] == approx(sm.OLS(y / se, sm.add_constant(1 / se)).fit().pvalues[0])
    assert synthesise(studies(9))["corrected"]["egger"] is None


def test_cost_alone_takes_every_result_that_has_its_error():
    frame = studies(8, cost_se=20, effect_se=None)
    alone = synthesise(frame)["not_pooled"][0]["published"]["alone"]
    assert alone["cost"]["ci"] == approx(
        list(stats.ttest_1samp(frame.cost, 0).confidence_interval())
    )
    assert alone["effect"] is None


@pytest.mark.parametrize(
    "spellings",
    [
        ("QALY", "QALYs", "qalys gained", "Quality-adjusted life-years"),
        ("DALY averted", "DALYs averted", "DALYs avoided"),
        ("fall prevented", "Falls prevented"),
        ("life saved", "lives saved"),
        ("day of illness", "Days of illness"),
    ],
)
def test_singular_and_plural_are_one_unit(spellings):
    assert set(map(unit_named, spellings)) == {spellings[0]}


@settings(max_examples=examples(40))
@given(st.floats(1, 500), st.floats(1, 500), st.floats(0, 0.5), st.integers(4, 60))
def test_correction_never_narrows_a_printed_interval(below, above, icc, clusters):
    limits = {"cost": 100, "cost_lower": 100 - below, "cost_upper": 100 + above}
    found = entry(**limits, **EFFECT, icc_cost=icc, clusters=clusters)
    (lower, upper), printed = found.corrected.cost.ci, found.published.cost.ci
    assert lower < printed[0] < printed[1] < upper
    assert (upper - 100) / (100 - lower) == approx(above / below)


@pytest.mark.parametrize(
    ("level", "reach", "verdict"), [(90, 850, "was-unclear"), (99, 950, "survives")]
)
def test_a_verdict_is_by_a_95_per_cent_interval_whatever_was_printed(level, reach, verdict):
    limits = {"inb_lower": 900 - reach, "inb_upper": 900 + reach, "inb_level": level}
    found = entry(inb=900, wtp=20000, **limits, **ALLOWED)
    assert found.net_benefits[0].ci[1] == approx(
        900 + reach * T18 / stats.t.ppf(0.5 + level / 200, 18)
    )
    assert found.verdict == verdict


def test_a_printed_net_benefit_outranks_the_increments_in_any_prices():
    printed = {"inb": 600, "inb_lower": 100, "inb_upper": 1100, "wtp": 20000, "factor": 1.1}
    found = entry(**BOTH | {"cost_se": 400}, **printed, **ALLOWED)
    assert (found.verdict, found.net_benefits[0].ci) == ("survives", approx([110, 1210]))


def test_a_difference_that_the_paper_calls_not_significant_is_the_same():
    sds = {
        "effect_sd_control": 0.2,
        "effect_sd_treatment": 0.2,
        "n_control": 400,
        "n_treatment": 400,
    }
    found = entry(cost=5, effect=0.05, effect_p=">0.05", **sds)
    assert found.cell(False).effect == 0
    assert "calls the effect not significant" in " ".join(found.notes)


@pytest.mark.parametrize(
    ("unit", "gain"), [("QALYs lost", 0.05), ("DEATHS", 0.05), ("kg of weight lost", -0.05)]
)
def test_what_is_lost_is_a_harm(unit, gain):
    assert entry(unit=unit, effect=-0.05).finding.gain == gain
