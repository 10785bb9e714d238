"""The joint Normal model with cluster effects, by Gibbs sampling (Schafer and Yucel 2002).

A patient's k targets are y = Bx + u + v + e, with u ~ N(0, Ψ) for the cluster and e ~ N(0, Σ).
Where a cluster holds both arms, each of its cells also has v ~ N(0, Φ), and each arm its own Σ and
its own slopes. One step draws:

1. B, u and v as one block, given the covariances and the observed values alone. The chains then
   mix in a few steps, even when most values are missing or whole clusters are.
2. Ψ and Φ from the effects.
3. The missing values, given each patient's observed ones.
4. Σ from the residuals.

Patients are grouped in patterns, which share an arm and the same observed targets.
"""

from itertools import pairwise

import numpy as np

from analysis._common import Array
from analysis._data.trial import cluster_starts
from analysis._missing.sampler.draws import RIDGE, draw_covariance, normal_draw
from analysis._missing.sampler.effects import EffectLikelihood, Level
from analysis._missing.sampler.table import CHAINS, ImputationColumn, ImputationTable
from analysis._numerics.linear import independent_columns

_PRIOR_SCALE = 0.1
_FEW_PATTERNS = 8


class JointSampler:
    def __init__(
        self, table: ImputationTable, targets: list[ImputationColumn], multilevel: bool
    ) -> None:
        self._table, trial = table, table.known.trial
        self._targets = np.array([column.slots[0] for column in targets])
        self._predictors = table.others(*targets)
        self._arm = trial.arm - trial.arm.min()
        structural = np.isin(table.owners, ["", *table.known.structural])[self._predictors]
        self._by_arm = np.flatnonzero(~structural & self._arm.any())
        self._x_changes = len(table.incomplete) > sum(bool(c.gaps.size) for c in targets)
        self._active = np.flatnonzero([self._usable(column) for column in targets])

        observed = np.column_stack([~np.isnan(column.raw) for column in targets])
        kinds, pattern = np.unique(np.c_[observed, self._arm], axis=0, return_inverse=True)
        patterns, self._pattern_arm = kinds[:, :-1].astype(bool), kinds[:, -1]
        self._pattern, self._both = pattern.ravel(), patterns[:, :, None] & patterns[:, None]
        self._y = np.asfortranarray(np.where(observed, table.values[0][:, self._targets], 0))
        self._gaps = [column.gaps for column in targets]
        by_pattern = np.argsort(self._pattern, kind="stable")
        self._partial = [
            by_pattern[(~observed.all(1) & (self._arm == side))[by_pattern]]
            for side in np.unique(self._arm)
        ]
        own_patterns = (self._pattern[rows] for rows in self._partial)
        self._runs = [(members, cluster_starts(members).tolist()) for members in own_patterns]
        informative = np.asarray(observed.any(1))
        self._informative = [
            np.flatnonzero(informative & (self._arm == side)) for side in np.unique(self._arm)
        ]
        self.levels = _levels(table, informative, len(targets)) if multilevel else []
        self._starts = cluster_starts(table.cell) if self.levels else np.zeros(1, dtype=int)
        self._periods = np.searchsorted(self._predictors, table.period_slots)
        self._cell_periods = table.values[0, self._starts][:, table.period_slots].T
        self._counts = self._by_cell(np.ones((1, len(observed), 1)))[0, ..., 0]
        self._y_sums = self._by_cell(self._y[None])[0]
        self._sum_predictors(table.values[:1])
        self._identity = np.eye(len(targets))
        self._within = np.tile(self._identity, (CHAINS, len(self._informative), 1, 1))

    def _design(self, values: Array) -> Array:
        """The predictors, then their products with the arm, as (chains, patients, terms)."""
        x = values[..., self._predictors]
        return np.concatenate([x, x[..., self._by_arm] * self._arm[:, None]], axis=-1)

    def _usable(self, target: ImputationColumn) -> Array:
        table = self._table
        slots = table.usable(target, self._predictors, table.values[0, target.seen])
        usable = np.isin(self._predictors, slots)
        if self._by_arm.size:
            usable = np.append(usable, usable[self._by_arm])
            x = self._design(table.values[0])[target.seen]
            usable[usable] = independent_columns(x[:, usable])
        return np.asarray(usable)

    def _by_cell(self, values: Array) -> Array:
        """Sums as (chains, cells, patterns, columns); one cell if single-level."""
        return np.stack(
            [
                np.add.reduceat(values * (self._pattern == p)[:, None], self._starts, axis=1)
                for p in range(len(self._both))
            ],
            2,
        )

    def _sum_predictors(self, values: Array) -> None:
        x = self._design(values)
        self._x = np.ascontiguousarray(x.swapaxes(1, 2))
        rows = [self._pattern == p for p in range(len(self._both))]
        self._xx = np.stack([x[:, r].swapaxes(1, 2) @ x[:, r] for r in rows], 1)
        self._xy = np.stack([x[:, r].swapaxes(1, 2) @ self._y[r] for r in rows], 1)
        self._x_sums = self._by_cell(x)

    def log_variances(self) -> Array:
        """The log variances of a cell's mean, Ψ + Φ + 1/n, as (chains, k), by which to judge
        convergence.
        """
        if not self.levels:
            return np.empty((CHAINS, 0))
        effects = sum(np.einsum("caa->ca", level.covariance) for level in self.levels)
        return np.asarray(np.log(effects + len(self._starts) / len(self._pattern)))

    def advance(self, values: Array) -> None:
        table, random = self._table, self._table.random
        if self._x_changes:
            self._sum_predictors(values)
        within = self._within[:, self._pattern_arm]  # (chains, patterns, k, k)
        # Σ⁻¹ of each pattern's observed targets, with zeros for the others.
        precision = np.linalg.inv(np.where(self._both, within, self._identity)) * self._both
        coefficients, effects = self._draw_means(precision)
        # Patients are on the last axis here, where numpy is quickest.
        mean = coefficients @ self._x
        if effects is not None:
            periods = coefficients[..., self._periods] @ self._cell_periods
            table.cell_effects[..., self._targets] = effects + periods.swapaxes(1, 2)
            mean += effects.swapaxes(1, 2).take(table.cell, 2)

        # Draw all of a patient's errors freely, then correct them to agree with the observed ones.
        errors, factors = self._y.T - mean, np.linalg.cholesky(self._within)
        gains = within @ precision
        for side, rows in enumerate(self._partial):
            free = factors[:, side] @ random.standard_normal(
                (CHAINS, len(self._targets), len(rows))
            )
            errors[..., rows] = free + self._by_pattern(gains, side, errors.take(rows, 2) - free)
        mean += errors
        for index, (slot, gaps) in enumerate(zip(self._targets, self._gaps, strict=True)):
            values[..., slot][:, gaps] = mean[:, index].take(gaps, 1)
        for side, rows in enumerate(self._informative):
            self._within[:, side] = draw_covariance(errors.take(rows, 2), _PRIOR_SCALE, random)

    def _by_pattern(self, matrices: Array, side: int, vectors: Array) -> Array:
        """Each patient's vector (chains, k, rows) times their pattern's matrix."""
        pattern, starts = self._runs[side]
        if len(starts) > _FEW_PATTERNS:
            return np.asarray(np.einsum("cnab,cbn->can", matrices[:, pattern], vectors))
        for start, end in pairwise([*starts, len(pattern)]):
            vectors[..., start:end] = matrices[:, pattern[start]] @ vectors[..., start:end]
        return vectors

    def _draw_means(self, precision: Array) -> tuple[Array, Array | None]:
        """B with the effects integrated out, then the effects given it, as (chains, cells, k)."""
        size, terms = len(self._targets), self._x.shape[1]
        flat = precision.reshape(CHAINS, -1, size * size)
        # Σ over patterns of Σ⁻¹ ⊗ X'X, and of Σ⁻¹Y'X.
        products = flat.swapaxes(1, 2) @ self._xx.reshape(len(self._xx), -1, terms * terms)
        information = products.reshape(CHAINS, size, size, terms, terms).swapaxes(2, 3)
        information = information.reshape(CHAINS, size * terms, size * terms)
        linear = (precision @ self._xy.swapaxes(2, 3)).sum(1).reshape(CHAINS, -1)
        if not self.levels:
            return self._draw_coefficients(information, linear), None

        cells = len(self._counts)
        evidence = EffectLikelihood(
            precision=(self._counts @ flat).reshape(CHAINS, cells, size, size),
            link=(flat.swapaxes(1, 2)[:, None] @ self._x_sums).reshape(CHAINS, cells, size, -1),
            pull=self._y_sums.reshape(cells, -1) @ precision.reshape(CHAINS, -1, size),
        )
        for level in self.levels:
            lost_information, lost_linear = level.integrate(evidence)
            information, linear = information - lost_information, linear - lost_linear
            evidence = level.passed_up()
        coefficients = self._draw_coefficients(information, linear)
        effects = None
        for level in reversed(self.levels):
            effects = level.draw(coefficients, effects, self._table.random)
        return coefficients, effects

    def _draw_coefficients(self, information: Array, linear: Array) -> Array:
        active, drawn = self._active, np.zeros_like(linear)
        precision = information[:, active[:, None], active] + RIDGE * np.eye(len(active))
        drawn[:, active] = np.add(*normal_draw(precision, linear[:, active], self._table.random))
        return drawn.reshape(CHAINS, len(self._targets), -1)


def _levels(table: ImputationTable, informative: Array, size: int) -> list[Level]:
    """Cells and then their clusters, where those differ from each other and from patients."""
    cells, clusters = table.cell[-1] + 1, table.cluster[-1] + 1
    if clusters == len(table.cluster):
        return []
    top = Level(np.unique(table.cluster[informative]), size, None)
    if cells == clusters:
        return [top]
    parents = table.cluster[cluster_starts(table.cell)]
    # Cells of one patient have no variance of their own to find.
    absent = cells >= len(table.cell) - 2
    return [Level(np.unique(table.cell[informative]), size, parents, absent), top]
