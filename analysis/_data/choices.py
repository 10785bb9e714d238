"""The values that each option with a fixed choice can take."""

from typing import Literal

Method = Literal[
    "recommended",
    "mlm",
    "mlm-gamma",
    "mlm-lognormal",
    "mlm-normal",
    "sur",
    "gee",
    "tsb",
    "cluster-bootstrap",
    "net-benefit",
    "glm-gamma",
    "mlm-separate",
    "ols",
]
Missing = Literal[
    "multilevel-pmm",
    "multilevel-normal",
    "pmm",
    "log-pmm",
    "two-step",
    "normal",
    "likelihood",
    "complete-case",
    "available-case",
    "mean",
    "hot-deck",
    "regression",
    "em",
    "last-value",
]
Design = Literal["parallel", "stepped-wedge", "crossover", "multicentre"]
Exposure = Literal["constant", "varying"]
TimeUnit = Literal["months", "years", "weeks", "days"]
Estimand = Literal["patient", "cluster"]
Variances = Literal["shared", "by-arm"]
FittingMethod = Literal["reml", "ml", "bayes"]
Robust = Literal["cr2", "cr1", "none"]
Interval = Literal["small-sample", "normal"]
CostScale = Literal["raw", "log"]
Departure = Literal["at-random", "jump-to-reference", "copy-increments"]
