import base64
import builtins
import csv
import html
import json
import os
import re
import shlex

import docx
import openpyxl
import pytest
from pypdf import PdfReader

from analysis._data.specification import Specification
from analysis._estimators import ESTIMATORS
from analysis._missing import STRATEGIES
from appraise import __version__
from appraise._presentation.blocks import Report
from appraise._presentation.reanalysis.report import reanalysis_document
from appraise._presentation.units import Units, number, share
from appraise._readers.table import ReadOptions
from appraise._reanalysis import jobs
from appraise._reanalysis.record import Reanalysis
from appraise._reports import pdf, render
from appraise._reports.plain import as_text
from appraise._review import Review
from appraise._review.analyses import save_analysis
from appraise._review.appraisal.answering import set_remark
from appraise._review.records.papers import add_paper
from tests.review.support import form, score
from tests.support import FLAGS, ROLES, quiet, trial

HOSTILE = [
    "=1+1",
    '<img src="file:///nowhere.png">',
    "{{ 7*7 }}",
    "$5 to $10",
    "'); DROP TABLE paper; --",
]


def text_of(path):
    if path.suffix == ".pdf":
        found = " ".join(page.extract_text() for page in PdfReader(path).pages)
    elif path.suffix == ".docx":
        found = " ".join(docx.Document(path).element.xpath("//w:t/text()"))
    else:
        found = html.unescape(re.sub(r"<[^>]*>", " ", path.read_text("utf-8")))
    return " ".join(found.split())


@pytest.fixture
def data(tmp_path):
    trial(missing=0.15).to_csv(path := tmp_path / "my trial.csv", index=False)
    return path


def analysed(data, **options):
    spec = Specification(**ROLES, imputations=3, replicates=100, **options)
    return jobs.analyse(jobs.Request(data, ReadOptions(), spec), quiet)


@pytest.mark.parametrize("suffix", [".pdf", ".docx", ".html"])
def test_an_appraisal_holds_the_same_in_every_format(suffix, example, cli, tmp_path):
    cli("report", example, "--paper", 1, "-o", path := tmp_path / f"out{suffix}")
    text = text_of(path)
    for words in (
        "the fictional Alder cluster trial",
        "0.5 of 5",
        "“Outcomes were compared in a multilevel model with a random intercept for each cluster.” "
        "(p. 1)",
        "Result: Main result",
        "is multiplied by the design effect",
        "Reanalysis: The synthetic Alder trial",
        "all fictional",
    ):
        assert words in text


def test_the_summary_as_pdf(example, cli, tmp_path):
    cli("report", example, "-o", path := tmp_path / "out.pdf", "--page-size", "letter")
    read = PdfReader(path)
    last = read.pages[-1].extract_text()
    assert (read.pages[0].mediabox.width, read.pages[0].mediabox.height) == (612, 792)
    assert f"Page {len(read.pages)} of {len(read.pages)}" in last
    assert f"Appraise {__version__} · Cluster trial v1" in last
    assert "Systematic review · Example" in last
    assert not any(page.images for page in read.pages), "figures must be vectors"
    assert "Records identified (n = 33)" in text_of(path)
    assert any("/Alt" in tag for tag in tags(read.root_object["/StructTreeRoot"]))


def tags(element):
    yield element
    children = element.get("/K", [])
    for child in children if isinstance(children, list) else [children]:
        if isinstance(inner := child.get_object(), dict) and "/S" in inner:
            yield from tags(inner)


def test_word_has_real_headings_and_tables(example, cli, tmp_path):
    cli("report", example, "-o", path := tmp_path / "out.docx")
    word = docx.Document(path)
    assert [p.text for p in word.paragraphs if p.style.name == "Heading 1"] == [
        *("Abstract", "Introduction", "Methods", "Results"),
        *("Discussion", "Declarations", "References", "Supplement"),
    ]
    assert any(table.cell(0, 0).text == "Item" for table in word.tables)
    assert all(word.element.xpath("//wp:docPr/@descr"))


def test_all_appraisals_as_one_pdf_or_a_folder(review, cli, tmp_path):
    for name in ("Alder", "Birch"):
        score(
            review,
            add_paper(review, {"title": f"The {name} trial", "authors": name, "year": "2010"}),
        )
    cli("report", review.path, "--all-papers", "-o", path := tmp_path / "all.pdf")
    read = PdfReader(path)
    assert [mark.title for mark in read.outline] == [
        "Contents",
        "Alder 2010: The Alder trial",
        "Birch 2010: The Birch trial",
    ]
    place = read.get_destination_page_number(read.outline[2])
    assert f"The Birch trial {read.page_labels[place]}" in read.pages[0].extract_text()
    assert f"Page {read.page_labels[place]}" in read.pages[place].extract_text()
    cli("report", review.path, "--all-papers", "-o", folder := tmp_path / "each")
    assert sorted(file.name for file in folder.iterdir()) == [
        "001 Alder 2010.pdf",
        "002 Birch 2010.pdf",
    ]


@pytest.fixture
def hostile(review):
    for text in HOSTILE:
        score(review, paper := add_paper(review, {"title": text}))
        set_remark(review, form(review, paper), "3", "note", text)
    return review.path


