"""The likelihood of a Normal model with cluster effects, for one or two endpoints.

It is computed from per-cluster sums, so an evaluation costs O(clusters). Arrays of small matrices
keep the matrix axes first, then (data sets, parameter variants, ...), because numpy is slow on
stacks of 2×2 matrices and quick on long vectors.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis._common import Array
from analysis._data.trial import cluster_starts
from analysis._numerics.small import inverse, times


@dataclass(frozen=True)
class Sums:
    """One data set, reduced. Its columns are every equation's regressors, then the endpoints."""

    endpoint: Array
    """The equation to which each column belongs."""
    observed: Array
    """(patterns, endpoints): which endpoints each pattern of missingness has."""
    patients: Array
    products: Array
    """(patterns, columns, columns): cross-products over patients."""
    counts: Array
    """(groups, patterns): patients in a cluster. Clusters alike in this share a group."""
    clusters: Array
    totals: Array
    """(groups, patterns, patterns, columns, columns): cross-products of cluster sums."""

    @property
    def values(self) -> Array:
        """How many values each endpoint has."""
        return np.asarray(self.patients @ self.observed)


def column_endpoints(designs: Sequence[Array]) -> Array:
    """The equation of each regressor, and then of each endpoint."""
    equations = np.arange(len(designs))
    return np.append(np.repeat(equations, [x.shape[1] for x in designs]), equations)


def reduce_to_sums(y: Array, designs: Sequence[Array], cluster: Array | None) -> Sums:
    """The sums of squares and products on which the likelihood depends.

    `y` is (patients, d) with NaN where missing, and each design (patients, its columns).
    """
    dimension = y.shape[1]
    table = np.column_stack([*designs, np.nan_to_num(y)])
    code = ~np.isnan(y) @ (1 << np.arange(dimension))
    patterns = np.flatnonzero(np.bincount(code)[1:]) + 1
    member = (code[:, None] == patterns).astype(float)
    split = member[:, :, None] * table[:, None, :]
    starts = np.zeros(1, dtype=int) if cluster is None else cluster_starts(cluster)
    sizes, sums = np.add.reduceat(member, starts), np.add.reduceat(split, starts)
    order = np.lexsort(sizes.T)
    sizes, sums = sizes[order], sums[order]
    groups = np.flatnonzero(np.diff(sizes, axis=0, prepend=-1).any(1))
    return Sums(
        endpoint=column_endpoints(designs),
        observed=(patterns[:, None] >> np.arange(dimension)) & 1,
        patients=member.sum(0),
        products=split.transpose(1, 2, 0) @ table,
        counts=sizes[groups],
        clusters=np.diff(groups, append=len(sizes)),
        totals=np.add.reduceat(sums[:, :, None, :, None] * sums[:, None, :, None, :], groups),
    )


@dataclass(frozen=True)
class Evaluation:
    deviance: Array
    """Minus twice the log likelihood, without its constant."""
    coefficients: Array
    covariance: Array
    gradients: tuple[Array, ...] = ()
    """Derivatives of the deviance by each covariance matrix."""

    def with_gradients(self, *gradients: Array) -> "Evaluation":
        return replace(self, gradients=gradients)


def profiled(
    gram: Array, determinants: Array, d: int, restricted: bool
) -> tuple[Evaluation, Array]:
    """Generalised least squares from gram = [X y]'V⁻¹[X y], as (sets, variants, columns, columns).

    The deviance is log|V| + r'V⁻¹r, plus log|X'V⁻¹X| for REML. The second result is the moment
    w w' of the weights w = (-β, 1) that make the residuals r, plus Cov β for REML.
    """
    regressors, crossed = gram[..., :-d, :-d], gram[..., :-d, -d:].sum(-1)
    sign, regressor_determinant = np.linalg.slogdet(regressors)
    usable = (sign > 0) & np.isfinite(regressor_determinant)
    covariance = np.linalg.inv(
        np.where(usable[..., None, None], regressors, np.eye(crossed.shape[-1]))
    )
    coefficients = (covariance @ crossed[..., None])[..., 0]
    deviance = determinants + gram[..., -d:, -d:].sum((-1, -2)) - (coefficients * crossed).sum(-1)
    weights = np.concatenate([-coefficients, np.ones((*deviance.shape, d))], -1)
    moment = weights[..., :, None] * weights[..., None, :]
    if restricted:
        deviance += regressor_determinant
        moment[..., :-d, :-d] += covariance
    return Evaluation(np.where(usable, deviance, np.inf), coefficients, covariance), moment


