"""The one thing that every estimator yields, and the decision figures that follow from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from scipy.special import ndtr

from analysis._common import LEVEL, Array
from analysis._json import Json
from analysis._models.distributions import Distribution, Normal, variance_of


def net_benefit_contrasts(thresholds: Any) -> Array:
    thresholds = np.atleast_1d(np.asarray(thresholds, dtype=float))
    return np.column_stack([-np.ones(len(thresholds)), thresholds])


def reported_contrasts(wtp: float) -> Array:
    """Cost, effect and net benefit."""
    return np.vstack([np.eye(2), net_benefit_contrasts(wtp)])


@dataclass(frozen=True)
class Quantity:
    estimate: float
    se: float | None = None
    ci: list[float] | None = None
    df: float | None = None

    def negated(self) -> "Quantity":
        limits = self.ci and [-limit for limit in reversed(self.ci)]
        return replace(self, estimate=-self.estimate, ci=limits)


@dataclass(frozen=True)
class Increments:
    cost: Quantity
    effect: Quantity
    inb: Quantity


@dataclass(frozen=True)
class Figures(Increments):
    """What an estimate says at one threshold."""

    covariance: float | None = None
    probability_cost_effective: float | None = None
    evpi: float | None = None


@dataclass(frozen=True)
class IcerInterval:
    kind: str
    """Either "between" the limits, "outside" them, or "unbounded" (every threshold)."""
    limits: list[float] | None


@dataclass(frozen=True)
class Estimate:
    delta: Array
    """Incremental cost and effect, treatment minus control."""
    covariance: Array | None
    distribution: Distribution = field(default_factory=Normal)
    model: dict[str, float | None] = field(default_factory=dict)
    """Figures that describe the fit, such as ICCs."""
    notes: tuple[str, ...] = ()
    means: tuple["Estimate", ...] = ()
    """Each arm's mean cost and effect from the same fit, control first."""

    @staticmethod
    def of_targets(targets: Sequence["Estimate"]) -> "Estimate":
        """Makes an estimate from the increment and the two arms' means, in that order."""
        increment, *means = targets
        return replace(increment, means=tuple(means))

    def errors(self, contrasts: Array) -> Array:
        assert self.covariance is not None
        return np.sqrt(variance_of(contrasts, self.covariance))

    def intervals(self, contrasts: Array) -> Array:
        return self.distribution.interval(contrasts, contrasts @ self.delta, self.errors(contrasts))

    def probabilities(self, contrasts: Array) -> Array:
        point, error = contrasts @ self.delta, self.errors(contrasts)
        return self.distribution.probability_positive(contrasts, point, error)

    def evpi(self, contrasts: Array) -> Array:
        """Expected value of perfect information per patient: s·(φ(z) - zΦ(-z)), z = |INB|/s."""
        error = self.errors(contrasts)
        z = np.abs(contrasts @ self.delta) / np.maximum(error, 1e-100)
        return np.asarray(error * (np.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * ndtr(-z)))

    def figures(self, wtp: float) -> Figures:
        contrasts = reported_contrasts(wtp)
        points = (contrasts @ self.delta).tolist()
        if self.covariance is None:
            return Figures(Quantity(points[0]), Quantity(points[1]), Quantity(points[2]))
        errors, limits = self.errors(contrasts).tolist(), self.intervals(contrasts).tolist()
        degrees = [float(df) if df < 1e11 else None for df in self.distribution.df(contrasts)]
        cost, effect, inb = map(Quantity, points, errors, limits, degrees)
        return Figures(
            cost,
            effect,
            inb,
            covariance=float(self.covariance[0, 1]),
            probability_cost_effective=float(self.probabilities(contrasts[2:])[0]),
            evpi=float(self.evpi(contrasts[2:])[0]),
        )

    def increments(self, wtp: float) -> Increments:
        figures = self.figures(wtp)
        return Increments(figures.cost, figures.effect, figures.inb)

    @property
    def icer(self) -> float | None:
        cost, effect = self.delta
        rounding = 0 if self.covariance is None else 1e-10 * math.sqrt(self.covariance[1, 1])
        return float(cost / effect) if abs(effect) > rounding else None

    @property
    def quadrant(self) -> str:
        cost, effect = self.delta
        if self.icer is None:
            return "equally effective"
        if effect > 0:
            return "more costly, more effective" if cost > 0 else "dominant"
        return "less costly, less effective" if cost < 0 else "dominated"

    def icer_interval(self) -> IcerInterval | None:
        """Fieller's set: the thresholds at which the interval of the INB includes zero."""
        if self.covariance is None:
            return None
        scale = np.maximum(np.sqrt(np.diag(self.covariance)), 1e-100)

        def excluded_by(angles: Array) -> Array:
            contrasts = np.column_stack([-np.cos(angles), np.sin(angles)]) / scale
            return np.asarray(np.abs(self.probabilities(contrasts) - 0.5) - LEVEL / 2)

        # Thresholds are lines through the plane's origin. Turn half a circle from the estimate's.
        start = math.atan2(*(self.delta / scale))
        angles = start + np.linspace(0, math.pi, 181)[1:-1]
        excess = excluded_by(angles)
        if excess.max() <= 0:
            return IcerInterval("unbounded", None)
        inside, outside = np.array([start, start + math.pi]), np.full(2, angles[excess.argmax()])
        steps, ends = np.arange(33) / 32, np.arange(2)
        for _ in range(9):  # Each round narrows both brackets 32-fold.
            tried = inside[:, None] + (outside - inside)[:, None] * steps
            out = (excluded_by(tried.ravel()) > 0).reshape(2, -1)
            out[:, 0], out[:, -1] = False, True
            first = out.argmax(1)
            inside, outside = tried[ends, first - 1], tried[ends, first]
        upper, lower = (np.tan(inside) * scale[0] / scale[1]).tolist()
        kind = "between" if lower <= upper else "outside"
        return IcerInterval(kind, sorted([lower, upper]))

    def to_record(self) -> Json:
        return {
            "delta": self.delta.tolist(),
            "covariance": None if self.covariance is None else self.covariance.tolist(),
            "reference": self.distribution.to_record(),
            "model": self.model,
            "means": [arm.to_record() for arm in self.means],
        }

    @classmethod
    def from_record(cls, record: Json) -> Self:
        covariance = None if record["covariance"] is None else np.array(record["covariance"])
        distribution = Distribution.from_record(record["reference"])
        means = tuple(cls.from_record(arm) for arm in record.get("means", ()))
        return cls(
            np.array(record["delta"]), covariance, distribution, record["model"], means=means
        )


@dataclass(frozen=True)
class Joint:
    """Several targets of one fit, with the covariance between them too."""

    targets: list[Estimate]
    covariance: Array
    """Of the first target's cost and effect, then the second's, and so on."""

    @classmethod
    def of(cls, points: Array, covariance: Array, distributions: Sequence[Distribution]) -> Self:
        blocks = [covariance[at : at + 2, at : at + 2] for at in range(0, len(covariance), 2)]
        return cls(list(map(Estimate, points, blocks, distributions)), covariance)
