"""The result of one analysis."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from analysis._common import ENDPOINTS, AnalysisError, is_alarm
from analysis._data.columns import fold
from analysis._data.specification import Specification
from analysis._data.trial import Trial
from analysis._description.follow_up import FollowUp
from analysis._estimators import estimator_of
from analysis._inference.check import disagreements
from analysis._inference.outdated import EDITION, faults_of_first_edition
from analysis._inference.subgroups import Subgroup, difference_test
from analysis._inference.tables import Tables
from analysis._json import Json, from_json, to_json
from analysis._missing.base import Chains
from analysis._missing.diagnostics import Imputed
from analysis._models.distributions import BarnardRubin, Distribution
from analysis._models.estimate import Estimate, Figures, Quantity, reported_contrasts

OUTDATED = (
    "The subgroups of this saved analysis may be wrong. An earlier Appraise estimated them at the "
    "whole trial's mean covariates, and not at each subgroup's own. Run it again."
)


@dataclass(frozen=True)
class Arm:
    """The patients and clusters that were analysed in one arm."""

    label: str
    patients: int
    clusters: int | None
    died: int | None = None


def arms_of(trial: Trial) -> list[Arm]:
    died = None
    if trial.deaths:
        died = (trial.deaths.interval > 0) & ~(
            trial.censoring.is_censored if trial.censoring else np.False_
        )
    return [
        Arm(
            label=label,
            patients=int((trial.arm == side).sum()),
            clusters=len(trial.arm_sizes(side)) if trial.clustered else None,
            died=None if died is None else int(died[trial.arm == side].sum()),
        )
        for side, label in enumerate(trial.arm_labels)
    ]


def population_evpi(evpi: float | None, spec: Specification) -> float | None:
    """EVPI·Σ N/(1 + r)^t over the years t from 0, so that the first is not discounted."""
    if evpi is None or not spec.population:
        return None
    rate = 1 + spec.population_discount / 100
    return evpi * spec.population * sum(rate**-year for year in range(spec.population_years))


@dataclass(frozen=True)
class Pooling:
    imputations: int
    missing_information: dict[str, float]
    monte_carlo_error: dict[str, float]
    rhat: float | None


@dataclass(frozen=True)
class Outcome:
    """A result's contents, for this project's own views and reports. It holds no patient's row."""

    spec: Specification
    estimate: Estimate
    arms: list[Arm]
    """Control first."""
    clusters: int | None
    incomplete: int
    """How many of the trial's patients lacked a value."""
    notes: list[str]
    """The warnings that hold at every threshold."""
    estimand: str
    """Whose average it is: "patient", "cluster", or "between" the two."""
    rubin: BarnardRubin | None = None
    chains: Chains | None = None
    imputed: Sequence[Imputed] = ()
    subgroups: tuple[Subgroup, ...] = ()
    check: Estimate | None = None
    chosen: str | None = None
    """What the recommended analysis chose, and why."""
    edition: int = EDITION
    tables: Tables | None = None
    follow_up: FollowUp | None = None
    """Given if anyone was censored."""
    dropouts: int | None = None
    """The treated patients whose later utilities followed the control arm, if that was assumed."""

    @property
    def disagreements(self) -> list[str]:
        if self.check is None:
            return []
        return disagreements(self.spec, self.estimate, self.check, self.estimand)

    @property
    def alarms(self) -> list[str]:
        """The warnings that put the result itself in doubt."""
        return [*self.outdated, *filter(is_alarm, self.notes), *self.disagreements]

    @property
    def warnings(self) -> list[str]:
        return [*self.alarms, *(note for note in self.notes if not is_alarm(note))]

    @property
    def outdated(self) -> list[str]:
        """Why a result that an earlier Appraise saved should be run again."""
        found = [OUTDATED] if self._has_old_subgroups else []
        if self.edition < 2 and (
            faults := list(faults_of_first_edition(self.spec, bool(self.incomplete)))
        ):
            found.append(
                "An earlier Appraise saved this analysis, and it may mislead: "
                f"{'; '.join(faults)}. "
                "Run it again."
            )
        return found

    @property
    def _has_old_subgroups(self) -> bool:
        """Saved when subgroups were estimated at the whole trial's mean covariates."""
        spec = self.spec
        if len(self.subgroups) < 2 or self.subgroups[0].against_others:
            return False
        interacting = spec.interact
        if estimator_of(spec).by_arm:
            interacting = spec.adjust + spec.adjust_cost + spec.adjust_effect
        return any(fold(name) != fold(spec.subgroup) for name in interacting)

    def at(self, wtp: float) -> Self:
        if wtp != self.spec.wtp and estimator_of(self.spec).depends_on_threshold:
            raise AnalysisError(
                "Net-benefit regression must be run again for a new threshold.", "wtp"
            )
        return replace(self, spec=replace(self.spec, wtp=wtp))

    @property
    def figures(self) -> Figures:
        return self.estimate.figures(self.spec.wtp)

    @property
    def patients(self) -> int:
        return sum(arm.patients for arm in self.arms)

    @property
    def means(self) -> list[tuple[Quantity, Quantity]]:
        """Each arm's cost and effect, on the effect's own scale even where a lower one is better.

        The first release saved none.
        """
        arms = [arm.figures(self.spec.wtp) for arm in self.estimate.means]
        if self.spec.lower_is_better:
            return [(arm.cost, arm.effect.negated()) for arm in arms]
        return [(arm.cost, arm.effect) for arm in arms]

    @property
    def subgroup_p(self) -> dict[str, float] | None:
        return difference_test(self.subgroups, self.spec.wtp)

    @property
    def pooling(self) -> Pooling | None:
        if self.rubin is None:
            return None
        contrasts, names = reported_contrasts(self.spec.wtp), ("cost", "effect", "inb")
        information, error = self.rubin.missing_information, self.rubin.monte_carlo_error
        return Pooling(
            self.rubin.imputations,
            dict(zip(names, information(contrasts).tolist(), strict=True)),
            dict(zip(names, error(contrasts).tolist(), strict=True)),
            self.chains.rhat if self.chains else None,
        )

    def to_dict(self) -> Json:
        spec, estimate = self.spec, self.estimate
        means = to_json(self.means) or [(None, None)] * 2
        return {
            "method": spec.method,
            "missing": spec.missing,
            "patients": self.patients,
            "clusters": self.clusters,
            "design": spec.design,
            "wtp": spec.wtp,
            "estimand": self.estimand,
            "chosen": self.chosen,
            **to_json(self.figures),
            "population_evpi": population_evpi(self.figures.evpi, spec),
            "icer": estimate.icer,
            "icer_quadrant": estimate.quadrant,
            "icer_interval": to_json(estimate.icer_interval()),
            "arms": [
                to_json(arm) | dict(zip(ENDPOINTS, arm_means, strict=True))
                for arm, arm_means in zip(self.arms, means, strict=True)
            ],
            "fit": spec.fit,
            "model": {k: None if v is None else float(v) for k, v in estimate.model.items()},
            "imputation": to_json(self.pooling),
            "subgroups": [group.to_dict(spec.wtp) for group in self.subgroups],
            "subgroup_p": self.subgroup_p,
            "check": self.check and to_json(self.check.figures(spec.wtp)),
            **(self.tables.to_dict() if self.tables else {}),
            **({"follow_up": to_json(self.follow_up)} if self.follow_up else {}),
            "warnings": self.warnings,
        }

    def to_record(self) -> Json:
        diagnostics = to_json(self.chains) or {}
        if self.imputed:
            diagnostics["variables"] = to_json(self.imputed)
        return {
            "specification": self.spec.to_dict(),
            "estimate": self.estimate.to_record(),
            "arms": to_json(self.arms),
            "clusters": self.clusters,
            "incomplete": self.incomplete,
            "warnings": self.notes,
            "estimand": self.estimand,
            "chosen": self.chosen,
            "edition": self.edition,
            "tables": to_json(self.tables),
            "follow_up": to_json(self.follow_up),
            "dropouts": self.dropouts,
            "check": self.check and self.check.to_record(),
            "rubin": self.rubin and self.rubin.to_record(),
            "diagnostics": diagnostics or None,
            "subgroups": [group.to_record() for group in self.subgroups],
        }

    @classmethod
    def from_record(cls, record: Json) -> Self:
        rubin = record["rubin"] and Distribution.from_record(record["rubin"])
        assert rubin is None or isinstance(rubin, BarnardRubin)
        spec, check = Specification.from_dict(record["specification"]), record.get("check")
        modelled = estimator_of(spec).models_clusters and spec.cluster is not None
        by_arm = [arm["clusters"] for arm in record["arms"]]
        diagnostics = record["diagnostics"] or {}
        return cls(
            spec=spec,
            estimate=Estimate.from_record(record["estimate"]),
            arms=[Arm(**arm) for arm in record["arms"]],
            clusters=record.get("clusters", None if None in by_arm else sum(by_arm)),
            incomplete=record["incomplete"],
            notes=record["warnings"],
            estimand=record.get("estimand", "between" if modelled else "patient"),
            rubin=rubin,
            chains=from_json(Chains, diagnostics if "runs" in diagnostics else None),
            imputed=from_json(list[Imputed], diagnostics.get("variables")) or (),
            subgroups=tuple(map(Subgroup.from_record, record["subgroups"])),
            check=check and Estimate.from_record(check),
            chosen=record.get("chosen"),
            edition=record.get("edition", 1),
            tables=from_json(Tables, record.get("tables")),
            follow_up=from_json(FollowUp, record.get("follow_up")),
            dropouts=record.get("dropouts"),
        )
