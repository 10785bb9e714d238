"""From a validated trial to a pooled estimate: complete the data, fit each data set, pool."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from analysis._common import AnalysisError, Array, Progress, listed
from analysis._data.allocation import DESIGNS
from analysis._data.specification import Specification
from analysis._data.trial import Trial
from analysis._estimators import ESTIMATORS, allows_clustering, estimator_of
from analysis._inference.pooling import pool
from analysis._missing import STRATEGIES
from analysis._missing.base import Completed, without
from analysis._missing.reference_based import require_can_depart
from analysis._models.censored import PeriodFit, fit_censored
from analysis._models.dataset import TARGETS, Dataset, design_matrix, require_variation
from analysis._models.distributions import BarnardRubin, Normal, Posterior
from analysis._models.estimate import Estimate, Joint
from analysis._models.estimator import FitJob

Departure = Callable[[dict[str, Array]], dict[str, Array]]
"""Changes the imputed values among one completed data set's variables."""


def resolved(spec: Specification) -> Specification:
    """The specification with its method and strategy checked, and `fit` filled in."""
    for option, registry in (("method", ESTIMATORS), ("missing", STRATEGIES)):
        if (name := getattr(spec, option)) not in registry:
            raise AnalysisError(
                f"“{option}” must be one of {listed(registry, 20)}, not “{name}”.", option
            )
    fits = estimator_of(spec).fits
    if spec.fit is not None and spec.fit not in fits:
        if spec.fit in ESTIMATORS[spec.method].fits:
            raise AnalysisError(
                f"With variances by arm, {spec.method} is fitted by {' or '.join(fits)}.", "fit"
            )
        able = [name for name, estimator in ESTIMATORS.items() if spec.fit in estimator.fits]
        raise AnalysisError(
            f"The method {spec.method} cannot be fitted by {spec.fit}; {listed(able)} can.", "fit"
        )
    _require_serves_design(spec)
    require_can_depart(spec)
    return replace(spec, fit=spec.fit or next(iter(fits), None))


def _require_serves_design(spec: Specification) -> None:
    if spec.design == "parallel":
        return
    cannot = f"cannot serve a {DESIGNS[spec.design]}, where a cluster holds both arms"
    able = listed(name for name, estimator in ESTIMATORS.items() if estimator.any_design)
    if not ESTIMATORS[spec.method].any_design:
        raise AnalysisError(f"The method {spec.method} {cannot}; {able} can.", "method")
    if not estimator_of(spec).any_design:
        raise AnalysisError(
            f"A multilevel model in each arm {cannot}. Share the variances, or use the "
            "recommended analysis.",
            "variances",
        )
    if spec.fit == "bayes":
        raise AnalysisError(f"The Bayesian fit {cannot}. Fit it by reml or ml.", "fit")
    strategy = STRATEGIES[spec.missing]
    if strategy.partial_patients or not strategy.fits_model:
        raise AnalysisError(f"“{spec.missing}” {cannot}. Impute, or use complete cases.", "missing")


def require_serves_censoring(spec: Specification) -> None:
    strategy = STRATEGIES[spec.missing]
    if spec.method != "recommended":
        raise AnalysisError(
            f"The method {spec.method} cannot serve censored costs and effects; recommended can.",
            "method",
        )
    if strategy.partial_patients or not strategy.fits_model:
        raise AnalysisError(
            f"“{spec.missing}” cannot serve censored costs and effects; multiple imputation can.",
            "missing",
        )
    if spec.period:
        raise AnalysisError(
            f"Weighting for censoring cannot serve a {DESIGNS[spec.design]}, whose periods are "
            "followed for different times. Take a horizon that everyone reached, or leave the "
            "later values empty so that they are imputed.",
            "censored_month",
        )
    if spec.subgroup:
        raise AnalysisError(
            "Subgroups cannot be tested with censoring. A scenario that keeps only one subgroup's "
            "patients can give its result.",
            "subgroup",
        )


def censored_fits(sets: Iterable[Dataset], estimand: str, targets: Array) -> Iterator[Joint]:
    matrix, fits = None, dict[object, PeriodFit]()
    for dataset in sets:
        if dataset.matrix is not matrix:
            matrix, fits = dataset.matrix, {}
        yield fit_censored(dataset, estimand, targets, fits)


def estimand_of(trial: Trial, spec: Specification) -> str:
    """Whose average the result is. With clusters of one size, all the averages are the same."""
    estimator = estimator_of(spec)
    if not trial.clustered:
        return "patient"
    if np.ptp(np.bincount(trial.cell)) == 0 or "estimand" in estimator.options:
        return spec.estimand
    return "between" if estimator.models_clusters else "patient"


def drops_zero_costs(spec: Specification) -> bool:
    return spec.drop_zero_costs and "drop_zero_costs" in estimator_of(spec).options


def complete(trial: Trial, spec: Specification, progress: Progress) -> Completed:
    notes: tuple[str, ...] = ()
    if drops_zero_costs(spec):
        trial, notes = without(trial, trial.observed[:, 0] == 0, "any cost above zero")
        if notes:
            notes += ("Leaving out zero costs raises the mean costs, and can bias the increment.",)
    if not trial.incomplete.any():
        return Completed(trial, notes=notes)
    completed = STRATEGIES[spec.missing].complete(trial, spec, progress)
    return replace(completed, notes=notes + completed.notes)


