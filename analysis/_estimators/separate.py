"""Cost and effect analysed apart, as papers of types B and D do (Gomes's thesis, Table 3.1)."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis._models.dataset import Dataset
from analysis._models.distributions import Satterthwaite
from analysis._models.estimate import Estimate
from analysis._models.estimator import Estimator, FitJob, one_by_one
from analysis._models.mixed import MixedFit, Problem, fit_mixed


def _uncorrelated(cost: Estimate, effect: Estimate) -> Estimate:
    covariance, spread = np.zeros((2, 2)), np.zeros((4, 4))
    for index, fitted in enumerate((cost, effect)):
        assert isinstance(fitted.distribution, Satterthwaite)
        covariance[index, index] = fitted.distribution.mean.item()
        spread[3 * index, 3 * index] = fitted.distribution.spread.item()
    delta = np.append(cost.delta, effect.delta)
    return Estimate(delta, covariance, Satterthwaite(covariance, spread))


def _apart(clustered: bool) -> Callable[[Dataset, FitJob], Estimate]:
    def fit_each(dataset: Dataset, job: FitJob) -> Estimate:
        fits: list[MixedFit] = []
        for index in (0, 1):
            problem = Problem.of(dataset, [index])
            if not clustered:
                problem = replace(problem, cluster=None, cell=None)
            fits += fit_mixed([problem], restricted=job.spec.fit != "ml")
        cost, effect = fits
        targets = list(map(_uncorrelated, cost.targets, effect.targets))
        notes = tuple(sorted({*cost.notes(), *effect.notes()}))
        return replace(Estimate.of_targets(targets), notes=notes)

    return fit_each


MULTILEVEL = Estimator(
    label="Separate multilevel models",
    in_methods="separate random-intercept models of cost and effect, ignoring their correlation",
    about="One multilevel model for cost and another for effect. It ignores their correlation, "
    "as a paper of type B does.",
    source="Gomes's thesis, Table 3.1",
    fit=one_by_one(_apart(clustered=True)),
    fits=("reml", "ml"),
    models_clusters=True,
    three_levels=True,
    any_design=True,
    allows_correlation=False,
    partial_patients=True,
)

LEAST_SQUARES = Estimator(
    label="Separate ordinary regressions",
    in_methods="separate least-squares regressions of cost and effect, ignoring clustering and "
    "correlation",
    about="Ignores both clustering and correlation, as a paper of type D does.",
    source="Gomes's thesis, Table 3.1",
    fit=one_by_one(_apart(clustered=False)),
    any_design=True,
    allows_clustering=False,
    allows_correlation=False,
    partial_patients=True,
)
