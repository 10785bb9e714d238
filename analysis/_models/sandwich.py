"""Cluster-robust covariance of two stacked regressions (Bell and McCaffrey 2002).

With Q an orthonormal basis of the whitened design, and Q_j its rows in cluster j:

1. The leverage is L_j = Q_j'Q_j. CR2's n×n adjustment acts only through these P columns, since
   Q_j'(I - Q_jQ_j')^(-1/2) = (I - L_j)^(-1/2) Q_j'. So a target's weights W become
   W_j = W(I - L_j)^(-1/2).
2. The covariance is V = Σ s_j s_j', from the scores s_j = W_j Q_j' e_j.
3. Satterthwaite's degrees of freedom need V's first two moments under a working covariance Ω. That
   is the identity, or each arm's own variances and ICCs (after Imbens and Kolesár 2016).

statsmodels has neither CR2 nor these degrees of freedom.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analysis._common import Array
from analysis._data.specification import Specification
from analysis._data.trial import cluster_means, cluster_starts
from analysis._models.dataset import TARGETS, Dataset, selector
from analysis._models.distributions import FixedT, Satterthwaite
from analysis._models.estimate import Estimate, Joint

_CHUNK_VALUES = 4_000_000


@dataclass(frozen=True)
class Errors:
    """How a regression's uncertainty is found."""

    robust: str = "cr2"
    estimand: str = "patient"
    variances: str = "shared"

    @classmethod
    def of(cls, spec: Specification) -> "Errors":
        return cls(spec.robust, spec.estimand, spec.variances)


def robust_estimate(dataset: Dataset, whitening: Array, how: Errors) -> Estimate:
    picked = selector(TARGETS, [len(columns) for columns in dataset.columns])
    return Estimate.of_targets(robust_targets(dataset, whitening, how, picked))


def robust_targets(
    dataset: Dataset, whitening: Array, how: Errors, picked: Array
) -> list[Estimate]:
    return robust_jointly(dataset, whitening, how, picked).targets


def robust_jointly(dataset: Dataset, whitening: Array, how: Errors, picked: Array) -> Joint:
    """Least squares after multiplying each patient's two rows by `whitening`, 2×2 or n×2×2.

    `picked` is (targets, 2, P): weights on the stacked coefficients.
    """
    cost, effect = dataset.columns
    patients, terms = len(dataset.y), len(cost) + len(effect)
    root = np.sqrt(dataset.trial.weights(how.estimand))[:, None, None]
    scaled, equation = root * whitening, np.repeat([0, 1], [len(cost), len(effect)])
    design = (scaled[..., equation] * dataset.x[:, None, np.append(cost, effect)]).reshape(
        -1, terms
    )
    y = (scaled[..., 0] * dataset.y[:, :1] + scaled[..., 1] * dataset.y[:, 1:]).ravel()
    lengths = np.linalg.norm(design, axis=0)
    q, r = np.linalg.qr(design / lengths)
    wanted = picked @ (np.linalg.inv(r) / lengths[:, None])  # (targets, 2, P)
    projected = q.T @ y
    points = wanted @ projected
    errors = (y - q @ projected).reshape(patients, 2)
    q = q.reshape(patients, 2, terms)
    unweighted = errors / root[:, 0]
    if how.robust == "none":
        spread = unweighted.T @ unweighted / patients
        distribution = FixedT(patients - max(len(cost), len(effect)))
        weights = root * q @ wanted.reshape(-1, terms).T
        covariance = np.einsum("nia,nib->ab", weights, spread @ weights)
        return Joint.of(points, covariance, [distribution] * len(points))
    working = None
    if how.variances == "by-arm":
        working = root * _times_arms_covariance(dataset, unweighted, root * q)
    return _sandwich(dataset, q, working, errors, points, wanted, how.robust == "cr2")


def _times_arms_covariance(dataset: Dataset, errors: Array, q: Array) -> Array:
    """ΩQ, as (n, 2, P), where Ω has each arm's covariances within and between its clusters.

    They come from analysis of variance on the residuals, with negative variances raised to zero.
    """
    product = np.empty_like(q)
    for side in dataset.trial.sides:
        rows = dataset.trial.arm == side
        cell = np.unique(dataset.trial.cell[rows], return_inverse=True)[1]
        cell_errors, sizes = errors[rows], np.bincount(cell)
        means = cluster_means(cell_errors, cell)
        if len(cell_errors) < len(sizes) + 2:
            product[rows] = (cell_errors.T @ cell_errors / (len(cell_errors) - 1)) @ q[rows]
            continue
        left = cell_errors - means[cell]
        within = left.T @ left / (len(cell_errors) - len(sizes))
        excess = (means.T * sizes) @ means - (len(sizes) - 1) * within
        variances, axes = np.linalg.eigh(
            excess / (len(cell_errors) - sizes @ sizes / len(cell_errors))
        )
        between = (axes * np.maximum(variances, 0)) @ axes.T
        totals = np.add.reduceat(q[rows], cluster_starts(cell))
        product[rows] = (
            np.tensordot(within, q[rows], (1, 1)).swapaxes(0, 1) + (between @ totals)[cell]
        )
    return product


