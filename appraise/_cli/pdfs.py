"""Commands on PDFs."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from appraise._cli.common import FILE, json_option, print_json, progress_bar, warn
from appraise._errors import InputError

if TYPE_CHECKING:
    from appraise._pdf.file import PdfFile
    from appraise._pdf.text import PaperText

commands = click.Group()


def _opened(path: Path, most_pages: int | None = None) -> tuple["PdfFile", "PaperText"]:
    from appraise._pdf.file import PdfFile
    from appraise._pdf.text import read_text
    from appraise._review.records.documents import read_pdf

    content = read_pdf(path)
    try:
        return (file := PdfFile(content)), read_text(file, most_pages)
    except InputError as error:
        raise InputError(f"“{path.name}”: {error}") from error


@commands.command()
@click.argument("path", metavar="REVIEW", type=FILE)
@click.argument(
    "places", metavar="PDF_OR_FOLDER...", type=click.Path(path_type=Path), nargs=-1, required=True
)
@click.option("--add-records", is_flag=True, help="Add a paper for each PDF that resembles none.")
@json_option
def attach(path: Path, places: tuple[Path, ...], add_records: bool, as_json: bool) -> None:
    """Match PDFs to the review's papers, and attach them."""
    from appraise._review import Review
    from appraise._review.records.attaching import attach_many
    from appraise._review.records.pdf_matching import match_pdfs

    with Review(path) as review, progress_bar() as progress:
        found = match_pdfs(path, places, progress)
        new = {o.path: o.record for o in found.left if add_records and o.record and not o.likely}
        done = attach_many(review, list(found.files.items()), new)
    left = [unmatched for unmatched in found.left if unmatched.path not in new]
    warn([f"Left “{unmatched.path.name}”: {unmatched.reason}" for unmatched in left])
    if not add_records and any(unmatched.record and not unmatched.likely for unmatched in left):
        warn(["--add-records makes a paper of each PDF that resembles none."])
    record = {
        "attached": [{"file": file.name, "paper": paper} for paper, file in found.files.items()],
        "added": [{"file": file.name, "title": record.title} for file, record in new.items()],
        "unmatched": [{"file": o.path.name, "reason": o.reason, "likely": o.likely} for o in left],
    }
    print_json(record) if as_json else click.echo(done)


@commands.command()
@click.argument("path", metavar="PAPER.pdf", type=FILE)
@click.option("--find", "queries", multiple=True, metavar="TEXT", help="Words to search for.")
@json_option
def passages(path: Path, queries: tuple[str, ...], as_json: bool) -> None:
    """Print the sentences that may bear on each item, or that hold some words."""
    from appraise._checklists import CRT, DEFAULTS, built_in
    from appraise._pdf.search import find
    from appraise._pdf.suggestions import absence_message, cues_for, suggest
    from appraise._pdf.text import Span

    text = _opened(path)[1]

    def listed(spans: list[Span]) -> list[dict[str, object]]:
        return [{"page": text.page_of(span[0]) + 1, "text": text.words([span])} for span in spans]

    items = {
        f"{name}.{item.id}": listed(
            [
                suggestion.span
                for suggestion in suggest([text], cues_for(name, item.id, item.phrases))
            ]
        )
        for name in DEFAULTS
        for item in built_in()[name].items
    }
    found = {q: listed(list(dict.fromkeys(map(text.around, find(text, q))))) for q in queries}
    lacking = absence_message([text], cues_for(CRT, "2a", ()))
    warn(warnings := list(filter(None, [text.lack_of_text, lacking])))
    if as_json:
        print_json({"items": items, "found": found, "warnings": warnings})
        return
    for heading, sentences in (found or items).items():
        lines = [f"  p. {sentence['page']}: {sentence['text']}" for sentence in sentences]
        click.echo("\n".join([heading, *(lines or ["  Nothing was found."])]))


@commands.command()
@click.argument("path", metavar="PAPER.pdf", type=FILE)
@json_option
def figures(path: Path, as_json: bool) -> None:
    """Print the values that the window would propose for a paper, the likeliest first."""
    from appraise._pdf.proposing.reading import MOST_PAGES, proposals_in
    from appraise._review.appraisal.evidence import shown_text

    file, text = _opened(path, MOST_PAGES)
    found = {
        name.removesuffix("_total"): listed for name, listed in proposals_in(file, text).items()
    }
    too_long = f"Only its first {MOST_PAGES} pages were read." * (len(file.sizes) > MOST_PAGES)
    warn(list(filter(None, [text.lack_of_text, too_long])))
    if as_json:
        print_json({name: [one.to_dict() for one in listed] for name, listed in found.items()})
        return
    for name, listed in found.items():
        click.echo(name if listed else f"{name}: nothing was found")
        for one in listed:
            limits = "" if one.lower is None else f" ({one.lower:g} to {one.upper or 0:g})"
            value = one.value if isinstance(one.value, str) else f"{one.value:.10g}"
            about = " ".join(filter(None, [shown_text(one.where), one.doubt, one.remark]))
            click.echo(f"  {value}{limits}  p. {one.page + 1}: {about}")
