"""Three or more arms: dominance, the chance that each is best, and the value of information
(Fenwick and colleagues 2001)."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from analysis._common import Array, is_alarm
from analysis._data.specification import Specification
from analysis._description.follow_up import FollowUp
from analysis._inference.result import Arm, population_evpi
from analysis._json import Json, from_json, to_json
from analysis._models.estimate import Estimate, net_benefit_contrasts

ON_FRONTIER, DOMINATED, EXTENDED = "frontier", "dominated", "extended"
_DRAWS, _DRAWS_FOR_CURVES = 100_000, 10_000


@dataclass(frozen=True)
class ArmStanding:
    side: int
    status: str
    icer: float | None
    """Against the arm before it on the frontier."""
    beaten_by: tuple[int, ...] = ()
    """The arm that dominates it, or the two whose mixture does."""


@dataclass(frozen=True)
class DecisionAtThreshold:
    """The choice among the arms, at each of several thresholds."""

    probabilities: Array
    """(thresholds, arms)"""
    best: Array
    evpi: Array


def standings(means: Array) -> list[ArmStanding]:
    """The arms in order of effect, with their dominance, from (arms, 2) costs and effects.

    The frontier is the lower convex hull of the arms that no other dominates.
    """
    cost, effect = means.T
    order = np.lexsort((-cost, effect)).tolist()

    def icer(before: int, side: int) -> float:
        return float((cost[side] - cost[before]) / (effect[side] - effect[before]))

    beaten, hull = {}, list[int]()
    for place, side in enumerate(order):
        if better := [other for other in order[place + 1 :] if cost[other] <= cost[side]]:
            beaten[side] = max(better)  # In a pair, an arm from outside it is the one to name.
            continue
        while len(hull) > 1 and icer(hull[-2], hull[-1]) > icer(hull[-1], side):
            hull.pop()
        hull.append(side)
    before, found = {side: earlier for earlier, side in pairwise(hull)}, []
    for side in order:
        if side in beaten:
            found.append(ArmStanding(side, DOMINATED, None, (beaten[side],)))
        elif side in hull:
            found.append(
                ArmStanding(side, ON_FRONTIER, icer(before[side], side) if side in before else None)
            )
        else:
            above = next(other for other in hull if effect[other] > effect[side])
            found.append(ArmStanding(side, EXTENDED, None, (before[above], above)))
    return found


@dataclass(frozen=True)
class Frontier:
    spec: Specification
    arms: list[Arm]
    """The control comes first."""
    means: list[Estimate]
    """A lower effect that is better has had its sign changed, as in the increments."""
    increments: list[Estimate]
    """Of each other arm over the control."""
    covariance: Array
    """Of those increments together."""
    incomplete: int
    imputations: int
    notes: list[str]
    follow_up: FollowUp | None = None

    def at(self, wtp: float) -> Self:
        return replace(self, spec=replace(self.spec, wtp=wtp))

    @property
    def warnings(self) -> list[str]:
        return sorted(self.notes, key=lambda note: not is_alarm(note))

    @cached_property
    def standings(self) -> list[ArmStanding]:
        return standings(np.array([mean.delta for mean in self.means]))

    @property
    def degrees(self) -> float:
        """The fewest of any arm's net benefit over the control."""
        contrast = net_benefit_contrasts(self.spec.wtp)
        return min(1e9, *(float(each.distribution.df(contrast)[0]) for each in self.increments))

    def _decide(self, thresholds: Array, count: int) -> DecisionAtThreshold:
        """Each arm's chance of being best at each threshold.

        From pairs of opposite draws of a multivariate t, so that their mean is the estimate.
        """
        random, degrees = np.random.default_rng(self.spec.seed), self.degrees
        spread = np.sqrt(np.diag(self.covariance))
        variances, axes = np.linalg.eigh(self.covariance / np.outer(spread, spread))
        root = spread[:, None] * (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T
        noise = root @ random.standard_normal((len(root), count // 2))
        noise /= np.sqrt(random.chisquare(degrees, count // 2) / degrees)
        points = np.array([np.zeros(2), *(each.delta for each in self.increments)])
        draws = np.zeros((*points.shape, count))  # (arms, cost and effect, draws)
        draws[1:] = np.hstack([noise, -noise]).reshape(-1, 2, count) + points[1:, :, None]
        shares, values = [], []
        for contrast in net_benefit_contrasts(thresholds):
            benefits = contrast @ draws
            highest = benefits.max(0)
            shares.append((benefits == highest).mean(1))
            values.append(max(highest.mean() - (points @ contrast).max(), 0))
        best = (net_benefit_contrasts(thresholds) @ points.T).argmax(1)
        return DecisionAtThreshold(np.array(shares), best, np.array(values))

    @cached_property
    def decision(self) -> DecisionAtThreshold:
        """The choice among the arms at the analysis's own threshold."""
        return self._decide(np.array([self.spec.wtp]), _DRAWS)

    def curves(self, thresholds: Array) -> DecisionAtThreshold:
        return self._decide(thresholds, _DRAWS_FOR_CURVES)

    def to_dict(self) -> Json:
        wtp, decision, rows = self.spec.wtp, self.decision, []
        for standing in self.standings:
            side = standing.side
            arm, mean = self.arms[side], self.means[side].figures(wtp)
            effect = mean.effect.negated() if self.spec.lower_is_better else mean.effect
            rows.append(
                {
                    "name": arm.label,
                    "patients": arm.patients,
                    "clusters": arm.clusters,
                    "cost": to_json(mean.cost),
                    "effect": to_json(effect),
                    "status": standing.status,
                    "icer": standing.icer,
                    "probability_best": float(decision.probabilities[0, side]),
                    "against_control": to_json(self.increments[side - 1].increments(wtp))
                    if side
                    else None,
                }
            )
        evpi = float(decision.evpi[0])
        return {
            "wtp": wtp,
            "control": self.arms[0].label,
            "best": self.arms[decision.best[0]].label,
            "arms": rows,
            "evpi": evpi,
            "population_evpi": population_evpi(evpi, self.spec),
            "warnings": self.warnings,
        }

    def to_record(self) -> Json:
        return {
            "spec": self.spec.to_dict(),
            "arms": to_json(self.arms),
            "means": [mean.to_record() for mean in self.means],
            "increments": [each.to_record() for each in self.increments],
            "covariance": self.covariance.tolist(),
            "incomplete": self.incomplete,
            "imputations": self.imputations,
            "notes": self.notes,
            "follow_up": to_json(self.follow_up),
        }

    @classmethod
    def from_record(cls, record: Json) -> Self:
        parts: Json = {
            "spec": Specification.from_dict(record["spec"]),
            "arms": [Arm(**arm) for arm in record["arms"]],
            "means": list(map(Estimate.from_record, record["means"])),
            "increments": list(map(Estimate.from_record, record["increments"])),
            "covariance": np.array(record["covariance"]),
            "follow_up": from_json(FollowUp, record["follow_up"]),
        }
        return cls(**record | parts)
