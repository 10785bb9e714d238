"""What the bootstraps share: drawing clusters, fitting replicates and the jackknife."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from analysis._common import AnalysisError, Array, counted
from analysis._models.dataset import TARGETS, Dataset
from analysis._models.distributions import BiasCorrected
from analysis._models.estimate import Estimate
from analysis._models.estimator import FitJob
from analysis._models.regressions import Scaled, fit_regressions

_CHUNK_VALUES = 200_000
_MOST_UNUSABLE = 0.25


@dataclass(frozen=True)
class ArmRows:
    """One arm of a data set, with its own stream of random numbers."""

    rows: slice
    sizes: Array
    random: np.random.Generator

    @classmethod
    def both(cls, dataset: Dataset) -> list["ArmRows"]:
        trial = dataset.trial
        split = int((trial.arm == 0).sum())
        return [
            cls(rows, trial.arm_sizes(side), dataset.random(side))
            for side, rows in enumerate((slice(0, split), slice(split, trial.patients)))
        ]

    @property
    def starts(self) -> Array:
        return np.asarray(np.cumsum(self.sizes) - self.sizes)

    def draw_clusters(self, replicates: int) -> Array:
        """Positions drawn with replacement, as (replicates, clusters)."""
        return self.random.integers(len(self.sizes), size=(replicates, len(self.sizes)))


def times_drawn(cells: Array, replicates: int, units: int) -> Array:
    """A (replicates, units) table of counts, from the flat positions of its cells."""
    return np.bincount(cells, minlength=replicates * units).reshape(replicates, units).astype(float)


def weighted_products(weights: Array, table: Array) -> Array:
    """T'diag(w)T for each row w of the weights, as (replicates, columns, columns)."""
    return np.stack([weights @ (table * column[:, None]) for column in table.T], 1)


def in_chunks(job: FitJob, values_each: int, draw: Callable[[int], Array]) -> Array:
    """All replicates, drawn a bounded number at a time."""
    total, step = job.spec.replicates, max(_CHUNK_VALUES // values_each, 1)
    chunks = []
    for done in range(0, total, step):
        job.progress(done / total, "Resampling")
        chunks.append(draw(min(step, total - done)))
    return np.concatenate(chunks)


def fitted_replicates(
    dataset: Dataset, scaled: Scaled, job: FitJob, products: Callable[[int], Array]
) -> tuple[Array, Array, tuple[str, ...]]:
    """The targets of the replicates that can be fitted, their naive covariances, and any note.

    Both arrays have the replicates first: (replicates, targets, 2) and (replicates, 2, 2).
    """

    def draw(count: int) -> Array:
        fits = fit_regressions(products(count), dataset.columns)
        naive = fits.naive_covariance * np.outer(scaled.scale, scaled.scale)
        return np.concatenate([scaled.targets(fits), naive], axis=1)[fits.usable]

    kept = in_chunks(job, max(len(dataset.y), 4 * scaled.table.shape[1] ** 2), draw)
    lost = job.spec.replicates - len(kept)
    cause = "the clusters drawn did not differ enough in a covariate"
    if lost > _MOST_UNUSABLE * job.spec.replicates:
        raise AnalysisError(
            f"{lost:,} of {job.spec.replicates:,} bootstrap replicates cannot be fitted, because "
            f"{cause}. Adjust for fewer covariates, or use the bivariate multilevel model (mlm).",
            "adjust",
        )
    note = f"Set aside {counted(lost, 'bootstrap replicate')} in which {cause}."
    if job.datasets > 1:
        note = f"Set aside some bootstrap replicates in which {cause}."
    return kept[:, :-2], kept[:, -2:], (note,) if lost else ()


def bootstrap_estimate(
    dataset: Dataset, scaled: Scaled, draws: Array, notes: tuple[str, ...] = ()
) -> Estimate:
    """The observed data's estimate, with the replicates' spread and BCa intervals."""
    influences = np.concatenate(list(_influence(dataset, scaled))).swapaxes(0, 1)
    points = scaled.targets(scaled.fit(dataset.columns))[0]
    degrees = dataset.cluster_df, *(len(dataset.trial.arm_sizes(side)) - 1 for side in (0, 1))
    targets = []
    for point, replicates, influence, df in zip(
        points, draws.swapaxes(0, 1), influences, degrees, strict=True
    ):
        third = np.einsum("ja,jb,jc->abc", influence, influence, influence)
        distribution = BiasCorrected(replicates, influence.T @ influence, third, df)
        targets.append(Estimate(point, np.cov(replicates.T), distribution))
    return replace(Estimate.of_targets(targets), model=replicate_means(draws), notes=notes)


def replicate_means(draws: Array) -> dict[str, float | None]:
    cost, effect = draws[:, 0].mean(0)
    return {"replicate_mean_cost": float(cost), "replicate_mean_effect": float(effect)}


def _influence(dataset: Dataset, scaled: Scaled) -> Iterator[Array]:
    """Jackknife influence values, leaving out one cluster at a time within each arm.

    U_j = (J - 1)/J · (mean of θ₍₎ - θ₍j₎), for each arm as (clusters, targets, 2).
    """
    table = scaled.weighted(scaled.table)
    total = table.T @ table
    step = max(_CHUNK_VALUES // (4 * table.shape[1] ** 2), 1)
    for arm in ArmRows.both(dataset):
        bounds = np.append(arm.starts, arm.sizes.sum())
        left_out = []
        for first in range(0, len(arm.sizes), step):
            edges = bounds[first : first + step + 1]
            part, starts = table[arm.rows][edges[0] : edges[-1]], edges[:-1] - edges[0]
            products = np.stack([np.add.reduceat(part * c[:, None], starts) for c in part.T], 1)
            fits = fit_regressions(total - products, dataset.columns)
            left_out.append(scaled.targets(fits)[fits.usable])
        values = np.vstack(left_out)
        if len(values):
            yield (values.mean(0) - values) * (len(values) - 1) / len(values)
        else:
            yield np.zeros((1, len(TARGETS), 2))
