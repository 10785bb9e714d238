"""Matching PDFs to records, making records from them, and a paper's several documents."""

import json

import pytest

from appraise._review import Review
from appraise._review.appraisal.answering import add_quote, correct_quote
from appraise._review.appraisal.evidence import evidence
from appraise._review.appraisal.scoring import quotes
from appraise._review.records.documents import attach_pdfs, detach_pdf, documents_of, pdf_of
from appraise._review.records.papers import add_paper
from appraise._review.records.pdf_matching import match_pdfs
from tests.pdfs.making import Page, article, pdf
from tests.review.support import form
from tests.review.team import bring_in, reference
from tests.support import quiet

TITLE = "Foot checks by nurses in fictional practices"
FILLER = "\n".join(["and the nurses saw each of the patients in the practice at home"] * 14)


def paper(title=TITLE, byline="Ann Alder and Bo Birch. Copyright 2011. doi:10.5555/x.1"):
    return Page().put(title, 40, 90, 13, "Bold").lines(f"{byline}\n{FILLER}")


COVER = Page().put("Your request from the fictional library", 40, 90, 20).lines("Document Delivery")


@pytest.mark.parametrize(
    ("name", "content", "is_sure"),
    [
        ("download", pdf(COVER, paper()), True),
        ("Alder_2011_scan", pdf(Page()), True),
        ("Alder 2012", pdf(Page()), False),
        ("download", pdf(paper(f"Gel and {TITLE.lower()}")), False),
        ("download", pdf(paper(byline="Cy Cedar, who wrote a letter about it in 2012")), False),
    ],
    ids=["a cover sheet", "a scan", "another year", "a longer title", "another author"],
)
def test_matching(name, content, is_sure, review, tmp_path):
    citing = add_paper(review, {"title": TITLE, "authors": "Alder Ann; Birch Bo", "year": "2011"})
    (path := tmp_path / f"{name}.pdf").write_bytes(content)
    assert match_pdfs(review.path, [path], quiet).files == ({citing: path} if is_sure else {})


def test_the_command_makes_records_when_asked(cli, tmp_path):
    (path := tmp_path / "Alder 2011.pdf").write_bytes(pdf(COVER, paper(), title="proof_7.indd"))
    cli("new", review := tmp_path / "r.appraise")
    assert len(json.loads(cli("attach", review, path, "--json").out)["unmatched"]) == 1
    assert "added 1 paper" in cli("attach", review, tmp_path, "--add-records").out
    with Review(review) as opened:
        (made,) = opened.papers()
        assert (made.title, made.authors, made.year, made.doi) == (
            TITLE,
            "Alder",
            2011,
            "10.5555/x.1",
        )
        assert pdf_of(opened, made.id).name == path.name
    assert "has it already" in cli("attach", review, path).err


@pytest.mark.parametrize(
    ("link", "place"),
    [
        ("files/12/a paper.pdf", "files/12/a paper.pdf"),
        ("file:///C:/Users/someone/files/12/a%20paper.pdf", "files/12/a paper.pdf"),
        ("internal-pdf://99/a paper.pdf", "Library.Data/PDF/99/a paper.pdf"),
        ("Full Text PDF:files/12/a paper.pdf:application/pdf", "files/12/a paper.pdf"),
    ],
)
def test_the_pdfs_that_an_export_links_to_come_with_it(link, place, review, tmp_path):
    (path := tmp_path / place).parent.mkdir(parents=True)
    path.write_bytes(article())
    said = bring_in(review, "Zotero", [reference(0, L1=link), reference(1, L1="gone.pdf")])
    assert [bool(pdf_of(review, paper.id)) for paper in review.papers()] == [True, False]
    assert "Attached 1 PDF that “search.ris” links to. 1 more could not" in " ".join(
        said.sentences()
    )


def test_a_quote_stays_with_its_own_document_and_says_that_it_was_corrected(review, tmp_path):
    citing = add_paper(review, {"title": TITLE})
    for name in ("proof", "final"):
        (tmp_path / f"{name}.pdf").write_bytes(pdf(paper(name)))
    attach_pdfs(review, {citing: tmp_path / "proof.pdf"})
    at, boxes = form(review, citing), [[1, 2, 3, 4], [1, 2, 3, 4, 1]]
    add_quote(review, at, "1a", pdf_of(review, citing).document, 2, "P \ufffd 0.05", boxes)

    def said():
        return evidence(review, at, review.me, "1a")[0].replace("\xa0", " ")

    assert said() == "“P [?] 0.05” (pp. 3–4; [?] is a symbol that the PDF's text lacks)"
    correct_quote(review, quotes(review, at, review.me)[0], "P < 0.05")
    attach_pdfs(review, {citing: tmp_path / "final.pdf"})
    assert [held.name for held in documents_of(review, citing)] == ["final.pdf", "proof.pdf"]
    assert said() == "“P < 0.05” (proof.pdf, pp. 3–4; corrected by the reviewer)"
    detach_pdf(review, citing, documents_of(review, citing)[1].part)
    assert "a PDF no longer attached" in said()
