"""A methods paragraph for a manuscript, written from what was really run."""

from collections.abc import Iterator

from analysis._door import (
    AT_RANDOM,
    DESIGNS,
    NOT_ITEMISED,
    STRATEGIES,
    Arm,
    FollowUp,
    Frontier,
    Outcome,
    Specification,
    Tables,
    built_in,
    estimator_of,
)
from appraise._presentation.units import DEPARTURES, Units, arm_name, at_its_level
from appraise._reanalysis.record import Reanalysis
from appraise._text import plural, series

_MOST_NAMED = 8
_FITS = {
    "reml": "restricted maximum likelihood",
    "ml": "maximum likelihood",
    "bayes": "Markov chain Monte Carlo under weak priors",
}
_ERRORS = {
    "cr2": "Standard errors were cluster-robust, with the Bell–McCaffrey (CR2) correction.",
    "cr1": "Standard errors were cluster-robust (CR1).",
    "none": "Standard errors treated patients as independent.",
}
_EFFECTS = {
    "stepped-wedge": "cluster and cluster-period effects",
    "crossover": "cluster and cluster-period effects",
    "multicentre": "centre and centre-arm effects",
}
_ESTIMANDS = {
    "patient": "The estimand was the average patient's increments.",
    "cluster": "The estimand was the average cluster's increments: clusters had equal weights.",
    "between": "The model weights clusters by their precision.",
}
_INTERVALS = {
    "normal": "Intervals used Normal quantiles.",
    "t": "Intervals used the t distribution.",
    "satterthwaite": "Intervals used the t distribution with Satterthwaite degrees of freedom.",
    "barnard-rubin": "Intervals used the t distribution with Barnard–Rubin degrees of freedom.",
    "posterior": "Intervals are equal-tailed credible intervals.",
    "bca": "Intervals are bias-corrected and accelerated.",
}


def _discounted(rate: float) -> str:
    return f", discounted at {rate:g}% a year after the first" if rate else ""


def _costs(spec: Specification, tables: Tables | None) -> Iterator[str]:
    if spec.only:
        yield f"Only patients with {series(spec.only, 99)} were included."
    if spec.cost_parts and tables and tables.parts:
        items = [
            part.name + ("" if part.unit_cost is None else f" at {part.unit_cost:,.10g} each")
            for part in tables.parts
            if part.name != NOT_ITEMISED
        ]
        cost = (
            series(items, 99)
            if len(items) <= _MOST_NAMED
            else f"the {len(items)} items in the table of costs"
        )
        yield f"Total cost was the sum of {cost}{_discounted(spec.discount_cost)}."
    elif spec.cost_parts:
        cost = f"Total cost was the sum of {series(spec.cost_parts, 99)}"
        if spec.unit_costs:
            cost += f", priced at {series((f'{p:g}' for p in spec.unit_costs), 99)}"
        yield f"{cost}{_discounted(spec.discount_cost)}."
    if spec.cost_categories:
        yield f"Only the costs of {series(spec.cost_categories, 99)} were counted."
    if spec.price_year:
        yield f"Costs are in the prices of {spec.price_year}."


def _scoring(spec: Specification) -> str:
    if known := built_in(str(spec.value_set)):
        values = f"the EQ-5D-{known.levels}L value set for {known.place} ({known.source})"
    else:
        by = [word for word, column in (("age", spec.eq5d_age), ("sex", spec.eq5d_sex)) if column]
        column = f"{spec.value_column} of " if spec.value_column else ""
        values = f"the values in {column}{spec.value_set}" + (f", by {series(by)}" if by else "")
    return (
        f"EQ-5D answers were scored with {values}. A visit that lacked any of the five answers had "
        "a missing utility."
    )


def _endpoints(spec: Specification) -> Iterator[str]:
    if spec.eq5d:
        yield _scoring(spec)
    if spec.utilities:
        months = series((f"{month:g}" for month in spec.utility_months), 99)
        discounted = _discounted(spec.discount_effect)
        yield f"QALYs were the area under utilities at {months} months{discounted}."
    if spec.effect_parts:
        parts = series(spec.effect_parts, 99)
        yield f"The effect was the sum of {parts}{_discounted(spec.discount_effect)}."
    if spec.death_month and not spec.utilities:
        yield (
            "Amounts for the periods after a patient's death were zero unless the data gave them, "
            "and were never imputed."
        )
    elif spec.death_month:
        yield (
            "For a patient who died, utility fell in a straight line from the last visit alive to "
            "zero at death; later utilities were zero, as were later costs unless the data gave "
            "them. Neither was imputed."
        )
    if spec.good_outcome:
        yield f"The effect was the share of patients whose {spec.effect} was {spec.good_outcome}."
    if spec.lower_is_better:
        yield "A lower effect was better, so the gain is its reduction."


