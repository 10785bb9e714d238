"""Chained-equation steps: each redraws one column's missing values from all the others."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from analysis._common import Array
from analysis._missing.sampler.draws import Logistic, Predicted, match, predictions
from analysis._missing.sampler.table import ImputationColumn, ImputationTable


class Step(Protocol):
    def advance(self, values: Array) -> None:
        """Redraw in place. `values` is the table's, or a copy of them."""


class Conditional:
    """Predictive mean matching for a number, and a logistic draw for a category.

    The table's cell effects, if a joint model has drawn any, are offsets. A column measured on
    the cluster is drawn once for each cluster, from the other columns' cluster means.
    """

    def __init__(
        self,
        table: ImputationTable,
        column: ImputationColumn,
        donors: Array | None = None,
        recipients: Array | None = None,
        predictors: Array | None = None,
    ) -> None:
        self._table, self._column, self._logistic = table, column, Logistic()
        self.donors = column.seen if donors is None else donors
        self.recipients = column.gaps if recipients is None else recipients
        self._seen, self._gaps = self.donors, self.recipients
        if column.cluster_level:
            self._seen, self._gaps = (np.unique(table.cluster[r]) for r in (self._seen, self._gaps))
        rows = self._units(table.values)[0, self._seen]
        offered = table.others(column) if predictors is None else predictors
        self.slots = table.usable(column, offered, rows)

    def _units(self, values: Array) -> Array:
        table = self._table
        if self._column.cluster_level:
            return np.add.reduceat(values, table.starts, axis=1) / table.known.trial.sizes[:, None]
        if table.cell_effects.any():
            return np.asarray(values - table.cell_effects[:, table.cell])
        return values

    def _regression(self, values: Array) -> tuple[Array, Array, Array]:
        """The donors' predictors and values, and the recipients' predictors."""
        units = self._units(values)
        seen, gaps = units[:, self._seen], units[:, self._gaps]
        return seen[..., self.slots], seen[..., self._column.slots], gaps[..., self.slots]

    def predicted(self, values: Array) -> Predicted:
        table, column = self._table, self._column
        x, y, new = self._regression(values)
        offsets: tuple[Array, Array] = np.zeros(1), np.zeros(1)
        if not column.cluster_level:
            effects = table.cell_effects[..., column.slots[0]]
            offsets = effects[:, table.cell[self._seen]], effects[:, table.cell[self._gaps]]
        return predictions(x, y[..., 0], new, offsets, table.random)

    def advance(self, values: Array) -> None:
        table, column = self._table, self._column
        if column.categories is not None:
            drawn = self._logistic.draw(*self._regression(values), table.random)
        else:
            rows = table.starts[self._seen] if column.cluster_level else self._seen
            chosen = match(self.predicted(values), table.random)
            drawn = np.take_along_axis(values[:, rows, column.slots[0]], chosen, 1)[..., None]
        if column.cluster_level:
            drawn = drawn[:, np.searchsorted(self._gaps, table.cluster[self.recipients])]
        values[:, self.recipients[:, None], column.slots] = drawn


class AcrossArms:
    """Matching after a joint model of both arms, whose offsets hold the periods' effects.

    Each arm has its own regression and donors. In a stepped wedge an arm lacks the first or the
    last periods, so a recipient beyond all of its own arm's donors may take one from either arm.
    """

    def __init__(self, table: ImputationTable, column: ImputationColumn) -> None:
        self._random, self._slot = table.random, column.slots[0]
        arm, seen, gaps = table.known.trial.arm, column.seen, column.gaps
        predictors = np.setdiff1d(table.others(column), table.period_slots)
        self._arms = [
            Conditional(table, column, seen[arm[seen] == side], gaps[arm[gaps] == side], predictors)
            for side in (0, 1)
        ]

    def advance(self, values: Array) -> None:
        column = values[..., self._slot]
        means = [arm.predicted(values) for arm in self._arms]
        all_means = np.hstack([predicted.donors for predicted in means])
        all_rows = np.concatenate([arm.donors for arm in self._arms])
        for arm, predicted in zip(self._arms, means, strict=True):
            donors, wanted = predicted.donors, predicted.recipients
            lowest, highest = donors.min(1, keepdims=True), donors.max(1, keepdims=True)
            rows = np.where(
                (wanted < lowest) | (wanted > highest),
                all_rows[match(replace(predicted, donors=all_means), self._random)],
                arm.donors[match(predicted, self._random)],
            )
            column[:, arm.recipients] = np.take_along_axis(column, rows, 1)


def matching(table: ImputationTable, column: ImputationColumn) -> Step:
    """What replaces a joint model's Normal draws by donors' values."""
    both_arms = np.ptp(table.known.trial.arm[column.seen]) > 0
    return AcrossArms(table, column) if both_arms else Conditional(table, column)


class TwoStep:
    """Whether there is any cost, by a logistic draw; then how much, by matching among costs."""

    def __init__(self, table: ImputationTable, column: ImputationColumn) -> None:
        self._table, self._column, self._logistic = table, column, Logistic()
        self._any = column.raw[column.seen] != 0
        self._amount = Conditional(table, column, column.seen[self._any])
        self._slots = table.usable(column, table.others(column), table.values[0, column.seen])

    def advance(self, values: Array) -> None:
        column, x = self._column, values[..., self._slots]
        y = np.broadcast_to(self._any[:, None], (len(values), len(column.seen), 1))
        any_cost = self._logistic.draw(x[:, column.seen], y, x[:, column.gaps], self._table.random)
        self._amount.advance(values)
        cells = (slice(None), column.gaps[:, None], column.slots)
        values[cells] = np.where(any_cost, values[cells], column.encoded(np.zeros(1)))
