"""The registry of missing-data strategies, from which the menus, help and checks are made."""

from analysis._missing import chained, joint_normal, observed_only, single
from analysis._missing.base import Strategy

STRATEGIES: dict[str, Strategy] = {
    "multilevel-pmm": joint_normal.MULTILEVEL_PMM,
    "multilevel-normal": joint_normal.MULTILEVEL_NORMAL,
    "pmm": chained.PMM,
    "log-pmm": chained.LOG_PMM,
    "two-step": chained.TWO_STEP,
    "normal": joint_normal.NORMAL,
    "likelihood": observed_only.LIKELIHOOD,
    "complete-case": observed_only.COMPLETE_CASE,
    "available-case": observed_only.AVAILABLE_CASE,
    "mean": single.MEAN,
    "hot-deck": single.HOT_DECK,
    "regression": single.REGRESSION,
    "em": single.EM,
    "last-value": single.LAST_VALUE,
}

STRATEGY_OPTIONS = frozenset(option for s in STRATEGIES.values() for option in s.options)
"""The options that only some strategies read."""
