"""The registry of estimators, from which the menus, the help and the checks are made."""

from analysis._data.specification import Specification
from analysis._estimators import (
    cluster_bootstrap,
    gee,
    glm_gamma,
    mlm,
    mlm_normal,
    mlm_skewed,
    net_benefit,
    recommended,
    separate,
    sur,
    tsb,
)
from analysis._models.estimator import Estimator

ESTIMATORS: dict[str, Estimator] = {
    "recommended": recommended.ESTIMATOR,
    "mlm": mlm.ESTIMATOR,
    "mlm-gamma": mlm_skewed.GAMMA,
    "mlm-lognormal": mlm_skewed.LOGNORMAL,
    "mlm-normal": mlm_normal.ESTIMATOR,
    "sur": sur.ESTIMATOR,
    "gee": gee.ESTIMATOR,
    "tsb": tsb.ESTIMATOR,
    "cluster-bootstrap": cluster_bootstrap.ESTIMATOR,
    "net-benefit": net_benefit.ESTIMATOR,
    "glm-gamma": glm_gamma.ESTIMATOR,
    "mlm-separate": separate.MULTILEVEL,
    "ols": separate.LEAST_SQUARES,
}

METHOD_OPTIONS = frozenset(option for e in ESTIMATORS.values() for option in e.options)
"""The options that only some estimators read."""


def estimator_of(spec: Specification) -> Estimator:
    if spec.method == "mlm" and spec.variances == "by-arm":
        return mlm.BY_ARM
    return ESTIMATORS[spec.method]


def allows_clustering(spec: Specification) -> bool:
    estimator = estimator_of(spec)
    naive = "robust" in estimator.options and spec.robust == "none"
    return estimator.allows_clustering and not naive
