import json
import shutil
from dataclasses import replace

import docx
import pandas as pd
import pytest
from pypdf import PdfReader
from pytest import approx

from analysis import synthesise
from appraise._errors import InputError
from appraise._reanalysis.record import Reanalysis
from appraise._reports.jobs import evidence_report
from appraise._review import Review
from appraise._review.analyses import save_analysis, saved_analyses
from appraise._review.extraction.cells import parts_in_passage
from appraise._review.extraction.disputes import differences, settle_value
from appraise._review.extraction.entries import add_comparison, set_finished
from appraise._review.extraction.form import BUILT_IN, Field, extraction_form, save_form
from appraise._review.extraction.results import add_result, edit_result, results_of
from appraise._review.extraction.sheet_columns import match_fields
from appraise._review.extraction.sheet_import import import_extraction
from appraise._review.extraction.sheet_rows import read_values
from appraise._review.extraction.standing import extracted, own_values
from appraise._review.extraction.values import value_for
from appraise._review.records.papers import add_paper, fact
from appraise._review.resolver import State
from appraise._review.screening.decisions import to_appraise
from appraise._review.sharing.merging import merge
from appraise._review.synthesis.choices import choose, set_factor
from tests.review.support import extract, score, synthesis, work_as
from tests.review.team import copy_for
from tests.support import DATA, quiet
from tests.synthesis.support import studies


def bring_in(review, frame):
    frame.to_csv(path := review.path.with_name("sheet.csv"), index=False)
    grid = read_values(path)
    return import_extraction(review, grid, match_fields(review, grid.header), add_unmatched=True)


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("cost", "−£1,234.50", "-1234.5"),
        ("patients", "1,234", "1234"),
        ("cost", "$1,822", "1822"),
        ("icc_cost", "0·01–0·05", "0.01 to 0.05"),
        ("cost", "-20 to -5", "-20 to -5"),
        ("cost_p", "p < .001", "<0.001"),
        ("price_year", "nr", "Not reported"),
        ("funding", "industry, public", "Public; Industry"),
    ],
)
def test_values_as_they_are_typed(name, typed, value):
    assert value_for(BUILT_IN[name], typed) == value


@pytest.mark.parametrize(
    ("passage", "numbers"),
    [
        ("£1,430 (95% CI £244 to £2,616)", "1430 244 2616 95"),
        ("−£30 (90% CI −£80–£20)", "-30 -80 20 90"),
        ("-30 (-80, -20)", "-30 -80 -20"),
        ("0·05 (0·01–0·09)", "0.05 0.01 0.09"),
        ("430 (SE 95)", "430 95"),
    ],
)
def test_a_selection_gives_an_increment_with_its_uncertainty(passage, numbers):
    found = parts_in_passage(BUILT_IN["cost"], passage).values()
    assert [value_for(BUILT_IN["cost"], text) for text in found if text] == numbers.split()


def test_two_reviewers_extract_blind_and_settle(review):
    paper = add_paper(review, {"title": "Paper"})
    extract(review, paper, cost=430, effect=0.05, country="Wales")
    set_finished(review, paper, True)
    with copy_for(review, "Reviewer B") as theirs:
        assert b"Wales" not in theirs.path.read_bytes()
        extract(theirs, paper, cost=340, effect="0.050")
        merge(review, theirs.path)
        assert differences(review) == []
        set_finished(theirs, paper, True)
        merge(review, theirs.path)
    assert [(found.slot, found.state) for found in differences(review)] == [
        (("", "country"), State.AGREED),
        (("1", "cost figure"), State.DISPUTED),
    ]
    assert extracted(review, paper) == {"country": "Wales", "effect": 0.05}
    assert "Reviewers differ on “Incremental cost”" in synthesis(review).warnings()[0]
    settle_value(review, paper, ("1", "cost figure"), {"cost": "403"}, "Table 2")
    assert synthesis(review).entries[0].published.cost.estimate == 403
    extract(review, paper, cost=431)
    assert "cost" not in extracted(review, paper)