def _censoring(follow_up: FollowUp) -> str:
    censored = plural(sum(arm.censored for arm in follow_up.arms), "patient")
    return (
        f"Follow-up ended before month {follow_up.months[-1]:g} for {censored}. Each period's cost "
        "and "
        "effect were regressed on arm and any covariates among the patients complete for it, "
        "weighted "
        "by the inverse of their arm's Kaplan–Meier probability of remaining uncensored, and the "
        "periods "
        "were added up (Bang and Tsiatis 2000; Lin 2000). Standard errors came from the jackknife "
        "over "
        "the units of randomisation, with a linear term for the estimation of the weights."
    )


def _departures(spec: Specification, has_dropouts: bool) -> Iterator[str]:
    if has_dropouts:
        what = "utilities and costs" if spec.costs_depart else "utilities"
        yield (
            f"After a treated patient's last observed visit, their {what} were then drawn again by "
            f"{DEPARTURES[spec.departure].lower()}, with the control arm as the reference "
            "(Carpenter "
            "and colleagues "
            f"2013){'; each kept the effect of their own cluster' * bool(spec.cluster)}."
        )
    if spec.utility_scales:
        control, treatment = spec.utility_scales
        yield (
            f"Imputed utilities after baseline were multiplied by {control:g} in the control arm, "
            f"and by {treatment:g} otherwise."
        )


def _missing(found: Outcome | Frontier, imputations: int, has_dropouts: bool) -> Iterator[str]:
    spec, strategy = found.spec, STRATEGIES[found.spec.missing]
    before = " before censoring" if found.follow_up else ""
    if not found.incomplete:
        yield f"No values were missing{before}."
        return
    yield f"Values were missing{before} for {plural(found.incomplete, 'patient')}."
    how = strategy.in_methods
    if strategy.multilevel and spec.cluster is None:
        how = at_its_level(how, spec)
    elif strategy.multilevel and spec.design != "parallel" and len(found.arms) == 2:
        how = how.replace(" in each arm", "").replace("cluster effects", _EFFECTS[spec.design])
    yield how
    if "auxiliary" in strategy.options:
        if spec.period:
            yield "The period was a predictor."
        if spec.death_month:
            yield "The interval between visits in which a patient died was a predictor."
    if spec.auxiliary and "auxiliary" in strategy.options:
        yield f"The imputation also drew on {series(spec.auxiliary, 99)}."
    if spec.cost_scale == "log" and "cost_scale" in strategy.options:
        yield "Costs were imputed on the log scale."
    yield from _departures(spec, has_dropouts)
    if imputations > 1:
        pooling = (
            "posterior draws were pooled"
            if spec.fit == "bayes"
            else "estimates were pooled by Rubin's rules"
        )
        yield (f"We imputed {imputations} data sets (seed {spec.seed}), and their {pooling}.")


def _design(outcome: Outcome) -> Iterator[str]:
    spec, estimator = outcome.spec, estimator_of(outcome.spec)
    if spec.design != "parallel":
        terms = ["a fixed effect for each period"] if spec.period else []
        if spec.exposure == "varying":
            terms.append(
                "a treatment effect for each number of periods since the switch, averaged over "
                "the treated patients"
            )
        if estimator.models_clusters:
            terms.append(f"random {_EFFECTS[spec.design]}")
        if estimator.within_centres and not spec.period and spec.estimand == "patient":
            terms.append("each centre's share of treated patients as a covariate")
        had = f", and the model had {series(terms)}" if terms else ""
        yield f"The trial was analysed as a {DESIGNS[spec.design]}{had}."
    yield _ESTIMANDS[outcome.estimand]


def _covariates(spec: Specification) -> Iterator[str]:
    estimator = estimator_of(spec)
    cost, effect = (
        list(dict.fromkeys(spec.adjust + adjusted))
        for adjusted in (spec.adjust_cost, spec.adjust_effect)
    )
    if cost and (cost == effect or estimator.shared_covariates):
        yield f"Both endpoints were adjusted for {series(dict.fromkeys(cost + effect), 99)}."
    else:
        yield from (
            f"{name} was adjusted for {series(covariates, 99)}."
            for name, covariates in (("Cost", cost), ("Effect", effect))
            if covariates
        )
    if interacting := dict.fromkeys(cost + effect) if estimator.by_arm else spec.interact:
        yield (
            f"Arm interacted with {series(interacting, 99)}, and increments are at the covariates' "
            "means."
        )


