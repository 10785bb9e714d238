"""Choosing what a report holds, and what it calls things."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox

from tests.gui.test_workbench import GAPS, load, run
from tests.reports.test_reports import text_of


def test_the_preview_and_the_export_follow_the_chosen_sections(user, example, tmp_path):
    user.open(example)
    user.click("Reports")
    user.tab("Sections and preview")
    user.wait_for("Selection of studies")
    for tick in user.all(QCheckBox):
        if tick.text() != "Methods":
            QTest.keyClick(tick, Qt.Key.Key_Space)
    assert "Selection of studies" not in user.reads()
    user.choose("Format", "Word")
    with user.answering(path := tmp_path / "out.docx"):
        user.click("Export the report")
    user.finish_work()
    assert "Methods" in text_of(path)
    assert "Selection of studies" not in text_of(path)


def test_a_column_is_named_and_the_appendix_left_out(bench, tmp_path):
    user = bench
    load(user, tmp_path / "trial.csv", GAPS)
    user.tick("Adjust for", "utility")
    run(user)
    user.tab("Keep")

    def name():
        user.type("Name of utility", "health at the start")
        user.click("Use these")

    with user.answering(name):
        user.click("Name the columns")
    assert "adjusted for health at the start" in user.reads()
    user.click("With the appendix")
    user.choose("Format", "Word")
    with user.answering(path := tmp_path / "out.docx"):
        user.click("Export the report")
    user.finish_work()
    assert "adjusted for health at the start" in text_of(path)
    assert "Appendix" not in text_of(path)
