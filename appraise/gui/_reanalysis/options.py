"""Every option of an analysis in a reviewer's words, by section of the form."""

from functools import partial

from analysis._door import ESTIMATORS, STRATEGIES
from appraise._presentation.units import DEPARTURES
from appraise._readers.table import DIFFERENT, KEEP, LEAVE_OUT, SAME
from appraise._readers.text import ENCODINGS
from appraise._review.extraction.values import typed_number
from appraise.gui._reanalysis.endpoints import COST, EFFECT, EndpointField
from appraise.gui._reanalysis.fields import (
    Answered,
    OptionField,
    Pick,
    PickName,
    Several,
    Switch,
    TypedOption,
    code_list,
    number_list,
    whole_number,
    word_list,
)
from appraise.gui._reanalysis.follow_up import Ending
from appraise.gui._reanalysis.sources import Sources

Sections = dict[str, dict[str, OptionField]]

FITS = {
    "reml": "Restricted likelihood (REML)",
    "ml": "Maximum likelihood",
    "bayes": "Bayesian (MCMC)",
}
_DESIGNS = {
    "parallel": "Parallel",
    "stepped-wedge": "Stepped wedge",
    "crossover": "Cluster crossover",
    "multicentre": "Multicentre",
}
_EXPOSURES = {
    "constant": "Constant after the switch",
    "varying": "Changing with time since the switch",
}
_STACKED = {
    None: "Ask if a label is in both arms",
    SAME: "One label is one cluster",
    DIFFERENT: "Labels restart in each arm",
}
_ESTIMANDS = {
    "patient": "Each patient",
    "cluster": "Each cluster",
}
_VARIANCES = {"shared": "The same in both arms", "by-arm": "Each arm's own"}
_ERRORS = {
    "cr2": "Robust, for few clusters (CR2)",
    "cr1": "Robust, the usual kind (CR1)",
    "none": "Ignoring clustering",
}
_INTERVALS = {"small-sample": "Allowing for few clusters", "normal": "Normal quantiles"}
_DECIMALS = {None: "Find out from the file", "point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}
_SUMMARIES = {None: "Find out from the file", LEAVE_OUT: "Leave them out", KEEP: "There are none"}
_BASELINE_ONLY = "Choose only what was measured at baseline, and was expected to predict"


def _arm(side: str) -> dict[str, OptionField]:
    """The fields for an arm's value in the file, and for what to call it."""
    name = TypedOption("", "Rename")
    name.box.setAccessibleName(f"Name of the {side}")
    name.box.setFixedWidth(112)
    return {side: PickName(side.capitalize(), "Choose…", name), f"{side}_name": name}


def main_fields() -> Sections:
    deaths = Ending()
    return {
        "": {
            "sheet": PickName("Sheet or table", "The one with most data"),
            "encoding": PickName("Encoding", "As guessed", words=ENCODINGS),
        },
        "The trial": {
            "arm": PickName("Arm", "Choose…", about="The column of each patient's trial arm."),
            **_arm("control"),
            **_arm("treatment"),
            "cluster": PickName("Cluster", "None: patients were randomised"),
            "design": Pick(
                "Design",
                _DESIGNS.items(),
                about="In a parallel trial each cluster has one arm. In the others it has both.",
            ),
            "period": PickName("Period", "Choose…", about="The column of each patient's period."),
            "exposure": Pick(
                "The benefit is",
                _EXPOSURES.items(),
                about="Whether the benefit may build up or fade after a cluster has switched.",
            ),
        },
        "Cost and effect": {
            "cost": EndpointField("Cost", COST, deaths),
            "effect": EndpointField("Effect", EFFECT, deaths),
            "adjust": Several(
                "Adjust for",
                "Nothing",
                f"{_BASELINE_ONLY} cost or effect. “cluster_size” is the number of patients in "
                "each one's cluster.",
            ),
            "deaths": deaths,
            "good_outcome": PickName(
                "Favourable outcome",
                "Not stated",
                about="Of the effect's two values, the better one.",
            ),
            "currency": TypedOption("Currency", "Such as £ or EUR"),
            "effect_name": TypedOption("Unit of effect", "Such as QALY or fall avoided"),
            "lower_is_better": Switch("A lower effect is better"),
            "higher_is_better": Answered("A higher effect is better"),
        },
    }


def more_fields() -> Sections:
    return {
        "Method": {
            "method": Pick("Method", ((name, e.label) for name, e in ESTIMATORS.items())),
            "estimand": Pick("Give equal weight to", _ESTIMANDS.items()),
            "variances": Pick("Variances", _VARIANCES.items()),
            "fit": Pick("Fitted by", ()),
            "robust": Pick("Errors", _ERRORS.items()),
            "interval": Pick("Intervals", _INTERVALS.items()),
            "replicates": TypedOption("Replicates", "2000", whole_number),
            "no_shrinkage": Switch("Without the shrinkage correction"),
            "thesis_errors": Switch("Average naive errors, as Gomes's thesis does"),
            "drop_zero_costs": Switch("Leave out patients with no cost"),
        },
        "Missing values": {
            "missing": Pick(
                "Missing-data method", ((name, s.label) for name, s in STRATEGIES.items())
            ),
            "auxiliary": Several(
                "Auxiliary variables",
                "Nothing else",
                "Columns that predict the missing values, or who has them. They help the "
                "imputation without being adjusted for.",
            ),
            "cost_scale": Pick(
                "Impute costs", [("raw", "As they are"), ("log", "On the log scale")]
            ),
            "departure": Pick(
                "Dropouts",
                DEPARTURES.items(),
                about=(
                    "What becomes of a treated patient's utilities after their last observed visit."
                ),
            ),
            "costs_depart": Switch("Their costs follow the control arm too"),
            "utility_scales": TypedOption(
                "Scale imputed utilities", "Control; treatment, as 1; 0.9", number_list
            ),
            "imputations": TypedOption("Imputations", "50", whole_number),
            "seed": TypedOption("Random seed", "1", whole_number),
            "missing_codes": TypedOption("Missing codes", "Such as -99; UNK", code_list),
            "zero_codes": TypedOption("Zero codes", "Such as nil; -", word_list),
            "real_values": TypedOption(
                "Real values", "Numbers that look like codes, but are real", number_list
            ),
        },
        "Patients and costs to include": {
            "only": TypedOption("Only patients with", "Such as sex=female; age>=65", word_list),
            "cost_categories": Several(
                "Only the costs of", "Every category", "The categories of the perspective taken."
            ),
        },
        "EVPI for a population": {
            "population": TypedOption("Patients a year", "Affected by the decision", whole_number),
            "population_years": TypedOption("For years", "10", whole_number),
            "population_discount": TypedOption(
                "Discounted at", "0 (% a year)", partial(typed_number, what="The rate")
            ),
        },
        "Covariates": {
            "adjust_cost": Several("Adjust cost for", "Nothing more", f"{_BASELINE_ONLY} cost."),
            "adjust_effect": Several(
                "Adjust effect for", "Nothing more", f"{_BASELINE_ONLY} effect."
            ),
            "interact": Several(
                "Interactions with arm", "None", "Adjusted columns that interact with arm."
            ),
            "categorical": Several(
                "Categories", "None", "Columns whose numbers stand for categories."
            ),
            "subgroup": PickName("Subgroups by", "None"),
            "baseline": Several("Check balance of", "All other columns", "The baseline columns."),
        },
        "Reading the file": {
            "join": Sources(
                "More columns",
                "Join a sheet or file…",
                "Sheets or files with more about the same patients, such as their costs. Rows are "
                "matched by the patient's identifier, and whoever has no match is listed.",
            ),
            "stack": Sources(
                "More patients",
                "Stack a sheet or file…",
                "Sheets or files with other patients, such as those of the other arm. A new column "
                "says where each row came from.",
            ),
            "nested": Switch("Cluster numbers restart in each arm"),
            "visit": PickName("Visit", "One row for each patient"),
            "patient": Several(
                "Patient", "Not given", "The columns that together identify a patient."
            ),
            "repeats_are_patients": Switch("Rows with the same ID are different patients"),
            "decimal": Pick("Decimal mark", _DECIMALS.items()),
            "header_row": TypedOption("Header row", "Find out from the file", whole_number),
            "stacked_clusters": Pick("Stacked tables", _STACKED.items()),
            "summary_rows": Pick("Rows of totals", _SUMMARIES.items()),
        },
    }
