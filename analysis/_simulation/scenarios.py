"""The named scenarios: those of Gomes's thesis, chapters 4 and 5, and of missing data."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analysis._common import AnalysisError, listed
from analysis._data.allocation import DESIGNS
from analysis._simulation.scenario import Scenario

Analyses = dict[str, dict[str, Any]]

_DEFAULTS: Analyses = {"mlm": {}, "sur": {"method": "sur"}}
_RECOMMENDED: Analyses = {"recommended": {"method": "recommended"}}
_THESIS_GEE: Analyses = {"thesis-gee": {"method": "gee", "robust": "cr1", "interval": "normal"}}
_THESIS: Analyses = {
    "thesis-sur-naive": {"method": "sur", "robust": "none", "interval": "normal"},
    "thesis-sur": {"method": "sur", "robust": "cr1", "interval": "normal"},
    **_THESIS_GEE,
    "tsb-no-shrinkage": {"method": "tsb", "no_shrinkage": True},
    "tsb": {"method": "tsb"},
    "thesis-mlm": {"fit": "ml"},
}

_BASE = Scenario(about="The base case: 20 clusters of 50 in each arm", analyses=_DEFAULTS | _THESIS)
_FINAL = replace(
    _BASE,
    about="The most realistic case: 15 unequal clusters of 30, Gamma costs",
    clusters=15,
    size=30,
    size_variation=0.5,
    icc_cost=0.05,
    icc_effect=0.02,
    skewed=True,
    cost_variation=0.5,
    correlation_patients=-0.2,
    correlation_clusters=0.1,
)
_ONE_WAY: dict[str, tuple[str, dict[str, Any]]] = {
    "few-clusters": ("3 clusters an arm", {"clusters": 3}),
    "small-clusters": ("10 patients a cluster", {"size": 10}),
    "unequal-clusters": ("cluster sizes of variation 1", {"size_variation": 1}),
    "high-icc-cost": ("a cost ICC of 0.3", {"icc_cost": 0.3}),
    "high-icc-effect": ("an effect ICC of 0.3", {"icc_effect": 0.3}),
    "skewed-costs": ("Gamma costs of variation 3", {"skewed": True, "cost_variation": 3}),
    "patient-correlation": ("a patient-level correlation of 0.5", {"correlation_patients": 0.5}),
    "cluster-correlation": ("a cluster-level correlation of −0.5", {"correlation_clusters": -0.5}),
}


def _multi_way() -> dict[str, Scenario]:
    return {
        f"multi-{clusters}-{name}": replace(
            _BASE,
            about=(
                f"{clusters} clusters an arm, size variation {variation}, Gamma costs of variation "
                "3"
            ),
            clusters=clusters,
            size_variation=variation,
            analyses=_DEFAULTS | _THESIS_GEE | {"tsb": {"method": "tsb"}},
            skewed=True,
            cost_variation=3,
        )
        for name, variation in (("moderate", 0.5), ("high", 1))
        for clusters in (20, 15, 10, 8, 5, 3)
    }


def _unequal() -> dict[str, Scenario]:
    return {
        f"{case}-{clusters}-{name}": replace(
            start,
            about=f"The {case} case with {clusters} unequal clusters an arm and ICCs of {icc}",
            size_variation=0.5,
            clusters=clusters,
            icc_cost=icc,
            icc_effect=icc,
            analyses=_DEFAULTS,
        )
        for case, start in (("base", _BASE), ("final", _FINAL))
        for clusters in (3, 5, 20)
        for name, icc in (("low", 0.01), ("high", 0.2))
    }


def _covariates() -> dict[str, Scenario]:
    """The scenarios with covariates. Each keeps the changes of those before it."""
    steps: list[tuple[str, str, dict[str, Any]]] = [
        ("S1", "A balanced covariate that predicts nothing", {}),
        ("S2", "The covariate weakly predicts effect", {"patient_with_effect": 0.1}),
        ("S3", "It is slightly imbalanced", {"patient_imbalance": 5}),
        ("S4", "It strongly predicts effect", {"patient_with_effect": 0.3}),
        ("S5", "It is highly imbalanced", {"patient_imbalance": 20}),
        ("S6", "It also predicts Gamma costs", {"patient_with_cost": -0.3, "skewed": True}),
        (
            "S7",
            "So does an imbalanced cluster-level covariate",
            {"cluster_imbalance": 20, "cluster_with_effect": 0.3, "cluster_with_cost": -0.3},
        ),
        ("S8", "ICCs of 0.2", {"icc_cost": 0.2, "icc_effect": 0.2}),
        ("S9", "Cluster sizes of variation 1", {"size_variation": 1}),
        ("S10", "3 clusters an arm, as in the thesis's table", {"clusters": 3}),
        ("S10-8", "8 clusters an arm, as in the thesis's text", {"clusters": 8}),
        (
            "S11",
            "S9, with the cluster covariate stronger under treatment",
            {"clusters": 20, "cluster_interaction": 1.5},
        ),
    ]
    scenario, found = _BASE, {}
    for name, about, changes in steps:
        scenario = replace(scenario, about=about, **changes)
        adjusted: dict[str, object] = {
            "adjust": ["x", "z"] if scenario.cluster_imbalance else ["x"]
        }
        analyses: Analyses = {"mlm-unadjusted": {}}
        if scenario.cluster_interaction != 1:
            analyses["mlm-main-effects"] = dict(adjusted)
            adjusted["interact"] = ["z"]
        analyses |= {method: {"method": method, **adjusted} for method in ("mlm", "sur", "tsb")}
        analyses["thesis-tsb"] = {"method": "tsb", "thesis_errors": True, **adjusted}
        analyses["recommended"] = {"method": "recommended", **adjusted}
        found[name] = replace(scenario, analyses=analyses)
    return found


def _unlike_the_thesis() -> dict[str, Scenario]:
    start = replace(
        _BASE,
        size=30,
        size_variation=0.5,
        icc_cost=0.05,
        icc_effect=0.05,
        control_cost=5000,
        cost_variation=0.4,
        analyses=_RECOMMENDED | _DEFAULTS | {"mlm-by-arm": {"variances": "by-arm"}},
    )
    unequal = replace(start, clusters=18, treatment_clusters=6)
    informative = replace(
        start,
        about="Clusters of 10 gain 0.12 QALYs, and clusters of 100 gain 0.01",
        size=10,
        large_size=100,
        size_variation=0,
        icc_cost=0.01,
        icc_effect=0.01,
        cost_increment=700,
        effect_increment=0.02,
        benefit_by_size=-0.11,
    )
    return {
        "unequal-arms-sd": replace(
            unequal, about="18 clusters against 6, whose cost SD is 3 times larger", cost_sd_ratio=3
        ),
        "unequal-arms-icc": replace(
            unequal,
            about="18 clusters against 6, with ICCs of 0.01 against 0.2",
            icc_cost=0.01,
            icc_effect=0.01,
            treatment_icc_cost=0.2,
            treatment_icc_effect=0.2,
        ),
        "unequal-arms-mild": replace(
            start,
            about="16 clusters against 8, whose cost SD is twice as large",
            clusters=16,
            treatment_clusters=8,
            cost_sd_ratio=2,
        ),
        "unequal-arms-alike": replace(unequal, about="18 clusters against 6, which vary alike"),
        "informative-size": informative,
        "informative-size-missing": _with_gaps(informative, "Small clusters gain most"),
        "one-huge-cluster": replace(
            start,
            about="10 clusters an arm, one of which holds half of the treated",
            sizes=((30,) * 10, (270,) + (30,) * 9),
        ),
    }


def _periods_and_centres() -> dict[str, Scenario]:
    start = replace(_FINAL, icc_effect=0.05, analyses=_RECOMMENDED | _DEFAULTS)
    designs = {
        "wedge": replace(start, design="stepped-wedge", size=15, drift=0.2),
        "crossover": replace(start, design="crossover", periods=2, size=25, drift=0.2),
        "multicentre": replace(start, design="multicentre", size=25),
    }
    found = {}
    for name, design in designs.items():
        about = f"A {DESIGNS[design.design]}"
        for clusters in (12, 30):
            found[f"{name}-{clusters}"] = replace(
                design, about=f"{about} of {clusters} unequal clusters", clusters=clusters
            )
        found[f"{name}-missing"] = _with_gaps(design, f"{about} of 12 clusters", clusters=12)
    found["wedge-varied-benefit"] = replace(
        found["wedge-12"],
        about="A stepped wedge of 12 clusters whose benefits differ",
        benefit_sd=0.05,
    )
    return found


def _with_gaps(start: Scenario, about: str, **changes: Any) -> Scenario:
    imputed = {"auxiliary": ["x"], "imputations": 20}
    return replace(
        start,
        about=f"{about}, with 30% of values missing by a patient's covariate",
        patient_with_cost=-0.3,
        patient_with_effect=0.4,
        proportional=True,
        missing_cost=0.3,
        missing_effect=0.3,
        cost_missing_by=("patient",),
        effect_missing_by=("patient",),
        analyses={
            "recommended": {"method": "recommended", **imputed},
            "mlm": imputed,
            "complete-case": {"method": "recommended", "missing": "complete-case"},
        },
        **changes,
    )


def _deaths() -> dict[str, Scenario]:
    ignored = {"method": "recommended", "death_month": None, "missing": "complete-case"}
    deaths = replace(
        _FINAL,
        about="Treatment halves mortality, from 30% to 15% at two years",
        mortality=0.3,
        treatment_mortality=0.15,
        effect_increment=0,
        analyses=_RECOMMENDED | _DEFAULTS | {"deaths-left-out": ignored},
    )
    return {"deaths": deaths, "deaths-missing": _with_gaps(deaths, "Treatment halves mortality")}


def _missing_data() -> dict[str, Scenario]:
    """The mechanisms of Gomes and colleagues, on simulated trials since theirs is not public."""
    both = ("patient", "cluster")
    imputed = {"auxiliary": ["x", "z"]}
    at_random = replace(
        _FINAL,
        about="30% of costs and of effects missing at random; Gamma costs of variation 0.5",
        icc_cost=0.1,
        icc_effect=0.05,
        proportional=True,
        patient_with_cost=-0.3,
        patient_with_effect=0.4,
        cluster_with_cost=-0.1,
        cluster_with_effect=0.1,
        missing_cost=0.3,
        missing_effect=0.3,
        cost_missing_by=both,
        effect_missing_by=both,
        analyses={
            "multilevel-pmm": imputed,
            "pmm": {"missing": "pmm", **imputed},
            "complete-case": {"missing": "complete-case"},
            "recommended": {"method": "recommended", **imputed},
        },
    )

    def by(*predictors: str) -> dict[str, object]:
        return {"cost_missing_by": predictors, "effect_missing_by": predictors}

    changes: dict[str, tuple[str, dict[str, Any]]] = {
        "skewed": ("with Gamma costs of variation 1.5", {"cost_variation": 1.5, "icc_cost": 0.05}),
        "zeros": (
            "with 30% of costs zero",
            {"zero_share": 0.3, "cost_variation": 1, "icc_cost": 0.05},
        ),
        "completely-at-random": ("completely at random", by()),
        "patient": ("by a patient's covariate", by("patient")),
        "binary": ("by a patient's binary covariate", by("binary")),
        "cluster": ("by a cluster's covariate", by("cluster")),
        "10": ("for 10% of values", {"missing_cost": 0.1, "missing_effect": 0.1}),
        "50": ("for 50% of values", {"missing_cost": 0.5, "missing_effect": 0.5}),
        "by-endpoint": (
            "by other predictors for each endpoint",
            {"cost_missing_by": ("cluster",), "effect_missing_by": ("patient",)},
        ),
        "by-arm": ("with opposite predictors in the two arms", {"control_log_odds": -1.0}),
        "whole-clusters": ("with two whole clusters lost too", {"missing_clusters": 2}),
        "not-at-random": ("by the missing values themselves", by("value")),
    }
    found = {"missing": at_random}
    for name, (about, change) in changes.items():
        found[f"missing-{name}"] = replace(at_random, about=f"Missing {about}", **change)
    for name, icc in (("low", 0.01), ("high", 0.2)):
        found[f"missing-6-{name}"] = replace(
            _FINAL,
            about=f"6 clusters an arm, ICCs of {icc}, 40% of patients lost completely at random",
            clusters=6,
            icc_cost=icc,
            icc_effect=icc,
            missing_patients=0.4,
            analyses={
                "multilevel-pmm": {"imputations": 20},
                "complete-case": {"missing": "complete-case"},
                "recommended": {"method": "recommended", "imputations": 20},
            },
        )
    return found


SCENARIOS: dict[str, Scenario] = {
    "base": _BASE,
    "final": _FINAL,
    **{
        name: replace(_BASE, about=f"The base case with {about}", **changes)
        for name, (about, changes) in _ONE_WAY.items()
    },
    **_multi_way(),
    **_unequal(),
    **_covariates(),
    **_unlike_the_thesis(),
    **_periods_and_centres(),
    **_deaths(),
    **_missing_data(),
}


def find_scenario(given: str | Mapping[str, object]) -> Scenario:
    """The scenario of this name, or one from settings that change the scenario named by `like`."""
    if not isinstance(given, str):
        start = find_scenario(str(given["like"])).to_dict() if "like" in given else {}
        return Scenario.from_dict(start | {k: v for k, v in given.items() if k != "like"})
    for name, scenario in SCENARIOS.items():
        if name.lower() == given.lower():
            return scenario
    raise AnalysisError(
        f"There is no scenario “{given}”. There are {listed(SCENARIOS, 99)}.", "scenario"
    )
