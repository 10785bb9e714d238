"""The design effect of a parallel, crossover or stepped-wedge cluster trial.

It is 1 + (n·(r·S + 1 - r) - 1)·ICC, with n = (cv² + 1)·patients / (clusters × periods). r is the
correlation between a cluster's periods. S is 1 in a parallel trial, which has one period, 0 in a
balanced crossover, and (periods - 1)/2 in a complete stepped wedge. The parallel case is that of
Eldridge, Ashby and Kerry (2006); the others are the inflation of least squares with period effects.
"""

import re
from dataclasses import dataclass
from typing import Literal

from analysis._common import AnalysisError

DesignKind = Literal["parallel", "crossover", "stepped wedge", "individual"]
USUAL_PERIOD_CORRELATION = 0.8
_SPELLINGS: dict[DesignKind, str] = {
    "parallel": r"(parallel( ?(group|arm))?( ?cluster)?|cluster)?",
    "crossover": r"(cluster )?cross ?over",
    "stepped wedge": r"(step(ped)? ?)?wedge|sw",
    "individual": r"individual(ly|s)?|patient( level)?",
}


def design_named(text: str) -> DesignKind:
    words = " ".join(
        re.sub(r"randomi[sz]ed|trial|design|c?rct|crt|[\W_]", " ", text.lower()).split()
    )
    for kind, pattern in _SPELLINGS.items():
        if re.fullmatch(pattern, words) and (words or not re.search(r"\brct", text.lower())):
            return kind
    raise AnalysisError(
        f"“trial_design” is parallel, crossover, stepped wedge or individual, not “{text}”.",
        "trial_design",
    )


@dataclass(frozen=True)
class Design:
    kind: DesignKind = "parallel"
    periods: float | None = None
    period_correlation: float | None = None
    allowed_for_time: bool | None = None

    @property
    def has_periods(self) -> bool:
        return self.kind in ("crossover", "stepped wedge")

    def inflation_per_icc(self, patients: float, clusters: float, size_variation: float) -> float:
        size = (size_variation**2 + 1) * patients / clusters
        if not self.has_periods:
            return size - 1
        is_wedge = self.kind == "stepped wedge"
        if (periods := self.periods or (0 if is_wedge else 2)) < 2 + is_wedge:
            raise AnalysisError(
                f"Its correction needs the {self.kind}'s number of periods, {2 + is_wedge} or "
                "more.",
                "periods",
            )
        shared = (periods - 1) / 2 if is_wedge else 0
        r = USUAL_PERIOD_CORRELATION if self.period_correlation is None else self.period_correlation
        return size / periods * (r * shared + 1 - r) - 1
