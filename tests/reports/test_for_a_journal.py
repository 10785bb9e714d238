"""What makes a report fit to submit: its order, its words, its numbering and its plots."""

import re
from pathlib import Path

import docx
import pyreadstat
import pytest
from pypdf import PdfReader

from appraise._presentation.units import fixed, per_cent
from tests.reports.test_reports import text_of
from tests.support import FLAGS, trial

QUICK = ["--imputations", 3, "--adjust", "utility"]


@pytest.fixture
def labelled(tmp_path):
    path = tmp_path / "trial.dta"
    labels = {"utility": "EQ-5D at entry"}
    pyreadstat.write_dta(trial(missing=0.15), path, column_labels=labels)
    return path


def test_the_main_part_is_two_pages_and_the_appendix_can_be_left_out(labelled, cli, tmp_path):
    cli("analyse", labelled, *FLAGS, *QUICK, "--no-appendix", "-o", short := tmp_path / "a.pdf")
    cli("analyse", labelled, *FLAGS, *QUICK, "-o", whole := tmp_path / "b.html")
    assert len(PdfReader(short).pages) <= 2
    for words in ("cost-effective, compared with", "Methods", "What a reader must know"):
        assert words in text_of(short)
    for words in ("Appendix", "R-hat", "To reproduce it"):
        assert words in text_of(whole)
        assert words not in text_of(short)


def test_columns_are_called_by_their_labels_or_by_given_names(labelled, cli, tmp_path):
    cli("analyse", labelled, *FLAGS, *QUICK, "-o", path := tmp_path / "out.html")
    assert "adjusted for EQ-5D at entry" in text_of(path)
    named = ["--column-name", "utility=health at the start"]
    cli("analyse", labelled, *FLAGS, *QUICK, *named, "-o", path)
    assert "adjusted for health at the start" in text_of(path)
    assert "--adjust utility" in text_of(path), "the command shown must still run"
    wrong = cli("analyse", labelled, *FLAGS, "--column-name", "utilty=x", "-o", path)
    assert "no column “utilty”" in wrong.err


def test_word_numbers_its_tables_and_figures_as_the_pdf_does(example, cli, tmp_path):
    def captions(path):
        cli("report", example, "--section", "appraisal", "--section", "selection", "-o", path)
        found = re.findall(r"(Table|Figure) +(S? ?\d+) ?\. +(\w+)", text_of(path))
        return [(kind, number.replace(" ", ""), word) for kind, number, word in found]

    in_pdf, in_word = captions(tmp_path / "out.pdf"), captions(tmp_path / "out.docx")
    assert len(in_pdf) > 4
    assert in_word == in_pdf


def test_only_the_chosen_sections_are_written(example, cli, tmp_path):
    cli("report", example, "--section", "synthesis", "-o", path := tmp_path / "out.docx")
    paragraphs = docx.Document(path).paragraphs
    assert [p.text for p in paragraphs if p.style.name == "Heading 1"] == ["Results", "Supplement"]
    titles = {p.text for p in paragraphs if p.style.name == "Heading 2"}
    assert titles == {"Direction of costs and effects", "Synthesis: Changes to primary care"}


def test_each_plot_is_laid_on_the_page_of_its_caption(labelled, cli, tmp_path):
    cli("analyse", labelled, *FLAGS, *QUICK, "-o", path := tmp_path / "out.pdf")
    pages = PdfReader(Path(path)).pages
    plots = [page.get_contents().get_data().count(b"/Plot") for page in pages]
    assert sum(plots) > 3
    assert plots == [len(re.findall(r"Figure \d+\.", page.extract_text())) for page in pages]


def test_halves_are_rounded_up():
    assert [fixed(1.25, 1), fixed(0.285, 2), fixed(-2.5, 0)] == ["1.3", "0.29", "−3"]
    assert per_cent(0.125) == "13%"
