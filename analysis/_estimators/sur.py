"""Seemingly unrelated regressions with cluster-robust errors (Gomes's thesis, Appendix 2.1).

Iterated feasible GLS, which is least squares when both equations share their covariates.
"""

from dataclasses import replace

import numpy as np

from analysis._estimate import Estimate
from analysis._estimators._base import Estimator, Job, one_by_one
from analysis._estimators._regressions import Scaled
from analysis._estimators._sandwich import Errors, robust_estimate
from analysis._sample import Sample


def _fit(sample: Sample, job: Job) -> Estimate:
    scaled = Scaled.of(sample)
    covariance = scaled.fit(sample.columns).residual_covariance[0]
    whitening = np.linalg.inv(np.linalg.cholesky(covariance)) / scaled.scale
    correlation = covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1])
    estimate = robust_estimate(sample, whitening, Errors(job.spec.robust))
    return replace(estimate, model={"correlation_residuals": float(correlation)})


ESTIMATOR = Estimator(
    label="Seemingly unrelated regressions",
    in_methods="seemingly unrelated regressions of cost and effect",
    about="Two linked regressions whose errors allow for clustering without modelling it. "
    "A good check on the multilevel model.",
    source="Gomes's thesis, Appendix 2.1",
    fit=one_by_one(_fit),
    options=("robust",),
)
