"""What was read is shown first, and can be changed."""

import pandas as pd
from PySide6.QtWidgets import QTableWidget

from appraise._review.analyses import saved_analyses
from tests.gui.test_whole_job import new_review
from tests.support import DATA, trial


def test_columns_and_encoding_of_a_search(user, tmp_path):
    (path := tmp_path / "ours.csv").write_bytes("Naam,Jaar\nDeğer ölçümü,2001\n".encode("cp1254"))
    new_review(user, tmp_path / "review")

    def check():
        assert "Choose the column that holds the titles" in user.reads()
        user.choose("Encoding", "Turkish")
        user.finish_work()
        user.choose("Column of the title", "Naam")
        user.wait_for("ours.csv: 1 record")
        assert user.find(QTableWidget, "The first records").item(0, 0).text() == "Değer ölçümü"
        assert user.review.papers() == []
        user.type("Database", "Our library")
        user.click("Import")

    with user.answering(check):
        user.drop(path)
    user.wait_for("Read 1 record")
    assert [(p.title, p.source) for p in user.review.papers()] == [("Değer ölçümü", "Our library")]


def test_joining_two_files_and_noticing_that_one_changed(bench, tmp_path):
    user, frame = bench, trial()
    frame.drop(columns="cost").to_csv(first := tmp_path / "trial.csv", index=False)
    costs = frame[["patient", "cost"]].astype(object)
    costs.loc[3, "cost"] = "nil"
    costs.iloc[1:].to_csv(second := tmp_path / "costs.csv", index=False)
    with user.answering(lambda: user.click("Open them")):
        user.drop(first, second)
    user.wait_for("Not in “costs”, and so without its values: 1 patient (1)")
    user.click("Run the analysis")
    user.wait_for("means missing or zero")
    user.click("“nil” means zero")
    user.wait(lambda: user.view.bench.is_ready)
    user.click("Run the analysis")
    user.wait(lambda: (now := user.view.bench.current()) and now.outcome)
    user.tab("Keep")
    user.click("Save with the review")
    assert '"costs.csv": "' in saved_analyses(user.review)[0].record
    pd.read_csv(second).head(50).to_csv(second, index=False)
    user.click("Open Reanalysis of trial.csv")
    user.finish_work()
    with user.answering(first):
        user.click("Run the analysis")
    user.wait_for("“costs.csv” is not the file that this analysis used")


def test_stacking_a_sheet_for_each_arm(bench):
    user = bench
    user.drop(DATA / "inputs" / "sheets-a.xlsx")
    user.wait_for("16 rows")
    user.click("Is the rest in another sheet")
    user.tick("More patients", "Intervention")
    user.wait_for("32 rows")
    user.wait_for("Results are arm 1 minus arm 0")
