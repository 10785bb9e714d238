"""From a file of answers and counts to a report with its tables and scenarios."""

import json
import shlex

import pandas as pd
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox
from pytest import approx

from appraise._cli import run as run_command
from tests.gui.test_workbench import load, run, shown
from tests.support import PRICES, RAW, USE, figures, numbers, raw_trial

GAPS = raw_trial(missing=0.1)
GAPS[USE] = raw_trial()[USE]  # Imputing the counts too would take most of a minute.
OPTIONS = RAW | {"adjust": ["utility_0", "baseline_cost"], "imputations": 3}


def build_both(user, folder):
    def prices():
        with user.answering(folder / "prices.xlsx"):
            user.click("Load unit costs")
        assert "Priced and ticked 7 columns" in user.reads()
        user.type("Price year", "2024/25")
        user.click("Use these")

    def answers():
        user.choose("Month of death", "Nobody died")
        user.click("Use these")
        assert "Choose the value set" in user.reads()
        user.choose("Value set", "UK, EQ-5D-3L")
        user.click("Use these")

    PRICES.to_excel(folder / "prices.xlsx", index=False)
    load(user, folder / "raw.csv", GAPS)
    assert "EQ-5D answers of 3 visits" in user.reads()
    with user.answering(prices):
        user.click("Build the cost from parts")
    with user.answering(answers):
        user.click("Build QALYs")


def add_scenario(user, name, fill):
    def dialog():
        user.type("Name of the scenario", name)
        fill()
        user.click("Use this")

    with user.answering(dialog):
        user.click("Add a scenario")
    user.finish_work()


def test_from_answers_and_counts_to_a_report(bench, tmp_path, capsys, monkeypatch):
    user = bench
    build_both(user, tmp_path)
    form = user.view.form
    adjust = form.fields["adjust"]
    assert adjust.value() == ["baseline_cost", "utility_0"]
    assert form.rect().contains(adjust.mapTo(form, QPoint(5, adjust.height())))
    user.click("More options")
    user.type("Imputations", "3")
    run(user)
    parts = form.spec(1).cost_parts
    assert numbers(shown(user)) == approx(numbers(figures(GAPS, **OPTIONS | {"cost_parts": parts})))
    assert "Resource use and cost by item (2024/25 prices)" in user.reads()

    def dearer():
        user.choose("New price 1", "sessions")
        user.type("New price 1: value", "900")

    def older():
        user.choose("Only patients with 1", "age")
        user.choose("Only patients with 1: sign", "is at least")
        user.type("Only patients with 1: value", "65")

    user.tab("Scenarios")
    add_scenario(user, "Health service", lambda: user.tick("Only the costs of", "Health service"))
    add_scenario(user, "Dearer", dearer)
    add_scenario(user, "Older", older)
    assert "reversed in 1 of 3 scenarios: “Dearer”" in user.reads()
    results = [result.to_dict() for result in user.view.bench.current().scenarios]
    assert results[3]["patients"] == (GAPS.age >= 65).sum()

    user.tab("Keep")
    user.type("Name of the analysis", "Main", then="Return")
    user.choose("Format", "HTML")
    with user.answering(report := tmp_path / "report.html"):
        user.click("Export the report")
    user.wait_for("Wrote")
    text = report.read_text("utf-8")
    for words in ("by item", "Utility by visit", "complete data at each visit", "in each scenario"):
        assert text.index(words) < text.index("Appendix")

    (tmp_path / "prices.xlsx").unlink()
    user.click("Open Main")
    user.finish_work()
    saved = user.view.bench.current()
    assert [result.to_dict() for result in saved.scenarios] == results
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scenarios.toml").write_text("\n".join(saved.scenario_file()), "utf-8")
    assert run_command([*shlex.split(saved.command("scenarios"))[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["scenarios"] == json.loads(json.dumps(results))


def test_a_long_list_of_columns_is_searched(bench, tmp_path):
    user = bench
    load(user, tmp_path / "raw.csv", GAPS)
    user.find(QComboBox, "Cost").showPopup()
    box = QApplication.activePopupWidget().focusWidget()
    QTest.keyClicks(box, "12 off\r")
    assert user.view.form.fields["cost"].value() == {"cost": "days_off_12"}


def test_the_direction_of_a_harm_is_asked(bench, tmp_path):
    user = bench
    load(user, tmp_path / "raw.csv", GAPS.assign(cost=GAPS.gp_0 * 50, daly=GAPS.mo_0 / 10))
    user.choose("Effect", "daly")
    run(user)
    user.click("Higher is better")
    run(user)
    higher = shown(user)["effect"]["estimate"]
    user.click("A lower effect is better")
    run(user)
    assert shown(user)["effect"]["estimate"] == approx(-higher)


def test_sites_that_restart_in_stacked_tables_are_asked_about(bench, tmp_path):
    user = bench
    whole = GAPS.assign(cost=GAPS.gp_0 * 50, qaly=GAPS.mo_0 / 10).drop(columns="patient")
    with pd.ExcelWriter(path := tmp_path / "two.xlsx") as book:
        for name, rows in whole.groupby(whole.practice % 2):
            rows.assign(practice=(rows.practice + 1) // 2).to_excel(
                book, sheet_name=f"s{name}", index=False
            )
    load(user, path)
    user.click("Is the rest in another sheet")
    user.tick("More patients", next(s for s in ("s0", "s1") if s != user.view.bench.preview.sheet))
    user.wait(lambda: user.view.bench.is_ready and user.view.bench.preview.rows == len(whole))
    run(user)
    user.click("They are different clusters")
    run(user)
    assert shown(user)["clusters"] == 20
