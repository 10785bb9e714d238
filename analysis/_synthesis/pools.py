"""Pooling a group's results, as published and as corrected, with its sensitivity analyses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis._common import Array
from analysis._json import Json, to_json
from analysis._synthesis.correction import Assumptions, Entry, Increment, increments
from analysis._synthesis.random_effects import Pooled, pool_each, pool_jointly

POOLED_ICCS = (0.0, 0.01, 0.02, 0.05, 0.1, 0.2)
CORRELATIONS = (-0.5, -0.25, 0.0, 0.25, 0.5)
FEW_STUDIES = 5
Both = tuple[Pooled, Pooled]
"""As published, and as corrected."""


def _figures(studies: Sequence[Increment]) -> Array:
    """Cost, effect, their errors and their correlation: [5, studies]."""
    return np.array([(s.cost, s.effect, s.cost_se, s.effect_se, s.correlation) for s in studies]).T


def _net_benefits(figures: Array, wtp: Array | float) -> tuple[Array, Array]:
    cost, effect, cost_se, effect_se, correlation = figures
    variance = cost_se**2 + (wtp * effect_se) ** 2 - 2 * wtp * correlation * cost_se * effect_se
    return np.atleast_2d(wtp * effect - cost), np.atleast_2d(variance)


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
    def _both(self) -> Array:
        """[5, published and corrected, studies]."""
        return np.stack([_figures(own) for own in self.studies], axis=1)

    @cached_property
    def pooled(self) -> Both:
        return self._among(list(range(len(self.entries))))

    def _among(self, places: list[int]) -> Both:
        published, corrected = pool_each(*_net_benefits(self._both[..., places], self.wtp))
        return published, corrected

    @cached_property
    def joint(self) -> list[tuple[Array, Array]]:
        """Each way, the mean of cost and effect and its covariance."""
        found = []
        for cost, effect, cost_se, effect_se, correlation in self._both.swapaxes(0, 1):
            both = correlation * cost_se * effect_se
            within = np.array([[cost_se**2, both], [both, effect_se**2]]).transpose(2, 0, 1)
            found.append(pool_jointly(np.column_stack([cost, effect]), within))
        return found

    def acceptability(self, thresholds: Array) -> list[list[float]]:
        each = (pool_each(*_net_benefits(_figures(s), thresholds[:, None])) for s in self.studies)
        return [[pooled.probability_cost_effective for pooled in own] for own in each]

    def leaving_one_out(self) -> list[Both]:
        if (count := len(self.entries)) < 3:
            return []
        others = np.array([np.delete(np.arange(count), place) for place in range(count)])
        each = (pool_each(*_net_benefits(_figures(s)[:, others], self.wtp)) for s in self.studies)
        return list(zip(*each, strict=True))

    def by(self, category: str) -> dict[str, tuple[list[Entry], Both | None]]:
        """A subgroup of one study is not pooled."""
        places: dict[str, list[int]] = {}
        for place, entry in enumerate(self.entries):
            places.setdefault(entry.finding.categories.get(category, ""), []).append(place)
        return {
            value: ([self.entries[n] for n in own], self._among(own) if len(own) > 1 else None)
            for value, own in sorted(places.items())
        }

    def assuming(self, name: str, values: Sequence[float]) -> list[Pooled]:
        """Corrected, at each value of one assumption. A paper's own figures stay as they are."""
        sets = []
        for value in values:
            assumed = replace(self.assumed, **{name: value})  # type: ignore[arg-type]
            own = [increments(e.finding, assumed)[1].scaled(e.factor or 1) for e in self.entries]
            sets.append(_figures(own))
        return pool_each(*_net_benefits(np.stack(sets, axis=1), self.wtp))

    def _way(self, way: int) -> Json:
        mean, covariance = self.joint[way]
        studies = [
            {"study": entry.finding.study, "cost": own.cost, "cost_se": own.cost_se}
            | {"effect": own.effect, "effect_se": own.effect_se}
            | {"inb": own.inb(self.wtp).estimate, "inb_se": own.inb(self.wtp).se}
            for entry, own in zip(self.entries, self.studies[way], strict=True)
        ]
        joint = {
            name: {"estimate": float(mean[n]), "se": float(np.sqrt(covariance[n, n]))}
            for n, name in enumerate(("cost", "effect"))
        }
        return {"studies": studies, **to_json(self.pooled[way]), "joint": joint}

    def to_dict(self) -> Json:
        about = {"group": self.name, "unit": self.unit, "wtp": self.wtp}
        return about | {"published": self._way(0), "corrected": self._way(1)}
