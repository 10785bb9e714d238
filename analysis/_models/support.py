"""Which costs the skewed models can describe."""

import numpy as np

from analysis._common import AnalysisError, counted
from analysis._models.dataset import Dataset


def require_costs_in_range(dataset: Dataset, zeros_allowed: bool) -> None:
    cost = dataset.y[:, 0]
    outside = cost < 0 if zeros_allowed else cost <= 0
    if not outside.any():
        return
    observed = outside & ~np.isnan(dataset.trial.observed[:, 0])
    if not observed.any():
        raise AnalysisError(
            "Some imputed costs are zero or negative, which a model for skewed costs cannot "
            "describe. Impute by matching, or choose another method.",
            "missing",
        )
    if negative := int((cost[observed] < 0).sum()):
        raise AnalysisError(
            f"The cost is negative for {counted(negative, 'patient')}, which a model for skewed "
            "costs cannot describe. Use the bivariate multilevel model (mlm) instead.",
            "method",
        )
    raise AnalysisError(
        f"The cost is zero for {counted(int(observed.sum()), 'patient')}, and neither the Gamma "
        "nor the lognormal distribution has zeros. Use the bivariate multilevel model (mlm) or the "
        "Gamma regression (glm-gamma), or choose to leave out zero costs, which raises mean costs.",
        "drop_zero_costs",
    )
