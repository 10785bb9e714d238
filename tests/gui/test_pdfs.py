"""Reading, marking and attaching PDFs in the window."""

import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit

from appraise._review.appraisal.evidence import evidence
from appraise._review.records.documents import documents_of
from appraise._review.setup import add_reviewer
from tests.gui.test_whole_job import new_review
from tests.gui.user import LEFT
from tests.pdfs.making import CROSSING, Page, article, pdf
from tests.review.support import form


@pytest.fixture
def reading(user, tmp_path):
    """A PDF was dropped on an empty review, and its paper is open."""
    new_review(user, tmp_path / "review")
    (path := tmp_path / "Alder 2020.pdf").write_bytes(article())

    def confirm():
        assert (
            user.find(QLineEdit, "Title of").text() == "A fictional trial of foot checks by nurses"
        )
        user.click("Attach")

    with user.answering(confirm):
        user.drop(path)
    user.window.workspace.session.work_as(add_reviewer(user.review, "Reviewer A"))
    user.click("Appraise")
    user.wait_for("The sample size allowed")
    return user


def given(user, item="1a"):
    found = evidence(user.review, form(user.review, user.view.papers.value()), user.review.me, item)
    return [line.replace("\xa0", " ") for line in found]


def add(user, path, content, way="Add it"):
    path.write_bytes(content)
    with user.answering(lambda: (user.choose("What to do", way), user.click("Attach"))):
        user.drop(path)
    path.unlink()
    user.wait(lambda: all(document.text.is_read for document in user.view.reader.documents()))


def from_more(user, words):
    (menu := user.view.reader.more.menu()).aboutToShow.emit()
    actions = menu.actions() + menu.actions()[0].menu().actions()
    next(action for action in actions if action.text().startswith(words)).trigger()


def test_a_quote_crosses_a_page_and_is_corrected(reading):
    user = reading
    user.press("H Q")
    assert given(user) == [f"“{CROSSING}” (pp. 1–2)"]
    with user.answering(lambda: (user.type("The quote's words", "Mended"), user.click("Save"))):
        user.click("Correct")
    assert given(user) == ["“Mended” (pp. 1–2; corrected by the reviewer)"]


def test_documents_are_searched_together_and_saved_out(reading, tmp_path):
    user, content = reading, pdf(Page().lines("The protocol promised a two-stage bootstrap."))
    add(user, tmp_path / "protocol.pdf", content)
    user.press("Ctrl+F")
    user.type("Search the PDF", "two stage", then="Return Esc Q")
    assert given(user) == ["“The protocol promised a two-stage bootstrap.” (protocol.pdf, p. 1)"]
    with user.answering(out := tmp_path / "out.pdf"):
        from_more(user, "Save this PDF")
    assert out.read_bytes() == content
    with user.answering(lambda: user.click("Remove")):
        from_more(user, "Remove this PDF")
    assert len(documents_of(user.review, user.view.papers.value())) == 1


def test_an_area_of_a_turned_scan_with_typed_words(reading, tmp_path):
    user, pages = reading, reading.view.reader.pages
    add(user, tmp_path / "scan.pdf", pdf(Page()), "Replace")
    user.wait_for("This PDF is a scan")
    user.click("Turn this page")
    area = pages.on_screen(0, QRectF(100, 200, 150, 40))
    assert area.height() > area.width()
    QTest.mousePress(pages.viewport(), LEFT, pos=area.topLeft().toPoint())
    QTest.mouseMove(pages.viewport(), area.bottomRight().toPoint())
    QTest.mouseRelease(pages.viewport(), LEFT, pos=area.bottomRight().toPoint())
    assert pages.selection.marks[0][0].getRect() == pytest.approx((100, 200, 150, 40), abs=2)
    with user.answering(lambda: (user.type("The quote's words", "ICC 0.02"), user.click("Save"))):
        user.click("Quote the selection")
    assert given(user) == ["“ICC 0.02” (p. 1; typed by the reviewer)"]


def test_going_to_a_page_or_a_heading(reading):
    user, pages = reading, reading.view.reader.pages
    user.press("Ctrl+G 2 Return")
    assert pages.current == 1
    from_more(user, "Methods")
    assert pages.current == 0


def test_enter_chooses_in_a_list(reading):
    box = reading.find(QComboBox, "Basis")
    box.showPopup()
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(box.view(), key)
    reading.pause(0.2)
    assert (box.currentIndex(), QApplication.activePopupWidget()) == (1, None)


def test_a_pdf_opens_from_the_table(reading):
    user = reading
    user.click("Papers")
    user.view.table.view.selectRow(0)

    def read():
        user.wait(
            lambda: (user.type("Search the PDF", "0.036", then="Return"), "1 of 1" in user.reads())[
                1
            ]
        )
        user.front.reject()

    with user.answering(read):
        user.click("Open the PDF")


def test_closing_a_review_closes_its_pdfs(user, example):
    user.open(example)
    user.click("Appraise")
    document = user.view.reader.pages.pdf.file._document
    user.menu("Close the review")
    assert not document.raw
