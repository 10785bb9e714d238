from dataclasses import fields
from functools import partial

import pandas as pd
import psutil
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPushButton
from pytest import approx

from analysis._data.specification import Specification
from appraise._readers.table import ReadOptions
from tests import support
from tests.readers.test_trial_files import PUBLIC
from tests.support import SHARED, needs_shared, trial

GAPS = trial(missing=0.15)
figures = partial(support.figures, method="recommended")


def load(user, path, frame=None):
    if frame is not None:
        frame.to_csv(path, index=False)
    user.drop(path)
    user.finish_work()


def shown(user):
    return user.view.bench.current().outcome.to_dict()


def run(user):
    user.wait(lambda: user.view.bench.is_ready)
    user.click("Run the analysis")
    user.finish_work()


def test_every_option_is_in_the_form(bench):
    offered = {*bench.view.form._owners, "wtp"}
    assert offered == {
        option.name for kind in (Specification, ReadOptions) for option in fields(kind)
    }


def test_a_result_for_other_choices_is_never_shown(bench, tmp_path):
    user = bench
    load(user, tmp_path / "trial.csv", GAPS)
    run(user)
    assert shown(user) == figures(GAPS)

    user.type("Threshold", "35.000", then="Return")
    assert "two ways" in user.reads()
    user.type("Threshold", "35,000", then="Return")
    user.type("Currency", "€")
    assert "at €35,000 per QALY" in user.reads()
    assert user.window.jobs.running is None
    assert shown(user)["inb"] == approx_figures(figures(GAPS, wtp=35000)["inb"])

    user.click("A lower effect is better")
    assert "The choices have changed" in user.reads()
    assert "Compared with" not in user.reads()
    user.click("Run it again")
    user.choose("Cluster", "None")
    user.finish_work()
    assert "Compared with" not in user.reads()
    user.choose("Cluster", "practice")
    user.click("A lower effect is better")
    assert "at €35,000 per QALY" in user.reads()

    user.click("Copy the table: Increments")
    copied = QGuiApplication.clipboard().mimeData()
    assert copied.text().splitlines()[1].split("\t")[:2] == [
        "Incremental cost (€)",
        f"{shown(user)['cost']['estimate']:,.0f}",
    ]
    assert "<table" in copied.html()


def approx_figures(expected):
    return {name: approx(value) for name, value in expected.items()}


def test_checks_suggestions_comparison_and_departures(bench, tmp_path):
    user = bench
    load(user, tmp_path / "trial.csv", GAPS)
    user.type("Name of the treatment", "PBS")
    user.type("Name of the control", "usual care")
    assert "Results are PBS minus usual care" in user.reads()
    user.click("More options")
    user.type("Imputations", "4")
    user.choose("Method", "Seemingly unrelated")
    user.tab("Check")
    user.wait_for("The recommended analysis")
    user.click("Use the recommended analysis")
    user.wait_for("The recommended analysis")
    user.click("Also impute from “utility”")
    user.tick("Adjust for", "deprivation", "cluster_size")
    run(user)
    options = {
        "imputations": 4,
        "auxiliary": ["utility"],
        "adjust": ["deprivation", "cluster_size"],
    }
    assert shown(user)["inb"] == figures(GAPS, **options)["inb"]

    user.tab("Compare")
    user.click("Compare")
    user.wait_for("What a paper of each type would have found")
    user.tab("Missing values")
    user.type("Scale costs by", "1; 2")
    user.type("Shift effects by", "-0,1; 0")
    user.click("find the tipping points")
    user.wait_for("the missing effects in PBS")
    with user.answering(path := tmp_path / "imputed.csv"):
        user.click("Export the imputed data sets…")
    user.wait_for("Wrote")
    assert len(pd.read_csv(path)) == 5 * len(GAPS)
    user.tab("Keep")
    assert all(
        f"appraise {name} trial.csv" in user.reads()
        for name in ("analyse", "compare", "sensitivity")
    )


def test_doubts_are_answered_in_a_click_and_errors_stand_by_their_cause(bench, tmp_path):
    user = bench
    load(user, tmp_path / "trial.csv", GAPS.fillna(-99).assign(practice=GAPS.practice % 8))
    run(user)
    user.click("The labels restart in each arm")
    run(user)
    user.click("-99 means missing")
    user.choose("Cost", "qaly")
    run(user)
    assert "both cost and effect" in user.view.form.fields["effect"].message.words.text()
    user.choose("Cost", "cost")
    run(user)
    assert shown(user)["inb"] == figures(GAPS)["inb"]


