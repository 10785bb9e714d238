"""Commands on a review."""

from pathlib import Path

import click

from appraise._cli.common import (
    FILE,
    decimal_option,
    json_option,
    output_option,
    page_option,
    print_json,
    progress_bar,
    warn,
)
from appraise._errors import InputError
from appraise._files import require_distinct
from appraise._references.carried import READINGS
from appraise._review import Review
from appraise._review.report_sections import SECTIONS
from appraise._review.screening.searches import ROUTES

commands = click.Group()
encoding_option = click.option("--encoding", help="A text file's encoding, such as cp1251.")
review_argument = click.argument("path", metavar="REVIEW", type=FILE)


@commands.command()
@review_argument
def example(path: Path) -> None:
    """Write the example review, with its synthetic trial beside it."""
    from appraise._example import write_example

    with progress_bar() as progress:
        write_example(path, progress)
    click.echo(f"Wrote {path}. Everything in it is fictional.")


@commands.command()
@review_argument
@click.option("--title", default="", help="The review's title. Default: the file's name.")
def new(path: Path, title: str) -> None:
    """Start an empty review."""
    Review.create(path, title)
    click.echo(f"Started {path}.")


@commands.command("import")
@review_argument
@click.argument("files", metavar="FILE...", type=FILE, nargs=-1, required=True)
@click.option(
    "--source", default="", help="The database searched. Default: what each file says, or its name."
)
@encoding_option
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="FIELD=NAME",
    help="In a table: the column of a field, such as title=Name.",
)
@click.option("--date", default="", help="When the search was run, as 2026-01-31.")
@click.option("--strategy", default="", help="The search's strategy, for the appendix.")
@click.option("--platform", default="", help="Where it was searched, such as Ovid.")
@click.option("--limits", default="", help="Any limits and filters.")
@click.option(
    "--identified",
    type=click.IntRange(0),
    help="How many records it found, if duplicates were removed before the file was made.",
)
@click.option("--route", type=click.Choice(list(ROUTES)), help="Its column of the flow diagram.")
@click.option("--again", is_flag=True, help="It was run before. Bring only what is new.")
@click.option(
    "--decisions",
    type=click.Choice(list(READINGS)),
    help="The stage of any decisions in the files, or which of Covidence's lists they are.",
)
@json_option
def import_references(
    path: Path,
    files: tuple[Path, ...],
    source: str,
    encoding: str | None,
    columns: tuple[str, ...],
    date: str,
    strategy: str,
    platform: str,
    limits: str,
    identified: int | None,
    route: str | None,
    again: bool,
    decisions: str | None,
    as_json: bool,
) -> None:
    """Import references, and merge the sure duplicates."""
    from appraise._references.reading import Search
    from appraise._review.searching.importing import apply_import, plan_import

    chosen = tuple(column.partition("=")[::2] for column in columns)
    searches = [
        Search(
            file,
            source,
            encoding,
            chosen,
            date,
            strategy,
            route,
            again,
            decisions,
            platform,
            limits,
            identified,
        )
        for file in files
    ]
    with Review(path) as review, progress_bar() as progress:
        imported = apply_import(review, plan_import(path, searches, progress))
    first, *rest = imported.sentences()
    warn(rest)
    print_json(imported.to_dict()) if as_json else click.echo(first)


@commands.command("import-scores")
@review_argument
@click.argument("file", type=FILE)
@click.option(
    "--reviewer", default="", help="Whose answers they are, where the sheet does not say."
)
@click.option("--sheet", help="The workbook's sheet.")
@encoding_option
@click.option(
    "--add-unmatched", is_flag=True, help="Add a paper even if it resembles one in the review."
)
def import_sheet(
    path: Path,
    file: Path,
    reviewer: str,
    sheet: str | None,
    encoding: str | None,
    add_unmatched: bool,
) -> None:
    """Import answers from a CSV or Excel sheet."""
    from appraise._review.appraisal.score_import import import_scores
    from appraise._review.appraisal.score_sheet import read_sheet

    with Review(path) as review:
        first, *rest = import_scores(
            review, read_sheet(file, sheet, encoding), None, reviewer, add_unmatched
        )
    warn(rest)
    click.echo(first)


