"""The command that puts published results together."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from analysis._door import (
    QALY,
    Assumptions,
    Prices,
    Synthesis,
    country_code,
    synthesis_of,
    synthesis_of_sheet,
)
from appraise import __version__
from appraise._cli.common import (
    FILE,
    decimal_option,
    json_option,
    output_option,
    page_option,
    print_json,
    warn,
)
from appraise._files import REVIEW_SUFFIX, require_distinct, require_format, write_whole
from appraise._presentation.blocks import Report
from appraise._presentation.review.summary import fiction_notice
from appraise._presentation.synthesis.report import synthesis_blocks
from appraise._readers.prices import PACKAGED, read_packaged_prices, read_prices
from appraise._readers.results import read_results
from appraise._reports import FORMATS, render
from appraise._reports.plain import as_text
from appraise._review import Review
from appraise._review.screening.decisions import to_appraise
from appraise._review.synthesis.choices import Display, assumptions_of, display_of, prices_in
from appraise._review.synthesis.findings import findings_of

commands = click.Group()


def _of_review(
    review: Review, given: dict[str, Any], wtp: float | None, prices: Prices | None
) -> Synthesis:
    """Flags outrank the review's own choices, and change nothing in it."""
    assumed = replace(assumptions_of(review), **given)
    if assumed.country:
        assumed = replace(assumed, country=country_code(assumed.country))
    findings = list(findings_of(review, to_appraise(review), assumed).values())
    if wtp is not None:
        units = [finding.unit for finding in findings if finding.unit] or [QALY]
        thresholds = {**assumed.thresholds, max(units, key=units.count): wtp}
        assumed = replace(assumed, thresholds=thresholds)
    return synthesis_of(findings, assumed, prices or prices_in(review)[0])


@commands.command()
@click.argument("path", metavar="REVIEW_OR_SHEET", type=FILE)
@click.option("--country", help="Whose currency to show, such as GBR.")
@click.option("--year", type=int, help="Whose prices to show.")
@click.option(
    "--prices",
    type=FILE,
    multiple=True,
    help="A table of prices, or each of the World Bank's downloads.",
)
@click.option("--wtp", type=float, help="The threshold for the commonest unit. Default: 20000.")
@click.option("--icc", type=float, help="Assumed where a paper gives none. Default: 0.05.")
@click.option("--size-variation", type=float, help="Likewise, of cluster sizes. Default: 0.5.")
@click.option("--correlation", type=float, help="Likewise, of cost and effect. Default: 0.")
@click.option(
    "--dollars",
    type=click.Choice(["local", "converted"]),
    help="US dollars from other countries are local costs, or were converted at parity already.",
)
@click.option(
    "--pool-approximate",
    is_flag=True,
    default=None,
    help="Also pool results whose error is only implied by a probability.",
)
@click.option("--sheet", help="The workbook's sheet.")
@decimal_option
@json_option
@output_option("A .pdf, .docx or .html report, or a .json file.")
@page_option
def synthesise(
    path: Path,
    prices: tuple[Path, ...],
    wtp: float | None,
    sheet: str | None,
    decimal: str | None,
    as_json: bool,
    output: Path | None,
    page_size: str,
    **assumed: Any,
) -> None:
    """Put published results in one currency, correct them for clustering, and pool them.

    A sheet is pooled as one group. A review uses its own groups, assumptions and prices, except
    where a flag is given.
    """
    if output:
        require_format(output, (*FORMATS, ".json"))
        for source in (path, *prices):
            require_distinct(output, source)
    given = {name: value for name, value in assumed.items() if value is not None}
    table, source_of_prices = read_prices(prices) if prices else ({}, "")
    if path.suffix.lower() == REVIEW_SUFFIX:
        with Review(path, writable=False) as review:
            found, display = _of_review(review, given, wtp, table), display_of(review)
            title, notice = review.title, fiction_notice(review)
    else:
        if not table and PACKAGED.exists():
            table, source_of_prices = read_packaged_prices()
        frame, notes = read_results(path, sheet, decimal)
        warn(notes)
        threshold = Assumptions().thresholds[QALY] if wtp is None else wtp
        found = synthesis_of_sheet(frame, Assumptions(**given), threshold, table)
        display, title, notice = Display(subgroups="Perspective"), path.stem, []
    if table:
        display = replace(display, source_of_prices=source_of_prices)
    warn(found.warnings())
    if output and output.suffix.lower() == ".json":
        write_whole(output, json.dumps(found.to_dict(), indent=2, allow_nan=False).encode())
    elif output:
        blocks = [*notice, *synthesis_blocks(found, display)]
        document = Report("Synthesis", title, "", blocks, f"Appraise {__version__}")
        write_whole(output, render(document, output.suffix.lower(), page_size))
    if as_json:
        print_json(found.to_dict())
    else:
        click.echo(as_text(synthesis_blocks(found, display)))
