"""One completed data set as an estimator sees it: endpoints and a design matrix."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis._common import ENDPOINTS, AnalysisError, Array, counted, quoted
from analysis._data.trial import Trial, cluster_means, cluster_starts
from analysis._numerics.linear import (
    centre_and_spread,
    independent_columns,
    residuals,
    standardised,
)

ARM = 1
"""The design's column for the arm, after the intercept. Its coefficient is the increment."""
TARGETS = np.array([[0.0, 1.0], [1.0, 0.0], [1.0, 1.0]])
"""Weights on the intercept and the arm that give the increment, then each arm's mean."""
_MOST_TERMS = 120


@dataclass(frozen=True)
class DesignMatrix:
    x: Array
    columns: tuple[Array, Array]
    """The columns of `x` in the cost equation and in the effect equation."""
    by_arm: Array
    """Which columns are the arm or an interaction with it."""
    cluster_terms: int
    notes: tuple[str, ...]
    by_exposure: tuple[int, ...] = ()
    """The columns by which the increment varies with the time since the switch."""

    def increment_among(self, rows: Array) -> Array:
        """Weights on the columns that give the increment at these patients' mean covariates."""
        weights = np.zeros(self.x.shape[1])
        weights[ARM] = 1
        interactions = np.flatnonzero(self.by_arm)[1:]  # Each follows its own covariate.
        weights[interactions] = self.x[rows][:, interactions - 1].mean(0)
        if later := list(self.by_exposure):
            weights[later] = self.x[rows & (self.x[:, ARM] == 1)][:, later].mean(0)
        return weights


@dataclass(frozen=True)
class Dataset:
    y: Array
    """Cost and effect. NaN occurs only under the `likelihood` strategy."""
    matrix: DesignMatrix
    trial: Trial
    seed: int
    number: int = 0
    """Which imputation this is."""
    subgroup: Array | None = None
    """Each patient's subgroup, in a model of subgroups."""
    periods: Sequence[Mapping[float, Array]] = ()
    """With censoring, the cost and the effect of each period, by the month in which it ends."""

    @property
    def x(self) -> Array:
        return self.matrix.x

    @property
    def columns(self) -> tuple[Array, Array]:
        return self.matrix.columns

    @property
    def clustered(self) -> bool:
        """False also when every cluster has one patient, which leaves only one level."""
        return len(self.trial.sizes) < len(self.y)

    @cached_property
    def starts(self) -> Array:
        return cluster_starts(self.trial.cluster)

    @property
    def inner_cells(self) -> Array | None:
        """A level between patients and clusters: their periods or arms, or else their subgroups."""
        cell = self.trial.cell
        if self.subgroup is not None and cell is self.trial.cluster:
            pairs = cell * (self.subgroup.max() + 1) + self.subgroup
            cell = np.unique(pairs, return_inverse=True)[1]
        count = cell.max() + 1
        if len(self.trial.sizes) < count < len(cell) - 2 and not np.isnan(self.y).any():
            return cell
        return None

    @property
    def cluster_df(self) -> int:
        return len(self.trial.sizes) - self.matrix.cluster_terms

    def random(self, side: int | None = None) -> np.random.Generator:
        stream = 2 if side is None else self.trial.streams[side]
        return np.random.default_rng([self.seed, 1 + self.number, stream])


def targets_of(arms: int) -> Array:
    """The targets for any number of arms: each increment over the control, then each mean."""
    means = np.eye(arms)
    means[:, 0] = 1
    return np.vstack([np.eye(arms)[1:], means])


def selector(targets: Array, widths: Sequence[int]) -> Array:
    """What picks each target out of the equations' stacked coefficients.

    `targets` is (targets, leading columns) and the result (targets, equations, coefficients).
    """
    picked = np.zeros((len(targets), len(widths), sum(widths)))
    for equation, first in enumerate(np.cumsum(widths) - widths):
        picked[:, equation, first : first + targets.shape[1]] = targets
    return picked


