"""Seemingly unrelated regressions with cluster-robust errors (Gomes's thesis, Appendix 2.1).

Iterated feasible GLS, which is least squares when both equations share their covariates.
"""

from dataclasses import replace

import numpy as np

from analysis._common import Array
from analysis._models.dataset import Sample
from analysis._models.estimate import Estimate
from analysis._models.estimator import Estimator, Job, one_by_one
from analysis._models.regressions import Scaled
from analysis._models.sandwich import Errors, robust_estimate


def whitening(sample: Sample, estimand: str) -> tuple[Array, float]:
    """The 2×2 matrix that leaves the residuals independent, and their correlation."""
    scaled = Scaled.of(sample, estimand)
    covariance = scaled.fit(sample.columns).residual_covariance[0]
    correlation = covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1])
    return np.linalg.inv(np.linalg.cholesky(covariance)) / scaled.scale, float(correlation)


def fit_sur(sample: Sample, how: Errors) -> Estimate:
    matrix, correlation = whitening(sample, how.estimand)
    estimate = robust_estimate(sample, matrix, how)
    return replace(estimate, model={"correlation_residuals": correlation})


def _fit(sample: Sample, job: Job) -> Estimate:
    return fit_sur(sample, Errors.of(job.spec))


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
