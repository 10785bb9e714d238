"""Commands on a trial's data, on published figures, and on simulated trials."""

import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial, wraps
from pathlib import Path
from typing import Any

import click

from analysis._door import (
    SCENARIOS,
    Progress,
    Published,
    Specification,
    chosen_analyses,
    find_scenario,
    fold,
    run_scenario,
    scenarios_from,
    to_json,
)
from appraise._cli.common import (
    FILE,
    json_option,
    output_option,
    page_option,
    print_json,
    progress_bar,
    warn,
)
from appraise._cli.options import flag, numbers, trial_options, with_files, words
from appraise._errors import InputError
from appraise._files import read_bytes, require_distinct, require_format, write_whole
from appraise._presentation.blocks import Block, Notes, Paragraph
from appraise._presentation.reanalysis.description import (
    missing_blocks,
    recommendation_blocks,
    trial_blocks,
)
from appraise._presentation.reanalysis.frontier import frontier_blocks
from appraise._presentation.reanalysis.naming import columns_used
from appraise._presentation.reanalysis.published import correction_blocks
from appraise._presentation.reanalysis.report import further_blocks, reanalysis_document, units_of
from appraise._presentation.reanalysis.result import result_blocks
from appraise._presentation.reanalysis.scenarios import scenario_blocks, scenario_warnings
from appraise._presentation.reanalysis.simulation import simulation_blocks
from appraise._readers.text import decode
from appraise._reanalysis import jobs
from appraise._reanalysis.jobs import Request
from appraise._reanalysis.record import Reanalysis
from appraise._reports import FORMATS, render, typesetter
from appraise._reports.plain import as_text

commands = click.Group()


@dataclass(frozen=True)
class _Report:
    output: Path | None
    page_size: str
    no_appendix: bool
    column_names: tuple[str, ...]


