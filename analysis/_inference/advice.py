"""Advice that depends on the data and the choices, in plain words."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import chdtrc

from analysis._common import PROBABLY_WRONG, counted, quoted
from analysis._data.specification import Specification, changed_options
from analysis._data.trial import Trial
from analysis._description.balance import balance
from analysis._description.recommendation import imbalance_advice, on_endpoints, unadjusted_baseline
from analysis._estimators import METHOD_OPTIONS, allows_clustering, estimator_of
from analysis._inference.suspect import suspect_choices, suspect_errors
from analysis._missing import STRATEGIES, STRATEGY_OPTIONS
from analysis._missing.reference_based import AT_RANDOM, JUMP, dropouts
from analysis._models.distributions import BarnardRubin
from analysis._models.estimate import Estimate

_FEW_CLUSTERS = 15
_FEW_CENTRES = 5
_MANY_DEATHS = 5


def advise(
    whole: Trial, analysed: Trial, spec: Specification, result: Estimate, rubin: BarnardRubin | None
) -> Iterator[str]:
    yield from suspect_choices(whole, spec)
    yield from suspect_errors(analysed, result)
    if result.covariance is not None:
        yield from _on_clustering(analysed, spec)
        yield from _on_design(analysed, spec)
        yield from _on_method(analysed, spec)
    if whole.incomplete.any():
        yield from _on_missing_values(whole, spec, rubin)
    yield from on_endpoints(whole)
    yield from imbalance_advice(balance(whole))
    yield from _on_unused_options(spec, bool(whole.incomplete.any()))
    if spec.lower_is_better:
        yield (
            "A lower effect is better here, so the effect shown is its reduction: control minus "
            "treatment."
        )
    if result.icer is None:
        yield "The arms are equally effective, so there is no ICER."


def advise_on_all_arms(whole: Trial, analysed: Trial, spec: Specification) -> Iterator[str]:
    if baseline := unadjusted_baseline(whole):
        yield (
            f"{PROBABLY_WRONG} The QALYs are not adjusted for “{baseline[0]}”, the utility at "
            "baseline, "
            "so any chance difference in it counts as an effect of treatment."
        )
    yield from suspect_choices(whole, spec)
    yield from _on_clustering(analysed, spec)
    if whole.incomplete.any():
        yield from _on_missing_values(whole, spec, None)
    yield from on_endpoints(whole)
    if spec.lower_is_better:
        yield "A lower effect is better here, so each ICER is the cost of one unit avoided."


def _on_clustering(trial: Trial, spec: Specification) -> Iterator[str]:
    estimator = estimator_of(spec)
    if not trial.clustered:
        yield (
            "No cluster column was given, so the models are single-level. That is right only if "
            "patients were randomised one by one."
        )
        return
    if len(trial.sizes) == trial.patients:
        yield "Every cluster holds one patient, so the models are single-level."
        return
    lone = trial.cluster_labels[trial.sizes == 1]
    if 0 < len(lone) <= 2 and np.median(trial.sizes) >= 10:
        yield (
            f"Only one patient is in cluster {quoted(sorted(lone))}. Check that this is no slip in "
            "a label."
        )
    if not allows_clustering(spec):
        yield "This analysis ignores clustering, so its intervals are probably too narrow."
        return
    fewest = min(len(trial.arm_sizes(side)) for side in trial.sides)
    cause = None
    if spec.fit == "bayes":
        if fewest < 5:
            yield (
                f"With {fewest} clusters in an arm, the prior on the cluster variances shapes the "
                "intervals."
            )
    elif fewest < estimator.few_clusters:
        cause = "this method"
    elif fewest < _FEW_CLUSTERS:
        if spec.interval == "normal":
            cause = "Normal quantiles"
        elif "robust" in estimator.options and spec.robust == "cr1":
            cause = "the cr1 errors"
        elif spec.fit == "ml":
            cause = "maximum likelihood"
    if cause:
        yield (
            f"With only {fewest} clusters in an arm, {cause} can give intervals that are too "
            "narrow. The recommended analysis holds with as few as 3."
        )


def _on_design(trial: Trial, spec: Specification) -> Iterator[str]:
    estimator = estimator_of(spec)
    if trial.period is not None and estimator.models_clusters:
        yield (
            "This model assumes that the benefit is the same in every cluster, and that a "
            "cluster's periods are all equally alike. The recommended analysis does not."
        )
    if trial.design == "crossover":
        yield "A crossover assumes that a treatment's effect does not carry over to a later period."
    if trial.design != "multicentre":
        return
    if len(trial.sizes) < _FEW_CENTRES:
        yield (
            f"With only {len(trial.sizes)} centres, little is known of how the benefit differs "
            "between centres, so the intervals are wide. For the benefit in these centres alone, "
            "leave out the cluster and adjust for the centre as a category."
        )
    if not estimator.within_centres and _allocation_differs(trial):
        yield (
            "The share of patients treated differs between centres by more than chance, so this "
            "method partly compares one centre with another. The recommended analysis compares "
            "the arms only within centres."
        )


def _allocation_differs(trial: Trial) -> bool:
    """Pearson's chi-squared test of centre against arm, at 1%."""
    share = trial.arm.mean()
    excess = trial.sizes_in(1) - share * trial.sizes
    statistic = (excess**2 / (trial.sizes * share * (1 - share))).sum()
    return bool(chdtrc(len(trial.sizes) - 1, statistic) < 0.01)


