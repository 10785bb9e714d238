"""Exports that have been joined, wrapped, marked up or cut."""

import json
from dataclasses import replace
from itertools import permutations

import pytest

from appraise._references.deduplication import find_duplicates
from appraise._references.formats.latex import as_text
from appraise._references.record import details_in
from tests.readers.samples import FIRST, REFERENCES
from tests.readers.test_references import assert_both_records
from tests.readers.test_references import read as read_bytes
from tests.review.test_screening import PAPER

JOINABLE = ["ris", "medline", "web of science", "bibtex", "endnote tagged", "cochrane", "crd"]


@pytest.fixture
def read(tmp_path):
    return lambda text: read_bytes(tmp_path, text.encode())


@pytest.mark.parametrize(("first", "second"), list(permutations(JOINABLE, 2)))
def test_two_formats_pasted_together(first, second, read):
    found = read(REFERENCES[first] + "\n" + REFERENCES[second])
    assert [record.year for record in found.records] == [2011, 2015] * 2
    assert [record.abstract for record in found.records] == [FIRST["abstract"], ""] * 2
    assert "mixes" in " ".join(found.notes)


@pytest.mark.parametrize("form", REFERENCES)
def test_a_clean_export_has_no_stray_lines(form, read):
    assert read(REFERENCES[form]).unplaced == []


@pytest.mark.parametrize("form", [*JOINABLE, "refworks", "ovid tagged"])
def test_double_spacing(form, read):
    assert_both_records(read(REFERENCES[form].replace("\n", "\n\n")))


@pytest.mark.parametrize("form", ["medline", "web of science", "bibtex", "pubmed xml", "crd"])
def test_text_that_is_no_record_is_reported(form, read):
    found = read(REFERENCES[form] + "\n\nSmith J. A pasted citation. 2001.\n")
    assert_both_records(found)
    assert "belonged to no record" in " ".join(found.notes)


def test_the_files_own_count_is_checked(read):
    cut = REFERENCES["cochrane"].partition("Record #2")[0]
    assert "numbers 2 records, but 1 could be found" in read(cut).notes[0]
    fused = "TY  - JOUR\nTI  - One\nPY  - 2001\nTI  - Two\nPY  - 2002\nER  - \n"
    assert "two records run together" in read(fused).notes[0]


@pytest.mark.parametrize("mark", [",", "\t", ";"])
@pytest.mark.parametrize("last", ["Fine", 'Called "fine"', 'Six inches is 6"'])
def test_a_stray_quotation_mark_in_a_table(mark, last, read):
    rows = [
        ["Year", "Title", "DOI"],
        ["2001", '"Open', ""],
        ["2002", '"A" is for apple', ""],
        ["2003", last, ""],
    ]
    found = read("".join(mark.join(row) + "\n" for row in rows))
    assert [record.title for record in found.records] == [row[1] for row in rows[1:]]


def test_a_table_that_quotes_other_formats(read):
    found = read('Title,Year,Notes\nOne,2001,"See\n@article{k, title = {Two}}\nTY  - JOUR\n"\n')
    assert [record.title for record in found.records] == ["One"]


@pytest.mark.parametrize(
    "abstract", ["Costs {rose", "Costs} rose", 'Costs "rose', "Costs {{rose", "Costs rose}"]
)
@pytest.mark.parametrize("gap", ["\n", " "])
def test_an_unbalanced_brace_costs_no_other_field(abstract, gap, read):
    fields = ["@article{k", "title = {One}", f"abstract = {{{abstract}}}", "year = {2001}"]
    entry = f",{gap}".join(fields) + f"{gap}}}"
    found = read(entry + gap + entry.replace("One", "Two"))
    assert [(r.title, r.year) for r in found.records] == [("One", 2001), ("Two", 2001)]
    assert found.records[0].abstract.replace('"', "") == "Costs rose"


