"""How much is missing, where, and what predicts it (Díaz-Ordaz et al., section 4.3)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from analysis._common import ENDPOINTS, LEVEL, Array, Progress, listed
from analysis._data.columns import Variable
from analysis._data.from_table import CLUSTER_SIZE
from analysis._data.trial import Trial
from analysis._description.balance import candidates, terms
from analysis._description.logistic import log_odds_ratio
from analysis._numerics.linear import correlation

_MOST_PATTERNS = 15
_MOST_PREDICTORS = 30
_MOST_PATIENTS_MODELLED = 50_000
_WORTH_IMPUTING_FROM = 0.3
_UNEQUAL_SIZES = 0.2


@dataclass(frozen=True)
class Pattern:
    missing: list[bool]
    patients: list[int]


@dataclass(frozen=True)
class Odds:
    odds_ratio: float
    ci: list[float]
    p: float


@dataclass(frozen=True)
class Predictor:
    """How one term goes with one endpoint's being missing, in one arm."""

    variable: str
    term: str
    per_sd: bool
    endpoint: str
    arm: int
    single_level: Odds | None
    multilevel: Odds | None


@dataclass(frozen=True)
class SuggestedPredictor:
    variable: str
    reason: str


@dataclass(frozen=True)
class Missingness:
    incomplete: list[int]
    variables: list[str]
    counts: list[list[int]]
    observed_together: list[list[int]]
    patterns: list[Pattern]
    patients_in_other_patterns: int
    empty_clusters: dict[str, list[list[str]]] | None
    models: list[Predictor]
    suggested_auxiliaries: list[SuggestedPredictor]
    notes: list[str]


def missingness(trial: Trial, progress: Progress) -> Missingness:
    names = list(dict.fromkeys([*trial.needed, *trial.auxiliary]))
    gaps = np.column_stack([np.isnan(trial.values[name]) for name in names])
    patterns, member = np.unique(gaps, axis=0, return_inverse=True)
    counts = np.bincount(2 * member.ravel() + trial.arm, minlength=2 * len(patterns)).reshape(-1, 2)
    commonest = np.argsort(-counts.sum(1), kind="stable")
    variables, notes = candidates(trial), []
    if len(variables) > _MOST_PREDICTORS:
        notes.append(
            f"Only the first {_MOST_PREDICTORS} columns were tried as predictors of missingness."
        )
        variables = dict(list(variables.items())[:_MOST_PREDICTORS])
    models = []
    if trial.patients <= _MOST_PATIENTS_MODELLED:
        models = _models(trial, variables, progress)
    else:
        notes.append(
            f"Missingness is modelled for trials of up to {_MOST_PATIENTS_MODELLED:,} patients."
        )
    seen = (~gaps).astype(float)
    return Missingness(
        incomplete=np.bincount(trial.arm[trial.incomplete], minlength=2).tolist(),
        variables=names,
        counts=[np.bincount(trial.arm[column], minlength=2).tolist() for column in gaps.T],
        observed_together=(seen.T @ seen).astype(int).tolist(),
        patterns=[
            Pattern(missing=patterns[p].tolist(), patients=counts[p].tolist())
            for p in commonest[:_MOST_PATTERNS]
        ],
        patients_in_other_patterns=int(counts[commonest[_MOST_PATTERNS:]].sum()),
        empty_clusters=_empty_clusters(trial),
        models=models,
        suggested_auxiliaries=_suggestions(trial, variables, models),
        notes=notes if trial.incomplete.any() else [],
    )


def _empty_clusters(trial: Trial) -> dict[str, list[list[str]]] | None:
    """The clusters in which an endpoint was never observed, for each endpoint and arm."""
    if not trial.clustered:
        return None
    return {
        name: [
            trial.cluster_labels[
                (trial.sizes_in(side) > 0) & (trial.sizes_in(side, ~np.isnan(y)) == 0)
            ].tolist()
            for side in (0, 1)
        ]
        for name, y in zip(ENDPOINTS, trial.observed.T, strict=True)
    }


def _models(trial: Trial, variables: dict[str, Variable], progress: Progress) -> list[Predictor]:
    """Models of who is missing, one predictor at a time, so that a gap in one costs the others
    nothing.
    """
    models = []
    for done, (name, variable) in enumerate(variables.items()):
        progress(done / len(variables), "Modelling missingness")
        for term, values in terms(variable):
            distinct = np.unique(values[~np.isnan(values)])
            if len(distinct) < 2:
                continue
            binary = len(distinct) == 2
            x = values / (np.ptp(distinct) if binary else np.nanstd(values))
            for endpoint, y in zip(ENDPOINTS, np.isnan(trial.observed).T, strict=True):
                for side in (0, 1):
                    if not y[trial.arm == side].any():
                        continue
                    rows = (trial.arm == side) & ~np.isnan(x)
                    data = x[rows], y[rows].astype(float)
                    models.append(
                        Predictor(
                            variable=name,
                            term=term,
                            per_sd=not binary,
                            endpoint=endpoint,
                            arm=side,
                            single_level=_odds(*data, None),
                            multilevel=(
                                _odds(*data, trial.cluster[rows]) if trial.clustered else None
                            ),
                        )
                    )
    return models


def _odds(x: Array, y: Array, cluster: Array | None) -> Odds | None:
    if (fit := log_odds_ratio(x, y, cluster)) is None:
        return None
    slope, error = fit
    reach = float(ndtri((1 + LEVEL) / 2)) * error
    return Odds(
        odds_ratio=math.exp(slope),
        ci=[math.exp(slope - reach), math.exp(slope + reach)],
        p=float(2 * ndtr(-abs(slope) / error)),
    )


def _suggestions(
    trial: Trial, variables: dict[str, Variable], models: list[Predictor]
) -> list[SuggestedPredictor]:
    gaps = np.isnan(trial.observed)
    lacking = gaps.any(1)
    suggestions = []
    for name, variable in variables.items():
        if (
            name in (*trial.needed, *trial.auxiliary)
            or not lacking.any()
            or np.isnan(variable.values[lacking]).mean() > 0.5
        ):
            continue
        reasons = []
        fits = [m.multilevel or m.single_level for m in models if m.variable == name]
        if any(fit and fit.p < 1 - LEVEL for fit in fits):
            reasons.append("predicts who is missing")
        for endpoint, y in zip(ENDPOINTS, trial.observed.T, strict=True):
            related = [
                abs(correlation(values[trial.arm == side], y[trial.arm == side]) or 0)
                for _, values in terms(variable)
                for side in (0, 1)
            ]
            if np.isnan(y).any() and max(related, default=0) >= _WORTH_IMPUTING_FROM:
                reasons.append(f"predicts {endpoint} (r up to {max(related):.2f})")
        if name == CLUSTER_SIZE and trial.sizes.std() > _UNEQUAL_SIZES * trial.sizes.mean():
            reasons.append("differs much between clusters, and is often related to costs")
        if reasons:
            suggestions.append(SuggestedPredictor(variable=name, reason=listed(reasons)))
    return suggestions
