"""The review as a manuscript: its order, its numbers, and what it leaves out."""

import io
import re
from dataclasses import replace
from zipfile import ZipFile

import docx
import pandas as pd
import pytest
from pypdf import PdfReader

from appraise._presentation.blocks import Heading, Paragraph, Plots, ReportTable
from appraise._presentation.manuscript.assembly import manuscript
from appraise._presentation.manuscript.checklist import ITEMS
from appraise._presentation.manuscript.facts import Facts
from appraise._presentation.manuscript.unfinished import unfinished
from appraise._presentation.numbering import CaptionNumber, numbers_in_words, numbers_of
from appraise._presentation.review.prisma import FlowLayout
from appraise._presentation.synthesis.readers_words import for_readers
from appraise._reanalysis.record import Reanalysis
from appraise._reports.plain import as_text
from appraise._review import Review
from appraise._review.analyses import save_analysis, saved_analyses
from appraise._review.extraction.results import edit_result, results_of
from appraise._review.protocol import write_part
from appraise._review.records.papers import add_paper
from appraise._review.report_sections import SECTIONS
from appraise._review.screening.decisions import to_appraise
from appraise._review.screening.flow import flow
from appraise._review.synthesis.choices import set_group
from appraise._review.synthesis.findings import finding_for
from tests.review.support import extract, score, work_as


@pytest.fixture
def whole(example):
    with Review(example) as review:
        yield review


def written(review, sections=SECTIONS):
    return manuscript(review, to_appraise(review), sections)


def words(blocks):
    return " ".join(b.text for b in blocks if isinstance(b, Paragraph)).replace("\xa0", " ")


def under(blocks, title):
    start = next(n for n, b in enumerate(blocks) if isinstance(b, Heading) and b.text == title)
    level = blocks[start].level
    ends = (n for n, b in enumerate(blocks) if n > start and getattr(b, "level", 9) <= level)
    return blocks[start + 1 : next(ends, None)]


def table(blocks, caption):
    return next(b for b in blocks if isinstance(b, ReportTable) and b.caption.startswith(caption))


def places(blocks):
    rows = table(blocks, "PRISMA 2020 checklist").cells
    return {row[0].text: row[2].text for row in rows if len(row) > 1}


def test_the_abstract_the_text_the_tables_and_the_flow_agree(whole):
    blocks = written(whole).blocks
    abstract, results = words(under(blocks, "Abstract")), words(under(blocks, "Results"))
    boxes = " ".join(line for box in FlowLayout(flow(whole)).boxes for line in box.lines)

    def in_flow(name):
        return re.search(rf"{name} \(n\s=\s(\d+)\)", boxes)[1]

    for text in (abstract, results):
        counts = re.search(r"identified (\d+) records, screened (\d+) and assessed (\d+) ", text)
        stages = "Records identified", "Records screened", "assessed for eligibility"
        assert list(counts.groups()) == list(map(in_flow, stages))
        studies, reports = in_flow("included in the review"), in_flow("of included studies")
        assert f"{studies} studies, in {reports} reports" in text
        described = table(blocks, "Characteristics of the included")
        absent = re.search(r"Nothing was extracted from (\d+) further", described.note)[1]
        assert len(described.rows) + int(absent) == int(studies)
        for name, count in table(blocks, "Papers of each type").cells:
            assert f"{count.text} allowed for {name.text.partition('allows for ')[2]}" in text
        rows = table(blocks, "Which conclusions survive").cells
        main = [row[-1].text for row in rows if "Not its trial's main result" not in row[0].details]
        survive, lost = (sum(verdict in cell for cell in main) for verdict in ("Survives", "Lost"))
        assert f"{survive} conclusions survive, {lost} are lost" in text
        pooled = re.findall(r"\d+", table(blocks, "Pooled by random").cells[0][2].text)
        assert "is £{} (95% interval £{} to £{}) once corrected".format(*pooled) in text
        cost, effect = (r[3].text.lower() for r in table(blocks, "Summary of findings").cells[1:])
        assert f"{cost} on cost and {effect} on effect" in text
    found = (row[0].details[1] for row in table(blocks, "The searches").cells)
    assert sum(int(count.split()[0]) for count in found) == int(in_flow("Records identified"))


def test_the_text_points_to_every_table_and_figure_and_cites_every_source(whole):
    parts = written(whole)
    text, pointed = words(parts.main), set()
    for kind, which in re.findall(r"(Table|Figure)s? ((?:S?\d+(?:–|, | and )?)+)", text):
        for letter, first, last in re.findall(r"(S?)(\d+)(?:–S?(\d+))?", which):
            pointed |= {
                CaptionNumber(letter, kind, n) for n in range(int(first), int(last or first) + 1)
            }
    numbers = numbers_of(parts.blocks)
    for caption in ("Evidence table", "PRISMA 2020 checklist"):
        pointed.update(numbers[id(table(parts.blocks, caption))])
    assert pointed == {number for each in numbers.values() for number in each}
    references = under(parts.main, "References")
    cited = re.findall(r"\[([\d, –]+)\]", text)
    spans = (span.partition("–")[::2] for each in cited for span in each.split(", "))
    in_order = dict.fromkeys(n for a, b in spans for n in range(int(a), int(b or a) + 1))
    assert list(in_order) == list(range(1, len(references) + 1))
    for row in table(parts.main, "Results of each study").cells:
        name, number = re.fullmatch(r"(\w+) .*\[(\d+)\]", row[0].text).groups()
        assert references[int(number) - 1].text.startswith(name)


