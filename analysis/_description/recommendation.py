"""The analysis that suits this trial, with the reasons."""

from dataclasses import dataclass

from analysis._common import counted, listed, quoted
from analysis._data.trial import Trial
from analysis._description.balance import Balance, strongest_correlation
from analysis._description.endpoints import ArmDescription
from analysis._description.missingness import Missingness

_FEW_CLUSTERS = 15
_VERY_SKEWED = 2
_PROGNOSTIC = 0.2


@dataclass(frozen=True)
class Recommendation:
    method: str
    missing: str
    adjust: list[str]
    reasons: list[str]


def imbalance_advice(rows: list[Balance]) -> list[str]:
    names = dict.fromkeys(
        row.variable
        for row in rows
        if row.imbalanced and not row.adjusted and strongest_correlation(row) >= _PROGNOSTIC
    )
    if not names:
        return []
    return [
        f"The arms differ in {quoted(names)} (standardised difference above 10%), which also "
        f"{'goes' if len(names) == 1 else 'go'} with cost or effect. Adjust for what was measured "
        "at baseline and was expected to be prognostic, not for whatever happens to differ."
    ]


def on_endpoints(trial: Trial) -> list[str]:
    """Slips in building or adjusting that give a plausible but wrong result."""
    cost, effect = trial.endpoints
    later = [
        part for part, month in zip(effect.parts, effect.utility_months, strict=False) if month > 0
    ]
    advice = []
    if wrong := [name for name in (*cost.parts, *later) if name in trial.adjusted]:
        advice.append(
            f"The analysis adjusts for part of an endpoint, {quoted(wrong)}, which takes away some "
            "of the treatment's effect. Adjust only for values from before randomisation, and "
            "leave costs from then out of the total."
        )
    if effect.utility_months and effect.utility_months[0] > 0:
        advice.append(
            f"The QALYs cover only months {effect.utility_months[0]:g} to "
            f"{effect.utility_months[-1]:g}. Check "
            "that these are months and not visit numbers, and that baseline is month 0."
        )
    return advice


def unadjusted_baseline(trial: Trial) -> list[str]:
    effect = trial.endpoints[1]
    from_baseline = effect.utility_months[:1] == (0,) and effect.parts[0] not in trial.covariates[1]
    return [effect.parts[0]] if from_baseline else []


def _priced(pieces: dict[str, float]) -> str:
    return listed(
        f"“{name}”" + (f" at a unit cost of {price:,.10g}" if price != 1 else "")
        for name, price in pieces.items()
    )


def what_is_recommended(trial: Trial) -> str:
    """What the recommended analysis is for this design, and why. It looks at no outcome."""
    start = "The recommended analysis is two linked regressions of cost and effect"
    if not trial.clustered:
        return (
            f"{start}, with robust errors. No cluster column was chosen, so patients count as "
            "randomised one by one."
        )
    start += ", with errors by cluster (CR2)"
    if trial.period is not None:
        return (
            f"{start} and an effect for each of the {len(trial.period.levels)} periods. Comparing "
            "the arms within periods needs no model of how a cluster changes over time. The "
            "multilevel model is often more precise here, but assumes more."
        )
    if trial.crossed:
        return (
            f"{start}. The arms are compared within each of the {len(trial.sizes):,} centres, and "
            "the errors allow for a benefit that differs between centres."
        )
    smallest, largest = trial.sizes.min(), trial.sizes.max()
    sizes = f"{smallest:,}" if smallest == largest else f"{smallest:,} to {largest:,}"
    return (
        f"{start}. With {len(trial.arm_sizes(0)):,} control and {len(trial.arm_sizes(1)):,} "
        f"treatment clusters of {sizes} patients, its intervals hold even if the arms vary "
        "differently or the benefit depends on a cluster's size, where a multilevel model's do not."
    )


def recommendation(
    trial: Trial, arms: list[ArmDescription], missing: Missingness, balance: list[Balance]
) -> Recommendation:
    reasons = [what_is_recommended(trial)]
    if (
        trial.clustered
        and (fewest := min(len(trial.arm_sizes(side)) for side in (0, 1))) < _FEW_CLUSTERS
    ):
        reasons.append(
            f"One arm has only {fewest} clusters, so keep the small-sample intervals. "
            "Bootstraps and Normal quantiles would overstate the certainty."
        )
    if incomplete := sum(missing.incomplete):
        reasons.append(
            f"{counted(incomplete, 'patient')} of {trial.patients:,} "
            f"({incomplete / trial.patients:.0%}) lack a value. Imputation with matching keeps "
            "them in the analysis, and gives them only values that real patients had."
        )
        reasons += [
            f"“{endpoint.name}” is made of {words}. Build it from those, so that a patient "
            "who missed one still contributes the others."
            for endpoint, pieces, words in zip(
                trial.endpoints,
                trial.pieces,
                (_priced(trial.pieces[0]), quoted(trial.pieces[1])),
                strict=True,
            )
            if len(pieces) > 1
        ]
    skewness = max(arm.cost.skewness or 0 for arm in arms)
    if skewness > _VERY_SKEWED and not trial.crossed:
        positive = not any(arm.cost.zeros or arm.cost.negative for arm in arms)
        check = "the multilevel model with Gamma costs" if positive else "the two-stage bootstrap"
        reasons.append(
            f"Costs are very skewed (skewness {skewness:.1f}), so compare the result with {check}."
        )
    if adjust := unadjusted_baseline(trial):
        reasons.append(
            f"QALYs start from the baseline utility, {quoted(adjust)}, so adjust for it. Any "
            "chance difference in it would otherwise count as an effect of treatment."
        )
    reasons += on_endpoints(trial) + imbalance_advice(balance)
    return Recommendation(
        method="recommended", missing="multilevel-pmm", adjust=adjust, reasons=reasons
    )
