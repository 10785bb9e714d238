"""The result of one analysis."""

from dataclasses import dataclass, replace
from typing import Any, Self

from analysis._common import ENDPOINTS, AnalysisError, is_alarm
from analysis._data.columns import fold
from analysis._data.specification import Specification
from analysis._estimators import estimator_of
from analysis._inference.check import disagreements
from analysis._inference.subgroups import Subgroup, difference_test
from analysis._models.distributions import BarnardRubin, Distribution
from analysis._models.estimate import Estimate, reported_contrasts

OUTDATED = (
    "The subgroups of this saved analysis may be wrong. An earlier Appraise estimated them at the "
    "whole trial's mean covariates, and not at each subgroup's own. Run it again."
)


@dataclass(frozen=True)
class Outcome:
    """A result's contents, for this project's own views and reports. It holds no patient's row."""

    spec: Specification
    estimate: Estimate
    arms: list[dict[str, Any]]
    """The label, and the patients, clusters and deaths analysed, control first."""
    clusters: int | None
    incomplete: int
    """How many of the trial's patients lacked a value."""
    notes: list[str]
    """The warnings that hold at every threshold."""
    estimand: str
    """Whose average it is: "patient", "cluster", or "between" the two."""
    rubin: BarnardRubin | None = None
    diagnostics: dict[str, Any] | None = None
    subgroups: tuple[Subgroup, ...] = ()
    check: Estimate | None = None
    chosen: str | None = None
    """What the recommended analysis chose, and why."""

    @property
    def disagreements(self) -> list[str]:
        if self.check is None:
            return []
        return disagreements(self.spec, self.estimate, self.check, self.estimand)

    @property
    def alarms(self) -> list[str]:
        """The warnings that put the result itself in doubt."""
        outdated = [OUTDATED] if self.outdated else []
        return [*outdated, *filter(is_alarm, self.notes), *self.disagreements]

    @property
    def warnings(self) -> list[str]:
        return [*self.alarms, *(note for note in self.notes if not is_alarm(note))]

    @property
    def outdated(self) -> bool:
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

    def to_dict(self) -> dict[str, Any]:
        spec, estimate = self.spec, self.estimate
        return {
            "method": spec.method,
            "missing": spec.missing,
            "patients": sum(arm["patients"] for arm in self.arms),
            "clusters": self.clusters,
            "design": spec.design,
            "wtp": spec.wtp,
            "estimand": self.estimand,
            "chosen": self.chosen,
            **estimate.figures(spec.wtp),
            "icer": estimate.icer,
            "icer_quadrant": estimate.quadrant,
            "icer_interval": estimate.icer_interval(),
            "arms": [arm | self._means(side) for side, arm in enumerate(self.arms)],
            "fit": spec.fit,
            "model": {k: None if v is None else float(v) for k, v in estimate.model.items()},
            "imputation": self._imputation(),
            "subgroups": [
                {
                    "level": group.level,
                    "patients": group.patients,
                    **group.estimate.figures(spec.wtp),
                    "against_others": group.against_others
                    and group.against_others.increments(spec.wtp),
                }
                for group in self.subgroups
            ],
            "subgroup_p": difference_test(self.subgroups, spec.wtp),
            "check": self.check and self.check.figures(spec.wtp),
            "warnings": self.warnings,
        }

    def _means(self, side: int) -> dict[str, Any]:
        """On the effect's own scale, even where a lower one is better."""
        if not self.estimate.means:  # Saved before means by arm were estimated.
            return dict.fromkeys(ENDPOINTS)
        figures = self.estimate.means[side].figures(self.spec.wtp)
        cost, effect = figures["cost"], figures["effect"]
        if self.spec.lower_is_better:
            limits = effect["ci"] and [-limit for limit in reversed(effect["ci"])]
            effect |= {"estimate": -effect["estimate"], "ci": limits}
        return {"cost": cost, "effect": effect}

    def _imputation(self) -> dict[str, Any] | None:
        if self.rubin is None:
            return None
        contrasts, names = reported_contrasts(self.spec.wtp), ("cost", "effect", "inb")
        information, error = self.rubin.missing_information, self.rubin.monte_carlo_error
        return {
            "imputations": self.rubin.imputations,
            "missing_information": dict(zip(names, information(contrasts).tolist(), strict=True)),
            "monte_carlo_error": dict(zip(names, error(contrasts).tolist(), strict=True)),
            "rhat": (self.diagnostics or {}).get("rhat"),
        }

    def to_record(self) -> dict[str, Any]:
        return {
            "specification": self.spec.to_dict(),
            "estimate": self.estimate.to_record(),
            "arms": self.arms,
            "clusters": self.clusters,
            "incomplete": self.incomplete,
            "warnings": self.notes,
            "estimand": self.estimand,
            "chosen": self.chosen,
            "check": self.check and self.check.to_record(),
            "rubin": self.rubin and self.rubin.to_record(),
            "diagnostics": self.diagnostics,
            "subgroups": [group.to_record() for group in self.subgroups],
        }

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> Self:
        rubin = record["rubin"] and Distribution.from_record(record["rubin"])
        assert rubin is None or isinstance(rubin, BarnardRubin)
        spec, check = Specification.from_dict(record["specification"]), record.get("check")
        modelled = estimator_of(spec).models_clusters and spec.cluster is not None
        by_arm = [arm["clusters"] for arm in record["arms"]]
        return cls(
            spec,
            Estimate.from_record(record["estimate"]),
            record["arms"],
            record.get("clusters", None if None in by_arm else sum(by_arm)),
            record["incomplete"],
            record["warnings"],
            record.get("estimand", "between" if modelled else "patient"),
            rubin,
            record["diagnostics"],
            tuple(map(Subgroup.from_record, record["subgroups"])),
            check and Estimate.from_record(check),
            record.get("chosen"),
        )


class Result:
    """What `analyse` returns."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    def to_dict(self) -> dict[str, Any]:
        """The figures, as `appraise analyse --json` prints them."""
        return self._outcome.to_dict()

    def at(self, wtp: float) -> "Result":
        """The same fit at another willingness to pay."""
        return Result(self._outcome.at(wtp))

    def __repr__(self) -> str:
        cost, effect = self._outcome.estimate.delta
        return f"<Result of {self._outcome.spec.method}: cost {cost:.6g}, effect {effect:.6g}>"
