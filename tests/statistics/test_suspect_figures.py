"""Results that can be computed, but are probably not what was meant."""

import json

import numpy as np
import pyreadstat
import pytest
from pytest import approx

from analysis import AnalysisError
from tests.support import FLAGS, figures, numbers, said, trial

TRIAL = trial().assign(later=lambda f: (f.utility + f.qaly).clip(0, 2) / 2.1)
TRIAL["utility"] = TRIAL.utility.clip(upper=1)
BUILT = {"effect": None, "utilities": ["utility", "later"], "utility_months": [0, 12]}
WELL = TRIAL.qaly > TRIAL.qaly.median()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"utility_months": [0, 1]}, "year 1 ends at month 12"),
        ({"utility_months": [0, 365]}, "not weeks or days"),
        ({"utility_months": [0, 52]}, "not weeks or days"),
        ({"discount_effect": 0.035}, "For 3.5%, give 3.5"),
        ({"utilities": ["utility", "deprivation"]}, "which no utility is"),
    ],
)
def test_slips_in_building_qalys(options, words):
    assert words in said(figures(TRIAL, **BUILT | options))
    assert words not in said(figures(TRIAL, **BUILT, discount_effect=3.5))


def test_a_standard_error_of_nearly_zero():
    frame = trial(balanced=True)
    frame["qaly"] -= frame.groupby("practice").qaly.transform("mean").round(4) - 0.05 * frame.arm
    assert "incremental effect is nearly zero" in said(figures(frame, method="recommended"))
    assert "nearly zero" not in said(figures(trial(), method="recommended"))


def test_a_lognormal_increment_far_from_the_arms_means():
    frame = trial(clusters=15)
    frame["cost"] = frame.cost.mask((frame.arm == 1) & (frame.index % 5 == 0), 0.5)
    result = figures(frame, method="mlm-lognormal")
    assert result["cost"]["estimate"] > 5 * abs(frame.groupby("arm").cost.mean().diff().iloc[1])
    assert "costs do not follow the distribution" in result["warnings"][0]


@pytest.mark.parametrize(
    ("name", "good", "bad", "options"),
    [
        ("recovered", "Yes", "no", {}),
        ("Alive_12m", "TRUE", "FALSE", {}),
        ("relapse", "No", "Yes", {"good_outcome": "no"}),
        ("relapse", "N", "Y", {"lower_is_better": True}),
        ("status", "well", "ill", {"good_outcome": "well"}),
        ("status", 1, 2, {"good_outcome": 1}),
    ],
)
def test_an_effect_with_two_values(name, good, bad, options):
    frame = TRIAL.assign(**{name: np.where(WELL, good, bad)})
    expected = numbers(figures(TRIAL.assign(qaly=1.0 * WELL)))
    assert numbers(figures(frame, effect=name, **options)) == approx(expected)


@pytest.mark.parametrize("name", ["relapse", "not_recovered", "outcome"])
def test_which_is_good_is_asked_where_it_is_unclear(name):
    with pytest.raises(AnalysisError, match="which is the good outcome") as caught:
        figures(TRIAL.assign(**{name: np.where(WELL, "No", "Yes")}), effect=name)
    assert [reply["good_outcome"] for reply in caught.value.replies.values()] == ["No", "Yes"]


def test_codes_for_yes_and_no_are_read_by_their_labels(cli, tmp_path):
    frame = TRIAL.assign(recovered=2.0 - WELL)
    labels = {"recovered": {1: "Yes", 2: "No"}}
    pyreadstat.write_sav(frame, path := tmp_path / "trial.sav", variable_value_labels=labels)
    found = json.loads(cli("analyse", path, *FLAGS, "--effect", "recovered", "--json").out)
    assert numbers(found) == approx(numbers(figures(TRIAL.assign(qaly=1.0 * WELL))))
    assert "holds only 1 and 2" in said(figures(frame, effect="recovered"))


def test_exported_gaps_are_written_as_r_reads_them(cli, tmp_path):
    frame = trial(missing=0.2)
    frame.loc[0, "region"] = None
    frame.to_csv(path := tmp_path / "trial.csv", index=False)
    output = tmp_path / "sets.csv"
    cli("impute", path, *FLAGS, "--auxiliary", "region", "--imputations", 2, "-o", output)
    cells = [cell for line in output.read_text().splitlines() for cell in line.split(",")]
    assert "" not in cells
    assert cells.count("NA") == frame[["cost", "qaly", "region"]].isna().sum().sum()
