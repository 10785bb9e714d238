"""All that the application may use of the statistics, beyond their public names.

Nothing here is promised to other programs.
"""

from analysis._common import AnalysisError, Array, LayoutChart, Progress, Replies, quoted, stage
from analysis._data.allocation import DESIGNS, WITH_PERIODS, refuse_patients_in_both_arms
from analysis._data.arms import evident_control
from analysis._data.columns import (
    IDENTIFIER,
    MISSING_WORDS,
    find_column,
    fold,
    label_of,
    read_labels,
)
from analysis._data.endpoints import cost_weights, utility_weights
from analysis._data.from_table import CLUSTER_SIZE
from analysis._data.specification import Specification, changed_options
from analysis._description import Description
from analysis._description.balance import Balance
from analysis._description.endpoints import ArmDescription, Spread
from analysis._description.missingness import Missingness, Odds
from analysis._estimators import ESTIMATORS, METHOD_OPTIONS, estimator_of
from analysis._inference.analysis import Analysis
from analysis._inference.comparison import (
    USUAL_METHODS,
    USUAL_STRATEGIES,
    Comparison,
    Row,
    compare_ways,
)
from analysis._inference.export import imputed_data
from analysis._inference.published import ICCS, Correction, Published
from analysis._inference.result import Arm, Outcome
from analysis._inference.sensitivity import Grid, Sensitivity, not_at_random
from analysis._json import Json, from_json, to_json
from analysis._missing import STRATEGIES, STRATEGY_OPTIONS
from analysis._missing.base import Trace
from analysis._missing.diagnostics import Imputed
from analysis._models.estimate import Estimate, Figures, Increments, Quantity, net_benefit_contrasts
from analysis._simulation.generator import simulate_trial
from analysis._simulation.like import scenario_like
from analysis._simulation.run import Measure, Simulation, chosen_analyses, run_scenario
from analysis._simulation.scenario import Scenario
from analysis._simulation.scenarios import SCENARIOS, find_scenario
from analysis._synthesis.correction import QALY, Assumptions, Entry, Increment, side
from analysis._synthesis.finding import Finding, Reported
from analysis._synthesis.places import (
    countries,
    country_code,
    currency_code,
    local_currency,
    sign_of,
)
from analysis._synthesis.pools import CORRELATIONS, POOLED_ICCS, Both, Pool
from analysis._synthesis.prices import Prices, prices_of
from analysis._synthesis.random_effects import Pooled
from analysis._synthesis.sheet import finding_of, synthesis_of_sheet, unit_named
from analysis._synthesis.synthesis import Group, Synthesis, cell_of, money_of, synthesis_of

__all__ = [
    "CLUSTER_SIZE",
    "CORRELATIONS",
    "DESIGNS",
    "ESTIMATORS",
    "ICCS",
    "IDENTIFIER",
    "METHOD_OPTIONS",
    "MISSING_WORDS",
    "POOLED_ICCS",
    "QALY",
    "SCENARIOS",
    "STRATEGIES",
    "STRATEGY_OPTIONS",
    "USUAL_METHODS",
    "USUAL_STRATEGIES",
    "WITH_PERIODS",
    "Analysis",
    "AnalysisError",
    "Arm",
    "ArmDescription",
    "Array",
    "Assumptions",
    "Balance",
    "Both",
    "Comparison",
    "Correction",
    "Description",
    "Entry",
    "Estimate",
    "Figures",
    "Finding",
    "Grid",
    "Group",
    "Imputed",
    "Increment",
    "Increments",
    "Json",
    "LayoutChart",
    "Measure",
    "Missingness",
    "Odds",
    "Outcome",
    "Pool",
    "Pooled",
    "Prices",
    "Progress",
    "Published",
    "Quantity",
    "Replies",
    "Reported",
    "Row",
    "Scenario",
    "Sensitivity",
    "Simulation",
    "Specification",
    "Spread",
    "Synthesis",
    "Trace",
    "cell_of",
    "changed_options",
    "chosen_analyses",
    "compare_ways",
    "cost_weights",
    "countries",
    "country_code",
    "currency_code",
    "estimator_of",
    "evident_control",
    "find_column",
    "find_scenario",
    "finding_of",
    "fold",
    "from_json",
    "imputed_data",
    "label_of",
    "local_currency",
    "money_of",
    "net_benefit_contrasts",
    "not_at_random",
    "prices_of",
    "quoted",
    "read_labels",
    "refuse_patients_in_both_arms",
    "run_scenario",
    "scenario_like",
    "side",
    "sign_of",
    "simulate_trial",
    "stage",
    "synthesis_of",
    "synthesis_of_sheet",
    "to_json",
    "unit_named",
    "utility_weights",
]