def design_matrix(
    trial: Trial,
    values: Mapping[str, Array],
    y: Array,
    among: Array | None = None,
    within_centres: bool = False,
    estimand: str = "patient",
) -> DesignMatrix:
    """Covariates are centred on their means, over all patients or those that `among` marks.

    With `within_centres`, each centre's share of treated patients is a term too (Mundlak 1978),
    so that only differences within centres make the increment.
    """
    arms = [(trial.arm == side).astype(float) for side in trial.sides[1:]]
    columns = [np.ones(trial.patients), *arms]
    terms, owners, by_arm = [""] * len(columns), [""] * len(columns), [False] + [True] * len(arms)
    for name in trial.adjusted:
        variable = trial.variables[name]
        block = variable.expanded(values[name])
        centre, spread = centre_and_spread(block)
        if among is not None:
            # Measured from the whole trial's centre, so that a constant stays exactly zero.
            centre = centre + (block[among] - centre).mean(0)
        if not block.shape[1]:
            block, centre, spread = np.zeros((trial.patients, 1)), np.zeros(1), np.ones(1)
        for column, term in zip(
            ((block - centre) / spread).T, variable.term_names() or [name], strict=True
        ):
            for interacts, factor in enumerate([1, *arms] if name in trial.interact else [1]):
                columns.append(column * factor)
                terms.append(f"{term} × arm" if interacts else term)
                owners.append(name)
                by_arm.append(bool(interacts))
    if len(columns) > _MOST_TERMS:
        raise AnalysisError(
            f"The covariates make {len(columns)} terms, and the limit is {_MOST_TERMS}.", "adjust"
        )
    members = np.ones(trial.patients, dtype=bool) if among is None else among
    exposures = _exposure_columns(trial, members, estimand)
    allocation = [c - c[members].mean() for c in _allocation_columns(trial, within_centres)]
    if among is not None and trial.period is not None:
        # Each subgroup has its own trend. These terms are zero in the one that is centred on.
        subgroup = values[str(trial.subgroup)]
        others = [subgroup == level for level in np.unique(subgroup[~among])]
        exposures += [column * other for other in others for column in exposures]
        allocation += [column * other for other in others for column in allocation]
    by_exposure = tuple(range(len(columns), len(columns) + len(exposures)))
    for column in (*exposures, *allocation):
        columns.append(column)
        terms.append("")
        owners.append("")
        by_arm.append(False)
    x = np.column_stack(columns)
    kept, dropped, cluster_terms = [], set(), 2
    for index, covariates in enumerate(trial.covariates):
        rows = ~np.isnan(y[:, index])
        wanted = np.flatnonzero([owner in ("", *covariates) for owner in owners])
        named = covariates if trial.period is None else (*covariates, trial.period.name)
        usable = _estimable(x[rows], wanted, named, len(arms))
        asked_for = usable[usable < len(columns) - within_centres * len(arms)]
        cluster_terms = max(cluster_terms, _cluster_terms(x[rows][:, asked_for], trial, rows))
        dropped |= {terms[column] for column in np.setdiff1d(wanted, usable) if terms[column]}
        kept.append(usable)
    notes: tuple[str, ...] = ()
    if dropped:
        notes = (
            f"Left {quoted(sorted(dropped))} out of the model: constant, or fixed by the other "
            "covariates. The estimates are the same without.",
        )
    return DesignMatrix(x, (kept[0], kept[1]), np.array(by_arm), cluster_terms, notes, by_exposure)


def _exposure_columns(trial: Trial, members: Array, estimand: str) -> list[Array]:
    """The design's columns for a benefit that varies with exposure.

    For each time k since the switch but the first, 1[time = k] - arm·(its share of the treated).

    The arm's coefficient is then the increments' average over the treated `members`.
    """
    if trial.exposure is None:
        return []
    time, weights = trial.exposure.values, trial.weights(estimand) * trial.arm * members
    return [
        (time == k) - trial.arm * np.average(time == k, weights=weights)
        for k in np.unique(time[time > 0])[1:]
    ]


def _allocation_columns(trial: Trial, within_centres: bool) -> list[Array]:
    if trial.period is not None:
        return list(trial.period.expanded().T)
    if within_centres:
        shares = cluster_means(1.0 * (trial.arm[:, None] == trial.sides[1:]), trial.cluster)
        return list(shares[trial.cluster].T)
    return []


def _estimable(x: Array, wanted: Array, covariates: tuple[str, ...], arms: int) -> Array:
    """Drop redundant covariates, but refuse those that stand in for the arm."""
    if len(wanted) == 1 + arms:
        return wanted
    of_arms = ARM + np.arange(arms)
    arm_last = np.append(np.delete(wanted, of_arms), of_arms)
    keep = independent_columns(x[:, arm_last])
    if not keep[-arms:].all():
        raise AnalysisError(
            f"The treatment's effect cannot be told apart from {quoted(covariates)}: together they "
            "fix the arm, or a category that interacts with arm occurs in one arm only. Adjust "
            "for fewer covariates, or group the categories.",
            "adjust",
        )
    return np.sort(arm_last[keep])


def _cluster_terms(x: Array, trial: Trial, rows: Array) -> int:
    """How many of the terms can be learned only by comparing clusters."""
    cluster = np.unique(trial.cluster[rows], return_inverse=True)[1]
    terms = int(x.shape[1])
    if terms > 2 or trial.crossed:
        terms -= int(independent_columns(x - cluster_means(x, cluster)[cluster]).sum())
    units = int(cluster[-1]) + 1
    if terms >= units:
        unit, level = ("cluster", "cluster-level ") if trial.clustered else ("patient", "")
        raise AnalysisError(
            f"{counted(units, unit)} cannot carry the arm and "
            f"{counted(terms - 2, level + 'term')}: at most {units - 3} fit. Adjust for fewer "
            f"{level}covariates.",
            "adjust",
        )
    return terms


def require_variation(dataset: Dataset) -> None:
    """Refuse an endpoint that leaves nothing to estimate a standard error from."""
    left = np.full_like(dataset.y, np.nan)
    for index, endpoint in enumerate(dataset.trial.endpoints):
        rows = ~np.isnan(dataset.y[:, index])
        y = standardised(dataset.y[rows, index])
        left[rows, index] = residuals(dataset.x[rows][:, dataset.columns[index]], y)
        if np.nanstd(left[:, index]) < 1e-7:
            cause = (
                "is the same for every patient"
                if not y.any()
                else "is fixed exactly by the arm and covariates"
            )
            raise AnalysisError(
                f"“{endpoint.name}” {cause}, so its uncertainty cannot be estimated. Check that "
                "the right columns were chosen.",
                ENDPOINTS[index],
            )
    both = left[~np.isnan(left).any(1)]
    if len(both) > 2 and not independent_columns(both, 1e-5).all():
        raise AnalysisError(
            "Cost and effect are perfectly correlated, so one is a copy of the other or too few "
            "patients remain. Check that the right columns were chosen.",
            "effect",
        )
