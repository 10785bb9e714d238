"""Cost-effectiveness analysis of cluster randomised trials.

The names in `__all__` are the public interface. Those that reanalyse a trial take a table with one
row for each patient, and the flags of `appraise analyse` as keywords.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Unpack

import pandas as pd

from analysis._common import AnalysisError, no_progress
from analysis._data.specification import Specification
from analysis._inference.analysis import Analysis
from analysis._inference.comparison import compare_ways
from analysis._inference.export import imputed_data
from analysis._inference.scenarios import run_scenarios, scenarios_from
from analysis._inference.sensitivity import not_at_random
from analysis._json import Json, to_json
from analysis._options import Options, PublishedFigures, lists_figures, lists_options
from analysis._result import Result
from analysis._sheets import with_sheets
from analysis._simulation.run import chosen_analyses, run_scenario
from analysis._simulation.scenarios import find_scenario
from analysis._synthesis.assumptions import Assumptions, Dollars
from analysis._synthesis.by_icc import Published
from analysis._synthesis.prices import prices_of
from analysis._synthesis.sheet import synthesis_of_sheet

__all__ = [
    "AnalysisError",
    "Result",
    "analyse",
    "compare",
    "correct",
    "describe",
    "frontier",
    "impute",
    "scenarios",
    "sensitivity",
    "simulate",
    "synthesise",
]


def _analysis(frame: pd.DataFrame, options: Options, all_arms: bool = False) -> Analysis:
    given, load = with_sheets(options)
    return Analysis(frame, Specification.from_dict(given), load, all_arms)


@lists_options
def analyse(frame: pd.DataFrame, **options: Unpack[Options]) -> Result:
    """Estimate the incremental cost, effect and net benefit.

    Example:
        columns = dict(cost="cost", effect="qaly", arm="arm", cluster="practice")
        result = analyse(frame, **columns, method="recommended", adjust=["utility"])
        result.to_dict()["inb"]["ci"]
    """
    return Result(_analysis(frame, options).analyse())


@lists_options
def describe(frame: pd.DataFrame, **options: Unpack[Options]) -> Json:
    """Cluster sizes, ICCs, distributions, baseline balance and missing values.

    Example:
        about = describe(frame, cost="cost", effect="qaly", arm="arm", cluster="practice")
        about["icc"]["cost"]["estimate"]
    """
    return dict(to_json(_analysis(frame, options).describe()))


@lists_options
def compare(
    frame: pd.DataFrame,
    *,
    methods: Sequence[str] = (),
    strategies: Sequence[str] = (),
    **options: Unpack[Options],
) -> Json:
    """Methods and missing-data strategies side by side, and the analyses of types A to D.

    Each of `methods` runs under `missing`, and each of `strategies` under `method`.

    Example:
        columns = dict(cost="cost", effect="qaly", arm="arm", cluster="practice")
        found = compare(frame, methods=["recommended", "mlm"], **columns, imputations=5)
        [row["inb"]["estimate"] for row in found["results"]]
    """
    return compare_ways(_analysis(frame, options), methods, strategies, no_progress).to_dict()


@lists_options
def frontier(frame: pd.DataFrame, **options: Unpack[Options]) -> Json:
    """All of a trial's arms in order of effect, with dominance and the chance that each is best.

    Here `method` is "recommended" by default, since no other can serve.

    Example:
        three = frame.assign(arm=frame["practice"] % 3)
        found = frontier(three, cost="cost", effect="qaly", arm="arm", cluster="practice")
        [(arm["name"], arm["status"], arm["probability_best"]) for arm in found["arms"]]
    """
    options["method"] = options.get("method") or "recommended"
    return _analysis(frame, options, all_arms=True).frontier().to_dict()


@lists_options
def scenarios(
    frame: pd.DataFrame, scenarios: Mapping[str, Mapping[str, object]], **options: Unpack[Options]
) -> Json:
    """The base case, and then each named change to it.

    A scenario's keys are options, or `unit_cost` with new prices by item. One with another `effect`
    needs its own `wtp`.

    Example:
        columns = dict(cost="cost", effect="qaly", arm="arm", cluster="practice", imputations=5)
        changes = {"Higher threshold": {"wtp": 30000}, "Fitter": {"only": "utility>=0.7"}}
        found = scenarios(frame, changes, **columns)
        [(row["name"], row["inb"]["estimate"]) for row in found["scenarios"]]
    """
    given, load = with_sheets(options)
    asked = Specification.from_dict(given)
    changes = [
        replace(change, changes=with_sheets(change.changes, load)[0])
        for change in scenarios_from(scenarios)
    ]
    opened = partial(Analysis, frame, load=load)
    found = run_scenarios(opened(asked), asked, changes, opened, no_progress)
    return {"scenarios": [result.to_dict() for result in found]}


@lists_options
def sensitivity(
    frame: pd.DataFrame,
    *,
    cost_scales: Sequence[float] = (),
    effect_shifts: Sequence[float] = (),
    **options: Unpack[Options],
) -> Json:
    """The decision over a grid of departures from missing at random, and where it changes.

    In each arm, imputed costs are multiplied by `cost_scales` and `effect_shifts` are added to
    imputed effects.

    Example:
        columns = dict(cost="cost", effect="qaly", arm="arm", cluster="practice", imputations=5)
        found = sensitivity(frame, cost_scales=[1, 1.5], effect_shifts=[-0.1, 0], **columns)
        found["tipping_points"]
    """
    found = not_at_random(_analysis(frame, options), cost_scales, effect_shifts, no_progress)
    return dict(to_json(found))


@lists_options
def impute(frame: pd.DataFrame, **options: Unpack[Options]) -> pd.DataFrame:
    """The observed and the imputed data sets, stacked. `imp` is 0 for the observed one.

    Example:
        sets = impute(frame, cost="cost", effect="qaly", arm="arm", cluster="practice")
        sets.groupby("imp")["cost"].mean()
    """
    return imputed_data(_analysis(frame, options), no_progress)


@lists_figures
def correct(**figures: Unpack[PublishedFigures]) -> Json:
    """A paper's published increments, corrected for clustering over a range of ICCs.

    Give each increment with its standard error or both limits of its 95% interval, and any
    `correlation` of the two. `patients` and `clusters` count both arms together, and
    `size_variation` is the SD of the clusters' sizes over their mean. An endpoint is left as it is
    if its `clustering_cost` or `clustering_effect` is "yes". A cost with no error counts as exact.
    `trial_design` is "parallel", "crossover", "stepped wedge" or "individual". A trial with
    `periods` can give the `period_correlation` of a cluster's means, which is otherwise 0.8.

    Example:
        increments = dict(cost=500, cost_se=90, effect=0.05, effect_se=0.01)
        found = correct(**increments, patients=900, clusters=20)
        found["tipping_icc"]
    """
    return Published.from_dict(figures).to_dict()


def simulate(
    scenario: str | Mapping[str, object],
    *,
    runs: int = 2000,
    seed: int = 1,
    methods: Sequence[str] = (),
) -> Json:
    """Bias, coverage and width over simulated trials.

    A scenario is a name, or settings that change the one named by "like". `methods` are labels of
    its analyses, or estimators; by default, all of its own.

    Example:
        found = simulate({"like": "final", "clusters": 8}, runs=20, methods=["recommended"])
        found["results"][0]["inb"]["coverage"]
    """
    found = run_scenario(chosen_analyses(find_scenario(scenario), methods), runs, seed)
    return dict(to_json(found))


def synthesise(
    frame: pd.DataFrame,
    *,
    country: str | None = None,
    year: int | None = None,
    prices: pd.DataFrame | None = None,
    wtp: float = 20000.0,
    icc: float = 0.05,
    size_variation: float = 0.5,
    correlation: float = 0.0,
    dollars: Dollars | None = None,
    pool_approximate: bool = False,
) -> Json:
    """Published results in one currency, pooled as `published` and as `corrected` for clustering.

    `frame` has a row for each result, and `prices` one for each country and year; the manual's
    page on synthesis lists their columns. `icc`, `size_variation` and `correlation` are assumed
    only where a row does not give its own. `dollars` says whether US dollars from other countries
    are "local" costs or were "converted" at parity. `pool_approximate` lets in results whose error
    is only implied by a probability. Any result that cannot be pooled is named under `left_out`.

    Example:
        import pandas as pd
        studies = dict(study=["A", "B", "C"], cost=[400, 250, 90], effect=[0.05, 0.02, 0.04])
        errors = dict(cost_se=80, effect_se=0.01, clusters=20, patients=800)
        answers = dict(clustering_cost="no", clustering_effect="yes")
        found = synthesise(pd.DataFrame(studies | errors | answers))
        found["corrected"]["inb"]["ci"]
    """
    assumed = Assumptions(
        country=country,
        year=year,
        icc=icc,
        size_variation=size_variation,
        correlation=correlation,
        dollars=dollars,
        pool_approximate=pool_approximate,
    )
    table = {} if prices is None else prices_of(prices)
    return synthesis_of_sheet(frame, assumed, wtp, table).to_dict()
