"""What need not be imputed: values that constants, clusters or exact sums already fix."""

from dataclasses import dataclass, field, replace

import numpy as np

from analysis._common import AnalysisError, Array, quoted
from analysis._data.columns import Variable
from analysis._data.trial import Trial, cluster_starts
from analysis._numerics.linear import exact_sources

_ARM, _DEATH, _TRENDS = "the arm", "the time of death", "the subgroups' trends"


@dataclass
class Known:
    """Some patients' variables with those values filled in, and the ones left for a model."""

    trial: Trial
    """One arm's patients, or both arms' where they share their clusters."""
    label: str
    values: dict[str, Array]
    modelled: list[str]
    notes: list[str] = field(default_factory=list)

    @property
    def subject(self) -> str:
        return f"arm “{self.label}”" if self.label else "both arms"

    @property
    def structural(self) -> set[str]:
        """The predictors that the design and the deaths add."""
        return set(_structure(self.trial))

    def log(self, decision: str) -> None:
        if (note := f"Imputing {self.subject}: {decision}.") not in self.notes:
            self.notes.append(note)


def _structure(trial: Trial) -> dict[str, Variable]:
    found = {}
    if trial.crossed:
        found[_ARM] = Variable(_ARM, trial.arm.astype(float), trial.arm_labels)
    if trial.period is not None:
        found[trial.period.name] = trial.period
        if trial.subgroup and not trial.lacks((trial.subgroup,)).any():
            group, when = trial.values[trial.subgroup], trial.period.values
            pairs = (group * len(trial.period.levels) + when) * (group > 0) * (when > 0)
            levels = tuple(map(str, range(int(pairs.max()) + 1)))
            found[_TRENDS] = Variable(_TRENDS, pairs, levels)
    if trial.exposure is not None:
        # The first treated period is the arm itself.
        later = np.maximum(trial.exposure.values - 1, 0)
        found[trial.exposure.name] = replace(trial.exposure, values=later)
    if trial.deaths is not None:
        levels = tuple(map(str, range(trial.deaths.interval.max() + 1)))
        found[_DEATH] = Variable(_DEATH, trial.deaths.interval.astype(float), levels)
    return found


def what_is_known(trial: Trial, side: int | None) -> Known:
    """The values that are known in one arm, or in both if `side` is None."""
    patients = trial if side is None else trial.take(trial.arm == side)
    names = [
        *patients.needed,
        *(name for name in sorted(patients.variables) if name not in patients.needed),
    ]
    values = {name: patients.values[name].copy() for name in names}
    known = Known(patients, "" if side is None else trial.arm_labels[side], values, names)
    _spread_over_clusters(known)
    if side is None:
        _fill_constants_by_arm(known)
    _set_aside_constants(known)
    _resolve_sums(known)
    # To a model, values after death or censoring are unknown ones, so they are never evidence or
    # donors.
    for name in known.modelled:
        values[name][patients.past_the_end(name)] = np.nan
    structure = {name: v for name, v in _structure(patients).items() if np.ptp(v.values) > 0}
    known.trial = replace(patients, variables={**patients.variables, **structure})
    known.values |= {name: variable.values.copy() for name, variable in structure.items()}
    known.modelled[:0] = structure
    return known


def _spread_over_clusters(known: Known) -> None:
    cluster = known.trial.cluster
    for name, values in known.values.items():
        if known.trial.variables[name].cluster_level and (gaps := np.isnan(values)).any():
            values[:] = np.fmax.reduceat(values, cluster_starts(cluster))[cluster]
            if np.isnan(values).sum() < gaps.sum():
                known.log(
                    f"“{name}” never varies within a cluster, so gaps take their cluster's value"
                )


def _fill_constants_by_arm(known: Known) -> None:
    """Fills a column that is constant in an arm, such as the intervention's cost among controls."""
    for name in known.trial.parts:
        for side, label in enumerate(known.trial.arm_labels):
            rows, values = known.trial.arm == side, known.values[name]
            gaps = rows & np.isnan(values)
            seen = values[rows & ~gaps & ~known.trial.past_the_end(name)]
            if gaps.any() and seen.size and np.ptp(seen) == 0:
                values[gaps] = seen[0]
                known.log(
                    f"every observed “{name}” in arm “{label}” is the same, so the missing ones "
                    "there take that value"
                )


def _set_aside_constants(known: Known) -> None:
    for name, values in known.values.items():
        gaps, needed = np.isnan(values), name in known.trial.needed
        seen = values[~gaps & ~known.trial.past_the_end(name)]
        if gaps.any() and needed and not seen.size:
            raise AnalysisError(
                f"There is no observed value of “{name}” in {known.subject}, so it cannot be "
                "imputed there. Leave it out of the analysis.",
                "adjust",
            )
        if not seen.size or np.ptp(seen) == 0:
            known.modelled.remove(name)
            if gaps.any() and needed:
                values[gaps] = seen[0]
                known.log(
                    f"every observed “{name}” is the same, so the missing ones take that value"
                )
            else:
                known.log(
                    f"“{name}” is {'constant' if seen.size else 'empty'} and predicts nothing"
                )


def _resolve_sums(known: Known) -> None:
    """Finds columns that are sums of others, and keeps the imputation model from using both.

    A total beside its own parts makes the model singular, and fixes any one missing term.
    """
    arm = known.trial
    totals = [endpoint.total for endpoint in arm.endpoints]
    spare = [name for name in known.modelled if name not in arm.needed]
    for name in sorted(spare, key=lambda name: name in totals)[::-1]:
        numeric = [n for n in known.modelled if n != name and not arm.variables[n].levels]
        if arm.variables[name].levels or not numeric:
            continue
        whole = next((e for e in arm.endpoints if e.total == name), None)
        if whole is not None:
            relation, intercept = dict(zip(whole.parts, whole.patient_weights, strict=True)), 0.0
        else:
            found = exact_sources(
                np.column_stack([known.values[n] for n in numeric]), known.values[name]
            )
            if found is None:
                continue
            relation, intercept = dict(zip(numeric, found[0][:, None], strict=True)), found[1]
        relation = {n: weight for n, weight in relation.items() if weight.any()}
        _fill_single_gaps(known, relation | {name: -np.ones(1)}, intercept)
        known.modelled.remove(name)
        known.log(f"“{name}” is fixed by {quoted(relation)}, so it is not a predictor itself")


def _fill_single_gaps(known: Known, weights: dict[str, Array], intercept: float) -> None:
    """Fills a part that is the only gap in a known total.

    Each weight is one number, or one for each patient.
    """
    terms = np.column_stack([weight * known.values[name] for name, weight in weights.items()])
    single = np.isnan(terms).sum(1) == 1
    rest = intercept + np.nansum(terms, 1)
    # Rounding in the file must not turn a part of exactly zero into a small negative one.
    rest[np.abs(rest) < 1e-9 * np.nanmax(np.abs(terms))] = 0
    for index, (name, weight) in enumerate(weights.items()):
        rows = single & np.isnan(terms[:, index]) & (weight != 0)
        known.values[name][rows] = -rest[rows] / np.broadcast_to(weight, rows.shape)[rows]