def _reported(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the flags of a report, and hands them to the command as one."""

    @wraps(command)
    def with_report(request: Request, **given: Any) -> None:
        report = _Report(**{option.name: given.pop(option.name) for option in fields(_Report)})
        command(request, report=report, **given)

    for option in (
        click.option(
            "--column-name",
            "column_names",
            multiple=True,
            metavar="COLUMN=WORDS",
            help="What the report calls a column.",
        ),
        click.option(
            "--no-appendix", is_flag=True, help="Leave the diagnostics out of the report."
        ),
        page_option,
        output_option("Also write a report: .pdf, .docx or .html."),
        json_option,
    ):
        with_report = option(with_report)
    return trial_options(with_report)


def _run(request: Request, job: Callable[[Progress], Reanalysis], report: _Report) -> Reanalysis:
    output, names = report.output, dict(pair.partition("=")[::2] for pair in report.column_names)
    if not all(names.values()):
        raise InputError("Give each name as COLUMN=WORDS.", "column_name")
    suffix = require_format(output, FORMATS) if output else ""
    if output:
        require_distinct(output, request.path)
    with typesetter(suffix) as helper, progress_bar() as progress:
        found = job(progress)
        if output:
            progress(1, "Writing the report")
            used = set(map(fold, columns_used(found)))
            warn(f"The report has no column “{c}” to name." for c in names if fold(c) not in used)
            named = replace(found, names=found.names | names)
            document = reanalysis_document(named, with_appendix=not report.no_appendix)
            write_whole(output, render(document, suffix, report.page_size, helper))
    return found


def _show(
    as_json: bool, figures: Any, blocks: Callable[[], Sequence[Block]], warnings: Sequence[str] = ()
) -> None:
    warn(warnings)
    if as_json:
        print_json(to_json(figures))
    else:
        click.echo(
            as_text(
                [
                    b
                    for b in blocks()
                    if not (isinstance(b, Notes) and set(b.items) <= set(warnings))
                ]
            )
        )


@commands.command()
@_reported
def analyse(request: Request, as_json: bool, report: _Report) -> None:
    """Estimate a trial's incremental cost, effect and net benefit."""
    outcome = _run(
        request, lambda progress: jobs.analyse(request, progress, bool(report.output)), report
    ).outcome
    assert outcome is not None
    _show(
        as_json,
        outcome.to_dict(),
        lambda: result_blocks(outcome),
        outcome.warnings,
    )


@commands.command()
@_reported
@click.option(
    "--methods", default="", metavar="A,B", help="Methods to compare, each under --missing."
)
@click.option(
    "--strategies",
    default="",
    metavar="A,B",
    help="Missing-data strategies to compare, each under --method.",
)
def compare(
    request: Request,
    as_json: bool,
    report: _Report,
    methods: str,
    strategies: str,
) -> None:
    """Set methods and missing-data strategies side by side."""
    spec = request.spec
    # A list given to --method or --missing plainly means the same.
    chosen, ways = words(methods), words(strategies)
    if not chosen and "," in spec.method:
        chosen = words(spec.method)
    if not ways and "," in spec.missing:
        ways = words(spec.missing)
    firsts = {"method": spec.method.split(",")[0], "missing": spec.missing.split(",")[0]}
    request = replace(request, spec=Specification.from_dict(spec.to_dict() | firsts))
    found = _run(request, lambda progress: jobs.compare(request, chosen, ways, progress), report)
    assert found.comparison is not None
    if not any(row.outcome for row in found.comparison.rows):
        raise InputError(str(found.comparison.rows[0].error))
    _show(as_json, found.comparison.to_dict(), lambda: further_blocks(found, None))


@commands.command()
@_reported
@click.option("--file", "file", type=FILE, required=True, help="A TOML file of scenarios.")
def scenarios(request: Request, as_json: bool, report: _Report, file: Path) -> None:
    """Analyse the base case, and each named change to it."""
    changes = [
        replace(c, changes=to_json(with_files(c.changes, request.path, request.reading)))
        for c in scenarios_from(_toml(file))
    ]

    def run(progress: Progress) -> Reanalysis:
        found = jobs.scenarios(request, changes, progress)
        return jobs.combined(found, jobs.analyse(request, progress)) if report.output else found

    found = _run(request, run, report)
    assert found.scenarios is not None
    rows = [result.to_dict() for result in found.scenarios]
    warnings = found.scenarios[0].outcome.warnings + scenario_warnings(found.scenarios)
    blocks = partial(scenario_blocks, found.scenarios, units_of(found))
    _show(as_json, {"scenarios": rows}, blocks, warnings)


@commands.command()
@_reported
def frontier(request: Request, as_json: bool, report: _Report) -> None:
    """Compare three or more arms. Here --method is recommended by default."""
    if click.get_current_context().params["method"] is None:
        request = replace(request, spec=replace(request.spec, method="recommended"))
    found = _run(request, partial(jobs.frontier, request), report).frontier
    assert found is not None
    _show(as_json, found.to_dict(), lambda: frontier_blocks(found, [], ""), found.warnings)


@commands.command()
@_reported
def describe(request: Request, as_json: bool, report: _Report) -> None:
    """Describe a trial: clusters, distributions, balance and missing values."""
    found = _run(request, lambda progress: jobs.describe(request, progress), report)
    about = found.description
    assert about is not None
    _show(
        as_json,
        about,
        lambda: [
            *recommendation_blocks(about),
            *trial_blocks(about, units_of(found)),
            *missing_blocks(about),
        ],
        about.warnings,
    )


@commands.command()
@_reported
@click.option(
    "--cost-scales",
    default="",
    metavar="N,N",
    help="Factors by which imputed costs are multiplied.",
)
@click.option(
    "--effect-shifts", default="", metavar="N,N", help="Amounts added to imputed effects."
)
def sensitivity(
    request: Request,
    as_json: bool,
    report: _Report,
    cost_scales: str,
    effect_shifts: str,
) -> None:
    """Find how far from missing at random the decision holds."""
    scales, shifts = numbers(cost_scales, "cost_scales"), numbers(effect_shifts, "effect_shifts")
    found = _run(
        request,
        lambda progress: jobs.sensitivity(request, scales, shifts, progress),
        report,
    )
    assert found.sensitivity is not None
    _show(
        as_json,
        found.sensitivity,
        lambda: further_blocks(found, None),
        found.sensitivity.warnings,
    )


@commands.command()
@_reported
@click.option("--runs", default=500, show_default=True, help="The number of simulated trials.")
def reliability(request: Request, as_json: bool, report: _Report, runs: int) -> None:
    """Simulate trials like this one, and give each method's coverage."""
    found = _run(request, lambda progress: jobs.reliability(request, runs, progress), report)
    _show(as_json, found.reliability, lambda: further_blocks(found, None))


@commands.command()
@trial_options
@output_option("The .csv file to write.", required=True)
def impute(request: Request, output: Path) -> None:
    """Write the imputed data sets, stacked, for R's mice or Stata."""
    require_format(output, (".csv",))
    require_distinct(output, request.path)
    with progress_bar() as progress:
        write_whole(output, jobs.imputations_as_csv(request, progress))
    click.echo(f"Wrote {output}. It holds patients' rows.")


def _published_options(command: Callable[..., None]) -> Callable[..., None]:
    kinds: dict[str, object] = {"currency": str, "patients": int, "clusters": int, "periods": int}
    kinds["trial_design"] = str
    kinds |= dict.fromkeys(("clustering_cost", "clustering_effect"), click.Choice(["yes", "no"]))
    for field in reversed(fields(Published)):
        command = click.option(flag(field.name), type=kinds.get(field.name, float))(command)
    return command


@commands.command()
@_published_options
@json_option
def correct(as_json: bool, **figures: Any) -> None:
    """Correct a paper's published increments for clustering.

    Give each increment with its standard error or its 95% limits, and the numbers of patients and
    of clusters in both arms together. An endpoint whose --clustering-… is yes is left as it is.
    --trial-design is parallel, crossover, stepped-wedge or individual. A wedge needs --periods.
    """
    published = Published.from_dict(figures)
    _show(as_json, published.to_dict(), lambda: correction_blocks(published))


def _scenario(name: str) -> str | dict[str, object]:
    path = Path(name)
    if name in SCENARIOS or not (path.suffix or path.is_file()):
        return name
    return _toml(path)


def _toml(path: Path) -> dict[str, object]:
    try:
        return tomllib.loads(
            decode(read_bytes(path, 2), path.name)[0].replace("\r\n", "\n").replace("\r", "\n")
        )
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"“{path.name}” is not a scenario file in TOML: {error}.") from error


