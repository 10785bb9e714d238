"""Writing a review's reports. Each only reads the review, so it can run in another process."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from appraise._errors import InputError
from appraise._files import file_name, require_format, write_whole
from appraise._presentation.blocks import Report, ReportTable
from appraise._processes import MOST_HELPERS, helpers
from appraise._reports import FORMATS, prepare_for_pdf, render, typesetter
from appraise._review import Paper, Review
from appraise._review.records.papers import citation, find_paper, label
from appraise._review.screening.decisions import to_appraise

Progress = Callable[[float, str], None]
_PAPERS_IN_A_PART = 10


def write_document(
    build: Callable[[], Report], target: Path, page_size: str, progress: Progress
) -> Path:
    suffix = require_format(target, FORMATS)
    progress(0.1, "Writing the report")
    write_whole(target, render(build(), suffix, page_size))
    return target


def review_report(
    path: Path, target: Path, page_size: str, progress: Progress, sections: Sequence[str] = ()
) -> Path:
    """A .zip file holds a whole submission."""
    if (suffix := require_format(target, (*FORMATS, ".zip"))) == ".zip":
        from appraise._reports.submission import as_submission

        with Review(path, writable=False) as review:
            write_whole(target, as_submission(review, sections, page_size, progress))
        return target
    with typesetter(suffix) as helper, Review(path, writable=False) as review:
        from appraise._presentation.manuscript.assembly import review_document

        progress(0.1, "Writing the report")
        write_whole(target, render(review_document(review, sections), suffix, page_size, helper))
    return target


def synthesis_report(path: Path, target: Path, page_size: str, progress: Progress) -> Path:
    from appraise._presentation.review.report import synthesis_document
    from appraise._review.synthesis.findings import synthesis_in

    with Review(path, writable=False) as review:
        found = synthesis_in(review, _papers(review))
        return write_document(
            partial(synthesis_document, review, found), target, page_size, progress
        )


def evidence_report(path: Path, target: Path, page_size: str, progress: Progress) -> Path:
    """Writes the evidence table as a report, or as Excel."""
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
    with_appendix: bool,
    target: Path,
    page_size: str,
    progress: Progress,
) -> Path:
    from appraise._presentation.reanalysis.report import reanalysis_document
    from appraise._reanalysis.record import Reanalysis
    from appraise._review.synthesis.findings import published_estimate

    with Review(path, writable=False) as review:
        about = (
            f"{review.paper(paper).title.rstrip('.')}. {citation(review.paper(paper))}"
            if paper
            else ""
        )
        published = published_estimate(review, paper)
    return write_document(
        lambda: reanalysis_document(
            Reanalysis.from_json(record), title, about, published, with_appendix
        ),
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
    """Writes every paper's appraisal into one PDF.

    In parts, on several cores. Memory and time grow faster than a document's length.
    """
    require_format(target, (".pdf",))
    with helpers(MOST_HELPERS, prepare_for_pdf) as pool, Review(path, writable=False) as review:
        from appraise._presentation.review.appraisal import appraisal_document
        from appraise._presentation.review.summary import versions
        from appraise._reports.joining import joined
        from appraise._reports.pdf import as_pdf

        papers = _papers(review)
        size = min(_PAPERS_IN_A_PART, -(-len(papers) // MOST_HELPERS))
        groups = (papers[first : first + size] for first in range(0, len(papers), size))
        documents = ([appraisal_document(review, paper) for paper in group] for group in groups)
        jobs = [pool.submit(as_pdf, part, page_size, is_part=True) for part in documents]
        starts, pages = list[int](), 0
        for done, job in enumerate(jobs):
            progress(done / (len(jobs) + 1), f"Writing {label(papers[done * size])}")
            starts += [pages + start for start in job.result().starts]
            pages += job.result().pages
        placed = list(zip(papers, starts, strict=True))
        rows = [[label(paper), paper.title, str(start + 1)] for paper, start in placed]
        table = ReportTable("Contents", ["Paper", "Title", "Page"], rows, 2, (24, 68, 8))
        contents = Report("Appraisals", review.title, "", [table], versions(review))
        front = pool.submit(as_pdf, [contents], page_size, is_part=True).result().content
        marks = [(f"{label(paper)}: {paper.title}", start) for paper, start in placed]
        write_whole(target, joined(review.title, front, [j.result().content for j in jobs], marks))
    return target
