"""Pooling a group's results, as published and as corrected, with its sensitivity analyses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from analysis._common import Array
from analysis._models.estimate import Quantity
from analysis._synthesis.assumptions import Assumptions
from analysis._synthesis.correction import Entry
from analysis._synthesis.figure import with_interval
from analysis._synthesis.finding import BothWays
from analysis._synthesis.increments import Increment, as_corrected, as_published
from analysis._synthesis.random_effects import Egger, Pooled, egger_test, pool_each, pool_jointly

POOLED_ICCS = (0.0, 0.01, 0.02, 0.05, 0.1, 0.2)
CORRELATIONS = (-0.5, -0.25, 0.0, 0.25, 0.5)
FEW_STUDIES, ENOUGH_FOR_EGGER = 5, 10
Both = BothWays[Pooled]


def carried(way: Increment, wtp: float) -> Quantity | None:
    """The net benefit at `wtp`, with an error known only at the paper's threshold.

    The error grows in proportion above that threshold, and stays as it is below. Unless cost and
    effect are positively correlated, that errs on the wide side.
    """
    inb, known = way.inb(wtp), way.net_benefit
    if inb is None or inb.se or not (known and known.se and way.threshold):
        return inb
    return with_interval(inb.estimate, known.se * max(wtp / way.threshold, 1), known.df)


def _arrays(figures: Sequence[Sequence[Quantity | None]]) -> tuple[Array, Array]:
    """Estimates and variances, each [sets, studies]."""
    both = np.array([[(q.estimate, q.se) for q in row if q] for row in figures], dtype=float)
    return both[..., 0], both[..., 1] ** 2


def pooled_both_ways(figures: Sequence[Sequence[Quantity | None]]) -> Both:
    return BothWays(*pool_each(*_arrays(figures)))


def _endpoints(studies: Sequence[Increment]) -> Array:
    """Cost, effect, their errors and their correlation: [5, studies]."""
    return np.array(
        [
            (s.cost.estimate, s.effect.estimate, s.cost.se or 0, s.effect.se, s.correlation)
            for s in studies
            if s.cost and s.effect
        ]
    ).T


@dataclass(frozen=True)
class Pool:
    """Two or more results of different trials, in one unit of effect."""

    name: str
    unit: str
    entries: Sequence[Entry]
    assumed: Assumptions

    @property
    def wtp(self) -> float:
        return self.assumed.thresholds[self.unit]

    @cached_property
    def studies(self) -> tuple[list[Increment], list[Increment]]:
        published = [entry.published for entry in self.entries if entry.published]
        return published, [entry.corrected for entry in self.entries if entry.corrected]

    @cached_property
    def net_benefits(self) -> BothWays[list[Quantity]]:
        """Each study's net benefit at the pool's threshold."""
        ways = ([inb for s in way if (inb := carried(s, self.wtp))] for way in self.studies)
        return BothWays(*ways)

    @cached_property
    def pooled(self) -> Both:
        return pooled_both_ways(self.net_benefits)

    def _among(self, places: Sequence[int]) -> Both | None:
        chosen = [[way[place] for place in places] for way in self.net_benefits]
        return pooled_both_ways(chosen) if len(places) > 1 else None

    @cached_property
    def with_both_errors(self) -> list[int]:
        """The places of the results that can enter the bivariate model and the curve."""
        ways = enumerate(zip(*self.studies, strict=True))
        return [place for place, both in ways if all(way.has_both_errors for way in both)]

    @cached_property
    def _complete(self) -> list[Array]:
        places = self.with_both_errors
        return [_endpoints([way[n] for n in places]) for way in self.studies] if places[1:] else []

    @cached_property
    def joint(self) -> list[tuple[Array, Array]]:
        """The mean of cost and effect and its covariance, as published and corrected. Empty if too
        few.
        """
        found = []
        for cost, effect, cost_se, effect_se, correlation in self._complete:
            both = correlation * cost_se * effect_se
            within = np.array([[cost_se**2, both], [both, effect_se**2]]).transpose(2, 0, 1)
            found.append(pool_jointly(np.column_stack([cost, effect]), within))
        return found

    def acceptability(self, thresholds: Array) -> list[list[float]]:
        curves, wtp = [], thresholds[:, None]
        for cost, effect, cost_se, effect_se, correlation in self._complete:
            variance = (
                cost_se**2 + (wtp * effect_se) ** 2 - 2 * wtp * correlation * cost_se * effect_se
            )
            # A fixed cost has no variance at a threshold of 0.
            variance = np.maximum(variance, 1e-12 * variance.max())
            curves.append(
                [p.probability_cost_effective for p in pool_each(wtp * effect - cost, variance)]
            )
        return curves

    @cached_property
    def egger(self) -> BothWays[Egger | None]:
        """Egger's test of asymmetry. It is None with fewer than ten trials."""
        if len(self.entries) < ENOUGH_FOR_EGGER:
            return BothWays(None, None)
        return BothWays(*map(egger_test, *_arrays(self.net_benefits)))

    def leaving_one_out(self) -> list[Both]:
        if (count := len(self.entries)) < 3:
            return []
        others = np.array([np.delete(np.arange(count), place) for place in range(count)])
        ways = zip(*_arrays(self.net_benefits), strict=True)
        return list(map(BothWays, *(pool_each(y[others], v[others]) for y, v in ways)))

    def _places_by(self, category: str) -> list[tuple[str, list[int]]]:
        places: dict[str, list[int]] = {}
        for place, entry in enumerate(self.entries):
            places.setdefault(entry.finding.categories.get(category, ""), []).append(place)
        return sorted(places.items())

    def by(self, category: str) -> dict[str, tuple[list[Entry], Both | None]]:
        """The entries of each subgroup of a category, with their pooled result.

        A subgroup of one study is not pooled.
        """
        return {
            value: ([self.entries[n] for n in places], self._among(places))
            for value, places in self._places_by(category)
        }

    def without(self, category: str) -> dict[str, tuple[int, Both | None]]:
        """The number of trials that are left without each subgroup, and their pool."""
        every = set(range(len(self.entries)))
        rests = (
            (value, sorted(every - set(places))) for value, places in self._places_by(category)
        )
        return {value: (len(rest), self._among(rest)) for value, rest in rests}

    def assuming(
        self, name: Literal["icc", "correlation"], values: Sequence[float]
    ) -> list[Pooled]:
        """Corrected, at each value of one assumption. A paper's own figures stay as they are."""
        mark = "ICC" if name == "icc" else name

        def under(assumed: Assumptions, entry: Entry, usual: Quantity) -> Quantity | None:
            if mark not in entry.assumed or not (entry.published and entry.corrected):
                return usual
            if name == "correlation":  # It changes no error, so nothing need be worked out again.
                is_its_own = entry.finding.reanalysed
                way = replace(entry.corrected, correlation=assumed.correlation)
                return usual if is_its_own else carried(way, self.wtp)
            finding = entry.finding
            published = entry.published
            if any(finding.unclustered) or finding.reanalysed:
                way = as_corrected(finding, as_published(finding, assumed), assumed)
                return carried(way.scaled(entry.factor or 1), self.wtp)
            return carried(as_corrected(finding, published, assumed), self.wtp)

        pairs = list(zip(self.entries, self.net_benefits.corrected, strict=True))
        varied = (replace(self.assumed, **{name: value}) for value in values)  # type: ignore[arg-type]
        return pool_each(
            *_arrays([[under(assumed, *pair) for pair in pairs] for assumed in varied])
        )
