"""Each arm's mean cost and effect, from the same fit as the increments."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis._estimators import ESTIMATORS
from tests.support import figures, trial

WAYS = [
    *({"method": method} for method in ESTIMATORS),
    {"fit": "bayes"},
    {"method": "mlm-gamma", "fit": "bayes"},
    {"method": "tsb", "thesis_errors": True},
]


def gap(result, name):
    control, treatment = (arm[name]["estimate"] for arm in result["arms"])
    return treatment - control


@pytest.mark.parametrize("way", WAYS, ids=lambda way: " ".join(map(str, way.values())))
def test_means_subtract_to_the_increments_and_lie_near_the_observed_ones(way):
    frame = trial(missing=0.1)
    result = figures(frame, **way, adjust=["utility"], imputations=2, replicates=400)
    for name, column in (("cost", "cost"), ("effect", "qaly")):
        assert gap(result, name) == approx(result[name]["estimate"])
        for arm, observed in zip(result["arms"], frame.groupby("arm")[column].mean(), strict=True):
            assert arm[name]["ci"][0] < observed < arm[name]["ci"][1]


@pytest.mark.parametrize(
    "way", [{"method": "sur"}, {"method": "gee"}, {"method": "mlm-normal", "fit": "reml"}]
)
def test_a_balanced_arm_gives_the_t_interval_of_its_cluster_means(way):
    frame = trial(balanced=True, size=30)
    for side, arm in enumerate(figures(frame, **way)["arms"]):
        means = frame[frame.arm == side].groupby("practice").cost.mean()
        expected = stats.ttest_1samp(means, 0).confidence_interval()
        assert arm["cost"]["ci"] == approx(tuple(expected), rel=1e-5)


def test_means_are_at_the_covariates_means():
    frame = trial()
    result = figures(frame, method="sur", adjust=["utility"], interact=["utility"])
    for side, arm in enumerate(result["arms"]):
        in_arm = frame[frame.arm == side]
        line = np.polyfit(in_arm.utility, in_arm.qaly, 1)
        assert arm["effect"]["estimate"] == approx(np.polyval(line, frame.utility.mean()))


def test_an_effect_that_is_better_lower_keeps_its_own_scale():
    plain, flipped = (figures(trial(), lower_is_better=lower) for lower in (False, True))
    for arm, other in zip(plain["arms"], flipped["arms"], strict=True):
        assert other["effect"]["ci"] == approx(arm["effect"]["ci"])
    assert gap(flipped, "effect") == approx(-flipped["effect"]["estimate"])


def test_available_cases_give_plain_means_with_no_error():
    frame = trial(missing=0.2)
    control = figures(frame, missing="available-case")["arms"][0]["cost"]
    assert (control["estimate"], control["se"]) == (approx(frame[frame.arm == 0].cost.mean()), None)