@commands.command()
@click.option("--scenario", help="A scenario's name, or a TOML file of your own.")
@click.option("--list", "listing", is_flag=True, help="List the named scenarios.")
@click.option("--runs", default=2000, show_default=True, help="The number of simulated trials.")
@click.option("--seed", default=1, show_default=True, help="Seed of the random numbers.")
@click.option(
    "--methods",
    default="",
    metavar="A,B",
    help="Analyses of the scenario, or estimators. Default: the scenario's.",
)
@click.option("--cores", type=click.IntRange(1), help="Default: all.")
@json_option
def simulate(
    scenario: str | None,
    listing: bool,
    runs: int,
    seed: int,
    methods: str,
    cores: int | None,
    as_json: bool,
) -> None:
    """Measure bias, coverage and width on simulated trials."""
    if listing:
        click.echo("\n".join(f"{name:30}{known.about}" for name, known in SCENARIOS.items()))
        return
    if scenario is None:
        raise InputError("Name a scenario. “appraise simulate --list” lists them.", "scenario")
    chosen = chosen_analyses(find_scenario(_scenario(scenario)), words(methods))
    with progress_bar() as progress:
        found = run_scenario(chosen, runs, seed, progress, cores or -1)
    _show(as_json, found, lambda: [Paragraph(f"{chosen.about}."), *simulation_blocks(found)])
