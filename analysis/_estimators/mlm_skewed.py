"""Multilevel models with Gamma or lognormal costs, in each arm (Díaz-Ordaz et al., section 3).

Errors come from the observed information, and intervals from t on the clusters less two.
"""

from analysis._models.bayes import skewed_posterior
from analysis._models.by_arm import arm_problem, difference
from analysis._models.cost_families import Family, Gamma, Lognormal
from analysis._models.dataset import Dataset
from analysis._models.distributions import FixedT
from analysis._models.estimate import Estimate
from analysis._models.estimator import Estimator, Fit, FitJob, one_by_one
from analysis._models.skewed_fit import fit_skewed
from analysis._models.support import require_costs_in_range


def _with_costs(family: Family) -> Fit:
    def fit(dataset: Dataset, job: FitJob) -> Estimate:
        require_costs_in_range(dataset, zeros_allowed=False)
        fits = [fit_skewed(arm_problem(dataset, side), family) for side in (0, 1)]
        if job.spec.fit == "bayes":
            return skewed_posterior(dataset, fits, job)
        return difference([fit.means() for fit in fits], FixedT(dataset.cluster_df))

    return one_by_one(fit)


GAMMA = Estimator(
    label="Multilevel model, Gamma costs",
    in_methods="a bivariate multilevel model in each arm, with Gamma costs and Normal effects",
    about="Models skewed costs directly, which can narrow the interval. Costs must be above zero.",
    source="Díaz-Ordaz, Kenward and Grieve, section 3",
    fit=_with_costs(Gamma()),
    fits=("ml", "bayes"),
    options=("drop_zero_costs",),
    models_clusters=True,
    assumes_skew=True,
    by_arm=True,
    few_clusters=10,
)

LOGNORMAL = Estimator(
    label="Multilevel model, lognormal costs",
    in_methods="a bivariate multilevel model in each arm, with lognormal costs and Normal effects",
    about="For very skewed costs above zero. Its means are biased if costs are not lognormal, "
    "so compare it with the Gamma model.",
    source="Díaz-Ordaz, Kenward and Grieve, section 3",
    fit=_with_costs(Lognormal()),
    fits=("ml",),
    options=("drop_zero_costs",),
    models_clusters=True,
    assumes_skew=True,
    by_arm=True,
    few_clusters=10,
)
