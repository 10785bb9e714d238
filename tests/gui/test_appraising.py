import io

import pytest
from pypdf import PdfWriter
from PySide6.QtCore import QRectF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QListWidget

from appraise._example.typesetting import typeset
from appraise._review import Review
from appraise._review.appraisal.scoring import ALL_SOURCES, quotes, remarks, scoring
from appraise._review.extraction.entries import set_finished
from tests.gui.user import LEFT
from tests.review.support import form
from tests.review.test_scoring import OWN


@pytest.fixture
def reading(user, example):
    """At the first paper that Reviewer A has still to score."""
    user.open(example)
    user.click("Appraise")
    user.wait(lambda: user.view.reader.pages.pdf.text.is_read)
    return user


def own(user, **options):
    return form(user.review, user.view.papers.value(), **options)


def history(user):
    user.tab("History")
    entries = user.find(QListWidget, "History")
    return "\n".join(entries.item(n).text() for n in range(entries.count()))


def test_the_other_reviewer_is_hidden_until_both_have_finished(reading):
    user = reading
    assert "not access control" in user.reads()
    user.press("N " * 8)
    assert "Reviewer B:" not in user.reads()
    assert "Scored the" not in history(user)
    user.press("C C " + "Y " * 10 + "1 1 C")
    assert "Reviewer B: yes" in user.reads()
    assert "Scored the" in history(user)
    assert "Extracted" not in history(user), "it would give away B's extraction"
    set_finished(user.review, own(user).paper, True)
    user.pause()
    assert "Reviewer B\nScored the" in history(user)


def test_undo_and_redo_of_an_answer(reading):
    user = reading
    user.press("Y Ctrl+Z")
    assert "8 to go" in user.reads()
    user.press("Ctrl+Y")
    assert "0.5 of 5 · 7 to go" in user.reads()
    user.press("J Y Ctrl+Z N")
    assert scoring(user.review, own(user)).by_reviewer[user.review.me] == {"1a": "yes", "1b": "no"}


def test_typing_a_method_gives_no_answer(reading):
    user = reading
    user.press("M N E T Esc Y")
    assert scoring(user.review, own(user)).by_reviewer[user.review.me] == {"1a": "yes"}
    assert remarks(user.review, own(user), user.review.me, "1a").method == "net"
    user.press("M Down Return Y")
    assert remarks(user.review, own(user), user.review.me, "1b").method.startswith("Inflated")
    user.find(QComboBox, "Basis").showPopup()
    QTest.keyClick(QApplication.activePopupWidget().focusWidget(), Qt.Key.Key_N)
    QApplication.activePopupWidget().close()
    assert "6 to go" in user.reads()


def test_a_search_result_is_quoted_and_a_click_on_it_returns_to_its_item(reading):
    user, pages = reading, reading.view.reader.pages
    user.press("J J J J Ctrl+F")
    user.type("Search the PDF", "RESAMPLED together", then="Return")
    user.press("Ctrl+Return")
    (quote,) = quotes(user.review, own(user), user.review.me)
    assert (quote.item, quote.page, quote.text[:15]) == ("3", 0, "Pairs of costs ")
    user.press("K K")
    QTest.mouseClick(
        pages.viewport(), LEFT, pos=pages.on_screen(0, QRectF(*quote.boxes[0])).center().toPoint()
    )
    assert "Was the correlation" in user.reads()
    user.click("Remove")
    assert quotes(user.review, own(user), user.review.me) == []


def test_a_note_being_typed_is_saved_on_moving_on_and_on_closing(reading, example):
    user, first = reading, own(reading)
    user.type("Note", "yes, no: keys are letters here")
    user.click("Next paper")
    second, me = own(user), user.review.me
    user.type("Method", "By an ICC")
    user.type("Note", "Still typing")
    user.window.close()
    with Review(example) as review:
        assert remarks(review, first, me, "1a").note == "yes, no: keys are letters here"
        assert scoring(review, first).by_reviewer.get(me) is None
        last = remarks(review, second, me, "1a")
        assert (last.note, last.method) == ("Still typing", "By an ICC")


def test_a_companions_passage_belongs_to_all_sources(reading):
    user = reading
    user.choose("Paper", "Alder")
    user.choose("Which paper's PDF", "Also: Alder")
    user.press("J")
    user.wait_for("p. 1:")
    user.press("H Q")
    assert "from another paper" in user.reads()
    user.press("B H Q Y")
    assert (
        scoring(user.review, own(user, basis=ALL_SOURCES)).by_reviewer[user.review.me]["1b"]
        == "yes"
    )
    assert scoring(user.review, own(user)).by_reviewer[user.review.me]["1b"] == "no"
    assert len(quotes(user.review, own(user, basis=ALL_SOURCES), user.review.me, "1b")) == 1


def unreadable(kind):
    content = typeset("A title", "A line", []).pdf()
    if kind == "damaged":
        return content[:200]
    writer, saved = PdfWriter(io.BytesIO(content) if kind == "encrypted" else ""), io.BytesIO()
    writer.encrypt("secret") if kind == "encrypted" else writer.add_blank_page(600, 800)
    writer.write(saved)
    return saved.getvalue()


@pytest.mark.parametrize("kind", ["damaged", "encrypted", "a scan"])
def test_a_pdf_that_cannot_be_read_says_so_and_scoring_goes_on(kind, reading, tmp_path):
    (path := tmp_path / "paper.pdf").write_bytes(unreadable(kind))
    with reading.answering(
        lambda: (reading.choose("What to do", "Replace"), reading.click("Attach"))
    ):
        reading.drop(path)
    reading.wait_for(f"This PDF is {kind}")
    reading.press("Y")
    assert "7 to go" in reading.reads()


def test_further_checklists(reading, tmp_path):
    user = reading
    (path := tmp_path / "own.toml").write_text(OWN)

    def choose():
        lists = user.find(QListWidget, "Checklists in use")
        lists.setCurrentItem(lists.findItems("CHEERS", Qt.MatchFlag.MatchContains)[0])
        QTest.keyClick(lists, Qt.Key.Key_Space)
        with user.answering(path):
            user.click("Load your own checklist…")
        user.click("Save")

    with user.answering(choose):
        user.menu("Settings and checklists")
    user.tab("CHEERS")
    user.press("Y N")
    user.tab("own")
    user.press("Y")
    assert scoring(user.review, own(user, name="cheers")).final == {
        "1": "reported",
        "2": "not-reported",
    }
    assert scoring(user.review, own(user, name="own")).final == {"1": "yes"}
