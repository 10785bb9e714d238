"""A validated trial, held in an order that depends on its contents alone."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from analysis._common import AnalysisError, Array, counted
from analysis._data.censoring import Censoring
from analysis._data.columns import Variable
from analysis._data.deaths import Deaths
from analysis._data.endpoints import Endpoint
from analysis._numerics.linear import exact_sources

_ONE_ARM_CLUSTERED = (
    " If only the other arm was treated in groups, give each patient in this one a cluster label "
    "of their own."
)


@dataclass(frozen=True)
class Trial:
    """A trial's patients, as arrays that are ready to analyse.

    Each cluster's patients stand together, by period and arm. Control clusters come first.

    It has two arms, unless all of a trial's were asked for. Without clusters, every patient is
    a cluster of one and `clustered` is false.
    """

    arm: Array
    cluster: Array
    clustered: bool
    arm_labels: tuple[str, ...]
    cluster_labels: Array
    source_rows: Array
    variables: Mapping[str, Variable]
    """The columns that the specification uses."""
    others: Mapping[str, Variable]
    """The table's remaining usable columns, for advice on balance and auxiliaries."""
    endpoints: tuple[Endpoint, Endpoint]
    covariates: tuple[tuple[str, ...], tuple[str, ...]]
    interact: tuple[str, ...]
    auxiliary: tuple[str, ...]
    baseline: tuple[str, ...]
    subgroup: str | None
    streams: tuple[int, ...]
    """Each arm's stream of random numbers. It follows the arm when the two swap roles."""
    design: str
    period: Variable | None
    deaths: Deaths | None
    exposure: Variable | None = None
    """Given only if the benefit may vary with the time since a cluster switched."""
    censoring: Censoring | None = None

    @property
    def sides(self) -> range:
        return range(len(self.arm_labels))

    @property
    def patients(self) -> int:
        return len(self.arm)

    @cached_property
    def sizes(self) -> Array:
        return np.bincount(self.cluster)

    @property
    def crossed(self) -> bool:
        """Whether a cluster may hold both arms."""
        return self.design != "parallel"

    def sizes_in(self, side: int, rows: Array | slice = slice(None)) -> Array:
        """How many of these patients each cluster has in one arm."""
        clusters_in_arm = self.cluster[rows][self.arm[rows] == side]
        return np.bincount(clusters_in_arm, minlength=len(self.sizes))

    def arm_sizes(self, side: int) -> Array:
        """The sizes of one arm's clusters."""
        sizes = self.sizes_in(side)
        return sizes[sizes > 0]

    @cached_property
    def cell(self) -> Array:
        """Numbers each group of patients who share a cluster, a period and an arm."""
        if not self.crossed:
            return self.cluster
        keys = [self.cluster, self.arm]
        if self.period is not None:
            keys.append(self.period.values)
        return np.cumsum(np.diff(keys, prepend=-1).any(0)) - 1

    @property
    def parts(self) -> tuple[str, ...]:
        return self.endpoints[0].parts + self.endpoints[1].parts

    @property
    def adjusted(self) -> tuple[str, ...]:
        return tuple(sorted({*self.covariates[0], *self.covariates[1]}))

    @property
    def needed(self) -> tuple[str, ...]:
        """The variables that an estimator reads, as against those that only help to impute."""
        return tuple(dict.fromkeys(filter(None, (*self.parts, *self.adjusted, self.subgroup))))

    @cached_property
    def values(self) -> dict[str, Array]:
        return {name: variable.values for name, variable in self.variables.items()}

    @cached_property
    def observed(self) -> Array:
        """Each patient's cost and effect, NaN where it cannot be known."""
        columns = []
        for endpoint in self.endpoints:
            summed = endpoint.summed(self.values)
            if endpoint.total:
                summed = np.where(np.isnan(summed), self.values[endpoint.total], summed)
            columns.append(summed)
        return np.column_stack(columns)

    @cached_property
    def pieces(self) -> list[dict[str, float]]:
        """The columns and weights that make up each endpoint that was given as a total."""
        columns = dict(self.variables) | dict(self.others)
        numeric = [
            v for name, v in sorted(columns.items()) if not v.levels and name not in self.parts
        ]
        found = []
        for endpoint, total in zip(self.endpoints, self.observed.T, strict=True):
            rows = np.flatnonzero(~np.isnan(total))
            rows = rows[:: len(rows) // 5000 + 1]
            whole = [v for v in numeric if not np.isnan(v.values[rows]).any()]
            exact = None
            if whole and endpoint.parts == (endpoint.name,):
                exact = exact_sources(np.column_stack([v.values[rows] for v in whole]), total[rows])
            weights = zip(whole, exact[0], strict=True) if exact else ()
            found.append({v.name: float(f"{weight:.4g}") for v, weight in weights if weight})
        return found

    def weights(self, estimand: str) -> Array:
        """Each patient's weight: 1, or 1/n where every cluster of n patients is to count alike."""
        if estimand == "cluster":
            return np.asarray(1 / np.bincount(self.cell)[self.cell])
        return np.ones(self.patients)

    def past_the_end(self, name: str) -> Array:
        """Which of a variable's values are from after the patient died or was censored."""
        past = np.zeros(self.patients, dtype=bool)
        for ending in (self.deaths, self.censoring):
            if ending and name in ending.after:
                past |= ending.after[name]
        return past

    def while_followed(self, name: str) -> Array:
        """A variable's values, with NaN after death or censoring too."""
        return np.where(self.past_the_end(name), np.nan, self.values[name])

    def lacks(self, names: tuple[str, ...]) -> Array:
        """Which patients lack any of these variables."""
        lacking = np.zeros(self.patients, dtype=bool)
        for name in names:
            lacking |= np.isnan(self.values[name])
        return lacking

    @property
    def incomplete(self) -> Array:
        """Which patients lack an endpoint or a covariate."""
        return np.asarray(np.isnan(self.observed).any(1) | self.lacks(self.adjusted))

    def take(self, rows: Array) -> Self:
        """The patients at these rows (a mask, or positions that keep clusters together)."""
        old = self.cluster[rows]
        first = np.diff(old, prepend=-1) != 0
        return replace(
            self,
            arm=self.arm[rows],
            cluster=np.cumsum(first) - 1,
            cluster_labels=self.cluster_labels[old[first]],
            source_rows=self.source_rows[rows],
            period=self.period and self.period.take(rows),
            exposure=self.exposure and self.exposure.take(rows),
            deaths=self.deaths and self.deaths.take(rows),
            censoring=self.censoring and self.censoring.take(rows),
            endpoints=(self.endpoints[0].take(rows), self.endpoints[1].take(rows)),
            variables={name: v.take(rows) for name, v in self.variables.items()},
            others={name: v.take(rows) for name, v in self.others.items()},
        )

    def require_two_units_per_arm(
        self, rows: Array | slice = slice(None), having: str = ""
    ) -> None:
        unit = "cluster" if self.clustered else "patient"
        for side, label in enumerate(self.arm_labels):
            if (count := np.count_nonzero(self.sizes_in(side, rows))) < 2:
                hint = _ONE_ARM_CLUSTERED if self.clustered and not having else ""
                raise AnalysisError(
                    f"Arm “{label}” has {counted(int(count), unit)}{having}. At least two {unit}s "
                    f"are needed in each arm to tell the treatment's effect from chance.{hint}",
                    "cluster" if self.clustered else "arm",
                )


def cluster_starts(cluster: Array) -> Array:
    """The first row of each cluster, for `np.add.reduceat`."""
    return np.flatnonzero(np.diff(cluster, prepend=-1))


def cluster_means(values: Array, cluster: Array) -> Array:
    """Means by cluster of the rows of a matrix."""
    starts = cluster_starts(cluster)
    return np.add.reduceat(values, starts) / np.diff(starts, append=len(cluster))[:, None]


def canonical_order(arm: Array, cluster: Array, keys: list[Array]) -> tuple[Array, tuple[int, ...]]:
    """Order patients and clusters by their values, and number the arms' random streams likewise.

    Seeded methods then give one answer whatever the order of rows, labels of clusters or units.
    """
    table = np.nan_to_num(np.array(keys), nan=np.inf)
    by_value = np.lexsort(table[::-1])
    rank = np.empty(len(arm), dtype=int)
    differs = (table[:, by_value[1:]] != table[:, by_value[:-1]]).any(0)
    rank[by_value] = np.concatenate([[0], np.cumsum(differs)])

    order = np.lexsort((rank, cluster))
    starts = cluster_starts(cluster[order])
    ranks, bounds = rank[order].tolist(), [*starts.tolist(), len(arm)]
    contents = [ranks[bounds[j] : bounds[j + 1]] for j in range(len(starts))]
    arms = arm[order[starts]].tolist()
    clusters = sorted(range(len(starts)), key=lambda j: (arms[j], contents[j]))
    place = np.repeat(np.argsort(clusters), np.diff(bounds))
    by_arm = [
        [contents[j] for j in clusters if arms[j] == side] for side in range(max(arm.max() + 1, 2))
    ]
    ranked = sorted(range(len(by_arm)), key=lambda side: by_arm[side])
    return order[np.argsort(place, kind="stable")], tuple(np.argsort(ranked).tolist())
