"""Results that can be had another way: by algebra, from scipy, or from statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy import integrate, optimize, stats

from analysis import AnalysisError, analyse, compare, correct, describe
from tests.support import ROLES, figures, numbers, said, trial


def with_benefit(frame, wtp=20000):
    return frame.assign(effect=frame.qaly, inb=wtp * frame.qaly - frame.cost)


def t_test(frame, name):
    return stats.ttest_ind(frame[frame.arm == 1][name], frame[frame.arm == 0][name])


@pytest.mark.parametrize("method", ["mlm", "sur", "gee"])
@pytest.mark.parametrize("name", ["cost", "effect", "inb"])
def test_a_balanced_trial_gives_the_t_test_on_cluster_means(method, name):
    frame = with_benefit(trial(balanced=True, size=30))
    expected = t_test(frame.groupby("practice").mean(numeric_only=True), name)
    found = figures(frame, method=method)[name]
    assert found["df"] == approx(expected.df, rel=1e-4)
    assert found["ci"] == approx(tuple(expected.confidence_interval()), rel=1e-5)


def test_without_clusters_the_default_is_the_t_test_and_says_so():
    frame = with_benefit(trial())
    result, expected = figures(frame, cluster=None), t_test(frame, "inb")
    assert result["inb"]["ci"] == approx(tuple(expected.confidence_interval()), rel=1e-5)
    assert result["probability_cost_effective"] == approx(
        stats.t.cdf(expected.statistic, expected.df)
    )
    assert result["clusters"] is None
    assert "single-level" in said(result)


@pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.DomainWarning")
def test_gamma_regression_agrees_with_statsmodels():
    frame = trial()
    x = sm.add_constant(frame[["arm", "utility", "deprivation"]])
    robust = {
        "cov_type": "cluster",
        "cov_kwds": {"groups": frame.practice, "use_correction": False},
    }
    family = sm.families.Gamma(sm.families.links.Identity())
    fit = sm.GLM(frame.cost, x, family).fit(tol=1e-13)
    # Quasi-likelihood's sandwich has the expected information as its bread, as in least squares.
    weighted = sm.WLS(frame.cost, x, weights=fit.fittedvalues**-2).fit(**robust)
    found = figures(frame, method="glm-gamma", robust="cr1", adjust=["utility", "deprivation"])
    assert found["cost"]["estimate"] == approx(fit.params["arm"], rel=1e-6)
    assert found["cost"]["se"] == approx(weighted.bse["arm"] * (16 / 15) ** 0.5, rel=1e-6)


def test_categories_and_subgroups_are_those_of_least_squares():
    frame = trial()
    adjusted = sm.OLS.from_formula("cost ~ arm + region", frame).fit()
    found = figures(frame, method="ols", adjust=["region"])["cost"]
    assert (found["estimate"], found["se"]) == approx((adjusted.params["arm"], adjusted.bse["arm"]))
    means = frame.pivot_table("cost", "region", "arm")
    groups = figures(frame, method="sur", subgroup="region")["subgroups"]
    assert {g["level"]: g["cost"]["estimate"] for g in groups} == approx(dict(means[1] - means[0]))


def test_cluster_size_is_a_covariate():
    frame = trial()
    sized = frame.assign(size=frame.groupby("practice").cost.transform("size"))
    expected = numbers(figures(sized, adjust=["size"]))
    assert numbers(figures(frame, adjust=["cluster_size"])) == approx(expected)


def test_decision_figures():
    result = figures(trial(), interval="normal", wtp=15000)
    cost, effect, inb = (result[name] for name in ("cost", "effect", "inb"))
    variance = cost["se"] ** 2 + (15000 * effect["se"]) ** 2 - 2 * 15000 * result["covariance"]
    benefit = stats.norm(15000 * effect["estimate"] - cost["estimate"], variance**0.5)
    gain = integrate.quad(lambda b: b * benefit.pdf(b), 0, benefit.mean() + 12 * benefit.std())[0]
    assert inb["ci"] == approx(benefit.interval(0.95))
    assert result["icer"] == approx(cost["estimate"] / effect["estimate"])
    assert result["probability_cost_effective"] == approx(benefit.sf(0))
    assert result["evpi"] == approx(gain - max(benefit.mean(), 0))


def test_the_net_benefit_interval_touches_zero_at_the_limits_of_the_icer():
    result = analyse(trial(clusters=100), **ROLES)
    interval = result.to_dict()["icer_interval"]
    lower, upper = interval["limits"]
    assert interval["kind"] == "between"
    assert result.at(lower).to_dict()["inb"]["ci"][1] == approx(0, abs=1e-4)
    assert result.at(upper).to_dict()["inb"]["ci"][0] == approx(0, abs=1e-4)


@pytest.mark.parametrize("method", ["mlm", "sur", "tsb"])
def test_a_new_threshold_needs_no_refit(method):
    moved = analyse(trial(), **ROLES, method=method).at(35000).to_dict()
    assert numbers(moved) == approx(numbers(figures(trial(), method=method, wtp=35000)))


def test_net_benefit_regression_refuses_a_new_threshold():
    with pytest.raises(AnalysisError, match="run again"):
        analyse(trial(), **ROLES, method="net-benefit").at(35000)


def test_a_lower_effect_can_be_better():
    frame = trial()
    harm = figures(frame.assign(qaly=1 - frame.qaly), lower_is_better=True)
    assert numbers(harm) == approx(numbers(figures(frame)), rel=1e-6)


def test_aics_of_different_families_compare():
    """The costs are Gamma, and a change of units moves every family's AIC alike."""
    frame, methods = trial(clusters=15), ("mlm-gamma", "mlm-lognormal", "mlm-normal", "mlm")
    aics, scaled = (
        np.array([figures(data, method=method)["model"]["aic"] for method in methods])
        for data in (frame, frame.assign(cost=frame.cost * 10))
    )
    assert aics.argmin() == 0
    assert scaled - aics == approx(2 * len(frame) * np.log(10), abs=1e-3)


