"""The check on a result: the same data by a method that assumes less, and what a gap means."""

from dataclasses import fields, replace

import numpy as np

from analysis._common import Array
from analysis._data.allocation import WITH_PERIODS
from analysis._data.specification import Specification
from analysis._estimators import METHOD_OPTIONS, allows_clustering, estimator_of
from analysis._models.estimate import Estimate, reported_contrasts

_NAMES = ("incremental cost", "incremental effect", "net benefit")
_MOVED = 0.8
"""A gap between the estimates matters from this share of the smaller standard error."""
_BY_CHANCE = 2.5
"""A more precise estimate differs from the check by chance, with the SD √(SE² - SE²) (Hausman)."""
_WIDER = 1.25
"""The check's standard error matters from this many times the result's."""


def check_of(spec: Specification) -> Specification:
    """`sur` with CR2 errors, for the same covariates and the same estimand."""
    usual = {f.name: f.default for f in fields(spec) if f.name in METHOD_OPTIONS - {"estimand"}}
    return replace(spec, **usual, method="sur", fit=None, interval="small-sample")  # type: ignore[arg-type]


def disagreements(
    spec: Specification, result: Estimate, check: Estimate, estimand: str
) -> list[str]:
    """Sentences on where a result and its check differ enough to matter, with the likely cause."""
    contrasts = reported_contrasts(spec.wtp)
    reported, other = result.errors(contrasts), check.errors(contrasts)
    points = np.array([contrasts @ result.delta, contrasts @ check.delta])
    chance = np.sqrt(np.maximum(other**2 - reported**2, 0))
    allowed = np.maximum(_MOVED * np.minimum(reported, other), _BY_CHANCE * chance)
    found = []
    if (index := _worst(np.abs(points[0] - points[1]) > allowed)) is not None:
        here, there = (
            rounded(point, min(reported[index], other[index])) for point in points[:, index]
        )
        found.append(
            f"The {_NAMES[index]} is {here} here, but {there} by the check, which assumes less. "
            f"{_why_moved(spec, index, estimand)}"
        )
    widths = [np.ptp(each.intervals(contrasts), axis=1) for each in (result, check)]
    narrow = (other > _WIDER * reported) & (widths[1] > _WIDER * widths[0])
    if (index := _worst(narrow)) is not None and not _rightly_narrower(spec):
        found.append(
            f"The interval of the {_NAMES[index]} is probably too narrow: the check's is "
            f"{widths[1][index] / widths[0][index] - 1:.0%} wider. {_why_narrow(spec)}"
        )
    return found


def _rightly_narrower(spec: Specification) -> bool:
    """Whether the model's interval should be narrower than the check's.

    Where clusters change arm, a model gains much by comparing each cluster with itself.
    """
    return spec.design in WITH_PERIODS and estimator_of(spec).models_clusters


def _worst(flagged: Array) -> int | None:
    """Net benefit decides, so it is named first; then cost, then effect."""
    return next((index for index in (2, 0, 1) if flagged[index]), None)


def rounded(value: float, error: float) -> str:
    places = max(1 - int(np.floor(np.log10(max(error, 1e-12)))), 0)
    return f"{value:,.{places}f}".replace("-", "−")


def _why_moved(spec: Specification, index: int, estimand: str) -> str:
    causes = []
    if estimator_of(spec).assumes_skew and index != 1:
        causes.append("costs do not follow the distribution that this model assumes")
    if _rightly_narrower(spec):
        causes.append("the benefit changes over time, while this model holds it constant")
    if estimand == "between":
        causes.append(
            "the benefit varies with cluster size, so that a multilevel model does not give the "
            f"average {spec.estimand}'s"
        )
    if not causes:
        causes.append("this method weighs the patients or the covariates differently")
    return f"The likely cause is that {', or that '.join(causes)}. Prefer the recommended analysis."


def _why_narrow(spec: Specification) -> str:
    estimator = estimator_of(spec)
    if not allows_clustering(spec):
        return "This analysis ignores clustering."
    if estimator.models_clusters and not estimator.by_arm:
        cause = "the arms vary differently, while this model gives them the same variances"
    else:
        cause = "this method understates the uncertainty when few clusters carry the result"
    return f"The likely cause is that {cause}. Prefer the recommended analysis."
