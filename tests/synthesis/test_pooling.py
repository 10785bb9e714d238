import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from analysis import correct, synthesise
from analysis._door import finding_of
from tests.support import examples, needs_shared
from tests.synthesis.support import PRICES, SHEETS, entry, real_prices, studies
from tests.validation.reviews import coverage, design_coverage

CASES = json.loads((SHEETS / "expected.json").read_text())


@needs_shared
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_sheet_agrees_with_metafor(case, cli):
    sheet, flags = SHEETS / case["file"], case["flags"].split()
    found = json.loads(cli("synthesise", sheet, *flags, "--prices", PRICES, "--json").out)
    for way in ("published", "corrected"):
        ours, theirs = found[way], case[way]
        close = {"abs": 0.01 * theirs["inb"]["se"]}
        for key in ("estimate", "se", "ci"):
            assert ours["inb"][key] == approx(theirs["inb"][key], **close)
        for key in ("prediction", "tau"):
            assert ours[key] == approx(theirs[key], **close)
        assert ours["i2"] == approx(theirs["i2"], abs=0.01)
        for name, joint in theirs["joint"].items():
            assert ours["joint"][name] == approx(joint, abs=0.01 * joint["se"])
        for study, other in zip(ours["studies"], theirs["studies"], strict=True):
            assert {key: study[key] for key in other} == approx(other)
    options = {
        f[2:]: v if f == "--country" else int(v) if v.isdigit() else float(v)
        for f, v in zip(flags[::2], flags[1::2], strict=True)
    }
    in_python = synthesise(pd.read_csv(sheet), prices=real_prices(), **options)
    assert in_python["corrected"]["inb"]["ci"] == approx(found["corrected"]["inb"]["ci"])


def test_with_equal_variances_the_pool_is_a_t_interval():
    frame = studies(8, cost_se=20, effect_se=0.001)
    inb = 20000 * frame.effect - frame.cost
    pooled = synthesise(frame)["published"]
    assert pooled["inb"]["ci"] == approx(list(stats.ttest_1samp(inb, 0).confidence_interval()))
    assert pooled["tau"] ** 2 == approx(inb.var() - 800)


@pytest.mark.parametrize(("cost", "effect"), [("no", "yes"), ("yes", "no"), ("yes", "yes")])
def test_only_the_endpoint_that_ignored_clustering_is_widened(cost, effect):
    frame = studies(clusters=10, patients=500, clustering_cost=cost, clustering_effect=effect)
    root = {"no": (1 + (1.25 * 50 - 1) * 0.05) ** 0.5, "yes": 1}
    study = synthesise(frame)["corrected"]["studies"][0]
    assert study["cost_se"] == approx(frame.cost_se[0] * root[cost])
    assert study["effect_se"] == approx(frame.effect_se[0] * root[effect])
    alone = correct(**frame.drop(columns="study").iloc[0].to_dict(), size_variation=0.5)
    at_the_same_icc = next(row for row in alone["corrected"] if row["icc"] == 0.05)
    assert at_the_same_icc["inb"]["se"] == approx(study["inb_se"])


@settings(max_examples=examples(25))
@given(
    st.integers(0, 10**6), st.integers(2, 12), st.floats(-0.8, 0.8), st.sampled_from(["no", "yes"])
)
def test_order_scale_and_the_tipping_icc(seed, count, correlation, allowed):
    frame = studies(count, seed, correlation=correlation, clustering_effect=allowed)
    found = synthesise(frame)
    larger = frame[::-1].assign(cost=frame.cost * 100, cost_se=frame.cost_se * 100)
    scaled = synthesise(larger, wtp=2e6)["corrected"]["inb"]
    assert np.divide(scaled["ci"], 100) == approx(found["corrected"]["inb"]["ci"], abs=1e-3)
    for place, result in enumerate(found["results"]):
        if result["tipping_icc"]:
            tipped = synthesise(frame, icc=result["tipping_icc"])["results"][place]["corrected"]
            assert min(map(abs, tipped["inb"]["ci"])) == approx(0, abs=1e-6)


