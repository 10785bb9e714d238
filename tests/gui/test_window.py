"""The frame around the views: files, backups, the look, help, and the process as a whole."""

import multiprocessing
import re
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QFileOpenEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QTableView,
    QTabWidget,
)

from appraise._review import Review
from appraise._review.records.papers import edit_paper
from appraise._review.sharing.copies import send_copy
from appraise.gui import _window
from appraise.gui._backing_up import wait_for_backups
from appraise.gui._finder import FinderRequests
from appraise.gui._help import manual_folder
from appraise.gui._views import VIEWS
from appraise.gui._warming import get_ready
from appraise.gui._window import Window
from tests.gui.test_whole_job import new_review


def every_screen(user):
    for name in VIEWS:
        user.menu(name)
        for tabs in user.all(QTabWidget)[:1] or [None]:
            for place in range(tabs.count() if tabs else 1):
                if tabs:
                    tabs.setCurrentIndex(place)
                user.pause()
                yield name, place


def test_the_example_is_one_click_away_and_every_screen_fits_and_is_named(user):
    user.click("Open the example")
    user.wait(lambda: user.window.workspace)
    user.menu("Dark")
    assert user.window.palette().window().color().lightness() < 60
    for screen in every_screen(user):
        size = user.window.minimumSizeHint()
        assert size.width() <= 1366, screen
        assert size.height() <= 700, screen
        kinds = QComboBox, QLineEdit, QPlainTextEdit, QAbstractItemView
        controls = [
            w for kind in kinds for w in user.all(kind) if w.focusPolicy() != Qt.FocusPolicy.NoFocus
        ]
        assert [
            w for w in controls if not (w.accessibleName() or isinstance(w.parent(), QComboBox))
        ] == [], screen
    user.menu("Light")
    assert user.window.palette().window().color().lightness() > 200


def test_every_empty_screen_says_something(user, tmp_path):
    new_review(user, tmp_path / "review")
    for screen in every_screen(user):
        assert any(
            len(label.text()) > 10 for label in user.view.findChildren(QLabel) if label.isVisible()
        ), screen


def test_users_text_is_never_read_as_markup(user, example):
    marked = "<i>x</i>"
    with Review(example) as review:
        for paper in review.papers():
            edit_paper(
                review,
                paper.id,
                {"title": marked, "authors": marked, "abstract": marked, "journal": marked},
            )
    user.open(example)
    labels = (label for _ in every_screen(user) for label in user.all(QLabel))
    assert {label.textFormat() for label in labels if marked in label.text()} == {
        Qt.TextFormat.PlainText
    }


def test_a_file_that_cannot_be_opened_leaves_the_open_review_open(user, example, review, tmp_path):
    (other := tmp_path / "notes.appraise").write_text("Not a review")
    user.open(other)
    assert "not an Appraise review" in user.reads()
    user.open(example)
    user.open(review.path)
    assert "open in another Appraise window" in user.reads()
    assert user.review.path == example


def test_an_answer_that_cannot_be_saved_is_not_shown_as_given(user, example):
    user.open(example)
    user.click("Appraise")
    user.review.store._driver.execute("PRAGMA query_only = ON")
    user.click("1a. Sample size: outcomes: Yes")
    assert "read-only" in user.reads()
    assert not user.find(QAbstractButton, "1a. Sample size: outcomes: Yes").isChecked()


def test_restoring_a_backup(user, example, tmp_path):
    user.open(example)
    count = len(user.review.papers())
    user.menu("Close the review")
    wait_for_backups()
    example.write_bytes(b"ruined")
    with user.answering(lambda: user.click("Restore…"), tmp_path / "restored.appraise"):
        user.menu("Restore a backup")
    assert (user.review.path.name, len(user.review.papers())) == ("restored.appraise", count)


def test_choosing_between_two_values_after_a_merge(user, example, tmp_path):
    with Review(example) as review:
        send_copy(review, copy := tmp_path / "copy.appraise", "Reviewer B")
    for path, year in ((example, "1991"), (copy, "1992")):
        with Review(path) as review:
            edit_paper(review, review.papers()[0].id, {"year": year})
    user.open(example)
    with user.answering(copy, lambda: user.click("Merge")):
        user.menu("Merge")
    user.tab("Changed in both copies (1)")
    assert "· Year" in user.reads()
    user.click("Keep 1991")
    assert user.review.papers()[0].year == 1991


def test_help_reaches_every_page_of_the_manual(user):
    user.menu("Manual")
    contents, text = user.window._help.contents, user.window._help.text
    pages = {path.name: path.read_text("utf-8") for path in manual_folder().glob("*.md")}
    titles = set()
    for place in range(contents.count()):
        contents.setCurrentRow(place)
        titles.add(text.toPlainText().splitlines()[0])
    assert titles == {
        page.splitlines()[0][2:] for name, page in pages.items() if name != "index.md"
    }
    links = {link for page in pages.values() for link in re.findall(r"\]\(([^)#:]+)[)#]", page)}
    assert [link for link in links if not (manual_folder() / link).exists()] == []


