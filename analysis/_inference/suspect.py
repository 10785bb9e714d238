"""Figures that can be computed, but that are probably not what the user meant."""

import re
from collections.abc import Iterator

import numpy as np

from analysis._common import ENDPOINTS, counted, quoted
from analysis._data.columns import fold
from analysis._data.specification import Specification
from analysis._data.trial import Trial
from analysis._models.estimate import Estimate

_LONGEST_LIKELY_MONTHS = 130
_LOWEST_UTILITY = -1.0
_LOWEST_LIKELY_RATE = 0.5
_TINY_ERROR = 0.05
"""As a share of the standard error that independent patients would give."""
_DEATH = re.compile(r"death|died|dead|deceased|mortal")


def suspect_choices(trial: Trial, spec: Specification) -> Iterator[str]:
    yield from _on_months(trial)
    for name, rate in (("costs", spec.discount_cost), ("QALYs", spec.discount_effect)):
        if 0 < rate < _LOWEST_LIKELY_RATE:
            yield (
                f"The discount rate for {name} is in per cent, so {rate:g} means {rate:g}% a year. "
                f"For {100 * rate:g}%, give {100 * rate:g}."
            )
    yield from _on_discounting(trial, spec)
    yield from _on_effects(trial, spec)
    yield from _on_undeclared_deaths(trial, spec)


def _on_discounting(trial: Trial, spec: Specification) -> Iterator[str]:
    rates = {"Costs": spec.discount_cost, "Effects": spec.discount_effect}
    if all(rates.values()) or not any(rates.values()):
        return
    done, undone = sorted(rates, key=lambda name: not rates[name])
    months = trial.endpoints[undone == "Effects"].months
    if not months or max(months) > 12:
        maybe = "" if months else ", unless that was done in the file"
        rate = f"{rates[done]:g}% a year"
        yield f"{done} were discounted, at {rate}, but {undone.lower()} were not{maybe}."


def _on_months(trial: Trial) -> Iterator[str]:
    for name, endpoint in zip(("cost parts", "utilities"), trial.endpoints, strict=True):
        months = sorted(set(endpoint.months))
        if len(months) < 2:
            continue
        if months[-1] <= 2 or (months[-1] <= 5 and np.diff(months).max() <= 1):
            yield (
                f"The {name} end at month {months[-1]:g}. Check that these are months, and not "
                f"years or visit numbers: year {months[-1]:g} ends at month {12 * months[-1]:g}."
            )
        elif months[-1] > _LONGEST_LIKELY_MONTHS or months[-1] in (26, 52, 78, 104):
            yield (
                f"The {name} end at month {months[-1]:g}, after {months[-1] / 12:.1f} years. Check "
                "that these are months, and not weeks or days."
            )


def _on_effects(trial: Trial, spec: Specification) -> Iterator[str]:
    effect = trial.endpoints[1]
    if effect.utility_months:
        outside = [
            part
            for part in effect.parts
            if ((trial.values[part] > 1.001) | (trial.values[part] < _LOWEST_UTILITY)).any()
        ]
        if outside:
            yield (
                f"Some values of {quoted(outside)} are above 1 or below −1, which no utility is. "
                "The area under them is not in QALYs."
            )
        return
    observed = trial.observed[:, 1]
    if set(np.unique(observed[~np.isnan(observed)])) == {1, 2}:
        better = 1 if spec.lower_is_better else 2
        yield (
            f"“{effect.name}” holds only 1 and 2, and {better} counts as the better. If these are "
            "codes for yes and no, say which is the good outcome."
        )


def _on_undeclared_deaths(trial: Trial, spec: Specification) -> Iterator[str]:
    if trial.deaths is not None or spec.nobody_died:
        return
    last = [e.parts[int(np.argmax(e.months))] for e in trial.endpoints if len(set(e.months)) > 1]
    cost = trial.endpoints[0]
    if not last and len(cost.parts) > 1 and all(re.search(r"\d", part) for part in cost.parts):
        last = [cost.parts[-1]]
    if lacking := int((trial.lacks(tuple(last)) & trial.incomplete).sum()):
        named = [name for name in trial.others if _DEATH.search(fold(name))]
        hint = f", which may be in {quoted(named)}" if named else ""
        yield (
            f"The last visit is missing for {counted(lacking, 'patient')}. Any who died are being "
            "treated as alive, or left out, which can reverse the result. If any died, give the "
            f"month of death{hint}."
        )


def suspect_errors(trial: Trial, result: Estimate) -> Iterator[str]:
    if result.covariance is None:
        return
    for index, name in enumerate(ENDPOINTS):
        arms = [trial.observed[trial.arm == side, index] for side in (0, 1)]
        arms = [values[~np.isnan(values)] for values in arms]
        if min(map(len, arms)) < 2:
            continue
        plain = sum(values.var(ddof=1) / len(values) for values in arms) ** 0.5
        if result.covariance[index, index] ** 0.5 < _TINY_ERROR * plain:
            yield (
                f"The standard error of the incremental {name} is nearly zero, far below what the "
                "patients' spread would give, so do not trust its interval. Clusters may be too "
                f"few or copies of each other, or a covariate may all but fix the {name}."
            )
