"""The command that replays a finished screening."""

from dataclasses import asdict
from pathlib import Path

import click

from appraise._cli.common import FILE, json_option, print_json, progress_bar, warn
from appraise._ranking import rehearsal
from appraise._references.labelled import read_labelled

commands = click.Group()


@commands.command()
@click.argument("path", metavar="RECORDS", type=FILE)
@click.option("--labels", required=True, help="The column that says which were included.")
@click.option("--seed", type=click.IntRange(0), default=1, help="Chooses the first two records.")
@json_option
def rehearse(path: Path, labels: str, seed: int, as_json: bool) -> None:
    """Replay a finished screening with the window's ranking and stopping rule."""
    texts, wanted, notes = read_labelled(path, labels)
    warn(notes)
    with progress_bar() as progress:
        found = rehearsal.rehearse(texts, wanted, seed, progress)
    print_json(asdict(found)) if as_json else click.echo(found.sentence())
