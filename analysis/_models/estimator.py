"""What an estimator is: one function, and what the menus, checks and advice need to know of it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from analysis._common import Progress
from analysis._data.choices import FittingMethod
from analysis._data.specification import Specification
from analysis._models.dataset import Dataset
from analysis._models.estimate import Estimate


@dataclass(frozen=True)
class FitJob:
    spec: Specification
    """With `fit` filled in."""
    datasets: int
    progress: Progress
    """For the work on one data set."""
    with_aic: bool = False
    """The AIC can cost a second fit, so it is found only for a result that shows it."""


Fit = Callable[[Iterable[Dataset], FitJob], Iterable[Estimate]]


@dataclass(frozen=True)
class Estimator:
    label: str
    in_methods: str
    """Completes “Increments were estimated by …” in a manuscript."""
    about: str
    """One sentence for a reviewer: what it does and when to choose it."""
    source: str
    fit: Fit
    fits: tuple[FittingMethod, ...] = ()
    """The values of the option `fit` that it accepts, its default first."""
    options: tuple[str, ...] = ()
    """The other method-specific options that it reads."""
    allows_clustering: bool = True
    allows_correlation: bool = True
    models_clusters: bool = False
    """Weighs clusters by their precision, so its average lies between patients' and clusters'."""
    three_levels: bool = False
    """Gives an effect to each period, arm or subgroup within a cluster."""
    any_design: bool = False
    """Serves designs in which a cluster holds both arms."""
    within_centres: bool = False
    """In a multicentre trial, it is told to compare the arms only within centres."""
    assumes_skew: bool = False
    """Its means rest on a distribution for costs."""
    by_arm: bool = False
    """Fitted in each arm, so that every covariate interacts with arm."""
    partial_patients: bool = False
    """Can use a patient who has only one endpoint."""
    few_clusters: int = 0
    """With fewer clusters than this in an arm, its intervals are too narrow."""
    resamples: bool = False
    depends_on_threshold: bool = False
    shared_covariates: bool = False
    """Has one equation, so cost and effect cannot have different covariates."""


def one_by_one(fit: Callable[[Dataset, FitJob], Estimate]) -> Fit:
    def each(datasets: Iterable[Dataset], job: FitJob) -> Iterator[Estimate]:
        return (fit(dataset, job) for dataset in datasets)

    return each
