"""How the arms lie over clusters and periods, and so which design a trial may have."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from analysis._common import Array, LayoutChart
from analysis._data.columns import Variable, fold, read_labels

MOST_PERIODS = 100
_MOST_COLUMNS_TRIED = 200
_MOST_CLUSTERS_SHOWN = 120
_NAMED_AS_TIME = re.compile(r"period|step|time|month|quarter|phase|wave|epoch|year|week|round|term")
_MOST_MIXED = 0.2
"""The share of patients who may lie in periods with both arms, as when a cluster changes over."""


@dataclass(frozen=True)
class Layout:
    period: Variable | None
    cluster_labels: Array
    patients: Array
    """(clusters, periods, arms). Without periods, there is one."""

    @classmethod
    def of(cls, arm: Array, cluster: Array, labels: Array, period: Variable | None) -> Self:
        when = np.zeros(len(arm)) if period is None else period.values
        rows = ~np.isnan(when)
        patients = np.zeros((len(labels), len(period.levels) if period else 1, 2), dtype=int)
        np.add.at(patients, (cluster[rows], when[rows].astype(int), arm[rows]), 1)
        return cls(period, labels, patients)

    @property
    def shared(self) -> Array:
        """Which clusters hold both arms."""
        return np.asarray(self.patients.sum(1).all(1))

    @property
    def mixed_share(self) -> float:
        """The share of patients whose cluster had both arms in their period."""
        return float(self.patients[self.patients.all(2)].sum() / self.patients.sum())

    @property
    def compares_within_periods(self) -> bool:
        return bool(self.patients.sum(0).all(1).any())

    @property
    def design(self) -> str:
        """The design that this layout shows.

        In a crossover, some clusters start treatment between two periods and others stop it.

        That needs no order of the periods, which names such as “spring” do not give.
        """
        if self.period is None:
            return "multicentre"
        control = (self.patients[..., 0] > self.patients[..., 1]).astype(float)
        treated = (self.patients[..., 1] > self.patients[..., 0]).astype(float)
        starts = control.T @ treated > 0  # (periods, periods)
        return "crossover" if (starts & starts.T).any() else "stepped-wedge"

    def chart(self) -> LayoutChart:
        """The clusters that start treatment first come first."""
        present = np.flatnonzero(self.patients.any((1, 2)))
        shares = self.patients[present, :, 1] / np.maximum(self.patients[present].sum(2), 1)
        order = present[np.lexsort(-shares.T[::-1])] if self.period else present
        if len(order) > _MOST_CLUSTERS_SHOWN:
            order = order[np.linspace(0, len(order) - 1, _MOST_CLUSTERS_SHOWN).astype(int)]
        return LayoutChart(
            period=self.period.name if self.period else None,
            periods=list(self.period.levels) if self.period else [],
            clusters=self.cluster_labels[order].tolist(),
            clusters_not_shown=len(present) - len(order),
            patients=self.patients[order].tolist(),
        )


def find_periods(columns: pd.DataFrame, arm: Array, cluster: Array, labels: Array) -> Layout | None:
    """The design's periods, found as the column within whose values each cluster
    keeps to one arm.
    """
    found = []
    for place in range(min(columns.shape[1], _MOST_COLUMNS_TRIED)):
        column = columns.iloc[:, place]
        if not 2 <= column.nunique() <= MOST_PERIODS or column.isna().mean() > 0.1:
            continue
        period = read_labels(column)
        if len(period.levels) < 2:
            continue
        layout = Layout.of(arm, cluster, labels, period)
        named = bool(_NAMED_AS_TIME.search(fold(period.name)))
        if _explains_arms(layout, named):
            found.append(((not named, layout.mixed_share, len(period.levels)), layout))
    return min(found, key=lambda pair: pair[0])[1] if found else None


def _explains_arms(layout: Layout, named: bool) -> bool:
    """Cells of one or two patients keep to one arm by chance, and so does a copy of the arm."""
    cells = layout.patients[layout.shared].reshape(-1, 2)
    cells = cells[cells.any(1)]
    if not len(cells) or not (named or layout.compares_within_periods):
        return False
    sizes = cells.sum(1)
    mixed = sizes[cells.all(1)].sum() / sizes.sum()
    treated = cells[:, 1].sum() / sizes.sum()
    by_chance = sizes @ (1 - treated**sizes - (1 - treated) ** sizes) / sizes.sum()
    return bool(by_chance > 0.3 and mixed <= (_MOST_MIXED * by_chance if named else 0))
