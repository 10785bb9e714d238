"""What the commands share: results on standard output, progress and warnings on standard error."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from appraise._reports import PAGE_SIZES

FILE = click.Path(path_type=Path)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
page_option = click.option(
    "--page-size",
    type=click.Choice(PAGE_SIZES, case_sensitive=False),
    default="A4",
    help="The report's paper size.",
)


def output_option(about: str, required: bool = False) -> Callable[[Any], Any]:
    return click.option("-o", "--output", type=FILE, required=required, help=about)


def print_json(value: object) -> None:
    click.echo(json.dumps(value, indent=2, allow_nan=False))


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Note: {warning}", err=True)


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """A bar in a terminal. Elsewhere, a line for each tenth of work that has become slow."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

        columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
        with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task("Starting", total=1)
            yield lambda share, doing: bar.update(task, completed=share, description=doing)
        return
    from time import monotonic

    started, shown = monotonic(), 0

    def line(share: float, doing: str) -> None:
        nonlocal shown
        if monotonic() - started > 3 and int(10 * share) > shown:
            shown = int(10 * share)
            click.echo(f"{doing}: {share:.0%}", err=True)

    yield line


decimal_option = click.option(
    "--decimal",
    type=click.Choice([".", ",", "point", "comma"]),
    help="The sheet's decimal mark, where 1,234 is ambiguous.",
)
