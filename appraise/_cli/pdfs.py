"""Commands on PDFs."""

from pathlib import Path
from typing import Any

import click

from appraise._cli.common import FILE, json_option, print_json, progress_bar, warn
from appraise._errors import InputError

commands = click.Group()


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
    left = [own for own in found.left if own.path not in new]
    warn([f"Left “{own.path.name}”: {own.reason}" for own in left])
    if not add_records and any(own.record and not own.likely for own in left):
        warn(["--add-records makes a paper of each PDF that resembles none."])
    record = {
        "attached": [{"file": file.name, "paper": paper} for paper, file in found.files.items()],
        "added": [{"file": file.name, "title": own.title} for file, own in new.items()],
        "unmatched": [{"file": o.path.name, "reason": o.reason, "likely": o.likely} for o in left],
    }
    print_json(record) if as_json else click.echo(done)


@commands.command()
@click.argument("path", metavar="PAPER.pdf", type=FILE)
@click.option("--find", "queries", multiple=True, metavar="TEXT", help="Words to search for.")
@json_option
def passages(path: Path, queries: tuple[str, ...], as_json: bool) -> None:
    """Print the sentences that may bear on each item, or that hold some words."""
    from appraise._checklists import DEFAULTS, built_in
    from appraise._pdf.file import PdfFile
    from appraise._pdf.search import find
    from appraise._pdf.suggestions import cues_for, suggest
    from appraise._pdf.text import Span, read_text
    from appraise._review.records.documents import read_pdf

    content = read_pdf(path)
    try:
        text = read_text(PdfFile(content))
    except InputError as error:
        raise InputError(f"“{path.name}”: {error}") from error

    def listed(spans: list[Span]) -> list[dict[str, Any]]:
        return [{"page": text.page_of(span[0]) + 1, "text": text.words([span])} for span in spans]

    items = {
        f"{name}.{item.id}": listed(
            [own.span for own in suggest([text], cues_for(name, item.id, item.phrases))]
        )
        for name in DEFAULTS
        for item in built_in()[name].items
    }
    found = {q: listed(list(dict.fromkeys(map(text.around, find(text, q))))) for q in queries}
    warn(warnings := list(filter(None, [text.lack_of_text])))
    if as_json:
        print_json({"items": items, "found": found, "warnings": warnings})
        return
    for heading, sentences in (found or items).items():
        lines = [f"  p. {own['page']}: {own['text']}" for own in sentences]
        click.echo("\n".join([heading, *(lines or ["  Nothing was found."])]))
