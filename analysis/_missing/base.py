"""What a missing-data strategy is, and the completed data that it yields."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from analysis._common import Array, Progress, counted
from analysis._data.specification import Specification
from analysis._data.trial import Trial


@dataclass(frozen=True)
class Trace:
    variable: str
    rhat: float
    chains: list[list[float]]


@dataclass(frozen=True)
class ImputationRun:
    """The chains that imputed one arm, or both if `arm` is None."""

    arm: str | None
    rhat: float
    iterations: int
    traces: list[Trace]


@dataclass(frozen=True)
class Chains:
    rhat: float
    chains: int
    runs: list[ImputationRun]


@dataclass(frozen=True)
class Completed:
    trial: Trial
    """The patients analysed, with their gaps."""
    fills: Mapping[str, Array] = field(default_factory=dict)
    """For each variable, (imputations, its missing cells)."""
    count: int = 1
    notes: tuple[str, ...] = ()
    chains: Chains | None = None
    """R-hat and traces, if Markov chains were run."""

    def values(self, number: int) -> dict[str, Array]:
        values = dict(self.trial.values)
        for name, fills in self.fills.items():
            values[name] = values[name].copy()
            values[name][np.isnan(values[name])] = fills[number]
        return values

    def endpoints(self, values: Mapping[str, Array]) -> Array:
        """Cost and effect. One that was observed is never replaced."""
        summed = np.column_stack([e.summed(values) for e in self.trial.endpoints])
        return np.where(np.isnan(self.trial.observed), summed, self.trial.observed)


@dataclass(frozen=True)
class Strategy:
    label: str
    in_methods: str
    """Follows “Values were missing for 40 patients.” in a manuscript."""
    about: str
    source: str
    complete: Callable[[Trial, Specification, Progress], Completed]
    caution: str = ""
    """What is wrong with it, said on every result."""
    options: tuple[str, ...] = ()
    multiple: bool = False
    multilevel: bool = False
    partial_patients: bool = False
    """Leaves gaps in the endpoints, for the estimator to handle."""
    fits_model: bool = True


def without(trial: Trial, left_out: Array, lacking: str) -> tuple[Trial, tuple[str, ...]]:
    """The trial less some patients, and the sentence that says so."""
    if not left_out.any():
        return trial, ()
    trial.require_two_units_per_arm(~left_out, f" left without the patients who lack {lacking}")
    kept = trial.take(~left_out)
    counts = np.bincount(trial.arm[left_out], minlength=len(trial.sides))
    names = (
        ("control", "treatment") if len(counts) == 2 else [f"in “{a}”" for a in trial.arm_labels]
    )
    note = (
        f"Left out {counted(int(left_out.sum()), 'patient')} of {trial.patients:,} for lack of "
        f"{lacking} ({', '.join(map('{:,} {}'.format, counts, names))})"
    )
    if trial.clustered and (lost := len(trial.sizes) - len(kept.sizes)):
        note += f", and so {counted(lost, 'whole cluster')}"
    return kept, (note + ".",)