def test_types_a_to_d():
    frame = with_benefit(trial(balanced=True, size=30))
    types = compare(frame, **ROLES, methods=["mlm"])["types"]
    clusters = frame.groupby("practice").mean(numeric_only=True)

    def error(data, name):
        return abs(data.groupby("arm")[name].mean().diff().iloc[1] / t_test(data, name).statistic)

    def apart(data):
        return np.hypot(error(data, "cost"), 20000 * error(data, "effect"))

    by_likelihood = (1 - 2 / len(frame)) ** 0.5
    expected = (
        error(clusters, "inb"),
        apart(clusters),
        error(frame, "inb") * by_likelihood,
        apart(frame),
    )
    assert [types[name]["inb"]["se"] for name in "ABCD"] == approx(expected, rel=1e-5)


def test_the_description():
    frame = trial(balanced=True)
    found = describe(frame, **ROLES)
    control, treatment = (frame[frame.arm == side] for side in (0, 1))
    means = frame.groupby("practice").cost.transform("mean")
    between = ((means - frame.groupby("arm").cost.transform("mean")) ** 2).sum() / (16 - 2)
    within = ((frame.cost - means) ** 2).sum() / (len(frame) - 16)
    assert found["icc"]["cost"]["estimate"] == approx((between - within) / (between + 13 * within))
    assert found["arms"][0]["cost"]["skewness"] == approx(stats.skew(control.cost), rel=0.02)
    row = next(row for row in found["balance"] if row["variable"] == "utility")
    spread = ((control.utility.var() + treatment.utility.var()) / 2) ** 0.5
    assert row["difference"] == approx(
        100 * (treatment.utility.mean() - control.utility.mean()) / spread
    )
    assert row["correlations"]["effect"][1] == approx(treatment.utility.corr(treatment.qaly))


def test_what_predicts_missingness_is_a_logistic_regression():
    frame = trial(clusters=15, missing=0.2)
    frame.loc[(frame.practice % 3 == 0) & (frame.patient % 2 == 0), "cost"] = np.nan
    models = describe(frame, **ROLES)["missing"]["models"]
    found = next(
        m for m in models if (m["endpoint"], m["arm"], m["term"]) == ("cost", 0, "region = west")
    )
    in_arm = frame[frame.arm == 0]
    west, lost = (
        (in_arm.region == "west").astype(float).rename("west"),
        in_arm.cost.isna().to_numpy(),
    )
    fit = sm.Logit(lost.astype(float), sm.add_constant(west)).fit(disp=0)

    def deviance(parameters):
        intercept, slope, spread = parameters
        z = np.linspace(-8, 8, 401)
        linear = intercept + slope * west.to_numpy()[:, None] + spread * z
        logs = pd.DataFrame(stats.logistic.logcdf(np.where(lost[:, None], linear, -linear)))
        clusters = np.exp(logs.groupby(in_arm.practice.to_numpy()).sum()) @ stats.norm.pdf(z)
        return -np.log(clusters).sum()

    mixed = optimize.minimize(deviance, [0, 0, 1])
    assert found["multilevel"]["odds_ratio"] == approx(np.exp(mixed.x[1]), rel=1e-3)
    assert found["single_level"]["odds_ratio"] == approx(np.exp(fit.params["west"]), rel=1e-4)
    assert found["single_level"]["p"] == approx(fit.pvalues["west"], rel=1e-3)


PUBLISHED = {
    "cost": 430,
    "cost_se": 95,
    "effect": 0.06,
    "effect_se": 0.01,
    "patients": 600,
    "clusters": 24,
}


def test_the_correction_from_published_figures():
    found = correct(**PUBLISHED, size_variation=0.5)
    error = np.hypot(95, 200)
    row = next(row for row in found["corrected"] if row["icc"] == 0.05)
    assert row["design_effect"] == approx(1 + (1.25 * 25 - 1) * 0.05)
    assert row["inb"]["ci"] == approx(
        stats.t.interval(0.95, 22, 770, error * row["design_effect"] ** 0.5)
    )
    at_tipping = error * (1 + 30.25 * found["tipping_icc"]) ** 0.5
    assert stats.t.interval(0.95, 22, 770, at_tipping)[0] == approx(0, abs=1e-6)


def test_a_published_interval_stands_for_its_error():
    lower, upper = stats.norm.interval(0.95, 430, 95)
    found = correct(**PUBLISHED | {"cost_se": None}, cost_lower=lower, cost_upper=upper)
    assert found["published"]["cost"]["se"] == approx(95)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"effect_se": None}, "standard error of the effect"),
        ({"clustering_cost": "perhaps"}, "must be yes or no"),
        ({"clusters": 2}, "at least 4"),
        ({"patients": 10}, "number of patients"),
        ({"cost_se": None, "cost_lower": 500, "cost_upper": 900}, "must lie between"),
    ],
)
def test_published_figures_that_cannot_be_right(change, words):
    with pytest.raises(AnalysisError, match=words):
        correct(**PUBLISHED | change)