def _on_method(trial: Trial, spec: Specification) -> Iterator[str]:
    estimator = estimator_of(spec)
    if not estimator.allows_correlation:
        yield (
            "This analysis ignores the correlation of cost with effect, which misstates the INB's "
            "uncertainty."
        )
    if estimator.by_arm and set(trial.adjusted) - set(trial.interact):
        yield "This model is fitted in each arm, so every covariate interacts with arm."
    if estimator.shared_covariates and trial.covariates[0] != trial.covariates[1]:
        yield (
            "Net benefit has one equation, so it is adjusted for the covariates of both endpoints."
        )
    if estimator.depends_on_threshold:
        yield (
            "This regression was fitted at one threshold. Curves over other thresholds reuse its "
            "weights."
        )
    if "thesis_errors" in estimator.options:
        if spec.thesis_errors:
            yield (
                "These errors average a regression that ignores clustering, as in Gomes's thesis. "
                "They are too small."
            )
        elif spec.no_shrinkage and trial.clustered:
            yield (
                "Without shrinkage the patients' variance counts twice, so the intervals are too "
                "wide."
            )
    if spec.fit == "bayes" and spec.interval == "normal":
        yield (
            "A Bayesian fit gives credible intervals, so the choice of Normal intervals has no "
            "effect."
        )


def _on_missing_values(
    trial: Trial, spec: Specification, rubin: BarnardRubin | None
) -> Iterator[str]:
    strategy = STRATEGIES[spec.missing]
    if strategy.caution:
        yield strategy.caution
    if trial.deaths and spec.missing in ("complete-case", "likelihood"):
        yield (
            "Patients who died early had fewer visits to miss, so they are over-represented among "
            "those with whole endpoints. Impute instead."
        )
    if strategy.partial_patients:
        yield from _on_unused_visits(trial)
    elif strategy.fits_model and spec.missing != "complete-case":
        yield from _on_costs_of_dying(trial)
    if not strategy.multiple:
        return
    if trial.clustered and not strategy.multilevel:
        yield "This imputation ignores clustering, so the intervals are probably too narrow."
    if spec.departure != AT_RANDOM:
        yield from _on_reference(trial, spec)
    if rubin is None:
        return
    if estimator_of(spec).resamples:
        yield (
            "The bootstrap ran inside each imputation. Rubin's rules pooled the results, so the "
            "intervals are t, not BCa."
        )
    # White, Royston and Wood (2011): one imputation for each per cent of missing information.
    information = float(rubin.missing_information(np.eye(2)).max())
    if 100 * information > rubin.imputations:
        yield (
            f"{information:.0%} of the information is missing, and "
            f"{counted(rubin.imputations, 'imputation')} leave noticeable noise. Use at least "
            f"{10 * math.ceil(10 * information + 1)}."
        )


def _on_reference(trial: Trial, spec: Specification) -> Iterator[str]:
    effect = trial.endpoints[1]
    if not dropouts(trial, effect.parts).any():
        yield "No treated patient dropped out, so the result is that of missing at random."
        return
    yield (
        "Rubin's rules are cautious after reference-based imputation: the interval is wider than "
        "repeating the trial would show."
    )
    start = trial.while_followed(effect.parts[0])
    gap = np.nanmean(start[trial.arm > 0]) - np.nanmean(start[trial.arm == 0])
    if spec.departure == JUMP and effect.months[0] == 0 and abs(gap) > 0.1 * np.nanstd(start):
        yield (
            f"Treated patients started {abs(gap):.2g} {'higher' if gap > 0 else 'lower'} in "
            "utility "
            "than the control arm. Jumping to its means removes that difference for dropouts too, "
            f"which counts {'against' if gap > 0 else 'in favour of'} the treatment. Compare the "
            "result with copying increments, which does not."
        )


def _on_unused_visits(trial: Trial) -> Iterator[str]:
    for name, endpoint, whole in zip(
        ("parts of cost", "utilities"), trial.endpoints, trial.observed.T, strict=True
    ):
        seen = np.array([~np.isnan(trial.while_followed(part)) for part in endpoint.parts])
        if unused := int(seen[:, np.isnan(whole)].sum()):
            yield (
                f"Of the {seen.sum():,} observed {name}, {unused:,} were not used, because the "
                "likelihood takes a patient's endpoint only if it is whole. Impute instead, which "
                "uses every visit."
            )


def _on_costs_of_dying(trial: Trial) -> Iterator[str]:
    """Warns if the costs of those who died are imputed with no observed example.

    Dying is often costly, and the living are no guide to that.
    """
    if trial.deaths is None:
        return
    for side, label in enumerate(trial.arm_labels):
        unseen, patients = [], np.zeros(trial.patients, dtype=bool)
        for part, dying in trial.deaths.during.items():
            rows = dying & (trial.arm == side)
            if rows.any() and np.isnan(trial.values[part][rows]).all():
                unseen.append(part)
                patients |= rows
        if unseen:
            start = f"{PROBABLY_WRONG} " if patients.sum() >= _MANY_DEATHS else ""
            yield (
                f"{start}In arm “{label}”, nobody who died has {quoted(unseen)} for the period of "
                f"their death. So for {counted(int(patients.sum()), 'patient')} the cost of dying "
                "is imputed with no example, from patients who lived, and is probably too low."
            )


def _on_unused_options(spec: Specification, incomplete: bool) -> Iterator[str]:
    given = set(changed_options(spec))
    unused = [
        (given & METHOD_OPTIONS - set(estimator_of(spec).options), f"the method {spec.method}")
    ]
    if incomplete:
        unused.append(
            (given & STRATEGY_OPTIONS - set(STRATEGIES[spec.missing].options), spec.missing)
        )
    for options, where in unused:
        if options:
            yield (
                f"With {where}, {quoted(sorted(options))} {'has' if len(options) == 1 else 'have'} "
                "no effect."
            )