@commands.command("import-values")
@review_argument
@click.argument("file", metavar="SHEET", type=FILE)
@click.option("--reviewer", default="", help="Whose values they are, where the sheet does not say.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="FIELD=NAME",
    help="The column of a field, such as cost=Difference. With no name, the field is left out.",
)
@click.option("--sheet", help="The workbook's sheet.")
@encoding_option
@click.option(
    "--add-unmatched", is_flag=True, help="Add a paper even if it resembles one in the review."
)
@decimal_option
def import_values(
    path: Path,
    file: Path,
    reviewer: str,
    columns: tuple[str, ...],
    sheet: str | None,
    encoding: str | None,
    add_unmatched: bool,
    decimal: str | None,
) -> None:
    """Import extracted values from a CSV or Excel sheet."""
    from appraise._review.extraction.sheet_columns import match_fields
    from appraise._review.extraction.sheet_import import import_extraction
    from appraise._review.extraction.sheet_rows import read_values

    grid, chosen = read_values(file, sheet, encoding), [c.partition("=")[::2] for c in columns]
    with Review(path) as review:
        matched = match_fields(review, grid.header, dict(chosen))
        first, *rest = import_extraction(review, grid, matched, reviewer, add_unmatched, decimal)
    warn(rest)
    click.echo(first)


@commands.command()
@review_argument
@click.option("--reviewer", required=True, help="The co-reviewer's name.")
@output_option("The copy to write.", required=True)
def send(path: Path, reviewer: str, output: Path) -> None:
    """Write a copy for a co-reviewer, without anyone else's answers."""
    from appraise._review.sharing.copies import send_copy

    with Review(path, writable=False) as review:
        send_copy(review, output, reviewer)
    click.echo(f"Wrote {output}.")


@commands.command()
@review_argument
@click.argument("other", type=FILE)
@click.option("--preview", is_flag=True, help="Say what would change, and change nothing.")
@json_option
def merge(path: Path, other: Path, preview: bool, as_json: bool) -> None:
    """Take in a co-reviewer's copy."""
    from appraise._review.sharing import merging

    with Review(path, writable=not preview) as review:
        merged = merging.merge(review, other, preview)
    print_json(merged.to_dict()) if as_json else click.echo("\n".join(merged.sentences()))


@commands.command()
@review_argument
@json_option
def summary(path: Path, as_json: bool) -> None:
    """Print item counts, scores, types and agreement."""
    from appraise._presentation.review.summary import summary_blocks
    from appraise._reports.plain import as_text
    from appraise._review.screening.decisions import to_appraise
    from appraise._review.summary import summary as figures

    with Review(path, writable=False) as review:
        print_json(figures(review)) if as_json else click.echo(
            as_text(summary_blocks(review, to_appraise(review)))
        )


@commands.command()
@review_argument
@output_option(
    "A .pdf, .docx or .html file, or a .zip file for a whole submission. With --all-papers, a "
    ".pdf file or a folder.",
    required=True,
)
@click.option("--paper", help="One paper's appraisal: its id, number, DOI or title.")
@click.option(
    "--all-papers", is_flag=True, help="Every appraisal, in one PDF or as a folder of PDFs."
)
@click.option(
    "--section",
    "sections",
    type=click.Choice(list(SECTIONS)),
    multiple=True,
    help="Only these sections. Default: those chosen in the review.",
)
@page_option
def report(
    path: Path,
    output: Path,
    paper: str | None,
    all_papers: bool,
    sections: tuple[str, ...],
    page_size: str,
) -> None:
    """Write the review's report, or papers' appraisals."""
    from appraise._reports import jobs

    require_distinct(output, path)
    if paper is not None and all_papers:
        raise InputError("Give --paper or --all-papers, not both.")
    with progress_bar() as progress:
        if paper is not None:
            jobs.paper_report(path, paper, output, page_size, progress)
        elif not all_papers:
            jobs.review_report(path, output, page_size, progress, sections)
        elif output.suffix and not output.is_dir():
            jobs.combined_appraisals(path, output, page_size, progress)
        else:
            jobs.each_appraisal(path, output, ".pdf", page_size, progress)
    click.echo(f"Wrote {output}.")


@commands.command()
@review_argument
@output_option("An .xlsx, .csv (scores), .ris or .json file.", required=True)
def export(path: Path, output: Path) -> None:
    """Export the review's data."""
    from appraise._reports.data import export_data

    require_distinct(output, path)
    with progress_bar() as progress:
        export_data(path, output, progress)
    click.echo(f"Wrote {output}.")