@pytest.mark.parametrize("suffix", [".pdf", ".docx", ".html"])
def test_users_text_stays_text_in_reports(suffix, hostile, cli, tmp_path):
    cli("report", hostile, "-o", path := tmp_path / f"out{suffix}")
    assert [text for text in HOSTILE if text not in text_of(path)] == []
    if suffix == ".html":
        sources = re.findall(r'(?:src|href)="([^"]*)"', path.read_text("utf-8"))
        assert all(source.startswith("data:") for source in sources)
        plots = b"".join(base64.b64decode(source.partition(",")[2]) for source in sources)
        assert b"$5 to $10" in plots


def test_users_text_stays_text_in_spreadsheets(hostile, cli, tmp_path):
    for name in ("out.xlsx", "out.csv"):
        cli("export", hostile, "-o", tmp_path / name)
    cells = [
        cell
        for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx")
        for row in sheet
        for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["title"] == "'=1+1"
    cli("new", again := tmp_path / "again.appraise")
    cli("import-scores", again, tmp_path / "out.csv")
    with Review(again) as review:
        assert [paper.title for paper in review.papers()] == HOSTILE


def test_rendering_fetches_nothing(tmp_path, monkeypatch):
    (style := tmp_path / "style.css").write_text("p::after { content: 'fetched' }")
    monkeypatch.setattr(
        pdf, "as_html", lambda *_: f'<link rel="stylesheet" href="{style.as_uri()}"><p>Text</p>'
    )
    (path := tmp_path / "out.pdf").write_bytes(render(Report("", "", "", [], ""), ".pdf"))
    assert text_of(path) == "Text"


def test_without_pango_the_other_formats_are_offered(example, cli, tmp_path, monkeypatch):
    real = builtins.__import__

    def failing(name, *rest, **options):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real(name, *rest, **options)

    monkeypatch.setattr(builtins, "__import__", failing)
    assert (
        "Word and HTML"
        in cli("report", example, "--paper", 2, "-o", tmp_path / "out.pdf", code=2).err
    )
    cli("report", example, "--paper", 2, "-o", tmp_path / "out.html")
    assert not (tmp_path / "out.pdf").exists()


def test_a_file_is_written_whole_or_not_at_all(example, cli, tmp_path, monkeypatch):
    (folder := tmp_path / "out").mkdir()
    (path := folder / "out.json").write_text("the last export")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in cli("export", example, "-o", path, code=2).err
    assert [file.read_text() for file in folder.iterdir()] == ["the last export"]


WAYS = [
    *({"method": name} for name in ESTIMATORS),
    *({"missing": name} for name in STRATEGIES if name != "last-value"),
    {"fit": "bayes", "missing": "complete-case"},
    {"cluster": None, "subgroup": "region", "adjust": ["utility"], "lower_is_better": True},
]


@pytest.mark.parametrize("way", WAYS, ids=lambda way: " ".join(map(str, way.values())))
def test_every_analysis_is_saved_whole_and_worded_as_it_was_run(way, data):
    spec = Specification(**ROLES | way, imputations=3, replicates=100)
    found = jobs.analyse(jobs.Request(data, ReadOptions(), spec), quiet, described=False)
    saved = Reanalysis.from_json(json.dumps(found.to_record(), allow_nan=False))
    assert saved.outcome.to_dict() == found.outcome.to_dict()
    text = " ".join(as_text(reanalysis_document(saved).blocks).split())
    assert STRATEGIES[spec.missing].in_methods[:30] in text
    if spec.cluster:
        assert (ESTIMATORS[spec.method].in_methods in text) == (spec.missing != "available-case")
    else:
        assert "a bivariate Normal model of cost and effect" in text
        assert "multilevel" not in text.partition("To reproduce it")[0].lower()


def test_the_command_shown_reproduces_the_result(data, cli, monkeypatch):
    found = analysed(
        data, method="sur", adjust=["utility", "region"], missing_codes=[-99], wtp=31000.5, seed=9
    )
    monkeypatch.chdir(data.parent)
    assert (
        json.loads(cli(*shlex.split(found.command())[1:], "--json").out) == found.outcome.to_dict()
    )


def test_no_patients_value_enters_the_review(data, review):
    save_analysis(review, None, "Saved", analysed(data, auxiliary=["utility"]).to_record())
    stored = set(re.findall(r"\d+\.\d+", review.path.read_bytes().decode("latin-1")))
    assert {str(cost) for cost in trial().cost if cost % 0.5} & stored == set()


@pytest.mark.parametrize("command", ["analyse", "compare", "describe", "sensitivity"])
def test_each_command_on_a_trial_writes_its_report(command, data, cli, tmp_path):
    more = ["--cost-scales", "1,2", "--effect-shifts=-0.1,0"] * (command == "sensitivity")
    flags = [
        "--imputations",
        3,
        "--replicates",
        100,
        "--currency",
        "$",
        "--effect-name",
        "$ saved <b>",
        *more,
    ]
    printed = cli(command, data, *FLAGS, *flags, "-o", path := tmp_path / "out.html").out
    assert " ".join(printed.split()[:4]).strip("=: ")[:20] in text_of(path)
    assert f"appraise {command}" in text_of(path)


def test_numbers_as_they_are_printed():
    assert [number(-1234.5, 120), number(0.04567, 0.012), number(-0.0001, 0.5)] == [
        "−1,235",
        "0.046",
        "0.00",
    ]
    assert [share(1, 8), share(0, 0)] == ["1 (13%)", "–"]
    assert Units("EUR", "fall avoided").effects == "falls avoided"
