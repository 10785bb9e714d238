"""Writing a review's reports. Each only reads the review, so it can run in another process."""

import io
from collections.abc import Callable
from functools import partial
from pathlib import Path

from appraise._errors import InputError
from appraise._files import file_name, require_format, write_whole
from appraise._presentation.blocks import Document, Table
from appraise._reports import FORMATS, render
from appraise._review import Paper, Review
from appraise._review.records.papers import citation, find_paper, label
from appraise._review.screening.decisions import to_appraise

Progress = Callable[[float, str], None]


def write_document(
    build: Callable[[], Document], target: Path, page_size: str, progress: Progress
) -> Path:
    suffix = require_format(target, FORMATS)
    progress(0.1, "Writing the report")
    write_whole(target, render(build(), suffix, page_size))
    return target


def review_report(path: Path, target: Path, page_size: str, progress: Progress) -> Path:
    from appraise._presentation.review.report import review_document

    with Review(path, writable=False) as review:
        return write_document(lambda: review_document(review), target, page_size, progress)


def synthesis_report(path: Path, target: Path, page_size: str, progress: Progress) -> Path:
    from appraise._presentation.review.report import synthesis_document
    from appraise._review.synthesis.findings import synthesis_in

    with Review(path, writable=False) as review:
        found = synthesis_in(review, _papers(review))
        return write_document(
            partial(synthesis_document, review, found), target, page_size, progress
        )


def evidence_report(path: Path, target: Path, page_size: str, progress: Progress) -> Path:
    """Also as Excel."""
    from appraise._presentation.review.report import evidence_document
    from appraise._presentation.synthesis.evidence import evidence_of
    from appraise._reports.workbook import as_workbook

    with Review(path, writable=False) as review:
        papers = _papers(review)
        if require_format(target, (*FORMATS, ".xlsx")) != ".xlsx":
            return write_document(partial(evidence_document, review), target, page_size, progress)
        write_whole(target, as_workbook({"Evidence": evidence_of(review, papers).as_sheet()}))
    return target


def paper_report(path: Path, paper: str, target: Path, page_size: str, progress: Progress) -> Path:
    from appraise._presentation.review.appraisal import appraisal_document

    with Review(path, writable=False) as review:
        return write_document(
            lambda: appraisal_document(review, find_paper(review, paper)),
            target,
            page_size,
            progress,
        )


def reanalysis_report(
    path: Path,
    record: str,
    paper: str | None,
    title: str,
    target: Path,
    page_size: str,
    progress: Progress,
) -> Path:
    from appraise._presentation.reanalysis.report import reanalysis_document
    from appraise._presentation.review.appraisal import published_estimate
    from appraise._reanalysis.record import Reanalysis

    with Review(path, writable=False) as review:
        about = (
            f"{review.paper(paper).title.rstrip('.')}. {citation(review.paper(paper))}"
            if paper
            else ""
        )
        published = published_estimate(review, paper)
    return write_document(
        lambda: reanalysis_document(Reanalysis.from_json(record), title, about, published),
        target,
        page_size,
        progress,
    )


def _papers(review: Review) -> list[Paper]:
    if not (papers := to_appraise(review)):
        raise InputError("No paper is included yet, so there is nothing to export.")
    return papers


def each_appraisal(
    path: Path, folder: Path, suffix: str, page_size: str, progress: Progress
) -> Path:
    from appraise._presentation.review.appraisal import appraisal_document

    with Review(path, writable=False) as review:
        papers = _papers(review)
        try:
            folder.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"The folder “{folder}” cannot be made: {error.strerror}.") from error
        for done, paper in enumerate(papers):
            progress(done / len(papers), f"Writing {label(paper)}")
            target = folder / f"{paper.position:03} {file_name(label(paper))}{suffix}"
            write_whole(target, render(appraisal_document(review, paper), suffix, page_size))
    return folder


def combined_appraisals(path: Path, target: Path, page_size: str, progress: Progress) -> Path:
    """Laid out paper by paper, since memory and time grow faster than a document's length."""
    from pypdf import PdfReader, PdfWriter

    from appraise._presentation.review.appraisal import appraisal_document
    from appraise._presentation.review.summary import versions
    from appraise._reports.web import as_pdf

    require_format(target, (".pdf",))
    with Review(path, writable=False) as review:
        papers, parts, rows, pages = _papers(review), [], [], 0
        for done, paper in enumerate(papers):
            progress(done / (len(papers) + 1), f"Writing {label(paper)}")
            parts.append(
                PdfReader(
                    io.BytesIO(as_pdf(appraisal_document(review, paper), page_size, pages + 1))
                )
            )
            rows.append([label(paper), paper.title, str(pages + 1)])
            pages += len(parts[-1].pages)
        table = Table("Contents", ["Paper", "Title", "Page"], rows, 2, (24, 68, 8))
        contents = as_pdf(
            Document("Appraisals", review.title, "", [table], versions(review)), page_size, 0
        )
        whole = PdfWriter()
        whole.append(io.BytesIO(contents), "Contents", import_outline=False)
        front = len(whole.pages)
        for paper, part in zip(papers, parts, strict=True):
            whole.append(part, f"{label(paper)}: {paper.title}", import_outline=False)
        whole.set_page_label(0, front - 1, "/r")  # type: ignore[arg-type]
        whole.set_page_label(front, front + pages - 1, "/D")  # type: ignore[arg-type]
        whole.add_metadata({"/Title": review.title})
        content = io.BytesIO()
        whole.write(content)
    write_whole(target, content.getvalue())
    return target