def test_the_first_tables_are_the_studies_and_kappa_is_in_the_supplement(whole):
    parts = written(whole)
    captions = [block.caption for block in parts.main if isinstance(block, ReportTable)]
    assert captions[:2] == ["Characteristics of the included studies", "Results of each study"]
    assert not any("Agreement" in caption for caption in captions)
    assert table(parts.supplement, "Agreement in screening").rows
    assert set(places(parts.blocks)) == {item for items in ITEMS.values() for item in items}
    absent = [item for item, where in places(parts.blocks).items() if where == "Not reported"]
    assert absent == ["18"], "one of the example's papers is still to be scored"
    assert not re.search("▸|What needs a look|Check first|until you", as_text(parts.blocks))


@pytest.mark.parametrize("stage", ["empty", "included", "scored", "extracted"])
def test_a_bare_review_has_no_empty_heading_and_claims_nothing(review, stage):
    if stage != "empty":
        paper = add_paper(
            review, {"title": "A fictional paper", "authors": "Ash, A", "year": "2020"}
        )
    if stage in ("scored", "extracted"):
        score(review, paper, "2a")
    if stage == "extracted":
        extract(review, paper, cost=10, effect=0.1, unit="QALY")
    blocks = written(review).blocks
    for block, following in zip(blocks, [*blocks[1:], Heading("", 0)], strict=True):
        if isinstance(block, Heading):
            assert getattr(following, "level", 9) > block.level, block.text
        assert not isinstance(block, Paragraph) or block.text.strip()
    assert not re.search(
        "GRADE|pooled by|Discussion\n|two reviewers|None",
        as_text(blocks[:-1]).replace("None missing", ""),
    )
    if stage != "empty":
        absent = {item for item, where in places(blocks).items() if where == "Not reported"}
        assert absent >= {"1", "2", "3", "8", "15", "22", "23a", "24a", "25"}


def test_the_checklist_follows_the_sections_that_are_written(whole):
    found = places(written(whole, ["results", "prisma"]).blocks)
    assert (found["19"], found["8"]) == ("Results, Results of each study", "Not reported")
    assert "[" not in words(written(whole, ["methods", "selection"]).blocks), "there is no list"


def test_what_is_unfinished_is_listed_until_it_is_done(review):
    def tasks():
        return " ".join(task.text for task in unfinished(review, to_appraise(review)))

    paper = add_paper(review, {"title": "A fictional paper"})
    assert "“Objective”" in tasks()
    assert "The Cluster trial list is unfinished for 1 paper" in tasks()
    write_part(review, "objective", "To find out.")
    score(review, paper)
    assert "“Objective”" not in tasks()
    assert "Cluster trial list" not in tasks()


def test_a_submission_holds_each_part_and_each_figure(example, cli, tmp_path):
    sections = ["--section", "selection", "--section", "appraisal"]
    cli("report", example, *sections, "-o", path := tmp_path / "all.zip")
    with ZipFile(path) as archive, Review(example) as review:
        parts = written(review, sections[1::2])
        count = sum(len(block.plots) for block in parts.blocks if isinstance(block, Plots))
        figures = [name for name in archive.namelist() if name.endswith(".pdf")]
        assert figures == [
            f"Figures/Figure {n}.pdf" for n in ("1", *(f"S{n}" for n in range(1, count)))
        ]
        page = PdfReader(io.BytesIO(archive.read(figures[0]))).pages[0]
        assert "Records removed before screening" in page.extract_text()
        fonts = page["/Resources"]["/Font"].values()
        assert {font.get_object()["/Subtype"] for font in fonts} == {"/Type0"}
        for name, first in (("Manuscript", "Figure 1."), ("Supplement", "Table S1.")):
            paragraphs = docx.Document(io.BytesIO(archive.read(f"{name}.docx"))).paragraphs
            caption = next(p for p in paragraphs if p.style.name == "Caption")
            assert "".join(caption._p.xpath(".//w:t/text()")).startswith(first)
        sheets = pd.read_excel(io.BytesIO(archive.read("Data.xlsx")), None, engine="calamine")
        assert "Screening votes" in sheets
        assert "Notes" not in sheets


@pytest.mark.parametrize(
    ("note", "kept"),
    [
        ("It is odd. Check that it is right.", "It is odd."),
        ("It is large. If it is a total, say how many people it covers.", "It is large."),
        ("They are used as printed until you say.", "They are used as printed."),
        ("Its unit is “Dr. Give”. It was used.", "Its unit is “Dr. Give”. It was used."),
    ],
)
def test_advice_is_left_out_for_readers(note, kept):
    assert for_readers(note) == kept