def estimate(
    completed: Completed,
    spec: Specification,
    progress: Progress,
    departure: Departure | None = None,
    at_level: int | None = None,
    with_aic: bool = False,
) -> tuple[Estimate, BarnardRubin | None]:
    """The estimate, and the parts of its variance if imputations were pooled."""
    estimator, strategy = estimator_of(spec), STRATEGIES[spec.missing]
    if completed.trial.incomplete.any():
        if not strategy.fits_model:
            return _available_cases(completed.trial, _signs(spec)), None
        if strategy.partial_patients and not estimator.partial_patients:
            able = [name for name, other in ESTIMATORS.items() if other.partial_patients]
            raise AnalysisError(
                f"The method {spec.method} needs both endpoints of each patient, so it cannot use "
                f"“likelihood”; {listed(able)} can. Choose one of them, or impute.",
                "missing",
            )
    done, notes = 0, set[str]()

    def counted_datasets() -> Iterator[Dataset]:
        nonlocal done
        for dataset in datasets(completed, spec, departure, at_level):
            done = dataset.number
            progress(done / completed.count, "Fitting the model")
            notes.update(dataset.matrix.notes)
            yield dataset

    job = FitJob(
        spec,
        completed.count,
        lambda share, doing: progress((done + share) / completed.count, doing),
        with_aic and completed.count == 1,
    )
    if completed.trial.censoring:
        fits = censored_fits(counted_datasets(), spec.estimand, TARGETS)
        estimates = [Estimate.of_targets(fit.targets) for fit in fits]
    else:
        estimates = list(estimator.fit(counted_datasets(), job))
    result, rubin = estimates[0], None
    if completed.count > 1:
        result, rubin = pool(
            estimates, estimator.allows_correlation, clusters_kept(completed, spec)
        )
    _require_finite(result)
    if spec.interval == "normal" and not isinstance(result.distribution, Posterior):
        means = tuple(replace(arm, distribution=Normal()) for arm in result.means)
        result = replace(result, distribution=Normal(), means=means)
    return replace(result, notes=(*sorted(notes), *result.notes)), rubin


def clusters_kept(completed: Completed, spec: Specification) -> float:
    """Kish's effective number of clusters, (Σn)²/Σn², as observed over as randomised.

    It is the least over the arms and the endpoints' parts, or 0 if the units are not clusters.
    """
    trial = completed.trial
    is_multilevel = STRATEGIES[spec.missing].multilevel and allows_clustering(spec)
    if not is_multilevel or len(trial.sizes) == trial.patients:
        return 0.0

    def effective(sizes: Array) -> float:
        return float(sizes.sum() ** 2 / max(sizes @ sizes, 1))

    shares = [
        effective(trial.sizes_in(side, ~trial.lacks((part,)))) / effective(trial.sizes_in(side))
        for part in trial.parts
        for side in trial.sides
    ]
    return min(1.0, *shares)


def datasets(
    completed: Completed,
    spec: Specification,
    departure: Departure | None = None,
    at_level: int | None = None,
) -> Iterator[Dataset]:
    """Each completed data set with its design. With `at_level`, the subgroup interacts with arm,
    and the arm's coefficient is the increment at that subgroup's own mean covariates."""
    trial = _as_modelled(completed.trial, spec, at_level is not None)
    design, changes = None, any(name in completed.fills for name in trial.adjusted)
    for number in range(completed.count):
        values = completed.values(number)
        values = departure(values) if departure else values
        y = _signs(spec) * completed.endpoints(values)
        subgroup = None if at_level is None else values[str(trial.subgroup)]
        if design is None or changes:
            among = None if subgroup is None else subgroup == at_level
            design = design_matrix(trial, values, y, among, _within_centres(spec), spec.estimand)
        periods = [
            {period.end: sign * period.summed(values) for period in of_endpoint}
            for sign, of_endpoint in zip(
                _signs(spec), trial.censoring.periods if trial.censoring else (), strict=False
            )
        ]
        dataset = Dataset(y, design, trial, spec.seed, number, subgroup, periods)
        if number == 0:
            require_variation(dataset)
        yield dataset


def _within_centres(spec: Specification) -> bool:
    """Weights for the average cluster already give each centre's arms an equal share."""
    wanted = spec.design == "multicentre" and spec.estimand == "patient"
    return wanted and estimator_of(spec).within_centres


def _signs(spec: Specification) -> Array:
    return np.array([1, -1 if spec.lower_is_better else 1])


def _as_modelled(trial: Trial, spec: Specification, by_subgroup: bool) -> Trial:
    estimator = estimator_of(spec)
    cost, effect = trial.covariates
    extra = (trial.subgroup,) if by_subgroup and trial.subgroup else ()
    if estimator.shared_covariates:
        cost = effect = trial.adjusted
    trial = replace(
        trial, covariates=(cost + extra, effect + extra), interact=trial.interact + extra
    )
    return replace(trial, interact=trial.adjusted) if estimator.by_arm else trial


def _available_cases(trial: Trial, signs: Array) -> Estimate:
    means = []
    for side in (0, 1):
        arm, filled = trial.take(trial.arm == side), {}
        for part in arm.parts:  # Each gap counts at the mean of the living.
            values = arm.values[part]
            filled[part] = np.where(np.isnan(values), _mean(arm.while_followed(part)), values)
        means.append(Estimate(signs * [e.summed(filled).mean() for e in arm.endpoints], None))
    return Estimate(means[1].delta - means[0].delta, None, means=tuple(means))


def _mean(values: Array) -> float:
    seen = values[~np.isnan(values)]
    return float(seen.mean()) if seen.size else 0.0


def _require_finite(result: Estimate) -> None:
    assert result.covariance is not None
    numbers = np.append(result.delta, result.covariance)
    if not np.isfinite(numbers).all() or (np.diag(result.covariance) <= 0).any():
        raise AnalysisError(
            "This method finds no variation between clusters from which to estimate the "
            "uncertainty. Check the columns, or use the bivariate multilevel model (mlm).",
            "method",
        )
