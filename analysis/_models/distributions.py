"""Reference distributions: what turns an estimate and its error into intervals and probabilities.

Each works on `contrasts`, rows of weights on (cost, effect), so a new threshold needs no refit.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from analysis._common import LEVEL, Array
from analysis._json import Json

_TAILS = np.array([(1 - LEVEL) / 2, (1 + LEVEL) / 2])


def variance_of(contrasts: Array, covariance: Array) -> Array:
    """c'Vc for each row c of the (contrasts, 2) weights."""
    return np.asarray(np.maximum(np.einsum("ka,ab,kb->k", contrasts, covariance, contrasts), 0))


class Distribution(ABC):
    kind: ClassVar[str]

    def df(self, contrasts: Array) -> Array:
        return np.full(len(contrasts), np.inf)

    @abstractmethod
    def interval(self, contrasts: Array, point: Array, error: Array) -> Array:
        """Lower and upper limits, one row for each contrast."""

    @abstractmethod
    def probability_positive(self, contrasts: Array, point: Array, error: Array) -> Array: ...

    def to_record(self) -> Json:
        record: Json = {"kind": self.kind}
        for name in (field.name for field in fields(self)):  # type: ignore[arg-type]
            value = getattr(self, name)
            nested = isinstance(value, Distribution)
            record[name] = value.to_record() if nested else np.asarray(value).tolist()
        return record

    @staticmethod
    def from_record(record: Json) -> "Distribution":
        def restored(value: Any) -> Any:
            if isinstance(value, dict):
                return Distribution.from_record(value)
            return np.array(value) if isinstance(value, list) else value

        return _KINDS[record["kind"]](**{k: restored(v) for k, v in record.items() if k != "kind"})


class _Student(Distribution):
    def _finite_df(self, contrasts: Array) -> Array:
        return np.minimum(self.df(contrasts), 1e12)

    def interval(self, contrasts: Array, point: Array, error: Array) -> Array:
        quantiles = stdtrit(self._finite_df(contrasts)[:, None], _TAILS)
        return np.asarray(point[:, None] + quantiles * error[:, None])

    def probability_positive(self, contrasts: Array, point: Array, error: Array) -> Array:
        return np.asarray(stdtr(self._finite_df(contrasts), point / np.maximum(error, 1e-150)))


@dataclass(frozen=True)
class Normal(_Student):
    kind = "normal"


@dataclass(frozen=True)
class FixedT(_Student):
    kind = "t"
    degrees: float

    def df(self, contrasts: Array) -> Array:
        return np.full(len(contrasts), float(self.degrees))


@dataclass(frozen=True)
class Satterthwaite(_Student):
    """A t with ν = 2·E[c'Vc]²/Var[c'Vc] for each contrast c (Satterthwaite 1946).

    With a first axis of imputations, it gives the harmonic mean of theirs.
    """

    kind = "satterthwaite"
    mean: Array
    """The expected 2×2 covariance of the increments."""
    spread: Array
    """The 4×4 covariance of that matrix's estimate, flattened."""

    def df(self, contrasts: Array) -> Array:
        squares = (contrasts[:, :, None] * contrasts[:, None, :]).reshape(-1, 4)
        squares = squares / (self.mean.reshape(-1, 4) @ squares.T)[..., None]
        spread = (squares @ self.spread.reshape(-1, 4, 4) * squares).sum(-1)
        return np.asarray(1 / np.clip(spread / 2, 5e-13, 1).mean(0))