def test_numbers_are_listed_as_a_journal_lists_them():
    numbers = [CaptionNumber("S", "Table", n) for n in (1, 2, 3, 5)] + [
        CaptionNumber("", "Figure", 2)
    ]
    assert numbers_in_words(numbers) == "Figure 2; Tables S1–S3 and S5"


def test_a_pool_that_nothing_corrected_does_not_say_that_it_was(review):
    for number in range(3):
        paper = add_paper(review, {"title": f"Paper {'abc'[number] * 9}"})
        extract(
            review,
            paper,
            cost=100,
            cost_se=20,
            effect=0.1 + number / 100,
            effect_se=0.01,
            unit="QALY",
        )
        set_group(review, "", "Falls", dict.fromkeys(results_of(review, paper), True))
    abstract = words(under(written(review).blocks, "Abstract"))
    assert "pooled net benefit" in abstract
    assert not re.search("once corrected|Once clustering|was corrected", abstract)


def test_a_result_that_is_left_out_of_its_pool_is_named_in_the_text(whole):
    assert not re.search("was not pooled|pool leaves out", words(written(whole).blocks))
    work_as(whole, "Reviewer C")
    paper = add_paper(whole, {"title": "A bare ICER", "authors": "Quillon, A.", "year": "2020"})
    score(whole, paper)
    extract(whole, paper, icer="900", unit="QALY", currency="GBP", price_year="2020")
    group = Facts(whole, to_appraise(whole)).synthesis.groups[0].name
    set_group(whole, group, group, {results_of(whole, paper)[0]: True})
    blocks = written(whole).blocks
    assert "The pool leaves out 1 further result of this group." in words(under(blocks, "Abstract"))
    assert "Quillon 2020 was not pooled." in words(under(blocks, f"Synthesis: {group}"))


def test_an_analysis_with_no_paper_is_listed_until_it_is_linked(whole):
    def listed():
        return [t for t in unfinished(whole, to_appraise(whole)) if "“Loose”" in t.text]

    save_analysis(whole, None, "Loose", {"estimate": 1})
    assert [task.view for task in listed()] == ["Reanalysis"]
    paper = to_appraise(whole)[0].id
    save_analysis(whole, to_appraise(whole)[1].id, "Loose", {"estimate": 2})
    assert listed(), "another analysis of that name does not replace it"
    save_analysis(whole, paper, "Loose", {"estimate": 1})
    assert not listed()
    assert [row.title for row in saved_analyses(whole, paper)].count("Loose") == 1


def test_a_paper_of_type_c_that_allowed_for_clustering_is_credited_with_it(review):
    score(review, add_paper(review, {"title": "One"}), "3")
    assert "only in separate analyses" not in words(written(review).blocks)
    score(review, add_paper(review, {"title": "Another"}), "2a 2b 3")
    assert "1 allowed for clustering only in separate" in words(
        under(written(review).blocks, "Abstract")
    )


def test_a_reanalysis_that_stands_in_is_described_and_counted(whole):
    def patients():
        cell = table(written(whole).blocks, "Summary of findings").cells[1][1]
        return int(re.sub(r"\D", "", cell.details[0]))

    assert "reanalysis" not in words(under(written(whole).blocks, "Abstract"))
    work_as(whole, "Reviewer A")
    result, saved = results_of(whole, to_appraise(whole)[0].id)[0], saved_analyses(whole)[0]
    in_paper, before = finding_for(whole, result).patients, patients()
    record = Reanalysis.from_json(saved.record)
    arms = [replace(arm, patients=100) for arm in record.outcome.arms]
    smaller = replace(record, outcome=replace(record.outcome, arms=arms))
    chosen = save_analysis(whole, result.paper, "Smaller", smaller.to_record())
    edit_result(whole, result, result.name, True, result.group, chosen)
    blocks = written(whole).blocks
    assert patients() == before - in_paper + 200
    assert "1 corrected result is from a reanalysis" in words(under(blocks, "Abstract"))
    assert "from a reanalysis" in table(blocks, "Summary of findings").note
    assert "(100 patients in " in words(under(blocks, "Reanalysis of patients' data"))
    text = " ".join(as_text([table(blocks, "Notes on single results")]).split())
    assert f"has 200 patients where the paper has {in_paper:,.0f}" in text


def test_a_trial_that_randomised_individuals_is_not_blamed_for_its_type(review):
    score(review, paper := add_paper(review, {"title": "One"}), "3")
    extract(review, paper, cost=10, trial_design="Individual", clusters_total=12)
    assert "In 1 evaluation, individuals were randomised" in words(written(review).blocks)
    tasks = [task.text for task in unfinished(review, to_appraise(review))]
    assert any("It has 12 clusters, but individuals were randomised" in text for text in tasks)
    assert not any("No date is recorded" in text for text in tasks)
