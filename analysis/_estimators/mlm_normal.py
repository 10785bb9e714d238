"""The bivariate Normal multilevel model in each arm, to set beside the skewed ones by AIC."""

from dataclasses import replace

import numpy as np

from analysis._models.by_arm import arm_problem, difference
from analysis._models.dataset import Dataset
from analysis._models.distributions import Satterthwaite
from analysis._models.estimate import Estimate
from analysis._models.estimator import Estimator, FitJob, one_by_one
from analysis._models.mixed import aic_of, fit_mixed


def _fit(dataset: Dataset, job: FitJob) -> Estimate:
    restricted = job.spec.fit == "reml"
    arms, covariance, spread = [], np.zeros((2, 2)), np.zeros((4, 4))
    for side in (0, 1):
        problem = arm_problem(dataset, side)
        (fit,) = fit_mixed([problem], restricted)
        (means,), model = fit.targets, fit.variance_figures()
        if job.with_aic:
            model["aic"] = aic_of(problem, fit, restricted)
        arms.append(replace(means, model=model, notes=fit.notes()))
        assert isinstance(means.distribution, Satterthwaite)
        covariance += means.distribution.mean
        spread += means.distribution.spread
    return difference(arms, Satterthwaite(covariance, spread))


ESTIMATOR = Estimator(
    label="Multilevel model by arm, Normal costs",
    in_methods="a bivariate Normal multilevel model in each arm",
    about="Gives each arm its own variances. Its AIC shows whether a model for skewed costs "
    "fits better.",
    source="Díaz-Ordaz, Kenward and Grieve, section 3",
    fit=one_by_one(_fit),
    fits=("ml", "reml"),
    models_clusters=True,
    by_arm=True,
    partial_patients=True,
    few_clusters=10,
)
