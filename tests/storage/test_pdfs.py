"""PDFs inside a review: their room, their backups, and mending them."""

import random
import tracemalloc

import pytest

from appraise._review import Review
from appraise._review.records.documents import attach_pdfs, detach_pdf, pdf_of
from appraise._review.records.papers import add_paper
from appraise._review.sharing.copies import send_copy
from appraise._review.sharing.merging import merge
from db._early_door import ReviewError, back_up, backups, home, restore
from tests.review.team import state

MEGABYTE = 2**20


def attach(review, count, size=MEGABYTE):
    files = {}
    for number in range(count):
        paper = add_paper(review, {"title": f"Paper {len(review.papers())}"})
        files[paper] = review.path.with_name(f"{paper}.pdf")
        files[paper].write_bytes(b"%PDF-1.4" + random.Random(f"{paper}{number}").randbytes(size))
    attach_pdfs(review, files)
    return files


def content(review, paper):
    return review.store.document(pdf_of(review, paper).document)


def damage(path, pdf):
    held = path.read_bytes()
    middle = pdf.read_bytes()[5000:5020]
    assert middle in held
    path.write_bytes(held.replace(middle, bytes(20)))


def test_attaching_holds_no_pdf_in_memory(review):
    files = attach(review, 2, 12 * MEGABYTE)
    review.store.undo("")
    review.store.tidy()
    tracemalloc.start()
    attach_pdfs(review, files)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 4 * MEGABYTE


def test_a_removed_pdf_leaves_a_sent_copy_and_the_closed_file(review, tmp_path):
    (paper,) = attach(review, 1, 3 * MEGABYTE)
    detach_pdf(review, paper)
    send_copy(review, copy := tmp_path / "copy.appraise", "Reviewer B")
    assert review.path.stat().st_size > 3 * MEGABYTE  # Undo may still want it.
    review.store.close()
    assert max(copy.stat().st_size, review.path.stat().st_size) < MEGABYTE


def test_backups_share_their_pdfs_and_restore_whole(review, tmp_path):
    files = attach(review, 4)
    for number in range(4):
        add_paper(review, {"title": f"Later {number}"})
        back_up(review.path)
    assert len(backups()) == 4
    room = sum(path.stat().st_size for path in home("backups").rglob("*") if path.is_file())
    assert room < 1.2 * review.path.stat().st_size
    restore(backups()[0], target := tmp_path / "restored.appraise")
    with Review(target) as restored:
        assert state(restored) == state(review)
        assert all(content(restored, paper) == pdf.read_bytes() for paper, pdf in files.items())


def test_attaching_a_damaged_pdf_again_mends_it(review):
    ((paper, pdf),) = attach(review, 1, 20_000).items()
    review.store.close()
    damage(review.path, pdf)
    with Review(review.path) as reopened:
        with pytest.raises(ReviewError, match="Attach it again"):
            content(reopened, paper)
        attach_pdfs(reopened, {paper: pdf})
        assert content(reopened, paper) == pdf.read_bytes()


def test_a_damaged_pdf_never_blocks_a_merge(review, tmp_path):
    send_copy(review, copy := tmp_path / "copy.appraise", "Reviewer B")
    with Review(copy) as theirs:
        (spoilt, pdf), (whole, other) = attach(theirs, 2, 20_000).items()
    sound = copy.read_bytes()
    damage(copy, pdf)
    assert "to be attached again: 1 PDF" in " ".join(merge(review, copy).sentences())
    assert content(review, whole) == other.read_bytes()
    copy.write_bytes(sound)
    assert merge(review, copy).mended == 1
    assert content(review, spoilt) == pdf.read_bytes()
