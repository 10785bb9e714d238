"""Seemingly unrelated regressions with cluster-robust errors (Gomes's thesis, Appendix 2.1).

Iterated feasible GLS, which is least squares when both equations share their covariates.
"""

from dataclasses import replace

import numpy as np

from analysis._common import Array
from analysis._models.dataset import Dataset
from analysis._models.estimate import Estimate
from analysis._models.estimator import Estimator, FitJob, one_by_one
from analysis._models.regressions import Scaled
from analysis._models.sandwich import Errors, robust_estimate


def whitening(dataset: Dataset, estimand: str) -> tuple[Array, float]:
    """The 2×2 matrix that leaves the residuals independent, and their correlation."""
    scaled = Scaled.of(dataset, estimand)
    covariance = scaled.fit(dataset.columns).residual_covariance[0]
    correlation = covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1])
    return np.linalg.inv(np.linalg.cholesky(covariance)) / scaled.scale, float(correlation)


def fit_sur(dataset: Dataset, how: Errors) -> Estimate:
    matrix, correlation = whitening(dataset, how.estimand)
    estimate = robust_estimate(dataset, matrix, how)
    return replace(estimate, model={"correlation_residuals": correlation})


def _fit(dataset: Dataset, job: FitJob) -> Estimate:
    return fit_sur(dataset, Errors.of(job.spec))


ESTIMATOR = Estimator(
    label="Seemingly unrelated regressions",
    in_methods="seemingly unrelated regressions of cost and effect",
    about="Two linked regressions whose errors allow for clustering without modelling it. "
    "A good check on the multilevel model.",
    source="Gomes's thesis, Appendix 2.1",
    fit=one_by_one(_fit),
    options=("robust", "estimand", "variances"),
    any_design=True,
)
