"""What a programmer sees of the statistics: options, examples and a printed result."""

import inspect
import json
import textwrap
from dataclasses import fields
from typing import get_args

import pytest

import analysis
from analysis._data.choices import Method, Missing
from analysis._door import ESTIMATORS, STRATEGIES, Published, Specification
from analysis._options import Options, PublishedFigures
from appraise._reanalysis import jobs
from appraise._reanalysis.record import Reanalysis
from tests.support import ROLES, quiet, trial

FUNCTIONS = [name for name in analysis.__all__ if name.islower()]


def test_editors_and_help_know_every_option():
    names = [option.name for option in fields(Specification)]
    assert list(Options.__annotations__) == names
    assert list(PublishedFigures.__annotations__) == [figure.name for figure in fields(Published)]
    assert list(inspect.signature(analysis.analyse).parameters) == ["frame", *names]
    assert inspect.signature(analysis.compare).parameters["imputations"].default == 50
    assert all(f"    {name}: " in analysis.describe.__doc__ for name in names)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_example_runs(name):
    example = inspect.getdoc(getattr(analysis, name)).partition("Example:\n")[2]
    *steps, last = textwrap.dedent(example.partition("\n\n")[0]).splitlines()
    known = {name: getattr(analysis, name), "frame": trial(missing=0.1)}
    exec("\n".join(steps), known)
    assert eval(last, known) is not None


def test_a_result_prints_as_its_table():
    result = analysis.analyse(trial(), **ROLES)
    inb = result.to_dict()["inb"]
    (row,) = [line for line in str(result).splitlines() if "Incremental net benefit" in line]
    shown = [inb["estimate"], inb["se"], *inb["ci"]]
    assert [word for word in row.split()[3:] if word != "to"] == [f"{n:,.0f}" for n in shown]
    assert "Incremental cost" in repr(
        analysis.analyse(trial(missing=0.1), **ROLES, missing="available-case")
    )


def test_every_kind_of_result_comes_back_from_its_record(tmp_path):
    trial(missing=0.1).to_csv(path := tmp_path / "trial.csv", index=False)
    request = jobs.Request(path, jobs.ReadOptions(), Specification(**ROLES, imputations=2))
    whole = jobs.analyse(request, quiet)
    for part in (jobs.sensitivity(request, [1], [0], quiet), jobs.reliability(request, 2, quiet)):
        whole = jobs.combined(whole, part)
    saved = json.dumps(whole.to_record())
    again = Reanalysis.from_json(saved)
    assert (again.description, again.sensitivity) == (whole.description, whole.sensitivity)
    assert json.loads(json.dumps(again.to_record())) == json.loads(saved)


def test_the_typed_choices_are_those_that_run():
    assert (get_args(Method), get_args(Missing)) == (tuple(ESTIMATORS), tuple(STRATEGIES))
