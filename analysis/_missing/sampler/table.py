"""One arm's variables as the imputation models see them: standardised, one copy for each chain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis._common import Array, quoted
from analysis._data.trial import cluster_starts
from analysis._missing.known import Known
from analysis._numerics.linear import independent_columns

CHAINS = 5
_LOG_SHIFT = 0.01
"""Where some costs are zero, this share of the mean cost is added before taking logarithms."""


@dataclass(frozen=True)
class ImputationColumn:
    name: str
    raw: Array
    slots: Array
    """Its places in the table: one, or one for each category but the first."""
    categories: Array | None
    cluster_level: bool
    is_cost: bool
    shift: float | None
    """Added before taking logarithms; None on the raw scale."""

    @cached_property
    def gaps(self) -> Array:
        return np.flatnonzero(np.isnan(self.raw))

    @cached_property
    def seen(self) -> Array:
        return np.flatnonzero(~np.isnan(self.raw))

    @cached_property
    def _centre_and_spread(self) -> tuple[float, float]:
        values = self._transformed(self.raw[self.seen])
        return float(values.mean()), float(values.std())

    def _transformed(self, raw: Array) -> Array:
        return raw if self.shift is None else np.log(raw + self.shift)

    def encoded(self, raw: Array) -> Array:
        if self.categories is not None:
            return np.asarray(raw[..., None] == self.categories[1:], dtype=float)
        centre, spread = self._centre_and_spread
        return np.asarray((self._transformed(raw) - centre) / spread)[..., None]

    def decoded(self, slots: Array, matched: bool) -> Array:
        if self.categories is not None:
            return np.asarray(
                self.categories[(slots @ np.arange(1, len(self.categories))).astype(int)]
            )
        if matched or self.cluster_level:  # Exactly the donor's value: a zero must stay a zero.
            donors = np.unique(self.raw[self.seen])
            return np.asarray(np.interp(slots[..., 0], self.encoded(donors)[:, 0], donors))
        centre, spread = self._centre_and_spread
        values = centre + spread * slots[..., 0]
        return values if self.shift is None else np.exp(np.minimum(values, 50)) - self.shift


class ImputationTable:
    """`values` is (chains, patients, slots), and slot 0 is the intercept."""

    def __init__(self, known: Known, log_costs: bool, random: np.random.Generator) -> None:
        self.known, self.random = known, random
        self.cluster = known.trial.cluster
        self.starts = cluster_starts(self.cluster)
        self.cell = known.trial.cell
        self.columns: list[ImputationColumn] = []
        self.owners = [""]
        for name in known.modelled:
            self.columns.append(self._column(name, log_costs))
            self.owners += [name] * len(self.columns[-1].slots)
        self.values = np.ones((CHAINS, len(self.cluster), len(self.owners)))
        self.cell_effects = np.zeros((CHAINS, self.cell[-1] + 1, len(self.owners)))
        """With those of its cluster and period. In a parallel trial, a cell is a cluster."""
        for column in self.columns:
            start = np.tile(column.raw, (CHAINS, 1))
            start[:, column.gaps] = random.choice(
                column.raw[column.seen], (CHAINS, len(column.gaps))
            )
            if column.cluster_level:
                start = start[:, self.starts[self.cluster]]
            self.values[..., column.slots] = column.encoded(start)

    def _column(self, name: str, log_costs: bool) -> ImputationColumn:
        arm, raw = self.known.trial, self.known.values[name]
        distinct = np.unique(raw[~np.isnan(raw)])
        categorical = arm.variables[name].levels or (len(distinct) == 2 and name not in arm.parts)
        is_cost, shift = name in arm.endpoints[0].parts, None
        if is_cost and log_costs:
            shift = 0.0
            if distinct[0] <= 0:
                shift = float(_LOG_SHIFT * np.nanmean(raw - distinct[0]) - distinct[0])
                self.known.log(f"{shift:.4g} was added to “{name}” before taking its logarithm")
        slots = len(self.owners) + np.arange(len(distinct) - 1 if categorical else 1)
        level = arm.variables[name].cluster_level
        return ImputationColumn(
            name, raw, slots, distinct if categorical else None, level, is_cost, shift
        )

    @property
    def incomplete(self) -> list[ImputationColumn]:
        return [column for column in self.columns if column.gaps.size]

    def others(self, *columns: ImputationColumn) -> Array:
        """Every slot but these columns'."""
        return np.flatnonzero(~np.isin(self.owners, [column.name for column in columns]))

    @property
    def period_slots(self) -> Array:
        period = self.known.trial.period
        return np.flatnonzero(np.isin(self.owners, [period.name] if period else []))

    def usable(self, target: ImputationColumn, slots: Array, rows: Array) -> Array:
        """The slots that can predict the target from `rows`, a matrix of all slots."""
        kept = slots[independent_columns(rows[:, slots])][: max(len(rows) - 3, 1)]
        unusable = {self.owners[slot] for slot in np.setdiff1d(slots, kept)}
        if dropped := sorted(unusable - self.known.structural):
            self.known.log(
                f"{quoted(dropped)} cannot (or cannot wholly) predict “{target.name}”, being "
                "constant or collinear where that is observed, or more than its values can carry"
            )
        return np.asarray(kept)
