"""The one-stage bootstrap: whole clusters are resampled within arm (patients, if no clusters)."""

import numpy as np

from analysis._common import Array
from analysis._models.bootstrap import (
    ArmRows,
    bootstrap_estimate,
    fitted_replicates,
    times_drawn,
    weighted_products,
)
from analysis._models.dataset import Dataset
from analysis._models.estimate import Estimate
from analysis._models.estimator import Estimator, FitJob, one_by_one
from analysis._models.regressions import Scaled


def _fit(dataset: Dataset, job: FitJob) -> Estimate:
    scaled, arms = Scaled.of(dataset, job.spec.estimand), ArmRows.both(dataset)
    table = scaled.weighted(scaled.table)

    def arm_products(arm: ArmRows, count: int) -> Array:
        cells = arm.draw_clusters(count) + len(arm.sizes) * np.arange(count)[:, None]
        weights = times_drawn(cells.ravel(), count, len(arm.sizes))
        return weighted_products(np.repeat(weights, arm.sizes, 1), table[arm.rows])

    draws, _, notes = fitted_replicates(
        dataset, scaled, job, lambda count: np.add(*(arm_products(arm, count) for arm in arms))
    )
    return bootstrap_estimate(dataset, scaled, draws, notes)


ESTIMATOR = Estimator(
    label="Cluster bootstrap",
    in_methods="a bootstrap of whole clusters within each arm",
    about="Resamples whole clusters and assumes no distribution. It needs many clusters.",
    source="Gomes's thesis, chapter 2",
    fit=one_by_one(_fit),
    options=("replicates", "estimand"),
    few_clusters=15,
    resamples=True,
)
