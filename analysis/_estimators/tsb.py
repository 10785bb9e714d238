"""The two-stage bootstrap with shrinkage (Gomes's thesis, Appendices 4.2 and 5.1).

Resampling clusters and then patients counts the patients' variance twice. So each cluster's mean
is first shrunk toward its arm's, and the residuals are inflated to match. With covariates this is
done to the regression's residuals, which stay with their own cluster and covariates.
"""

import numpy as np

from analysis._common import Array
from analysis._models.bootstrap import (
    ArmRows,
    bootstrap_estimate,
    fitted_replicates,
    in_chunks,
    replicate_means,
    times_drawn,
    weighted_products,
)
from analysis._models.dataset import Dataset
from analysis._models.distributions import Normal
from analysis._models.estimate import Estimate
from analysis._models.estimator import Estimator, FitJob, one_by_one
from analysis._models.regressions import Scaled


def _shrunk(y: Array, arm: ArmRows) -> tuple[Array, Array]:
    """One arm's shrunken cluster means (clusters, 2), and its inflated residuals (n, 2).

    With J clusters of usual size m, a mean keeps the share √(J/(J - 1) - SSW/(m(m - 1)·SSB)) of its
    distance from the arm's, and residuals are divided by √(1 - 1/m) (Davison and Hinkley 1997).
    """
    sizes, clusters = arm.sizes, len(arm.sizes)
    means = np.add.reduceat(y, arm.starts) / sizes[:, None]
    within = y - np.repeat(means, sizes, 0)
    noise = np.zeros(2)
    if len(y) > clusters:
        size = (len(y) - sizes @ sizes / len(y)) / (clusters - 1)
        between = np.maximum(clusters * means.var(0), 1e-200)
        noise = (within**2).sum(0) / (size * (size - 1) * between)
        within = within / np.sqrt(1 - 1 / size)
    kept = np.sqrt(np.maximum(clusters / (clusters - 1) - noise, 0))
    return y.mean(0) + kept * (means - y.mean(0)), within


def _shrunk_alike(y: Array, arm: ArmRows) -> tuple[Array, Array]:
    """The same where clusters count alike: the means give up the variance that patients add."""
    sizes, clusters = arm.sizes[:, None], len(arm.sizes)
    means = np.add.reduceat(y, arm.starts) / sizes
    within = y - np.repeat(means, arm.sizes, 0)
    added = (np.add.reduceat(within**2, arm.starts) / sizes**2).mean(0)
    noise = added / np.maximum(means.var(0), 1e-200)
    kept = np.sqrt(np.maximum(clusters / (clusters - 1) - noise, 0))
    return means.mean(0) + kept * (means - means.mean(0)), within


def _from_pooled_residuals(dataset: Dataset, job: FitJob) -> Array:
    """The bootstrap without covariates, in which drawn clusters take residuals from
    the whole arm.
    """
    arms = ArmRows.both(dataset)
    pieces = [_shrunk(dataset.y[arm.rows], arm) for arm in arms]

    def arm_means(arm: ArmRows, means: Array, within: Array, count: int) -> Array:
        drawn = arm.draw_clusters(count)
        patients = arm.sizes[drawn].sum(1)
        # As complex numbers, a pair is gathered and added in one pass.
        pairs, totals = within @ [1, 1j], means * arm.sizes[:, None] @ [1, 1j]
        picked = pairs.take(arm.random.integers(len(pairs), size=patients.sum()))
        sums = np.add.reduceat(picked, np.cumsum(patients) - patients) + totals[drawn].sum(1)
        return np.asarray(np.column_stack([sums.real, sums.imag]) / patients[:, None])

    def draw(count: int) -> Array:
        control, treatment = (arm_means(a, *p, count) for a, p in zip(arms, pieces, strict=True))
        return np.stack([treatment - control, control, treatment], axis=1)

    return in_chunks(job, len(dataset.y), draw)


def _own_patients(arm: ArmRows, count: int) -> Array:
    """How often each patient is drawn, when each drawn cluster resamples its own."""
    drawn = arm.draw_clusters(count)
    sizes = arm.sizes[drawn]
    patients, sizes = arm.sizes.sum(), sizes.ravel()
    first = arm.starts[drawn] + patients * np.arange(count)[:, None]
    places = (arm.random.random(sizes.sum()) * np.repeat(sizes, sizes)).astype(int)
    return times_drawn(places + np.repeat(first.ravel(), sizes), count, patients)


def _fit(dataset: Dataset, job: FitJob) -> Estimate:
    scaled, spec = Scaled.of(dataset, job.spec.estimand), job.spec
    by_cluster = spec.estimand == "cluster"
    if dataset.x.shape[1] == 2 and not (spec.no_shrinkage or spec.thesis_errors or by_cluster):
        return bootstrap_estimate(dataset, scaled, _from_pooled_residuals(dataset, job))

    arms, table = ArmRows.both(dataset), scaled.table.copy()
    if not spec.no_shrinkage:
        if spec.thesis_errors:
            values = dataset.y / scaled.scale
        else:
            values = table[:, -2:] - dataset.x @ scaled.fit(dataset.columns).coefficients[0]
        for arm in arms:
            means, within = (_shrunk_alike if by_cluster else _shrunk)(values[arm.rows], arm)
            table[arm.rows, -2:] += np.repeat(means, arm.sizes, 0) + within - values[arm.rows]
    table = scaled.weighted(table)

    def products(count: int) -> Array:
        control, treatment = (
            weighted_products(_own_patients(a, count), table[a.rows]) for a in arms
        )
        return np.asarray(control + treatment)

    draws, naive, notes = fitted_replicates(dataset, scaled, job, products)
    if spec.thesis_errors:
        increment, *each_arm = draws.swapaxes(0, 1)
        arms_means = tuple(
            Estimate(replicates.mean(0), np.cov(replicates.T)) for replicates in each_arm
        )
        model = replicate_means(draws)
        return Estimate(increment.mean(0), naive.mean(0), Normal(), model, notes, arms_means)
    return bootstrap_estimate(dataset, scaled, draws, notes)


ESTIMATOR = Estimator(
    label="Two-stage bootstrap",
    in_methods="a two-stage bootstrap of pairs of cost and effect",
    about="Resamples clusters and then patients, and assumes no distribution for costs.",
    source="Gomes's thesis, Appendices 4.2 and 5.1",
    fit=one_by_one(_fit),
    options=("replicates", "no_shrinkage", "thesis_errors", "estimand"),
    few_clusters=10,
    resamples=True,
)