@dataclass(frozen=True)
class BarnardRubin(_Student):
    """Degrees of freedom after multiple imputation (Barnard and Rubin 1999).

    1/ν = λ²/(m - 1) + 1/ν_obs, with λ the share of the variance that is due to missing values.
    Their ν_obs shrinks the complete-data ν by 1 - λ, as if that share of the units were lost. Where
    the units are clusters, a missing patient loses none, so ν shrinks only as the clusters do.
    """

    kind = "barnard-rubin"
    within: Array
    between: Array
    imputations: int
    complete: Distribution
    clusters_kept: float = 0.0
    """The share of the effective number of clusters that was observed, if they are the units."""

    def missing_share(self, contrasts: Array) -> Array:
        """The share of each contrast's variance that is due to missing values."""
        added = (1 + 1 / self.imputations) * variance_of(contrasts, self.between)
        return np.asarray(added / (added + variance_of(contrasts, self.within)))

    def df(self, contrasts: Array) -> Array:
        share = self.missing_share(contrasts)
        complete = np.minimum(self.complete.df(contrasts), 1e12)
        observed = (complete + 1) / (complete + 3) * complete * np.maximum(1 - share, 1e-12)
        observed = np.maximum(observed, self.clusters_kept * complete)
        pooled = 1 / (share**2 / (self.imputations - 1) + 1 / observed)
        # Where the imputations all agree nothing was lost, and the complete-data value stands.
        return np.where(share < 1e-12, complete, pooled)

    def missing_information(self, contrasts: Array) -> Array:
        """γ = 1 - (1 - λ)·k(ν)/k(ν_com), where k(ν) = (ν + 1)/(ν + 3)."""
        pooled, complete = self.df(contrasts), np.minimum(self.complete.df(contrasts), 1e12)
        kept = (pooled + 1) / (pooled + 3) * (complete + 3) / (complete + 1)
        return np.asarray(np.maximum(1 - kept * (1 - self.missing_share(contrasts)), 0))

    def monte_carlo_error(self, contrasts: Array) -> Array:
        return np.sqrt(variance_of(contrasts, self.between) / self.imputations)


@dataclass(frozen=True)
class Posterior(Distribution):
    """Equal-tailed credible intervals."""

    kind = "posterior"
    draws: Array

    def interval(self, contrasts: Array, point: Array, error: Array) -> Array:
        return np.asarray(np.quantile(contrasts @ self.draws.T, _TAILS, axis=1).T)

    def probability_positive(self, contrasts: Array, point: Array, error: Array) -> Array:
        return np.asarray((contrasts @ self.draws.T > 0).mean(1))


@dataclass(frozen=True)
class BiasCorrected(Distribution):
    """BCa intervals (Efron 1987), and the probabilities that inverting them gives.

    A limit is the draws' quantile at Φ(z₀ + (z₀ + z)/(1 - a(z₀ + z))), where z₀ = Φ⁻¹(the share of
    draws below the estimate) and a = ΣU³/(6(ΣU²)^1.5). `draws` is (replicates, 2).
    """

    kind = "bca"
    draws: Array
    second: Array
    """Sums of products of the jackknife influence values: 2×2 here, 2×2×2 in `third`."""
    third: Array
    clusters_df: float
    """Used in place of the replicates when imputations are pooled."""

    @cached_property
    def _spread(self) -> Array:
        return np.cov(self.draws.T, ddof=0)

    def _share_below(self, contrasts: Array, draws: Array, limit: Array) -> Array:
        """Ties count half: with few clusters many replicates repeat the data, up to rounding."""
        rounding = 1e-9 * np.sqrt(np.abs(variance_of(contrasts, self._spread)))
        under, not_over = draws < (limit - rounding)[:, None], draws <= (limit + rounding)[:, None]
        counts = under.sum(1, dtype=np.int32) + not_over.sum(1, dtype=np.int32)
        return np.asarray(counts / (2 * len(self.draws)))

    def _corrections(self, contrasts: Array, draws: Array, point: Array) -> tuple[Array, Array]:
        edge = 0.5 / len(self.draws)
        bias = ndtri(np.clip(self._share_below(contrasts, draws, point), edge, 1 - edge))
        skew = np.einsum("ka,kb,kc,abc->k", contrasts, contrasts, contrasts, self.third)
        return bias, skew / (6 * variance_of(contrasts, self.second) ** 1.5 + 1e-150)

    def interval(self, contrasts: Array, point: Array, error: Array) -> Array:
        draws = contrasts @ self.draws.T
        bias, acceleration = self._corrections(contrasts, draws, point)
        shifted = bias[:, None] + ndtri(_TAILS)
        levels = ndtr(bias[:, None] + shifted / (1 - acceleration[:, None] * shifted))
        return np.array([np.quantile(*pair) for pair in zip(draws, levels, strict=True)])

    def probability_positive(self, contrasts: Array, point: Array, error: Array) -> Array:
        draws = contrasts @ self.draws.T
        bias, acceleration = self._corrections(contrasts, draws, point)
        below = self._share_below(contrasts, draws, np.zeros(len(draws)))
        gap = ndtri(np.clip(below, 1e-9, 1 - 1e-9)) - bias
        probability = ndtr(bias - gap / np.maximum(1 + acceleration * gap, 1e-9))
        return np.where((below == 0) | (below == 1), 1 - below, probability)


_KINDS: dict[str, type[Distribution]] = {
    kind.kind: kind
    for kind in (Normal, FixedT, Satterthwaite, BarnardRubin, Posterior, BiasCorrected)
}
