"""Each fault of real PDFs, on one of our own making."""

import io
import json
import shutil
import subprocess

import pytest
from pypdf import PdfWriter
from pytest import approx

from appraise._pdf.file import PdfFile
from appraise._pdf.search import find
from appraise._pdf.sentences import sentences_in
from appraise._pdf.suggestions import cues_for, suggest
from appraise._pdf.text import read_text
from tests.pdfs.making import ADVANCE, CROSSING, HEIGHT, Page, article, pdf
from tests.support import SHARED, needs_shared


def text_of(*pages):
    return read_text(PdfFile(pdf(*pages)))


def sentences(text):
    return [text.words([(sentence.start, sentence.end)]) for sentence in text.sentences]


def suggested(text, item="1a"):
    return [suggestion.text for suggestion in suggest([text], cues_for("crt", item, ()))]


def test_a_sentence_is_whole_across_a_page_and_nothing_leaks_in():
    text = read_text(PdfFile(article()))
    assert suggested(text) == [CROSSING]
    boxes = text.boxes([text.around(next(find(text, "0.036")))])
    assert {page: len(page_boxes) for page, page_boxes in boxes.items()} == {0: 2, 1: 2}
    assert "We tested the cost-effectiveness of it" in text.prose


def test_a_drag_across_pages_takes_only_the_body():
    text = read_text(PdfFile(article()))
    ends = text.place_at(0, 40 + 10.5 * ADVANCE, 721), text.place_at(1, 40 + 24.5 * ADVANCE, 209)
    assert text.words(text.between(*ends)) == CROSSING


def test_a_ligature_that_the_text_layer_splits():
    page = Page().lines("We used a random-e~f", y=120)
    page.put(" ect model, and the staff agreed with it.", 40 + 18 * ADVANCE + 0.2, 120)
    text = text_of(page)
    assert sentences(text) == ["We used a random-effect model, and the staff agreed with it."]
    assert all(list(find(text, words)) for words in ("effect", "random effect", "RANDOM-EFFECT"))


def test_search_forgives_splits_but_invents_no_word():
    text = text_of(
        Page().lines("The economic costs of ran domised multi-\nlevel trials were 0.05 or so.")
    )
    assert all(list(find(text, words)) for words in ("randomised", "multi-level", "multilevel"))
    assert not any(list(find(text, words)) for words in ("ICC", "005", "0.5"))


def test_a_lost_symbol_is_marked_and_a_wide_one_moves_no_highlight():
    text = text_of(
        Page().lines(
            "With ~b and ~b at P ~< 0.05, all was as\nexpected, and the cost was $1822 a quitter."
        )
    )
    assert "With β and β at P \ufffd 0.05" in text.prose
    ((box,),) = text.boxes([next(find(text, "$1822"))]).values()
    assert (box.left, box.right) == approx((40 + 27 * ADVANCE, 40 + 32 * ADVANCE), abs=0.7)
    assert 120 < box.top < 128 < 132 < box.bottom < 137


def test_a_sign_that_is_drawn_with_another_characters_code():
    text = text_of(Page().lines("It was lower in the new arm (P~,0.05) by day 5 of the trial."))
    assert sentences(text) == ["It was lower in the new arm (P\ufffd0.05) by day 5 of the trial."]


def test_citation_marks_are_not_figures():
    page = Page().put("The ICC was 0.02.", 40, 120).put("12", 40 + 17 * ADVANCE, 116, 6)
    page.put("It had been higher in the past.", 40 + 20 * ADVANCE, 120)
    assert sentences(text_of(page)) == ["The ICC was 0.02.¹²", "It had been higher in the past."]


def test_columns_that_are_drawn_line_by_line_across_both():
    page, words = Page(), ["one", "two", "six", "ten", "few", "all"]
    for row, word in enumerate(words):
        page.put(f"and then {word} of the left side was set", 40, 120 + 12 * row)
        page.put(f"and then {word} of the far side was set", 310, 120 + 12 * row)
    prose = " ".join(text_of(page).prose.split())
    assert prose.index("all of the left") < prose.index("one of the far")


def test_boxes_follow_a_page_that_is_stored_turned():
    text = text_of(Page(turn=90).put("Sideways words", 100, 700, matrix=(0, 1, -1, 0)))
    ((box,),) = text.boxes([next(find(text, "words"))]).values()
    assert (box.left, box.bottom) == approx((HEIGHT - 700 + 9 * ADVANCE, 102), abs=2)


@pytest.mark.parametrize(
    "parts",
    [
        ["It was seen by Smith et al. (2004) and Dr. A. Jones, e.g. in Fig. 2.", "We agree."],
        ["We used SAS (SAS Inc. Cary, NC).", "20 were lost [3].", "“Was it so?”", "Yes."],
        ["The cost was $1.50 vs. $2.", "It rose.12", "A table shows it."],
    ],
)
def test_where_sentences_end(parts):
    text = " ".join(parts)
    assert [text[start:end] for start, end in sentences_in(text)] == parts


def test_the_methods_outrank_the_discussion_and_nothing_is_repeated():
    same = "We needed a sample size of 400 for 80% power."
    page = (
        Page()
        .put("Methods", 40, 100, font="Bold")
        .lines(f"Nurses saw them all in the clinic.\n{same}")
    )
    page.put("Discussion", 40, 200, font="Bold")
    page.lines(f"A larger sample size would have helped us.\n{same}", y=215)
    assert suggested(text_of(page))[0] == same
    assert suggested(text_of(page)).count(same) == 1


def test_a_teams_own_phrases():
    text = text_of(
        Page().lines("It was only a hiccup in the trial.\nThe ICC was taken from societal data.")
    )
    found = suggest([text], cues_for("ours", "1", ["ICC", "societ*"]))
    assert [suggestion.text for suggestion in found] == ["The ICC was taken from societal data."]


def test_a_scan_with_a_librarys_stamp_has_no_text():
    pages = (Page().put("Downloaded from a fictional library in 2020", 40, 790) for _ in range(3))
    assert text_of(*pages).lack_of_text.startswith("This PDF is a scan")


def test_the_command_on_a_file_encrypted_with_no_password(cli, tmp_path):
    writer = PdfWriter(io.BytesIO(article()))
    writer.encrypt("", "owner")
    writer.write(path := tmp_path / "paper.pdf")
    printed = json.loads(cli("passages", path, "--find", "ICC of", "--find", "0.036", "--json").out)
    assert (
        printed["items"]["crt.1a"] == printed["found"]["0.036"] == [{"page": 1, "text": CROSSING}]
    )
    assert (printed["found"]["ICC of"], printed["items"]["drummond.7"]) == ([], [])


@needs_shared
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
@pytest.mark.parametrize(
    "name", ["sarkar-2017", "dickson-spillmann-2013", "cremers-2012", "young-2008"]
)
def test_the_phrases_that_poppler_sees_in_real_articles_are_found(name):
    path = SHARED / "articles" / f"{name}.pdf"
    seen = subprocess.run(
        ["pdftotext", path, "-"], capture_output=True, text=True, check=True
    ).stdout
    lines = [line.split() for line in seen.splitlines() if "Downloaded from" not in line]
    phrases = [" ".join(words[n : n + 3]) for words in lines for n in range(len(words) - 2)][::12]
    text = read_text(PdfFile(path.read_bytes()))
    assert sum(any(find(text, phrase)) for phrase in phrases) >= 0.995 * len(phrases) > 200
