"""All that the application may use of the statistics, beyond their public names.

Nothing here is promised to other programs.
"""

from analysis._common import (
    LEAVES_OUT_BETTER,
    AnalysisError,
    Array,
    LayoutChart,
    Progress,
    Replies,
    is_alarm,
    quoted,
    stage,
)
from analysis._data.allocation import DESIGNS, WITH_PERIODS, refuse_patients_in_both_arms
from analysis._data.arms import evident_control
from analysis._data.cohorts import cohort_columns
from analysis._data.columns import (
    IDENTIFIER,
    MISSING_WORDS,
    SUMMARY_WORD,
    find_column,
    fold,
    label_of,
    read_labels,
)
from analysis._data.derived.answers import (
    AnswersAtVisit,
    answer_columns,
    contradict_codes,
    find_answers,
)
from analysis._data.derived.eq5d import score_names
from analysis._data.derived.population import condition_of, rows_wanted
from analysis._data.derived.prices import BASELINE_COST, baseline_prices
from analysis._data.derived.value_sets import built_in, value_sets
from analysis._data.endpoints import cost_weights, effect_weights, utility_weights
from analysis._data.from_table import CLUSTER_SIZE
from analysis._data.specification import Specification, changed_options
from analysis._data.unit_costs import (
    UnitCost,
    entries_for,
    is_typed_out,
    price_columns,
    unit_costs_from,
    unit_costs_in,
)
from analysis._data.visits import is_at_baseline, likely_months, stem_of, visit_of
from analysis._description import Description
from analysis._description.balance import Balance
from analysis._description.completeness import Completeness, month_label
from analysis._description.endpoints import ArmDescription, Spread
from analysis._description.follow_up import FollowUp
from analysis._description.missingness import Missingness, Odds
from analysis._estimators import ESTIMATORS, METHOD_OPTIONS, estimator_of
from analysis._inference.analysis import Analysis
from analysis._inference.assumptions import Assumption
from analysis._inference.comparison import (
    USUAL_METHODS,
    USUAL_STRATEGIES,
    Comparison,
    ComparisonRow,
    compare_ways,
)
from analysis._inference.export import imputed_data
from analysis._inference.frontier import ON_FRONTIER, ArmStanding, Frontier
from analysis._inference.questions import as_warning
from analysis._inference.result import Arm, Outcome, population_evpi
from analysis._inference.scenarios import (
    NamedChange,
    ScenarioResult,
    changed,
    is_other_outcome,
    run_scenarios,
    scenarios_from,
)
from analysis._inference.sensitivity import Sensitivity, SensitivityGrid, not_at_random
from analysis._inference.tables import NOT_ITEMISED, CostRow, Tables, VisitRow
from analysis._json import Json, from_json, to_json
from analysis._missing import STRATEGIES, STRATEGY_OPTIONS
from analysis._missing.base import Trace
from analysis._missing.diagnostics import Imputed
from analysis._missing.reference_based import AT_RANDOM, COPY, JUMP
from analysis._models.estimate import Estimate, Figures, Increments, Quantity, net_benefit_contrasts
from analysis._simulation.generator import simulate_trial
from analysis._simulation.like import scenario_like
from analysis._simulation.run import Measure, Simulation, chosen_analyses, run_scenario
from analysis._simulation.scenario import Scenario
from analysis._simulation.scenarios import SCENARIOS, find_scenario
from analysis._synthesis.assumptions import USUAL_THRESHOLD, Assumptions
from analysis._synthesis.by_icc import (
    APPROXIMATION,
    ICCS,
    Published,
    at_icc,
    design_assumptions,
    estimate_of,
)
from analysis._synthesis.cells import (
    CELL_PARTS,
    PERCENTAGES,
    mixed_scales,
    parts_of,
    read_cell,
    sign_in,
)
from analysis._synthesis.correction import NOTHING_EXTRACTED, Entry, Verdict, work_out
from analysis._synthesis.effect_units import QALY, unit_named
from analysis._synthesis.figure import Reported, side
from analysis._synthesis.finding import DOMINANT, DOMINATED, Finding, Pair
from analysis._synthesis.groups import Alone, Group, may_be_let_in
from analysis._synthesis.increments import Increment, as_corrected, as_printed, as_published
from analysis._synthesis.places import (
    countries,
    country_code,
    currency_code,
    is_other_currency,
    local_currency,
    sign_of,
)
from analysis._synthesis.pools import CORRELATIONS, ENOUGH_FOR_EGGER, POOLED_ICCS, Both, Pool
from analysis._synthesis.prices import Prices, prices_of
from analysis._synthesis.printed import Printed, figures_in, sign_doubt
from analysis._synthesis.random_effects import Pooled
from analysis._synthesis.sheet import is_no_study, synthesis_of_sheet
from analysis._synthesis.synthesis import Synthesis, synthesis_of
from analysis._synthesis.target import Money, has_foreign_dollars, money_of, monies_of, with_target
from analysis._synthesis.values import finding_of

