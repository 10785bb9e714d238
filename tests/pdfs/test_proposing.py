"""Reading a paper's figures with their signs, and proposing them."""

import json

import pytest

from analysis._door import figures_in, sign_doubt
from appraise._pdf.file import PdfFile
from appraise._pdf.front import front_of
from appraise._pdf.proposing.job import propose
from appraise._pdf.search import find
from appraise._pdf.suggestions import absence_message, cues_for, suggest
from appraise._pdf.text import read_text
from tests.pdfs.making import Page, article, evaluation, pdf
from tests.support import SHARED, needs_shared, quiet


def text_of(content):
    return read_text(PdfFile(content))


@pytest.mark.parametrize(
    ("drawn", "read"),
    [
        ("It was ~22.6 (~26.9 to 1.7) in all.", "It was −2.6 (−6.9 to 1.7) in all."),
        ("It was 22.6 (26.9 to 1.7) in all.", "It was 22.6 (26.9 to 1.7) in all."),
        ("The slope, B~5~20.31, was small.", "The slope, B\ufffd−0.31, was small."),
        ("They were aged 18~225 at the time.", "They were aged 18–25 at the time."),
    ],
)
def test_a_sign_is_told_by_its_shape_or_else_marked(drawn, read):
    assert text_of(pdf(Page().lines(drawn))).prose == read


def numbered(step, left):
    page = Page().lines(
        "\n".join(f"the cost of visit {word} was counted and" for word in "abcdefghijklmnopqrst"),
        80,
    )
    for line in range(0, 20, step):
        page.put(str(100 + line), left, 120 + 12 * line)
    return pdf(page)


@pytest.mark.parametrize(("step", "left"), [(1, 40), (5, 40), (1, 520)])
def test_a_manuscripts_line_numbers_are_no_part_of_its_text(step, left):
    assert not any(letter.isdigit() for letter in text_of(numbered(step, left)).prose)


def test_a_number_is_found_with_or_without_its_comma():
    text = text_of(evaluation())
    assert [len(list(find(text, words))) for words in ("1186", "1,186", "21500")] == [1, 1, 1]


@pytest.mark.parametrize(
    ("words", "figure"),
    [
        ("Costs were €2062 lower (95% CI −4698 to 359).", (-2062, -4698, 359, None)),
        ("There was a saving of £197 (20 to 374).", (-197, -374, -20, None)),
        ("Costs were £197 lower in the control group.", (197, None, None, None)),
        ("It gave 0.40 (−0.12; 0.94) additional QALYs saved.", (0.4, -0.12, 0.94, None)),
        ("It was expected to save 0.4 life years.", (0.4, None, None, None)),
        ("It saved £197 per life year.", (-197, None, None, None)),
        ("It was 0.05 (SE 0.02, p=0.06).", (0.05, None, None, 0.02)),
        ("It was £430 (IQR 200 to 600).", (430, None, None, None)),
        ("It was £430 (n = 600).", (430, None, None, None)),
        ("It was £430 (US$610; 95% CI 244 to 616).", (430, 244, 616, None)),
        ("It cost €430 per patient [12, 13].", (430, None, None, None)),
    ],
)
def test_a_figure_in_a_sentence(words, figure):
    found = next(figures_in(words))
    assert (found.value, found.lower, found.upper, found.se) == figure


@pytest.mark.parametrize(
    ("words", "is_doubted"),
    [
        ("2.3 (13.9 to 18.6)", True),
        ("5 (8 to 2)", True),
        ("5 (2 to 12)", True),
        ("2.0 (1.0 to 4.0)", False),
        ("5 (-2 to 12)", False),
    ],
)
def test_a_minus_that_may_be_lost_is_doubted(words, is_doubted):
    assert bool(sign_doubt(next(figures_in(words)))) == is_doubted


def test_the_facts_of_a_study_and_its_figures_are_proposed():
    found = propose("", evaluation(), quiet)
    assert {name: listed[0].value for name, listed in found.items()} == {
        "country": "Canada",
        "currency": "CAD",
        "price_year": 2019,
        "perspective": "Societal",
        "horizon": "18 months",
        "discount_cost": 1.5,
        "discount_effect": 1.5,
        "patients": 1186,
        "clusters_total": 24,
        "instrument": "EQ-5D-5L",
        "trial_design": "Parallel",
        "design": "Patient-level data",
        "cost": 430,
        "effect": 0.02,
        "icer": 21500,
        "probability": 83,
        "wtp": 50000,
    }
    cost, effect = found["cost"][0], found["effect"][0]
    assert (cost.lower, cost.upper, effect.lower, effect.values["unit"]) == (
        244,
        616,
        -0.01,
        "QALY",
    )
    assert cost.where.startswith("Total costs · Difference · Table 2. Costs for each patient")
    assert cost.remark == "430 ÷ 0.02 gives the printed ICER of 21,500."
    assert found["probability"][0].values == {"probability": "83", "wtp": "50000"}


def test_a_table_that_is_set_sideways_is_read():
    page, turned = Page(), {"size": 8, "matrix": (0, 1, -1, 0)}
    page.put("Table 1. Costs for each patient", 100, 700, font="Bold", **turned)
    for down, cells in enumerate([("", "Incremental cost"), ("Total", "$430 (244 to 616)")]):
        for across, cell in enumerate(cells):
            page.put(cell, 115 + 12 * down, 700 - 150 * across, **turned)
    (cost,) = propose("", pdf(page), quiet)["cost"]
    assert (cost.value, cost.upper, cost.where[:24]) == (430, 616, "Total · Incremental cost")


def test_a_figure_that_is_printed_with_either_sign_is_doubted():
    words = "The incremental QALYs were 0.80 for the app. The QALY difference was -0.80 for care."
    (effect,) = propose("", pdf(Page().lines(words)), quiet)["effect"]
    assert "either sign" in effect.doubt


def test_the_command_lists_them(cli, tmp_path):
    (path := tmp_path / "paper.pdf").write_bytes(evaluation())
    found = json.loads(cli("figures", path, "--json").out)
    assert found["clusters"][0].items() >= {"value": 24, "page": 1, "lower": None}.items()
    assert "430 (244 to 616)" in cli("figures", path).out


def test_a_plain_analysis_is_shown_and_the_lack_of_a_clustered_one_is_said():
    text, cues = text_of(evaluation()), cues_for("crt", "2b", ())
    assert suggest([text], cues)[0].text == "Costs were compared by the Mann-Whitney test."
    assert "No method that allows for clustering" in absence_message([text], cues)
    assert not absence_message([text_of(article())], cues)


def test_a_paper_has_its_own_doi_journal_and_authors():
    front = front_of(evaluation())
    assert front.authors == "Quillon, Ada; van Marrow, Bo; Tansy, Cy"
    assert (front.doi, *front.citation) == (
        "10.5555/fhe.2021.7",
        "Fict Health Econ",
        2021,
        "12",
        "101-9",
    )
    citing = "The main results of this trial were reported earlier (doi:10.5555/jic.1)."
    assert front_of(pdf(Page().lines(citing))).doi == ""


@needs_shared
def test_the_doi_of_a_linked_editorial_is_not_the_papers():
    front = front_of((SHARED / "articles" / "sarkar-2017.pdf").read_bytes())
    assert (front.doi, front.year) == ("10.1136/thoraxjnl-2016-208732", 2017)