def test_a_saved_analysis_reruns_only_on_its_own_file(user, example, tmp_path):
    data = example.with_name("example-trial.csv").rename(tmp_path / "moved.csv")
    (other := tmp_path / "other.csv").write_bytes(data.read_bytes() + b"\n")
    user.open(example)
    user.click("Reanalysis")
    user.click("Saved analyses")
    user.click("Open The synthetic Alder trial")
    saved = shown(user)
    user.tab("Compare")
    assert "As the paper published it" in user.reads()
    with user.answering(other):
        user.click("Run the analysis")
    user.wait_for("is not the file that this analysis used")
    with user.answering(data):
        user.click("Run the analysis")
    user.finish_work()
    version = user.view.bench.version
    run(user)
    assert user.view.bench.version > version
    assert shown(user)["inb"] == saved["inb"]


def test_an_analysis_is_not_lost_unasked(bench, tmp_path):
    user = bench
    load(user, tmp_path / "trial.csv", GAPS)
    run(user)
    with user.answering(lambda: user.click("Cancel")):
        user.menu("Quit")
    user.type("Name of the analysis", "Main", then="Return")
    user.press("Return")
    assert "already an analysis “Main”" in user.reads()
    user.menu("Close the review")
    assert user.window.workspace is None


def test_cancel_and_close_leave_no_process(bench, tmp_path):
    user = bench
    load(user, tmp_path / "trial.csv", GAPS)
    before = set(psutil.Process().children(recursive=True))
    user.tab("Reliability")
    user.choose("Simulated trials", "2,000")
    user.click("Simulate")
    user.wait(lambda: len(set(psutil.Process().children(recursive=True)) - before) > 1)
    started = set(psutil.Process().children(recursive=True)) - before
    user.click("Overview")
    user.click("Cancel")
    assert user.window.jobs.running is None
    user.wait(
        lambda: not any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in started)
    )
    user.click("Reanalysis")
    run(user)
    assert shown(user) == figures(GAPS)


def test_a_crash_of_the_worker_is_a_message(bench, tmp_path):
    user = bench
    load(user, tmp_path / "trial.csv", GAPS)
    user.tab("Reliability")
    user.click("Simulate")
    user.window.jobs._worker[0].kill()
    user.wait_for("stopped unexpectedly")
    run(user)
    assert shown(user) == figures(GAPS)


def build(user, button, columns, heading="", numbers=(), died="Nobody died"):
    def fill():
        for name in columns:
            user.click(name)
        for name, number in zip(columns, numbers, strict=False):
            user.type(f"{heading}: {name}", str(number))
        if "QALYs" in button:
            user.click("Use these")
            assert "Say whether anyone died" in user.reads()
            user.choose("Month of death", died)
        user.click("Use these")

    with user.answering(fill):
        user.click(button)


def from_visits(user):
    run(user)
    user.click("Each row is one visit (“time”) of a patient (“id”)")
    user.wait_for("244 rows")
    build(user, "Build the cost from parts", ["c_2", "c_3"])
    build(user, "Build QALYs from utilities", ["e_3", "e_1", "e_2"], "Month measured", [12, 0, 6])
    assert user.view.form.fields["adjust"].value() == ["e_1", "c_1"], "visit 1 is the baseline"


def from_columns(user):
    assert "Choose its column" in user.reads(), "baseline values must not be taken for totals"
    build(user, "Build the cost from parts", ["Cm1", "Cm2", "Cm3", "Cm4"])
    build(
        user,
        "Build QALYs from utilities",
        ["E", "Em1", "Em2", "Em3", "Em4"],
        "Month measured",
        [0, 3, 6, 9, 12],
    )


def choosing(**roles):
    return lambda user: [user.choose(name, column) for name, column in roles.items()]


STEPS = {
    "PBS.RData": from_visits,
    "pbs_long.csv": from_visits,
    "tutorial.xlsx": from_columns,
    "birbhum.dta": choosing(
        Arm="treatment", Cluster="facilitycode", Cost="cost_total_usd", Effect="checklist"
    ),
    "MenSS.RData": choosing(Cluster="None"),
}


@needs_shared
def test_public_files(bench):
    user = bench
    for name, (_, *expected) in PUBLIC.items():
        user.view.bench.unsaved = False
        load(user, SHARED / "trials" / name)
        STEPS.get(name, choosing())(user)
        if baseline := user.view.form.fields["adjust"].value():
            user.tick("Adjust for", *baseline)  # The expected figures are unadjusted.
        if "More options" in user.find(QPushButton, "More options").text():
            user.click("More options")
        user.choose("Method", "Seemingly unrelated")
        user.choose("Missing-data method", "Complete cases")
        run(user)
        assert "Compared with" in user.reads(), name
        found = shown(user)
        assert [
            found["patients"],
            found["cost"]["estimate"],
            found["effect"]["estimate"],
        ] == approx(expected, rel=3e-5)
