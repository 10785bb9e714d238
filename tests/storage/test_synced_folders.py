"""The open file is replaced, as a syncing program may do at any moment."""

import os
import shutil

import pytest

from appraise._review import Review
from appraise._review.appraisal.answering import set_answer
from appraise._review.appraisal.scoring import scoring
from appraise._review.records.documents import attach_pdfs, pdf_of
from appraise._review.records.papers import add_paper
from appraise._review.sharing.merging import merge
from db._door import rescues
from db._early_door import ReplacedError
from tests.review.support import form, score, work_as
from tests.support import removes_an_open_file


def by_renaming(source, target):
    os.replace(shutil.copy(source, target.with_name("arriving")), target)


def in_place(source, target):
    with target.open("r+b") as file:
        file.write(source.read_bytes())
        file.truncate()


WAYS = [pytest.param(by_renaming, marks=removes_an_open_file), in_place]


@pytest.mark.parametrize("noticed", ["on writing", "on closing"])
@pytest.mark.parametrize("their_papers", [0, 1, 12])
@pytest.mark.parametrize("replace", WAYS)
def test_nothing_is_lost_or_corrupted(replace, their_papers, noticed, review, tmp_path):
    paper = add_paper(review, {"title": "A fictional paper"})
    shutil.copy(review.path, other := tmp_path / "other.appraise")
    with Review(other) as theirs:
        for number in range(their_papers):
            work_as(theirs, "Reviewer B")
            score(theirs, add_paper(theirs, {"title": f"Paper {number}"}))
    (pdf := tmp_path / "paper.pdf").write_bytes(b"%PDF-1.4" + os.urandom(50_000))
    attach_pdfs(review, {paper: pdf})
    given = {"1a": "yes", "1b": "no", "3": "yes"}
    for item, value in given.items():
        set_answer(review, form(review, paper), item, value)

    replace(other, review.path)
    if noticed == "on writing":
        given["5a"] = "no"
        with pytest.raises(ReplacedError, match="Your work is safe"):
            set_answer(review, form(review, paper), "5a", "no")
    review.store.close()
    assert review.path.read_bytes() == other.read_bytes()

    with Review(review.path) as reopened:
        (rescue,) = rescues(review.path)
        merge(reopened, rescue)
        assert len(reopened.papers()) == 1 + their_papers
        assert scoring(reopened, form(reopened, paper)).final == given
        assert reopened.store.document(pdf_of(reopened, paper).document) == pdf.read_bytes()


@pytest.mark.parametrize("replace", WAYS)
def test_an_identical_copy_interrupts_nothing(replace, review, tmp_path):
    add_paper(review, {"title": "First"})
    shutil.copy(review.path, same := tmp_path / "same")
    replace(same, review.path)
    add_paper(review, {"title": "Second"})
    with Review(review.path, writable=False) as saved:
        assert (len(saved.papers()), rescues(review.path)) == (2, [])
