"""The likelihood of a Normal model with effects of clusters, and of cells within them.

A cell is a cluster's period, arm or subgroup. With Σ the covariance among patients, Φ among cells
and Ψ among clusters, the data split into two independent parts:

- Deviations from the cells' means, which depend on Σ alone.
- The cells' means. A cluster's have the covariance V = diag(D_c) + 11'⊗Ψ, with D_c = Φ + Σ/n_c.
  By Woodbury's identity, V⁻¹ has the blocks [c = k] D_c⁻¹ - D_c⁻¹ Q D_k⁻¹, with K = ΣD_c⁻¹ and
  Q = Ψ(I + KΨ)⁻¹, and log|V| = Σ log|D_c| + log|I + KΨ|.

So an evaluation costs O(cells). Small matrices have their axes first: (d, d, sets, variants, ...).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis._common import Array
from analysis._data.trial import cluster_means, cluster_starts
from analysis._models.mixed_likelihood import Evaluation, column_endpoints, profiled
from analysis._numerics.small import inverse, times


@dataclass(frozen=True)
class NestedSums:
    """One complete data set, reduced. Its columns are all the regressors, then the endpoints."""

    endpoint: Array
    """The equation to which each column belongs."""
    counts: Array
    """Patients in each cell."""
    starts: Array
    """Each cluster's first cell."""
    means: Array
    """(columns, cells)"""
    products: Array
    """(columns, columns): cross-products of deviations from those means."""

    @property
    def values(self) -> Array:
        """How many values each endpoint has."""
        return np.full(self.endpoint[-1] + 1, self.counts.sum())


def reduce_to_cells(y: Array, designs: Sequence[Array], cluster: Array, cell: Array) -> NestedSums:
    """`cell` numbers the cells from 0, in the order of their clusters."""
    order = np.argsort(cell, kind="stable")
    table, cell = np.column_stack([*designs, y])[order], cell[order]
    means = cluster_means(table, cell)
    deviations = table - means[cell]
    return NestedSums(
        endpoint=column_endpoints(designs),
        counts=np.bincount(cell),
        starts=cluster_starts(cluster[order][cluster_starts(cell)]),
        means=means.T,
        products=deviations.T @ deviations,
    )


class NestedLikelihood:
    """Data sets of one shape, evaluated together with their coefficients profiled out."""

    def __init__(self, sums: Sequence[NestedSums], restricted: bool) -> None:
        self._shape = first = sums[0]
        self._restricted = restricted
        self.dimension = int(first.endpoint[-1]) + 1
        self._member = (first.endpoint == np.arange(self.dimension)[:, None]).astype(float)
        self._means = np.array([s.means for s in sums])
        self._products = np.array([s.products for s in sums])
        self._cells = np.diff(first.starts, append=len(first.counts))

    def _by_cluster(self, values: Array) -> Array:
        return np.add.reduceat(values, self._shape.starts, axis=-1)

    def _by_cell(self, values: Array) -> Array:
        return np.repeat(values, self._cells, axis=-1)

    def evaluate(self, covariances: Sequence[Array], sets: Array, gradient: bool) -> Evaluation:
        """The three-level model's likelihood at these covariances, with its gradient if wanted.

        `covariances` are Σ, Ψ and Φ, each (d, d, len(sets), variants).
        """
        (within, between, among_cells), d = covariances, self.dimension
        counts, endpoint = self._shape.counts, self._shape.endpoint
        within_inverse, within_determinant = inverse(within)
        precision, cell_determinant = inverse(among_cells[..., None] + within[..., None] / counts)
        information = self._by_cluster(precision)  # K, (d, d, sets, variants, clusters)
        identity = np.eye(d).reshape(d, d, 1, 1, 1)
        shrink, cluster_determinant = inverse(identity + times(information, between[..., None]))
        posterior = times(between[..., None], shrink)  # Q

        # Z_c is d × columns, with each column's mean in its own equation's row.
        means, products = self._means[sets, None], self._products[sets, None]
        weighted = np.moveaxis(precision[:, endpoint], 1, 3) * means  # D⁻¹Z
        totals = self._by_cluster(weighted)  # (d, sets, variants, columns, clusters)
        effects = times(posterior[..., None, :], totals[:, None])[:, 0]
        gram = np.moveaxis(within_inverse[endpoint[:, None], endpoint], (0, 1), (2, 3)) * products
        for row, membership in enumerate(self._member):
            gram += (means * membership[:, None]) @ weighted[row].swapaxes(-1, -2)
            gram -= totals[row] @ effects[row].swapaxes(-1, -2)
        within_df = counts.sum() - len(counts)
        determinants = (
            within_df * np.log(within_determinant)
            + np.log(cell_determinant).sum(-1)
            + np.log(cluster_determinant).sum(-1)
            + d * np.log(counts).sum()
        )
        found, moment = profiled(gram, determinants, d, self._restricted)
        if not gradient:
            return found

        # For any block A of V, ∂/∂A = (V⁻¹)_A - E[(V⁻¹r)_A (V⁻¹r)_A'], and E[rr'] = Z·moment·Z'.
        left = weighted - times(precision[..., None, :], self._by_cell(effects)[:, None])[:, 0]
        shrunk = times(times(precision, self._by_cell(posterior)), precision)
        by_cell = precision - shrunk - _expected_squares(left, moment)
        by_between = times(shrink, information) - _expected_squares(self._by_cluster(left), moment)
        squares = np.moveaxis(self._member @ (moment * products) @ self._member.T, (2, 3), (0, 1))
        by_within = (
            within_df * within_inverse
            - times(times(within_inverse, squares), within_inverse)
            + by_cell @ (1 / counts)
        )
        return found.with_gradients(by_within, by_between.sum(-1), by_cell.sum(-1))


def _expected_squares(rows: Array, moment: Array) -> Array:
    """F·moment·F' for each unit, from F as (d, sets, variants, columns, units)."""
    return np.asarray(np.einsum("asvcu,bsvcu->absvu", moment @ rows, rows))
