"""The baseline values for which a newly built endpoint should be adjusted."""

from collections.abc import Sequence

from analysis._door import (
    BASELINE_COST,
    Specification,
    baseline_prices,
    is_at_baseline,
    score_names,
)


def worked_out(columns: Sequence[str], spec: Specification) -> list[str]:
    """The columns that the analysis can make, beside the file's own."""
    has_several = len(baseline_prices(columns, spec)) > 1
    return [*score_names(spec), *[BASELINE_COST] * has_several]


def baselines(columns: Sequence[str], spec: Specification, endpoint: str) -> list[str]:
    """A baseline cost that the file has as one column goes with either endpoint."""
    found = []
    if endpoint == "effect" and spec.utility_months[:1] == (0,):
        found.append((spec.utilities or score_names(spec))[0])
    if before := list(baseline_prices(columns, spec)):
        costs = [BASELINE_COST] if len(before) > 1 else before
        return found + costs if endpoint == "cost" else found
    costs = [c for c in columns if is_at_baseline(c) and "cost" in c.lower()]
    return found + costs if len(costs) == 1 and costs[0] not in spec.cost_parts else found
