"""What need not be imputed: values that constants, clusters or exact sums already fix."""

from dataclasses import dataclass, field, replace

import numpy as np

from analysis._columns import Variable
from analysis._common import AnalysisError, Array, quoted
from analysis._numerics.linear import exact_sources
from analysis._trial import Trial, cluster_starts

ARM_PREDICTOR = "the arm"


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
        """The predictors that the trial's design adds."""
        return set(_structure(self.trial))

    def log(self, decision: str) -> None:
        if (note := f"Imputing {self.subject}: {decision}.") not in self.notes:
            self.notes.append(note)


def _structure(trial: Trial) -> dict[str, Variable]:
    found = {}
    if trial.crossed:
        found[ARM_PREDICTOR] = Variable(ARM_PREDICTOR, trial.arm.astype(float), trial.arm_labels)
    if trial.period is not None:
        found[trial.period.name] = trial.period
    return found


def what_is_known(trial: Trial, side: int | None) -> Known:
    """Of one arm, or of both if `side` is None."""
    own = trial if side is None else trial.take(trial.arm == side)
    names = [*own.needed, *(name for name in sorted(own.variables) if name not in own.needed)]
    values = {name: own.values[name].copy() for name in names}
    known = Known(own, "" if side is None else trial.arm_labels[side], values, names)
    _spread_over_clusters(known)
    if side is None:
        _fill_constants_by_arm(known)
    _set_aside_constants(known)
    _resolve_sums(known)
    structure = {name: v for name, v in _structure(own).items() if np.ptp(v.values) > 0}
    known.trial = replace(own, variables={**own.variables, **structure})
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
    """Such as the cost of the intervention, which is zero for every control patient."""
    for name in known.trial.parts:
        for side, label in enumerate(known.trial.arm_labels):
            rows, values = known.trial.arm == side, known.values[name]
            seen, gaps = values[rows & ~np.isnan(values)], rows & np.isnan(values)
            if gaps.any() and seen.size and np.ptp(seen) == 0:
                values[gaps] = seen[0]
                known.log(
                    f"every observed “{name}” in arm “{label}” is the same, so the missing ones "
                    "there take that value"
                )


def _set_aside_constants(known: Known) -> None:
    for name, values in known.values.items():
        gaps, needed = np.isnan(values), name in known.trial.needed
        if gaps.all() and needed:
            raise AnalysisError(
                f"There is no observed value of “{name}” in {known.subject}, so it cannot be "
                "imputed there. Leave it out of the analysis.",
                "adjust",
            )
        if gaps.all() or np.ptp(values[~gaps]) == 0:
            known.modelled.remove(name)
            if gaps.any() and needed:
                values[gaps] = values[~gaps][0]
                known.log(
                    f"every observed “{name}” is the same, so the missing ones take that value"
                )
            else:
                known.log(
                    f"“{name}” is {'empty' if gaps.all() else 'constant'} and predicts nothing"
                )


def _resolve_sums(known: Known) -> None:
    """A total beside its own parts makes the model singular, and fixes any one missing term."""
    arm = known.trial
    totals = [endpoint.total for endpoint in arm.endpoints]
    spare = [name for name in known.modelled if name not in arm.needed]
    for name in sorted(spare, key=lambda name: name in totals)[::-1]:
        numeric = [n for n in known.modelled if n != name and not arm.variables[n].levels]
        if arm.variables[name].levels or not numeric:
            continue
        relation = next(
            (dict(zip(e.parts, e.weights, strict=True)) for e in arm.endpoints if e.total == name),
            None,
        )
        intercept = 0.0
        if relation is None:
            found = exact_sources(
                np.column_stack([known.values[n] for n in numeric]), known.values[name]
            )
            if found is None:
                continue
            relation, intercept = dict(zip(numeric, found[0], strict=True)), found[1]
        relation = {n: weight for n, weight in relation.items() if weight}
        _fill_single_gaps(known, relation | {name: -1.0}, intercept)
        known.modelled.remove(name)
        known.log(f"“{name}” is fixed by {quoted(relation)}, so it is not a predictor itself")


def _fill_single_gaps(known: Known, weights: dict[str, float], intercept: float) -> None:
    terms = np.column_stack([weight * known.values[name] for name, weight in weights.items()])
    single = np.isnan(terms).sum(1) == 1
    rest = intercept + np.nansum(terms, 1)
    # Rounding in the file must not turn a part of exactly zero into a small negative one.
    rest[np.abs(rest) < 1e-9 * np.nanmax(np.abs(terms))] = 0
    for index, (name, weight) in enumerate(weights.items()):
        rows = single & np.isnan(terms[:, index])
        known.values[name][rows] = -rest[rows] / weight
