"""Several arms, censoring and dropouts, through the window."""

from pytest import approx

from analysis import frontier
from tests.gui.test_raw_trial import add_scenario
from tests.gui.test_workbench import build, load, run, shown
from tests.hard_trials import (
    CENSORED,
    DROPOUT,
    ENDS,
    censored_trial,
    dropout_trial,
    several_arms,
)
from tests.support import ROLES, figures, numbers


def reported(user, path):
    user.tab("Keep")
    user.type("Name of the analysis", "Main", then="Return")
    user.click("Open Main")
    user.finish_work()
    user.tab("Keep")
    user.choose("Format", "HTML")
    with user.answering(path):
        user.click("Export the report")
    user.wait_for("Wrote")
    return path.read_text("utf-8")


def test_all_the_arms_are_compared_from_the_start(bench, tmp_path):
    user, frame = bench, several_arms(clusters=30)
    load(user, tmp_path / "four.csv", frame)
    assert "All 4 arms are compared" in user.reads()
    user.choose("Control", "A")
    user.choose("Treatment", "D")
    run(user)
    assert "is dominated by “C”" in user.reads()
    user.click("Compare all the arms")
    user.finish_work()
    user.type("Threshold", "10000", then="Return")
    user.click("More options")
    user.type("Patients a year", "5000")
    assert "5,000 patients a year for 10 years" in user.reads()
    expected = frontier(frame, **ROLES, control="A", wtp=10000, population=5000)
    assert user.view.bench.current().frontier.to_dict() == expected
    user.tab("Check")
    assert "two arms at a time" in user.reads()
    assert "Extendedly dominated" in reported(user, tmp_path / "report.html")
    assert user.view.bench.current().frontier.to_dict() == expected


def test_follow_up_that_is_not_used_is_asked_about(bench, tmp_path):
    user, frame = bench, censored_trial()
    load(user, tmp_path / "censored.csv", frame)
    build(user, "Build the cost from parts", [f"cost_{end}" for end in ENDS])

    def periods():
        user.choose("The file has", "each period")
        user.type("Search", "qaly")
        user.click("Tick all of these")
        user.choose("Month of death", "death")
        user.click("Use these")

    with user.answering(periods):
        user.click("Build QALYs")
    run(user)
    assert "followed for less time" in user.reads()
    with user.answering(lambda: user.click("Use these")):
        user.click("Allow for censoring")
    run(user)
    assert numbers(shown(user)) == approx(numbers(figures(frame, **CENSORED)))
    assert "Nothing was missing" not in user.reads()
    assert "Survival and follow-up" in reported(user, tmp_path / "report.html")


def test_dropouts_follow_the_control_arm(bench, tmp_path):
    user, frame = bench, dropout_trial()
    load(user, tmp_path / "dropout.csv", frame)
    build(user, "Build QALYs", DROPOUT["utilities"])
    user.click("More options")
    user.type("Imputations", "3")
    user.choose("Dropouts", "Jump to reference")
    run(user)
    expected = {
        way: numbers(figures(frame, **DROPOUT, imputations=3, departure=way))
        for way in ("jump-to-reference", "copy-increments")
    }
    assert numbers(shown(user)) == approx(expected["jump-to-reference"])
    user.tab("Scenarios")
    add_scenario(user, "Copied", lambda: user.choose("Dropouts", "Copy increments"))
    assert numbers(user.view.bench.current().scenarios[1].to_dict()) == approx(
        expected["copy-increments"]
    )
    user.tab("Missing values")
    user.click("Try other assumptions")
    user.wait_for("The mean paths that each assumes")
    assert "drawn again by jump to reference" in reported(user, tmp_path / "report.html")
