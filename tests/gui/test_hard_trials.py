"""Deaths, designs and doubtful results, in the window."""

import json

import pandas as pd
from pytest import approx

from appraise._reanalysis import jobs
from appraise._review.analyses import save_analysis
from tests.gui.test_workbench import build, load, run, shown
from tests.statistics.test_subgroups import graded
from tests.support import DATA, figures

DESIGNS = DATA / "designs"


def test_a_wedge_is_drawn_and_accepted_in_a_click(bench):
    user = bench
    load(user, DESIGNS / "wedge.csv")
    run(user)
    assert "as in a stepped wedge" in user.reads()
    assert "Clusters by period" in user.reads()
    assert user.wait_for_plots()
    user.click("It is a stepped wedge, by “period”")
    run(user)
    assert shown(user)["inb"]["estimate"] == approx(445.5896)
    assert "an effect for each of the" in user.reads()
    user.tab("Check")
    user.wait_for("Clusters by period")


def test_a_result_that_fails_its_check_is_replaced_in_a_click(bench):
    user = bench
    load(user, DESIGNS / "informative_size.csv")
    user.click("More options")
    user.choose("Method", "Bivariate multilevel")
    run(user)
    assert "varies with cluster size" in user.reads()
    user.click("Switch to the recommended analysis")
    user.finish_work()
    assert shown(user)["inb"]["estimate"] == approx(-221.98818)
    assert "second method" not in user.reads()
    user.choose("Give equal weight to", "Each cluster")
    run(user)
    assert shown(user)["inb"]["estimate"] == approx(1052.096)
    assert "in the average cluster" in user.reads()


def test_building_qalys_asks_about_deaths(bench):
    user = bench
    load(user, DESIGNS / "deaths.csv")
    run(user)
    user.click("Each row is one visit")
    user.wait_for("got a column for each visit")
    months = [0, 6, 12, 18, 24]
    build(user, "Build the cost from parts", [f"c_{m}" for m in months[1:]])
    build(user, "Build QALYs", [f"u_{m}" for m in months], "Month measured", months, died="death")
    assert user.view.form.fields["adjust"].value() == ["u_0"]
    user.tick("Adjust for", "u_0")
    run(user)
    assert shown(user)["effect"]["estimate"] == approx(0.0677257060185189)
    assert shown(user)["cost"]["estimate"] == approx(990.533333333336)


def test_a_repeated_cost_and_an_outcome_in_words(bench, tmp_path):
    user = bench
    frame = pd.read_csv(DESIGNS / "same_each_visit.csv").rename(columns={"recovered": "result"})
    load(user, tmp_path / "visits.csv", frame)
    run(user)
    user.click("Each row is one visit")
    user.wait_for("got a column for each visit")
    build(user, "Build the cost from parts", ["care_6m", "care_12m", "drug_6m", "drug_12m"])
    user.choose("Effect", "result")
    run(user)
    user.click("“Yes” is good")
    run(user)
    assert shown(user)["cost"]["estimate"] == approx(772.26666667)
    assert shown(user)["effect"]["estimate"] == approx(0.18333333)


def test_subgroups_saved_with_the_old_fault_are_offered_a_rerun(bench):
    """The record was saved by the first release, from `graded`."""
    user = bench
    record = json.loads((DATA / "reviews" / "old-subgroups.json").read_text("utf-8"))
    graded().to_csv(path := user.review.path.with_name("graded.csv"), index=False)
    record["sha256"] = jobs.preview(path, jobs.ReadOptions(), lambda *_: None).sha256
    save_analysis(user.review, None, "Old", record)
    user.click("Saved analyses")
    user.click("Open Old")
    user.finish_work()
    assert "subgroups of this saved analysis may be wrong" in user.reads()
    assert shown(user)["subgroups"][0]["effect"]["estimate"] > -0.03
    user.click("Run it again")
    user.finish_work()
    assert "may be wrong" not in user.reads()
    options = {"subgroup": "severity", "adjust": ["base"], "interact": ["base"]}
    mild = figures(graded(), **options)["subgroups"][0]["effect"]["estimate"]
    assert shown(user)["subgroups"][0]["effect"]["estimate"] == approx(mild)