class MixedLikelihood:
    """Data sets of one shape, evaluated together with their coefficients profiled out."""

    def __init__(self, sums: Sequence[Sums], restricted: bool) -> None:
        self.shape = first = sums[0]
        self.restricted = restricted
        self.dimension = first.observed.shape[1]
        self._products = np.array([s.products.reshape(len(s.patients), -1) for s in sums])
        self._totals = np.array([s.totals.reshape(-1, len(s.endpoint) ** 2) for s in sums])
        member = first.endpoint == np.arange(self.dimension)[:, None]
        blocks = member[:, None, :, None] & member[None, :, None, :]
        self._blocks = blocks.reshape(self.dimension**2, -1).astype(float)

    def evaluate(self, covariances: Sequence[Array], sets: Array, gradient: bool) -> Evaluation:
        """The two-level model's likelihood at these covariances, with its gradient if wanted.

        `covariances` are Σ within clusters and any Ψ between: (d, d, len(sets), variants).

        With P_i the inverse of Σ over patient i's observed endpoints, and K = ΣP_i over a cluster,
        Woodbury's identity gives V⁻¹ the blocks [i = k] P_i - P_i Q P_k, where Q = Ψ(I + KΨ)⁻¹,
        and log|V| = Σ log|Σ_i| + log|I + KΨ|.
        """
        shape, d, within = self.shape, self.dimension, covariances[0]
        between = covariances[1] if len(covariances) > 1 else np.zeros_like(within)
        identity = np.eye(d).reshape(d, d, 1, 1, 1)
        both = (shape.observed.T[:, None] * shape.observed.T[None])[:, :, None, None]
        precision, within_determinant = inverse(within[..., None] * both + identity * (1 - both))
        precision = precision * both
        information = precision @ shape.counts.T
        shrink, determinant = inverse(identity + times(information, between[..., None]))
        posterior = times(between[..., None], shrink)
        row, column = precision[..., None, :, None], precision[..., None, None, :]
        coupling = times(times(row, posterior[..., None, None]), column)

        products, totals = self._products[sets], self._totals[sets]
        gram = self._weighted(precision, products) - self._weighted(coupling, totals)
        determinants = (
            np.log(within_determinant) @ shape.patients + np.log(determinant) @ shape.clusters
        )
        found, moment = profiled(gram, determinants, d, self.restricted)
        if not gradient:
            return found

        # Fisher's identity: the gradient is the expected gradient given the cluster effects.
        patterns = len(shape.patients)
        squares = self._contracted(moment, totals).reshape(*posterior.shape, patterns, patterns)
        half = times(row, squares).sum(-2)
        whole = times(half, precision[..., None, :]).sum(-1)
        by_between = times(shrink, information) @ shape.clusters - times(
            times(shrink, whole), shrink.swapaxes(0, 1)
        ).sum(-1)
        crossing = times(posterior[..., None], half).sum(-2)
        effects = posterior * shape.clusters + times(times(posterior, whole), posterior)
        errors = (
            self._contracted(moment, products)
            - crossing
            - crossing.swapaxes(0, 1)
            + effects @ shape.counts
        )
        by_within = precision @ shape.patients - times(times(precision, errors), precision).sum(-1)
        return found.with_gradients(*(by_within, by_between)[: len(covariances)])

    def _weighted(self, weights: Array, sums: Array) -> Array:
        """Add up cross-products, each entry weighted by its two columns' endpoints."""
        sets, variants = weights.shape[2:4]
        flat = weights.reshape(len(self._blocks), sets, variants, -1) @ sums
        columns = len(self.shape.endpoint)
        return np.asarray(
            (flat * self._blocks[:, None, None]).sum(0).reshape(sets, variants, columns, columns)
        )

    def _contracted(self, moment: Array, sums: Array) -> Array:
        """The reverse of `_weighted`: one small matrix for each set of cross-products."""
        sets, variants = moment.shape[:2]
        masked = moment.reshape(sets, variants, -1) * self._blocks[:, None, None]
        d = self.dimension
        return np.asarray((masked @ sums.swapaxes(-1, -2)).reshape(d, d, sets, variants, -1))
