"""A random-intercept regression of each patient's net benefit, at one threshold.

The regression yields only the INB. Applying its weights to cost and effect splits that INB into
the two increments exactly; their covariance comes from the bivariate model's variance components,
rescaled in the one direction that gives the regression's own variance of the INB.
"""

from dataclasses import replace

import numpy as np

from analysis._common import Array
from analysis._models.dataset import TARGETS, Dataset
from analysis._models.distributions import FixedT, Satterthwaite
from analysis._models.estimate import Estimate, net_benefit_contrasts
from analysis._models.estimator import Estimator, FitJob, one_by_one
from analysis._models.mixed import MixedFit, Problem, fit_mixed
from analysis._numerics.linear import independent_columns


def _weights(dataset: Dataset, x: Array, fit: MixedFit) -> Array:
    """Each patient's weight in the GLS estimate of each target: V⁻¹X(X'V⁻¹X)⁻¹, (targets, n)."""
    ratio = 0 if fit.between is None else fit.between[0, 0] / fit.within[0, 0]
    shrunk = (
        np.add.reduceat(x, dataset.starts) * (ratio / (1 + dataset.trial.sizes * ratio))[:, None]
    )
    weighted = x - shrunk[dataset.trial.cluster]
    return np.asarray(TARGETS @ np.linalg.inv(x.T @ weighted)[:2] @ weighted.T)


def _fit(dataset: Dataset, job: FitJob) -> Estimate:
    (contrast,) = net_benefit_contrasts(job.spec.wtp)
    x = dataset.x[:, np.union1d(*dataset.columns)]
    x = x[:, independent_columns(x)]
    cluster = dataset.trial.cluster if dataset.clustered else None
    (fit,) = fit_mixed([Problem((dataset.y @ contrast)[:, None], [x], cluster)], restricted=True)
    (both,) = fit_mixed([Problem(dataset.y, [x, x], cluster)], restricted=True)
    targets = []
    for weights, benefit in zip(_weights(dataset, x, fit), fit.targets, strict=True):
        covariance = weights @ weights * both.within
        if both.between is not None:
            covariance += (np.add.reduceat(weights, dataset.starts) ** 2).sum() * both.between
        assert isinstance(benefit.distribution, Satterthwaite)
        variance, spread = benefit.distribution.mean.item(), benefit.distribution.spread.item()
        along = covariance @ contrast
        implied = contrast @ along
        covariance += (variance / implied - 1) * np.outer(along, along) / implied
        degrees = min(max(2 * variance**2 / max(spread, 1e-300), 1), len(x) - x.shape[1])
        targets.append(Estimate(weights @ dataset.y, covariance, FixedT(degrees)))
    model: dict[str, float | None] = {}
    if fit.between is not None:
        model["icc_net_benefit"] = float(fit.between[0, 0] / (fit.between + fit.within)[0, 0])
    return replace(Estimate.of_targets(targets), model=model, notes=fit.notes())


ESTIMATOR = Estimator(
    label="Net-benefit regression",
    in_methods="a random-intercept regression of each patient's net benefit",
    about="Turns each patient's cost and effect into one net benefit, and fits a multilevel model "
    "to that. It must be fitted again for each threshold.",
    source="Gomes's thesis, chapter 2",
    fit=one_by_one(_fit),
    models_clusters=True,
    depends_on_threshold=True,
    shared_covariates=True,
)
