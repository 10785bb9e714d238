"""An identity-link Gamma GLM for cost beside a linear model for effect (MacNeil Vroomen 2015).

It is fitted by quasi-likelihood, which needs positive means but tolerates costs of zero.
statsmodels' GLM takes 0.7 s to import, and its steps can leave the positive means.
"""

import numpy as np

from analysis._common import AnalysisError, Array
from analysis._models.dataset import Dataset
from analysis._models.estimate import Estimate
from analysis._models.estimator import Estimator, FitJob, one_by_one
from analysis._models.regressions import separate_residuals
from analysis._models.sandwich import Errors, robust_estimate
from analysis._models.support import require_costs_in_range

_MOST_STEPS = 500


def _mean_costs(x: Array, cost: Array, arm: Array, weights: Array) -> Array:
    """Reweighted least squares from the arms' means, shortening any step that does not help.

    Each step regresses cost on x with weights w/μ², which minimises Σw(cost/μ + log μ).
    """

    def loss(mean: Array) -> float:
        return float((weights * (cost / mean + np.log(mean))).sum()) if mean.min() > 0 else np.inf

    mean = (np.bincount(arm, cost) / np.bincount(arm))[arm]
    for _ in range(_MOST_STEPS):
        if mean.min() < 1e-8 * mean.mean():
            break
        spread = mean / np.sqrt(weights)
        step = x @ np.linalg.lstsq(x / spread[:, None], cost / spread)[0] - mean
        if np.abs(step / mean).max() < 1e-7:
            return np.asarray(mean + step)
        length, current = 1.0, loss(mean)
        while loss(mean + length * step) > current and length > 1e-9:
            length /= 2
        mean = mean + length * step
    raise AnalysisError(
        "The Gamma regression drives some patients' expected cost to zero, where it has no "
        "solution. Adjust cost for fewer covariates, or use seemingly unrelated regressions (sur).",
        "method",
    )


def _fit(dataset: Dataset, job: FitJob) -> Estimate:
    require_costs_in_range(dataset, zeros_allowed=True)
    cost = dataset.y[:, 0]
    weights = dataset.trial.weights(job.spec.estimand)
    mean = _mean_costs(dataset.x[:, dataset.columns[0]], cost, dataset.trial.arm, weights)
    variation = np.sqrt(np.mean((cost / mean - 1) ** 2))
    whitening = np.zeros((len(cost), 2, 2))
    whitening[:, 0, 0] = 1 / (variation * mean)
    whitening[:, 1, 1] = 1 / separate_residuals(dataset)[:, 1].std()
    return robust_estimate(dataset, whitening, Errors.of(job.spec))


ESTIMATOR = Estimator(
    label="Gamma regression",
    in_methods="an identity-link Gamma regression of cost and a linear regression of effect, "
    "with a joint covariance",
    about="Lets the spread of costs grow with their mean, and accepts costs of zero. "
    "For skewed costs with covariates.",
    source="MacNeil Vroomen's thesis",
    fit=one_by_one(_fit),
    options=("robust", "estimand", "variances"),
)