__all__ = [
    "APPROXIMATION",
    "AT_RANDOM",
    "BASELINE_COST",
    "CELL_PARTS",
    "CLUSTER_SIZE",
    "COPY",
    "CORRELATIONS",
    "DESIGNS",
    "DOMINANT",
    "DOMINATED",
    "ENOUGH_FOR_EGGER",
    "ESTIMATORS",
    "ICCS",
    "IDENTIFIER",
    "JUMP",
    "LEAVES_OUT_BETTER",
    "METHOD_OPTIONS",
    "MISSING_WORDS",
    "NOTHING_EXTRACTED",
    "NOT_ITEMISED",
    "ON_FRONTIER",
    "PERCENTAGES",
    "POOLED_ICCS",
    "QALY",
    "SCENARIOS",
    "STRATEGIES",
    "STRATEGY_OPTIONS",
    "SUMMARY_WORD",
    "USUAL_METHODS",
    "USUAL_STRATEGIES",
    "USUAL_THRESHOLD",
    "WITH_PERIODS",
    "Alone",
    "Analysis",
    "AnalysisError",
    "AnswersAtVisit",
    "Arm",
    "ArmDescription",
    "ArmStanding",
    "Array",
    "Assumption",
    "Assumptions",
    "Balance",
    "Both",
    "Comparison",
    "ComparisonRow",
    "Completeness",
    "CostRow",
    "Description",
    "Entry",
    "Estimate",
    "Figures",
    "Finding",
    "FollowUp",
    "Frontier",
    "Group",
    "Imputed",
    "Increment",
    "Increments",
    "Json",
    "LayoutChart",
    "Measure",
    "Missingness",
    "Money",
    "NamedChange",
    "Odds",
    "Outcome",
    "Pair",
    "Pool",
    "Pooled",
    "Prices",
    "Printed",
    "Progress",
    "Published",
    "Quantity",
    "Replies",
    "Reported",
    "Scenario",
    "ScenarioResult",
    "Sensitivity",
    "SensitivityGrid",
    "Simulation",
    "Specification",
    "Spread",
    "Synthesis",
    "Tables",
    "Trace",
    "UnitCost",
    "Verdict",
    "VisitRow",
    "answer_columns",
    "as_corrected",
    "as_printed",
    "as_published",
    "as_warning",
    "at_icc",
    "baseline_prices",
    "built_in",
    "changed",
    "changed_options",
    "chosen_analyses",
    "cohort_columns",
    "compare_ways",
    "condition_of",
    "contradict_codes",
    "cost_weights",
    "countries",
    "country_code",
    "currency_code",
    "design_assumptions",
    "effect_weights",
    "entries_for",
    "estimate_of",
    "estimator_of",
    "evident_control",
    "figures_in",
    "find_answers",
    "find_column",
    "find_scenario",
    "finding_of",
    "fold",
    "from_json",
    "has_foreign_dollars",
    "imputed_data",
    "is_alarm",
    "is_at_baseline",
    "is_no_study",
    "is_other_currency",
    "is_other_outcome",
    "is_typed_out",
    "label_of",
    "likely_months",
    "local_currency",
    "may_be_let_in",
    "mixed_scales",
    "money_of",
    "monies_of",
    "month_label",
    "net_benefit_contrasts",
    "not_at_random",
    "parts_of",
    "population_evpi",
    "price_columns",
    "prices_of",
    "quoted",
    "read_cell",
    "read_labels",
    "refuse_patients_in_both_arms",
    "rows_wanted",
    "run_scenario",
    "run_scenarios",
    "scenario_like",
    "scenarios_from",
    "score_names",
    "side",
    "sign_doubt",
    "sign_in",
    "sign_of",
    "simulate_trial",
    "stage",
    "stem_of",
    "synthesis_of",
    "synthesis_of_sheet",
    "to_json",
    "unit_costs_from",
    "unit_costs_in",
    "unit_named",
    "utility_weights",
    "value_sets",
    "visit_of",
    "with_target",
    "work_out",
]
