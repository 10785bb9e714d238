"""The recommended analysis: the one that assumes least about the trial.

It is seemingly unrelated regressions with CR2 errors. They estimate the average patient's
increments whatever the clusters' sizes, which a multilevel model does not. Their degrees of freedom
take each arm's own variances and ICCs, or an arm of few, variable clusters leaves them too narrow.
"""

from analysis._estimators.sur import fit_sur
from analysis._models.dataset import Dataset
from analysis._models.estimate import Estimate
from analysis._models.estimator import Estimator, FitJob, one_by_one
from analysis._models.sandwich import Errors


def _fit(dataset: Dataset, job: FitJob) -> Estimate:
    return fit_sur(dataset, Errors("cr2", job.spec.estimand, "by-arm"))


ESTIMATOR = Estimator(
    label="Recommended analysis",
    in_methods="seemingly unrelated regressions of cost and effect",
    about="Two linked regressions with errors that allow for clustering. They hold when clusters "
    "differ in size or the arms vary differently.",
    source="Bell and McCaffrey 2002; Imbens and Kolesár 2016",
    fit=one_by_one(_fit),
    options=("estimand",),
    any_design=True,
    within_centres=True,
)