@pytest.mark.parametrize(
    "form",
    [
        {"cost_lower": 400 - 195.9964, "cost_upper": 400 + 195.9964},
        {"cost_lower": 400 - 164.4854, "cost_upper": 400 + 164.4854, "cost_level": 90},
        {"cost_p": 2 * stats.norm.sf(4)},
        {"cost_sd_control": 600, "cost_sd_treatment": 800, "n_control": 100, "n_treatment": 100},
    ],
)
def test_uncertainty_in_each_published_form(form):
    assert finding_of("A", {"cost": 400, **form}).cost.error()[0] == approx(100, rel=1e-6)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"icer": 80000}, "cost over effect is 8,000"),
        ({"cost_lower": 500, "cost_upper": 900}, "lies outside its interval"),
        ({"dominance": "dominant"}, "costs more and does better"),
        ({"dominance": "Dominated"}, "costs more and does better"),
        ({"icer": 8600}, ""),  # An effect of 0.05 may have been 0.0465.
    ],
)
def test_what_does_not_add_up(values, words):
    doubts = " ".join(entry(cost=400, effect=0.05, **values).notes)
    assert words in doubts if words else not doubts


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("price_year", None, "no price year"),
        ("currency", "groats", "“groats” is not known"),
        ("unit", "fall", "No threshold is set for “fall”"),
        ("trial", "Fictional 0", "already counted, by Fictional 0"),
        ("effect_se", None, "effect has no usable measure"),
        ("cost_se", None, "cost has no usable measure"),
        ("clusters", None, "lacks its number of clusters"),
    ],
)
def test_a_result_that_cannot_be_pooled_is_named_with_its_cause(column, value, words):
    frame = studies(country="UK", currency="£", price_year=2020, unit="QALYs", trial=None)
    frame = frame.astype(object)
    frame.loc[3, column] = value
    found = synthesise(frame, country="GBR", year=2020)
    ((study, why),) = ((entry["study"], entry["reason"]) for entry in found["left_out"])
    assert (study, words in why) == ("Fictional 3", True), why
    without = synthesise(frame.drop(3), country="GBR", year=2020)
    assert found["corrected"] | {"alone": None} == without["corrected"] | {"alone": None}


def test_one_study_is_not_pooled_and_few_are_warned_of():
    alone = synthesise(studies(1))
    assert (alone["corrected"], len(alone["results"])) == (None, 1)
    assert "two usable studies or more" in alone["not_pooled"][0]["reason"]
    assert "barely estimated" in " ".join(synthesise(studies(4))["warnings"])


def test_a_conclusion_does_not_survive_for_want_of_scoring():
    frame = studies(3, cost=0, cost_se=10, effect=0.1, effect_se=0.01, clustering_effect="yes")
    frame["clustering_cost"] = ["yes", None, "no"]
    found = synthesise(frame)
    assert found["survival"] == {"judged": 2, "excluded_zero": 2, "still_do": 2, "not_tested": 1}
    assert "not known what allowed for clustering: Fictional 1" in " ".join(found["warnings"])


@pytest.mark.simulation
def test_the_corrected_interval_covers_in_simulated_reviews():
    covered = coverage(trials=20, tau=0, reviews=150, seed=5)
    assert covered["corrected"] >= 0.93
    assert covered["each corrected"] >= 0.93 > 0.8 > covered["each published"]


@pytest.mark.parametrize(("design", "periods"), [("crossover", 2), ("stepped wedge", 5)])
def test_the_corrected_interval_of_one_trial_with_periods_covers(design, periods):
    published, corrected = design_coverage(design, 16, periods, trials=1000, seed=3)
    assert published < corrected
    assert 0.93 <= corrected <= 0.985


def test_a_sheet_as_people_save_it(cli, tmp_path):
    frame = studies().astype(object)
    frame.loc[0, "cost"], frame.loc[1, "cost"] = 1.234, 2315
    frame.to_csv(clean := tmp_path / "clean.csv", index=False)
    frame = frame.assign(icc_cost=["NR", "n/a", None, "-", "", "not reported"])
    frame.rename(columns=lambda name: name.replace("_", " ").title()).to_excel(
        tmp_path / "a.xlsx", index=False
    )
    pd.read_csv(clean).to_csv(
        tmp_path / "b.csv", sep=";", decimal=",", index=False, encoding="utf-16"
    )
    found = [
        json.loads(cli("synthesise", tmp_path / n, "--json").out)
        for n in ("clean.csv", "a.xlsx", "b.csv")
    ]
    assert found[0]["corrected"]["studies"][0]["cost"] == 1.234
    assert found[0]["corrected"] == found[1]["corrected"] == found[2]["corrected"]
    frame.loc[2, "effect"] = "about 0.1"
    frame.to_csv(clean, index=False)
    assert "Fictional 2: “effect” needs a number" in cli("synthesise", clean, code=2).err


def test_an_error_from_the_arms_sds_never_passes_for_a_clustered_one():
    arms = {
        "effect_sd_control": 0.3,
        "effect_sd_treatment": 0.4,
        "n_control": 250,
        "n_treatment": 250,
    }
    answers = {"clustering_cost": "yes", "clustering_effect": "yes"}
    found = synthesise(studies(effect_se=None, clusters=10, patients=500, **arms, **answers))
    for way in ("published", "corrected"):
        assert found[way]["studies"][0]["effect_se"] ** 2 == approx(0.001 * (1 + 61.5 * 0.05))
