"""Bivariate GEE with independence working correlation (Gomes's thesis, Appendix 4.1)."""

import numpy as np

from analysis._models.dataset import Dataset
from analysis._models.estimate import Estimate
from analysis._models.estimator import Estimator, FitJob, one_by_one
from analysis._models.regressions import separate_residuals
from analysis._models.sandwich import Errors, robust_estimate


def _fit(dataset: Dataset, job: FitJob) -> Estimate:
    whitening = np.diag(1 / separate_residuals(dataset).std(0))
    return robust_estimate(dataset, whitening, Errors.of(job.spec))


ESTIMATOR = Estimator(
    label="Generalised estimating equations",
    in_methods="bivariate generalised estimating equations with an independence working "
    "correlation",
    about="Fits cost and effect as if independent, then corrects the errors for clustering and "
    "correlation. The same as seemingly unrelated regressions unless their covariates differ.",
    source="Gomes's thesis, Appendix 4.1",
    fit=one_by_one(_fit),
    options=("robust", "estimand", "variances"),
    any_design=True,
)
