"""Least squares of many responses on one design, with each cluster's CR2 score.

The formulas are those of `sandwich`, with one equation. The design is decomposed only once.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis._common import Array
from analysis._data.trial import cluster_starts
from analysis._models.sandwich import alike_clusters, inflated


@dataclass(frozen=True)
class Projection:
    root: Array
    """(patients, 1): the square roots of the weights."""
    basis: Array
    """(patients, P): orthonormal columns that span the weighted design."""
    wanted: Array
    """(targets, P): each target's weights on the basis."""
    influence: Array
    """(targets, patients): what one unit of a patient's residual adds to their cluster's score."""
    starts: Array

    @classmethod
    def of(cls, x: Array, weights: Array, cluster: Array, targets: Array) -> Self:
        """The weighted least-squares projection of a design.

        `targets` is (targets, leading columns of `x`): weights on the coefficients.
        """
        root = np.sqrt(weights)[:, None]
        basis, triangle = np.linalg.qr(root * x)
        wanted = targets @ np.linalg.inv(triangle)[: targets.shape[1]]
        influence = np.empty((len(targets), len(x)))
        for rows in alike_clusters(cluster, x.shape[1]):
            across = basis[rows].swapaxes(1, 2)  # Q_j', (clusters, P, n)
            adjusted = inflated(wanted[None], across @ basis[rows])
            influence[:, rows] = (adjusted @ across).swapaxes(0, 1)
        return cls(root, basis, wanted, influence, cluster_starts(cluster))

    def points(self, y: Array) -> Array:
        """(targets, responses), from y as (patients, responses)."""
        return np.asarray(self.wanted @ (self.basis.T @ (self.root * y)))

    def scores(self, y: Array) -> Array:
        """(targets, clusters, responses). Their products, summed over clusters, are covariances."""
        weighted = self.root * y
        errors = weighted - self.basis @ (self.basis.T @ weighted)
        return np.array([np.add.reduceat(w[:, None] * errors, self.starts) for w in self.influence])