def _sandwich(
    dataset: Dataset,
    q: Array,
    working: Array | None,
    errors: Array,
    points: Array,
    wanted: Array,
    adjusted: bool,
) -> Joint:
    """The cluster-robust covariance of the estimates.

    `working` is ΩQ, or None for Ω = I.

    With M_j = Q_j'ΩQ_j, M = ΣM_j and F_j = [W_j L_j, W_j M_j], the scores' covariance is
    Cov(s_j, s_k) = [j = k] W_j M_j W_j' + F_j S F_k', where S = [[M, -I], [-I, 0]].
    V's mean is the sum of these over j = k, and its variance twice the sum of their squares.
    """
    count, terms = len(wanted), q.shape[-1]
    working = q if working is None else working
    identity, total = np.eye(terms), q.reshape(-1, terms).T @ working.reshape(-1, terms)
    link = np.block([[total, -identity], [-identity, 0 * identity]])
    covariance, mean = np.zeros((2 * count, 2 * count)), np.zeros((count, 2, 2))
    spread = np.zeros((count, 2, 2, 2, 2))
    shared = np.zeros((count, 4 * terms, 4 * terms))
    for leverage, moment, residual in _by_cluster(dataset.trial.cluster, q, working, errors):
        clusters = len(leverage)
        weights = np.broadcast_to(wanted[:, None], (count, clusters, 2, terms))
        if adjusted:
            weights = inflated(weights, leverage)
        scores = (weights @ residual)[..., 0].swapaxes(0, 1).reshape(clusters, -1)
        covariance += scores.T @ scores

        both = np.concatenate([weights @ leverage, weights @ moment], axis=-1)  # F_j
        leaked = both @ link @ both.swapaxes(2, 3)
        expected = both[..., terms:] @ weights.swapaxes(2, 3) + leaked
        mean += expected.sum(1)
        spread += np.einsum("tjac,tjbd->tabcd", expected, expected)
        spread -= np.einsum("tjac,tjbd->tabcd", leaked, leaked)
        flat = both.reshape(count, clusters, -1)
        shared += flat.swapaxes(1, 2) @ flat
    blocks = shared.reshape(count, 2, 2 * terms, 2, 2 * terms) @ link
    spread += np.einsum("tapbq,tcqdp->tabcd", blocks, blocks)
    clusters = len(dataset.starts)
    scale = 1 if adjusted else clusters / (clusters - 1)
    moments = [Satterthwaite(mean[t], 2 * spread[t].reshape(4, 4)) for t in range(count)]
    return Joint.of(points, scale * covariance, moments)


def _by_cluster(cluster: Array, q: Array, working: Array, errors: Array) -> Iterator[list[Array]]:
    """Q_j'Q_j, Q_j'ΩQ_j and Q_j'e_j, as (clusters, P, …), in pieces of bounded memory."""
    terms, held = q.shape[-1], list[Array]()
    columns = np.concatenate([q, working, errors[..., None]], axis=-1)
    for rows in alike_clusters(cluster, terms):
        block = columns[rows].reshape(len(rows), -1, 2 * terms + 1)
        held.append(block[..., :terms].swapaxes(1, 2) @ block)
        if sum(products.size for products in held) > _CHUNK_VALUES // 4:
            yield np.split(np.concatenate(held), [terms, 2 * terms], axis=-1)
            held = []
    if held:
        yield np.split(np.concatenate(held), [terms, 2 * terms], axis=-1)


def inflated(weights: Array, leverage: Array) -> Array:
    """W(I - L_j)^(-1/2), from weights (..., clusters, rows, P) and leverages (clusters, P, P)."""
    values, axes = np.linalg.eigh(leverage)
    # A direction that one cluster fits exactly leaves no residual to inflate.
    inflation = np.where(values < 1 - 1e-10, np.maximum(1 - values, 1e-10) ** -0.5, 0)
    return np.asarray((weights @ axes * inflation[:, None]) @ axes.swapaxes(1, 2))


def alike_clusters(cluster: Array, terms: int) -> Iterator[Array]:
    """Rows of clusters of one size, as (clusters, size), in pieces of bounded memory."""
    sizes, every_start = np.bincount(cluster), cluster_starts(cluster)
    for size in np.unique(sizes):
        starts = every_start[sizes == size]
        step = max(_CHUNK_VALUES // (terms * max(terms, 2 * size, 16)), 1)
        for first in range(0, len(starts), step):
            yield starts[first : first + step, None] + np.arange(size)
