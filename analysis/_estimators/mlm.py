"""The bivariate Normal multilevel model (Gomes's thesis, chapter 4, model 3).

Cost and effect have correlated cluster effects and correlated residuals. Intervals use
Satterthwaite degrees of freedom from the observed information in the Cholesky parameters.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from analysis._estimators import mlm_normal
from analysis._models.bayes import normal_posterior
from analysis._models.dataset import Dataset
from analysis._models.estimate import Estimate
from analysis._models.estimator import Estimator, FitJob
from analysis._models.mixed import MixedFit, Problem, aic_of, fit_mixed


def _estimate(fit: MixedFit) -> Estimate:
    return replace(
        Estimate.of_targets(fit.targets), model=fit.variance_figures(), notes=fit.notes()
    )


def _fit(datasets: Iterable[Dataset], job: FitJob) -> Iterator[Estimate]:
    restricted = job.spec.fit == "reml"
    if job.spec.fit == "bayes":
        yield from (normal_posterior(dataset, job) for dataset in datasets)
    elif not job.with_aic:
        yield from map(_estimate, fit_mixed(map(Problem.of, datasets), restricted))
    else:
        (problem,) = map(Problem.of, datasets)
        (fit,) = fit_mixed([problem], restricted)
        estimate = _estimate(fit)
        yield replace(estimate, model=estimate.model | {"aic": aic_of(problem, fit, restricted)})


ESTIMATOR = Estimator(
    label="Bivariate multilevel model",
    in_methods="a bivariate Normal multilevel model of cost and effect",
    about="Models cost and effect together, with an effect of each cluster on both. "
    "It assumes that the benefit is unrelated to a cluster's size.",
    source="Gomes's thesis, chapter 4",
    fit=_fit,
    fits=("reml", "ml", "bayes"),
    options=("variances",),
    models_clusters=True,
    three_levels=True,
    any_design=True,
    partial_patients=True,
)

BY_ARM = replace(
    ESTIMATOR,
    in_methods=mlm_normal.ESTIMATOR.in_methods,
    fit=mlm_normal.ESTIMATOR.fit,
    fits=("reml", "ml"),
    three_levels=False,
    any_design=False,
    by_arm=True,
)
"""With both covariance matrices in each arm, the likelihood splits into one for each arm."""