def test_values_of_the_first_format_carry_over(tmp_path):
    with Review(
        shutil.copy(DATA / "reviews" / "format-1.appraise", tmp_path / "a.appraise")
    ) as review:
        paper = to_appraise(review)[0].id
        work_as(review, "Reviewer A")
        assert own_values(review, paper)["1", "cost"] == str(fact(review, paper, "cost")) == "430"
        assert synthesis(review).entries[0].published.inb(20000).estimate == approx(610)


def test_the_form_changes_without_loss(review):
    paper = add_paper(review, {"title": "Paper"})
    new = Field(name="", label="Age", section="Ours")
    save_form(review, [*extraction_form(review).values(), new])
    form = extraction_form(review)
    age = next(name for name in form if name not in BUILT_IN)
    extract(review, paper, **{age: "over 65"}, design="Aggregate")
    changed = (
        replace(form[age], kind="number", label="Mean age"),
        replace(form["design"], choices=("Model",), hidden=True),
    )
    save_form(review, changed)
    assert extracted(review, paper) == {"design": "Aggregate", "own_age": "over 65"}


def test_a_review_gives_what_its_sheet_gives(review):
    frame = studies(unit="QALY", clustering_effect="yes")
    said = bring_in(
        review, frame.assign(group="All", study=[f"Fictional {c * 12}" for c in "abcdef"])
    )
    assert "“clustering_cost” and “clustering_effect”" in said[1]
    for paper in review.papers():
        score(review, paper.id, yes="2a")
    assert synthesis(review).to_dict()["corrected"]["inb"] == synthesise(frame)["corrected"]["inb"]


def test_a_sheet_comes_in_whole_or_not_at_all(review):
    rows = {
        "Study": ["One", "One", "Two"],
        "Comparison": ["A", "B", ""],
        "Incremental cost": [1, 2, "lots"],
    }
    with pytest.raises(InputError, match="Row 4: Incremental cost"):
        bring_in(review, pd.DataFrame(rows))
    assert review.papers() == []
    bring_in(review, pd.DataFrame(rows | {"Incremental cost": [1, 2, "NR"]}))
    assert [(e.finding.study, e.finding.cost.estimate) for e in synthesis(review).entries] == [
        ("One (A)", 1),
        ("One (B)", 2),
        ("Two", None),
    ]


def test_a_result_has_its_own_clusters_and_direction(review):
    paper = add_paper(review, {"title": "Three arms"})
    extract(
        review,
        paper,
        clusters_control=10,
        clusters_treatment=20,
        patients=900,
        cluster_sizes="Equal",
    )
    score(review, paper, yes="2b")
    falls = add_result(review, paper, "Falls")
    extract(
        review,
        paper,
        falls,
        unit="fall",
        better="Lower",
        cost=50,
        cost_se=5,
        effect=-0.2,
        effect_se=0.1,
        result_clusters=20,
        result_patients=420,
        wtp=1000,
    )
    result = synthesis(review).entries[1].corrected
    assert (result.inb(1000).estimate, result.effect.se, result.df) == approx(
        (150, 0.1 * 2**0.5, 18)
    )


def test_a_typed_factor_holds_only_for_its_prices(example):
    with Review(example) as review:
        result = results_of(review, to_appraise(review)[0].id)[0]
        set_factor(review, result, 2, synthesis(review).assumed)
        assert synthesis(review).entries[0].published.cost.estimate == 860
        choose(review, "target", ["GBR", 2004])
        entry = synthesis(review).entries[0]
        assert entry.published.cost.estimate == approx(430 * 1.025)
        assert "typed factor was for other prices" in entry.notes[0]