SCRIPT = """
import sys
from PySide6.QtCore import QTimer
from appraise._cli import run
from appraise.gui._window import Window

def busy(window):
    heavy = {"pandas", "scipy", "matplotlib", "weasyprint"} & set(sys.modules)
    window.jobs.prepare(), window.painter.prepare()
    QTimer.singleShot(0, lambda: 1 / 0)
    message = window.workspace.session.message.words
    QTimer.singleShot(50, lambda: print(heavy, message.text(), flush=True))
    QTimer.singleShot(100, lambda: (input(), window.close()))

Window.showEvent = lambda window, _: QTimer.singleShot(100, lambda: busy(window))
sys.exit(run(sys.argv[1:]))
"""


@pytest.mark.parametrize("ending", ["closed", "killed"])
def test_the_process_starts_light_reports_faults_and_leaves_nothing_behind(ending, user, example):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with psutil.Popen([sys.executable, "-c", SCRIPT, example], **pipes) as process:
        line = process.stdout.readline()
        children = process.children(recursive=True)
        process.communicate("\n") if ending == "closed" else process.kill()
    assert line.startswith("set() Appraise met an unexpected error (ZeroDivisionError)")
    assert "errors.log" in line
    assert len(children) >= 2
    assert ending == "killed" or process.returncode == 0
    user.wait(
        lambda: not any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in children)
    )


def test_no_worker_starts_once_the_window_has_closed(user):
    """Timers that fell due while it closed still fire, and Python would wait for their worker."""
    window, before = user.window, set(multiprocessing.active_children())
    get_ready(window.painter, window.jobs)
    window.close()
    window.jobs.prepare()
    get_ready(window.painter, window.jobs)
    assert set(multiprocessing.active_children()) <= before


def test_the_first_size_fits_the_screen_with_its_frame(qapp):
    window = Window()
    room = window.screen().availableSize()
    assert window.width() < room.width()
    assert window.height() <= room.height() - 30
    window.close()


def test_a_review_is_opened_from_the_finder(user, example, qapp):
    requests = FinderRequests(qapp, user.window)
    qapp.sendEvent(qapp, QFileOpenEvent(str(example)))
    user.wait(lambda: user.window.workspace)
    qapp.removeEventFilter(requests)
    assert user.review.path == example


@pytest.mark.parametrize(("system", "keys"), [("darwin", "Meta+Tab"), ("win32", "Ctrl+Tab")])
def test_the_systems_own_switching_key_is_left_alone(system, keys, qapp, monkeypatch):
    monkeypatch.setattr(_window, "sys", SimpleNamespace(platform=system))
    window = Window()
    (action,) = (action for action in window.findChildren(QAction) if action.text() == "Next tab")
    assert action.shortcut() == QKeySequence(keys)
    window.close()


def test_menus_and_tables_have_the_applications_font(user, example):
    user.open(example)
    user.click("Papers")
    table = user.all(QTableView)[0]
    for widget in (user.window.menuBar(), table, table.horizontalHeader()):
        assert (widget.font().families()[0], widget.font().pixelSize()) == ("Inter", 13)


def clipped(user):
    """The words of the buttons, ticks and one-line labels that are narrower than their text."""
    labels = [
        label for label in user.all(QLabel) if not (label.wordWrap() or label.text().isdigit())
    ]
    buttons = [b for b in user.all(QAbstractButton) if b.property("kind") != "square"]
    return [
        w.text() for w in (*labels, *buttons) if w.text() and w.width() < w.sizeHint().width() - 1
    ]


def test_no_label_is_clipped_on_a_small_screen(user, example):
    user.open(example)
    found = {words for _ in every_screen(user) for words in clipped(user)}
    user.menu("Reanalysis")
    user.drop(example.with_name("example-trial.csv"))
    user.finish_work()
    user.click("More options")
    assert found | set(clipped(user)) == set()


def test_a_small_screen_shows_18_papers_and_a_message_moves_nothing(user, example):
    def places():
        return [
            button.mapTo(user.window, QPoint())
            for button in user.view.findChildren(QAbstractButton)
            if button.isVisible()
        ]

    user.open(example)
    user.click("Papers")
    user.pause(0.05)
    table = user.view.table.view
    assert table.viewport().height() // table.rowHeight(0) >= 18
    before = places()
    user.window.show_error("Something went wrong. " * 20)
    user.pause()
    assert "Something went wrong" in user.reads()
    assert places() == before
