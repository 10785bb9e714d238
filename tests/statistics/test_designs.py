"""Stepped wedges, crossovers and multicentre trials, and telling them from parallel ones."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx

from analysis import AnalysisError, compare, describe, impute
from tests.support import DATA, FLAGS, ROLES, figures, numbers, said, trial

WEDGE = {"design": "stepped-wedge", "period": "period"}
CENTRES = {"design": "multicentre"}


def read(name):
    return pd.read_csv(DATA / "designs" / f"{name}.csv").rename(columns={"site": "practice"})


def refusal(frame, **options):
    with pytest.raises(AnalysisError) as caught:
        figures(frame, **options)
    return caught.value


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("wedge", {"design": "stepped-wedge", "period": "when"}),
        ("crossover", {"design": "crossover", "period": "when"}),
        ("multicentre", CENTRES),
    ],
)
def test_the_design_is_found_from_the_data_whatever_the_periods_are_called(name, answer):
    frame = read(name).sample(frac=1, random_state=1)
    frame["sex"] = np.random.default_rng(1).choice(["f", "m"], len(frame))
    frame["label"] = frame.arm.map({0: "usual", 1: "new"})
    if "period" in frame:
        frame["when"] = frame.pop("period").map(dict(enumerate("zqbmxadkc")))
    error = refusal(frame)
    assert next(iter(error.replies.values())) == answer
    assert np.sum(error.layout.patients) == len(frame)
    assert figures(frame, **answer)["clusters"] == frame.practice.nunique()


def test_a_wedge_with_a_changeover_period_and_gaps_is_still_found():
    frame = read("wedge")
    frame = frame[(frame.practice + frame.period) % 5 > 0].copy()
    frame.loc[frame.index[frame.arm == 1][:3], "arm"] = 0
    assert list(refusal(frame).replies.values()) == [WEDGE]
    assert "together in 1 cluster-period" in said(figures(frame, **WEDGE))


def test_time_of_recruitment_in_a_multicentre_trial_is_no_period():
    frame = read("multicentre")
    for months in (3, 24, 90):
        frame["month"] = np.random.default_rng(months).integers(months, size=len(frame))
        assert CENTRES in refusal(frame).replies.values()


def test_before_and_after_cannot_be_analysed():
    frame = read("multicentre").assign(period=lambda f: f.arm + 1)
    assert "before-and-after" in str(refusal(frame))
    assert "before-and-after" in str(refusal(frame, **WEDGE))
    assert "probably wrong" in said(figures(frame, **CENTRES))


@pytest.mark.parametrize(
    ("frame", "options", "words"),
    [
        (trial(), CENTRES, "no multicentre trial"),
        (read("wedge"), {"period": "period"}, "has no periods"),
        (read("wedge"), {"design": "stepped-wedge"}, "give the design and the period"),
        (read("wedge"), WEDGE | {"nested": True}, "not nested"),
        (read("wedge"), WEDGE | {"adjust": ["period"]}, "already the period"),
        (read("wedge"), WEDGE | {"method": "tsb"}, "tsb cannot serve a stepped wedge"),
        (read("wedge"), WEDGE | {"variances": "by-arm"}, "cannot serve"),
        (read("wedge"), WEDGE | {"fit": "bayes"}, "cannot serve"),
        (read("wedge"), WEDGE | {"missing": "available-case"}, "cannot serve"),
        (read("wedge").replace({"period": {2: np.nan}}), WEDGE, "has no “period”"),
    ],
)
def test_what_cannot_be_done_is_refused(frame, options, words):
    assert words in str(refusal(frame, **options))


def test_a_patient_under_both_arms_is_refused_by_name(cli, tmp_path):
    frame = read("wedge")
    frame["patient"] = "P" + frame.groupby(["practice", "period"]).cumcount().astype(str)
    assert "Patient “P0” of “patient” is seen under both arms" in str(refusal(frame, **WEDGE))
    frame.rename(columns={"patient": "who"}).to_csv(other := tmp_path / "who.csv", index=False)
    frame.to_csv(path := tmp_path / "cohort.csv", index=False)
    flags = [*FLAGS, "--design", "stepped-wedge", "--period", "period"]
    for words in (["--patient", "who"], ["--patient", "who,practice", "--visit", "period"]):
        assert "under both arms" in cli("analyse", other, *flags, *words, code=2).err
    found = json.loads(cli("analyse", path, *flags, "--repeats-are-patients", "--json").out)
    assert numbers(found) == approx(numbers(figures(read("wedge"), **WEDGE)))


def test_covariates_in_a_wedge_are_those_of_least_squares():
    frame = read("wedge")
    frame["age"] = frame.qaly + np.random.default_rng(1).normal(frame.period, 0.5)
    fit = sm.OLS.from_formula("qaly ~ arm + age + C(period)", frame).fit()
    found = figures(frame, method="recommended", adjust=["age"], **WEDGE)
    assert found["effect"]["estimate"] == approx(fit.params["arm"])
    assert found["arms"][0]["effect"]["estimate"] == approx(fit.predict(frame.assign(arm=0)).mean())


def test_the_recommended_analysis_compares_within_centres():
    frame = read("multicentre")
    rich = frame.practice % 2 == 0
    frame["qaly"] += 0.5 * rich
    frame = frame[(rich == frame.arm) | (frame.index % 3 == 0)]
    within = sm.OLS.from_formula("qaly ~ arm + C(practice)", frame).fit().params["arm"]
    assert figures(frame, method="recommended", **CENTRES)["effect"]["estimate"] == approx(within)
    assert "differs between centres" in said(figures(frame, method="sur", **CENTRES))
    assert "differs between centres" not in said(figures(read("multicentre"), **CENTRES))


@pytest.mark.parametrize("method", ["mlm", "recommended"])
def test_two_centres_are_enough(method):
    frame = read("multicentre").query("practice < 3")
    assert "only 2 centres" in said(figures(frame, method=method, **CENTRES))


def drifting(seed=1):
    """A wedge with no benefit, in which outcomes and the chance of being missing rise with time."""
    random = np.random.default_rng(seed)
    practice, period = np.divmod(np.repeat(np.arange(16 * 5), 20), 5)
    whole = pd.DataFrame({"practice": practice, "period": period})
    whole["arm"] = (period > practice % 4).astype(int)
    whole["cost"] = random.gamma(9, 100 + 30 * period)
    whole["qaly"] = random.normal(0.1 * period + random.normal(0, 0.1, 16)[practice], 0.1)
    return whole, whole.assign(qaly=whole.qaly.mask(random.random(len(whole)) < 0.15 * period))


@pytest.mark.parametrize("missing", ["multilevel-pmm", "multilevel-normal"])
def test_imputation_keeps_the_periods_and_each_clusters_level_across_arms(missing):
    whole, gaps = drifting()
    unseen = (whole.practice < 6) & (whole.arm == 1)
    gaps.loc[unseen, "qaly"] = np.nan
    options = WEDGE | {"missing": missing, "imputations": 10}
    sets = impute(gaps, **ROLES | options).query("imp > 0")
    filled = sets.groupby("id").qaly.mean().to_numpy()
    assert (sets.period.astype(int)[: len(whole)].to_numpy() == whole.period).all()
    errors = filled - whole.qaly
    assert errors[gaps.qaly.isna()].groupby(whole.period).mean().abs().max() < 0.03
    assert errors[unseen].groupby(whole.practice).mean().abs().max() < 0.06
    truth, found = figures(whole, **WEDGE)["effect"], figures(gaps, **options)["effect"]
    assert found["estimate"] == approx(truth["estimate"], abs=2 * truth["se"])
    assert truth["se"] < found["se"] < 2 * truth["se"]


@pytest.mark.parametrize("missing", ["multilevel-pmm", "pmm", "regression", "complete-case"])
def test_the_order_of_rows_changes_nothing(missing):
    _, gaps = drifting()
    gaps["sex"] = np.where(gaps.index % 7 == 0, None, np.where(gaps.cost > 1300, "f", "m"))
    options = WEDGE | {"missing": missing, "imputations": 3, "method": "sur", "adjust": ["sex"]}
    shuffled = gaps.sample(frac=1, random_state=2)
    assert numbers(figures(shuffled, **options)) == approx(numbers(figures(gaps, **options)))


def test_describe_and_compare_know_the_design():
    whole, _ = drifting()
    about = describe(whole, **ROLES | WEDGE)
    treated = np.array(about["layout"]["patients"])[..., 1] > 0
    assert treated.sum(1).tolist() == sorted([1, 2, 3, 4] * 4, reverse=True)
    detrended = whole.qaly - 0.1 * whole.period
    between = detrended.groupby(whole.practice).mean().var()
    assert about["icc"]["effect"]["estimate"] == approx(between / (between + 0.01), abs=0.04)
    found = compare(whole, **ROLES | WEDGE)
    assert [row["error"] for row in (*found["results"], *found["types"].values())] == [None] * 6
    assert all(abs(row["effect"]["estimate"]) < 0.06 for row in found["types"].values())


def test_imputations_fitted_together_give_what_each_gives_alone():
    _, gaps = drifting()
    options = WEDGE | {"imputations": 8}
    sets = impute(gaps, **ROLES | options).query("imp > 0").drop(columns="id").groupby("imp")
    alone = pd.DataFrame([figures(one, **WEDGE)["inb"] for _, one in sets])
    total = (alone.se**2).mean() + (1 + 1 / 8) * alone.estimate.var()
    found = figures(gaps, **options)["inb"]
    assert (found["estimate"], found["se"]) == approx((alone.estimate.mean(), total**0.5), abs=0.01)


def test_one_centre_with_both_arms_is_a_slip_and_no_design():
    frame = read("multicentre").query("practice == 1 or arm == practice % 2")
    assert CENTRES not in refusal(frame).replies.values()
    assert "Only centre “1” holds both arms" in str(refusal(frame, **CENTRES))


def test_one_patient_in_each_period_can_be_imputed():
    frame = read("wedge").drop_duplicates(["practice", "period"])
    frame.loc[frame.index[::5], "qaly"] = np.nan
    assert figures(frame, imputations=5, **WEDGE)["imputation"]["rhat"] < 1.05
