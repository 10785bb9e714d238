"""Time in a stepped wedge: how long a cluster has had the treatment."""

import numpy as np

from analysis._common import AnalysisError, Array
from analysis._data.columns import Variable

EXPOSURE = "the time since the switch"


def exposure_of(arm: Array, cluster: Array, period: Variable) -> Variable | None:
    """1 in a cluster's first treated period, 2 in its second, and so on; 0 under control.

    It is None if no order of the periods has each cluster switch once.
    """
    when, count = period.values.astype(int), len(period.levels)
    patients = np.zeros((cluster.max() + 1, count, 2))
    np.add.at(patients, (cluster, when, arm), 1)
    present = patients > 0
    # Names such as “spring” have no order of their own, but ever more clusters are treated.
    shares = present[..., 1].sum(0) / np.maximum(present.any(2).sum(0), 1)
    for order in (np.arange(count), np.argsort(shares, kind="stable")):
        place = np.argsort(order)
        switch = np.where(present[..., 1], place, count).min(1)
        if (np.where(present[..., 0], place, -1).max(1) <= switch).all():
            values = arm * (place[when] - switch[cluster] + 1)
            return Variable(EXPOSURE, values.astype(float), tuple(map(str, range(count + 1))))
    return None


def required_exposure(arm: Array, cluster: Array, period: Variable | None) -> Variable:
    if period is None or (exposure := exposure_of(arm, cluster, period)) is None:
        raise AnalysisError(
            "A benefit that varies with the time since the switch needs a stepped wedge, in which "
            "no cluster returns to control. Check the design, the arm and the period.",
            "exposure",
        )
    return exposure
