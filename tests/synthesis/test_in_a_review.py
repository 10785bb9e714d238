"""A synthesis of trials from several countries says what it did, and agrees with the appraisals."""

import pandas as pd
import pytest

from analysis._door import prices_of
from appraise._presentation.synthesis.conclusions import conclusion_blocks
from appraise._presentation.synthesis.evidence import evidence_of
from appraise._presentation.synthesis.extracted import result_blocks
from appraise._presentation.synthesis.methods import methods_paragraph
from appraise._reports.plain import as_text
from appraise._review.extraction.results import results_of
from appraise._review.extraction.standing import extraction
from appraise._review.records.papers import add_paper
from appraise._review.screening.decisions import to_appraise
from appraise._review.screening.flow import flow
from appraise._review.synthesis.choices import choose, store_prices, threshold_name
from appraise._review.synthesis.findings import entry_for, synthesis_in
from tests.review.support import extract, score, work_as

MADE_UP_PRICES = [
    (country, year, deflator, ppp, rate)
    for country, ppp, rate in (("GBR", 0.7, 0.6), ("PAK", 25, 86))
    for year, deflator in ((2004, 80), (2011, 100))
]


def trial(review, yes="", **values):
    paper = add_paper(review, {"title": f"Trial {len(review.papers())}"})
    score(review, paper, yes)
    sizes = {"clusters_control": 4, "clusters_treatment": 4, "patients": 800}
    figures = {"unit": "QALY", "cost": 140, "cost_se": 40, "effect": 0.2, "effect_se": 0.04}
    extract(review, paper, **sizes | figures | values)
    return paper


def synthesis(review):
    return synthesis_in(review, to_appraise(review))


def words(blocks):
    return " ".join(as_text(blocks).split())


@pytest.fixture
def abroad(review):
    columns = ["iso3", "year", "gdp_deflator", "ppp", "exchange_rate"]
    store_prices(review, prices_of(pd.DataFrame(MADE_UP_PRICES, columns=columns)), "made up")
    trial(review, country="Pakistan", currency="USD", price_year=2011)
    trial(review, country="UK", currency="£", price_year=2004)
    return review


def test_the_usual_threshold_is_never_silently_in_rupees(abroad):
    assert (synthesis(abroad).currency, synthesis(abroad).threshold_caution()) == ("GBP", "")
    choose(abroad, "target", ["PAK", 2011])
    assert "The threshold is PKR 20,000" in words(conclusion_blocks(synthesis(abroad)))
    assert "PKR 20,000" in synthesis(abroad).warnings()[0]
    choose(abroad, threshold_name("QALY"), 400_000)
    assert not synthesis(abroad).threshold_caution()


def test_the_methods_name_the_exchange_rate_only_if_one_was_used(abroad):
    assert "exchange rate" in methods_paragraph(synthesis(abroad), "")
    extract(abroad, abroad.papers()[0].id, currency="PKR")
    assert "exchange rate" not in methods_paragraph(synthesis(abroad), "")


def test_the_evidence_table_on_paper_has_no_empty_column(abroad):
    (table,) = evidence_of(abroad, to_appraise(abroad)).tables()
    assert "Perspective" not in table.header
    assert "Left out as empty: Treatment, Perspective" in table.note
    assert "£140 (SE 40), 2004 prices" in [cell.text for cell in table.cells[1]]


def test_an_appraisal_has_the_result_that_the_synthesis_has(abroad):
    choose(abroad, "correlation", 0.3)
    for paper, expected in zip(to_appraise(abroad), synthesis(abroad).entries, strict=True):
        found, _ = entry_for(abroad, results_of(abroad, paper.id)[0])
        assert (found.corrected, found.verdict) == (expected.corrected, expected.verdict)
        assert "ICC, cv and correlation assumed" in words(result_blocks(abroad, paper.id))


def test_an_endpoint_that_allowed_for_clustering_keeps_its_interval(review):
    trial(review, yes="2a", effect=0.09)
    choose(review, "icc", 0)
    (entry,) = synthesis(review).entries
    assert entry.corrected.effect == entry.published.effect
    assert entry.corrected.cost.df == 6


def test_a_conclusion_can_be_lost_by_its_few_clusters_alone(review):
    trial(review, effect=0.09)
    assert "clusters alone" in words(conclusion_blocks(synthesis(review)))


@pytest.mark.parametrize(
    ("second", "disputed"),
    [
        ({"country": "United States", "currency": "USD", "unit": "QALY"}, []),
        ({"country": "Canada", "currency": "USD", "unit": "DALY"}, ["country", "currency", "unit"]),
    ],
)
def test_two_spellings_are_no_disagreement(second, disputed, review):
    paper = trial(review, country="USA", currency="$", unit="QALYs")
    work_as(review, "Reviewer B")
    extract(review, paper, **second)
    assert sorted(name for _, name in extraction(review, paper).disputed) == disputed


def test_a_paper_added_beside_a_search_came_by_another_method(review, cli, tmp_path):
    add_paper(review, {"title": "Known to us"})
    assert not flow(review).columns
    add_paper(review, {"title": "Found by searching", "source": "MEDLINE"})
    assert flow(review).columns["other"].sources == {"Added directly": 1}