def test_a_reanalysis_stands_in(example):
    with Review(example) as review:
        result, saved = results_of(review, to_appraise(review)[0].id)[0], saved_analyses(review)[0]
        edit_result(review, result, result.name, True, result.group, saved.id)
        choose(review, "target", ["GBR", 2003])
        benefit = synthesis(review).entries[0].corrected.inb(20000)
        assert benefit.ci == approx(
            Reanalysis.from_json(saved.record).outcome.estimate.figures(20000).inb.ci
        )


@pytest.mark.parametrize(
    ("shown_in", "refusal"),
    [
        ({"currency": "€"}, "it is in EUR and this result is in GBP"),
        ({"effect_name": "fall avoided"}, "it is in “fall avoided” and this result is in “QALY”"),
        ({"currency": "GBP", "effect_name": "quality-adjusted life years"}, ""),
        ({"currency": None, "effect_name": "discounted QALY"}, ""),
    ],
)
def test_a_reanalysis_in_other_units_does_not_stand_in(example, shown_in, refusal):
    with Review(example) as review:
        result = results_of(review, to_appraise(review)[0].id)[0]
        before = synthesis(review).entries[0].corrected
        saved = Reanalysis.from_json(saved_analyses(review)[0].record)
        record = saved.shown_as(replace(saved.spec, **shown_in)).to_record()
        other = save_analysis(review, result.paper, "Other", record)
        edit_result(review, result, result.name, True, result.group, other)
        entry = synthesis(review).entries[0]
        assert (entry.corrected == before) == bool(refusal)
        assert (refusal or "stands in") in " ".join(entry.notes)


def test_the_exports_hold_the_evidence_and_the_synthesis(example, cli, tmp_path):
    cli("export", example, "-o", tmp_path / "a.xlsx")
    sheets = pd.read_excel(tmp_path / "a.xlsx", sheet_name=None, engine="calamine")
    scores = sheets["Final scores"].iloc[0]
    assert list(scores[["authors", "crt.2a", "crt total", "type"]]) == [
        "Alder team",
        "yes",
        0.5,
        "D",
    ]
    assert list(sheets["Evidence"].iloc[1][["Perspective", "Patients"]]) == ["Societal", 600]
    assert list(sheets["Results"].cost[:2]) == [430, 215]
    cli("report", example, "-o", tmp_path / "a.docx")
    sections = docx.Document(tmp_path / "a.docx").sections
    assert [section.page_width > section.page_height for section in sections][-2:] == [True, False]
    evidence_report(example, tmp_path / "a.pdf", "A4", quiet)
    pages = PdfReader(tmp_path / "a.pdf").pages
    assert all(page.mediabox.width > page.mediabox.height for page in pages)
    assert "430 GBP (244 to 616), 2003 prices" in " ".join(pages[0].extract_text().split())
    lower, usual = (
        json.loads(cli("synthesise", example, *flags, "--json").out) for flags in (["--wtp", 0], [])
    )
    assert lower["corrected"]["inb"]["estimate"] < 0 < usual["corrected"]["inb"]["estimate"]


def test_shares_of_a_yes_or_no_outcome_in_several_arms(review):
    paper = add_paper(review, {"title": "Three arms"})
    selected = parts_in_passage(BUILT_IN["effect_mean_control"], "10%")
    selected |= parts_in_passage(BUILT_IN["cost_mean_control"], "$60 (SD $30)")
    extract(review, paper, **selected, n_control=100, effect_mean_treatment=15)
    second = add_comparison(review, results_of(review, paper)[0], "Second arm")
    extract(review, paper, second, effect_mean_treatment=20, n_treatment=100)
    extract(review, paper, second, cost_mean_treatment=200, cost_sd_treatment=40)
    result = synthesis(review).entries[1].published
    assert (result.cost.estimate, result.cost.se) == approx((140, 5))
    assert (result.effect.estimate, result.effect.se) == approx((0.1, 0.05))
    extract(review, paper, second, effect_scale="Proportions")
    assert "do not lie within 0 to 1" in synthesis(review).entries[1].lacks[0]