def _model(outcome: Outcome) -> Iterator[str]:
    spec, estimator = outcome.spec, estimator_of(outcome.spec)
    if outcome.estimate.covariance is None:
        return
    fitted = f", fitted by {_FITS[spec.fit]}" if spec.fit else ""
    if outcome.follow_up:
        yield _censoring(outcome.follow_up)
    else:
        yield f"Increments were estimated by {at_its_level(estimator.in_methods, spec)}{fitted}."
    if spec.cluster is None:
        yield (
            "As there were no clusters, each patient was their own unit and the model had one "
            "level."
        )
    else:
        yield from _design(outcome)
    if not outcome.follow_up and ("robust" in estimator.options or spec.method == "recommended"):
        errors = _ERRORS[spec.robust if "robust" in estimator.options else "cr2"]
        yield errors if spec.cluster else errors.replace("cluster-", "")
        if spec.method == "recommended" or (spec.variances == "by-arm" and spec.robust != "none"):
            yield "Their degrees of freedom allowed each arm its own variances and correlations."
    if estimator.resamples:
        shrinkage = f", with{'out' if spec.no_shrinkage else ''} the shrinkage correction"
        inside = " within each imputed data set" if outcome.rubin else ""
        if "no_shrinkage" not in estimator.options:
            shrinkage = ""
        yield f"It drew {spec.replicates:,} replicates{inside} (seed {spec.seed}){shrinkage}."
        if spec.thesis_errors and "thesis_errors" in estimator.options:
            yield "Estimates and standard errors were averaged over the replicates' regressions."
    if spec.drop_zero_costs and "drop_zero_costs" in estimator.options:
        yield "Patients with no cost were left out."
    yield from _covariates(spec)
    if outcome.subgroups:
        yield (
            f"Increments by {spec.subgroup} came from a further model with its interaction with "
            f"arm{' and with period' if spec.period and outcome.edition > 1 else ''}."
        )
        if outcome.subgroups[0].against_others:
            yield (
                "Each was at the subgroup's own mean covariates, and their difference was tested "
                "with cluster-robust (CR2) errors."
            )
    yield _INTERVALS[kind := outcome.estimate.distribution.kind]
    if kind == "barnard-rubin" and outcome.rubin and outcome.rubin.clusters_kept:
        yield "These were reduced for the clusters lost, and not for patients missing within them."


def _sized(arm: Arm) -> str:
    clusters = f" in {plural(arm.clusters, 'cluster')}" if arm.clusters else ""
    return f"{arm_name(arm.label)} ({plural(arm.patients, 'patient')}{clusters})"


def frontier_paragraph(reanalysis: Reanalysis, found: Frontier) -> str:
    spec = found.spec
    errors = _ERRORS["cr2"] if spec.cluster else _ERRORS["cr2"].replace("cluster-", "")
    model = f"Means by arm were estimated together by {estimator_of(spec).in_methods}. {errors}"
    draws = (
        "Normal distribution"
        if spec.interval == "normal"
        else f"t distribution with {found.degrees:,.0f} degrees of freedom"
    )
    sentences = [
        f"We compared {series(map(_sized, found.arms), 99)}.",
        *_costs(spec, None),
        *_endpoints(spec),
        *_missing(found, found.imputations, spec.departure != AT_RANDOM),
        _censoring(found.follow_up) if found.follow_up else model,
        *(["The arms were compared within centres."] if spec.design == "multicentre" else []),
        *([_ESTIMANDS["cluster"]] if spec.cluster and spec.estimand == "cluster" else []),
        *_covariates(spec),
        "We removed the dominated and extendedly dominated arms, and gave each other arm's ICER "
        "against the one before it. The probability of being best and the EVPI came from draws of "
        f"a multivariate {draws} (seed {spec.seed}).",
        f"Net benefit was valued at {Units.of(spec).threshold(spec.wtp)}.",
    ]
    return " ".join([*sentences, f"The analysis used Appraise {reanalysis.software}."])


def methods_paragraph(reanalysis: Reanalysis, outcome: Outcome) -> str:
    sentences = [
        f"We compared {_sized(outcome.arms[1])} with {_sized(outcome.arms[0])}.",
        *_costs(outcome.spec, outcome.tables),
        *_endpoints(outcome.spec),
        *_missing(
            outcome, outcome.rubin.imputations if outcome.rubin else 1, bool(outcome.dropouts)
        ),
        *_model(outcome),
        f"Net benefit was valued at {Units.of(outcome.spec).threshold(outcome.spec.wtp)}.",
    ]
    if reanalysis.scenarios:
        count = plural(len(reanalysis.scenarios) - 1, "scenario")
        sentences.append(f"We repeated the analysis in {count}.")
    if reanalysis.sensitivity:
        sentences.append(
            "We varied the imputed costs and effects in each arm to test the assumption of missing "
            "at random."
        )
    return " ".join([*sentences, f"The analysis used Appraise {reanalysis.software}."])