@pytest.mark.parametrize(
    ("latex", "plain"),
    [
        (r"{\pounds}20,000 or {\texteuro}5 or \$3", "£20,000 or €5 or $3"),
        (r"p $<$ 0.05, $\geq$65, 3 $\pm$ 1", "p < 0.05, ≥65, 3 ± 1"),
        (r"\textless 5\% of ~40 at US$5 to US$9", "< 5% of ~40 at US$5 to US$9"),
        (r"\emph{Caf\'{e}} \& M\"uller's \madeup{} sign", "Café & Müller's \\madeup sign"),
        (r"kg/m$^2$ and $\beta$-blockers", "kg/m2 and β-blockers"),
    ],
)
def test_latex(latex, plain):
    assert as_text(latex) == plain


def test_markup_goes_and_comparisons_stay(read):
    abstract = "<h4>Results</h4>&lt;p&gt;Age <65 and a<b or c>d, p<0.05"
    abstract += "\nUS - based, CO<sub>2</sub> in\n2019."
    (record,) = read(f"TY  - JOUR\nTI  - “One”\nAB  - {abstract}\nER  - \n").records
    assert record.abstract == "Results: Age <65 and a<b or c>d, p<0.05 US - based, CO2 in 2019."


def test_the_whole_record_comes_back_in_ris(read, cli, tmp_path):
    medline = (
        "PMID- 7\nTI  - One\nPT  - Congress\nMH  - Costs\nOT  - QALY\nIS  - 1234-5678\nLA  - fre\n"
    )
    (path := tmp_path / "in.txt").write_text(
        medline + "\nTY  - RPRT\nTI  - Two\nC3  - Ours\nER  - \n"
    )
    cli("new", review := tmp_path / "r.appraise")
    cli("import", review, path)
    cli("export", review, "-o", out := tmp_path / "out.ris")
    first, second = (details_in(record.details) for record in read(out.read_text("utf-8")).records)
    assert (first["type"], first["pmid"], first["keywords"]) == (["CONF"], ["7"], ["Costs", "QALY"])
    assert (first["issn"], first["language"]) == (["1234-5678"], ["fre"])
    assert (second["type"], second["C3"]) == (["RPRT"], ["Ours"])


def test_columns_and_an_encoding_chosen_by_hand(cli, tmp_path):
    (path := tmp_path / "ours.csv").write_bytes(
        'Naam,Jaar\nΔοκιμή,"2,001"\nTotal,1\n,2001\n'.encode("cp1253")
    )
    cli("new", review := tmp_path / "r.appraise")
    assert "which of its columns holds the titles" in cli("import", review, path, code=2).err
    flags = "--column title=Naam --column year=Jaar --encoding cp1253"
    cli("import", review, path, *flags.split())
    cli("export", review, "-o", out := tmp_path / "out.json")
    assert [(p["title"], p["year"]) for p in json.loads(out.read_bytes())["papers"]] == [
        ("Δοκιμή", 2001)
    ]


def test_a_registers_trials_are_told_apart_by_their_numbers(read):
    header = "TrialID,Public title,Primary sponsor,Date registration,Source Register\n"
    rows = [
        f"NCT0{n},A fictional trial of nurse-led reviews,A trust,2/3/2011,X\n" for n in (1, 2, 1)
    ]
    found = read(header + "".join(rows))
    assert (found.source, found.records[0].year) == ("WHO ICTRP", 2011)
    assert [link[:2] for link in find_duplicates(found.records)[0]] == [(2, 0)]


@pytest.mark.parametrize(
    "changes",
    [
        {"title": PAPER.title.replace("nurse", "doctor"), "pages": "S14"},
        {"title": PAPER.title.replace("reviews", "audits"), "authors": "Dogwood, D", "pages": ""},
    ],
)
def test_abstracts_that_share_a_supplements_doi_are_only_doubtful(changes):
    merges, doubts = find_duplicates([replace(PAPER, pages="S12"), replace(PAPER, **changes)])
    assert (len(merges), len(doubts)) == (0, 1)


@pytest.mark.parametrize(
    "changes",
    [
        {"title": "[Are reviews by nurses worth their cost? Part I]"},
        {"title": PAPER.title + " (Structured abstract)", "volume": "", "pages": ""},
        {"volume": "", "issue": "", "pages": "1-10"},
        {"volume": "2011"},
        {"authors": "Ann, Alder; Bo, Birch", "pages": ""},
    ],
)
def test_further_sure_duplicates(changes):
    assert len(find_duplicates([PAPER, replace(PAPER, doi="", **changes)])[0]) == 1
