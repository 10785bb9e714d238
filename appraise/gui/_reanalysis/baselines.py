"""The baseline values for which a newly built endpoint should be adjusted."""

from collections.abc import Sequence
from dataclasses import replace

from analysis._door import (
    BASELINE_COST,
    Specification,
    baseline_prices,
    is_at_baseline,
    score_names,
    stem_of,
    visit_of,
)


def worked_out(columns: Sequence[str], spec: Specification) -> list[str]:
    """The columns that the analysis can make, beside the file's own."""
    has_several = len(baseline_prices(columns, spec)) > 1
    return [*score_names(spec), *[BASELINE_COST] * has_several]


def baselines(columns: Sequence[str], spec: Specification, endpoint: str) -> list[str]:
    """The columns to adjust for, now that this endpoint has been built.

    A baseline cost that the file has as one column goes with either endpoint.
    """
    found = []
    if endpoint == "effect" and spec.utility_months[:1] == (0,):
        found.append((spec.utilities or score_names(spec))[0])
    if before := list(baseline_prices(columns, spec)):
        costs = [BASELINE_COST] if len(before) > 1 else before
        return found + costs if endpoint == "cost" else found
    costs = [c for c in columns if is_at_baseline(c) and "cost" in c.lower()]
    costs = costs or _costs_at_first_visit(columns, spec)
    return found + costs if len(costs) == 1 and costs[0] not in spec.cost_parts else found


def _costs_at_first_visit(columns: Sequence[str], spec: Specification) -> list[str]:
    """The cost's items at the visit that the utilities show to be month 0: “c1”, if “e1” is."""
    is_from_baseline = spec.utilities and spec.utility_months[:1] == (0,)
    if not (first := is_from_baseline and visit_of(spec.utilities[0])):
        return []
    wanted = {replace(first, stem=stem_of(part)) for part in spec.cost_parts}
    return [name for name in columns if visit_of(name) in wanted]
