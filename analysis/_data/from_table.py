"""From a table and a specification to a validated trial."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis._common import ENDPOINTS, AnalysisError, Array, counted, listed, quoted
from analysis._data.allocation import read_allocation
from analysis._data.arms import choose_arms, every_arm
from analysis._data.censoring import Censoring, apply_censoring, require_followed, require_periods
from analysis._data.columns import (
    Variable,
    count_coded,
    find_column,
    fold,
    looks_like_identifier,
    read_covariate,
    read_identifiers,
    read_numbers,
)
from analysis._data.deaths import Deaths, apply_deaths
from analysis._data.endpoints import Endpoint, cost_weights, effect_weights
from analysis._data.specification import Specification
from analysis._data.trial import Trial, canonical_order, cluster_starts
from analysis._data.two_values import read_two_values
from analysis._data.wedge import required_exposure

CLUSTER_SIZE = "cluster_size"
MOST_VARIABLES = 300
_MOST_OTHER_COLUMNS = 200
_TOTAL_ROUNDING = 0.02


def prepare_trial(
    frame: pd.DataFrame, spec: Specification, with_others: bool = True, all_arms: bool = False
) -> tuple[Trial, list[str]]:
    """The trial, and a sentence for everything that was left out or decided on the way."""
    _refuse_contradictions(spec)
    notes: list[str] = []
    frame, arm, arm_labels = _compared_rows(frame, spec, all_arms, notes)
    allocation = read_allocation(frame, arm, spec)
    cluster, period = allocation.cluster, allocation.period
    notes += allocation.notes
    reader = _Reader(frame, spec, cluster)
    endpoints = (
        reader.endpoint("cost", "cost_parts", cost_weights(spec), spec.cost_months),
        reader.endpoint(
            "effect",
            "effect_parts" if spec.effect_parts else "utilities",
            effect_weights(spec),
            spec.effect_months or spec.utility_months,
        ),
    )
    if shared := set(endpoints[0].parts) & set(endpoints[1].parts):
        raise AnalysisError(f"{quoted(sorted(shared))} cannot be both cost and effect.", "effect")
    if spec.censored_month is not None:
        require_periods(endpoints)
    deaths = None
    if spec.death_month is not None:
        deaths, endpoints = reader.deaths(spec.death_month, endpoints)
    censoring = None
    if spec.censored_month is not None:
        censoring = reader.censoring(spec.censored_month, endpoints, deaths)
    for option, endpoint in zip(ENDPOINTS, endpoints, strict=True):
        reader.require_total_agrees(endpoint, option)
    whole = {e.parts[0] for e in endpoints if len(e.parts) == 1} | {e.total for e in endpoints}
    both = reader.covariates("adjust", whole)
    covariates = (
        tuple(sorted({*both, *reader.covariates("adjust_cost", whole)})),
        tuple(sorted({*both, *reader.covariates("adjust_effect", whole)})),
    )
    interact = reader.covariates("interact", whole)
    if stray := set(interact) - {*covariates[0], *covariates[1]}:
        raise AnalysisError(
            f"{quoted(sorted(stray))} can interact with arm only if it is also adjusted for.",
            "interact",
        )
    subgroup = next(iter(reader.covariates("subgroup", whole)), None)
    auxiliary = reader.covariates("auxiliary", set())
    variables = dict(reader.variables)
    if len(variables) > MOST_VARIABLES:
        raise AnalysisError(
            f"The analysis uses {len(variables)} columns, and the limit is {MOST_VARIABLES}."
        )
    baseline = reader.covariates("baseline", whole)
    parts = [*endpoints[0].parts, *endpoints[1].parts]
    keys = [variables[name].values for name in (*parts, *sorted(set(variables) - set(parts)))]
    if deaths:
        keys.append(deaths.month.values)
    if censoring:
        keys.append(censoring.month.values)
    if spec.design == "parallel":
        order, streams = canonical_order(arm, cluster, keys)
    else:
        cells = [arm] if period is None else [period.values, arm]
        order, streams = canonical_order(np.zeros_like(arm), cluster, [*cells, *keys])
        streams += tuple(range(2, len(arm_labels)))
    trial = Trial(
        arm=arm,
        cluster=cluster,
        clustered=spec.cluster is not None,
        arm_labels=arm_labels,
        cluster_labels=allocation.labels,
        source_rows=np.arange(len(frame)),
        variables=variables,
        others=reader.others(set(variables)) if with_others else {},
        endpoints=endpoints,
        covariates=covariates,
        interact=interact,
        auxiliary=auxiliary,
        baseline=baseline,
        subgroup=subgroup,
        streams=streams,
        design=spec.design,
        period=period,
        deaths=deaths,
        exposure=required_exposure(arm, cluster, period) if spec.exposure == "varying" else None,
        censoring=censoring,
    ).take(order)
    trial = replace(
        trial,
        variables={name: _with_level(v, trial) for name, v in trial.variables.items()},
        others={name: _with_level(v, trial) for name, v in trial.others.items()},
    )
    _require_analysable(trial)
    return trial, notes + reader.notes


def _refuse_contradictions(spec: Specification) -> None:
    if spec.lower_is_better and spec.higher_is_better:
        raise AnalysisError("A lower and a higher effect cannot both be better.", "lower_is_better")
    if spec.not_censored and spec.censored_month:
        raise AnalysisError("If nobody was censored, there is no month to give.", "censored_month")
    if spec.nobody_died and spec.death_month:
        raise AnalysisError("If nobody died, there is no month of death to give.", "death_month")


def _required(frame: pd.DataFrame, spec: Specification, option: str) -> pd.Series:
    if (name := getattr(spec, option)) is None:
        raise AnalysisError(f"Say which column holds the {option}.", option)
    return frame[find_column(frame, name, option)]  # type: ignore[no-any-return]


def count_arms(frame: pd.DataFrame, spec: Specification) -> int:
    """Two, unless both compared arms were named, as they must be if there are more."""
    if spec.treatment is None:
        return 2
    return len(read_identifiers(_required(frame, spec, "arm"), spec.missing_codes).levels)


def _compared_rows(
    frame: pd.DataFrame, spec: Specification, all_arms: bool, notes: list[str]
) -> tuple[pd.DataFrame, Array, tuple[str, ...]]:
    arm = read_identifiers(_required(frame, spec, "arm"), spec.missing_codes)
    chosen = every_arm(arm, spec, notes) if all_arms else choose_arms(arm, spec)
    keep = np.isin(arm.values, chosen)
    blank = np.isnan(arm.values)
    reasons = {f"no arm in “{arm.name}”": blank, "an arm outside this comparison": ~keep & ~blank}
    if spec.cluster is not None:
        cluster = read_identifiers(_required(frame, spec, "cluster"), spec.missing_codes)
        if cluster.name == arm.name:
            raise AnalysisError(f"“{arm.name}” cannot be both the arm and the cluster.", "cluster")
        reasons[f"no cluster in “{cluster.name}”"] = keep & np.isnan(cluster.values)
        keep = keep & ~np.isnan(cluster.values)
    notes += [
        f"Left out {counted(int(rows.sum()), 'row')} with {reason}."
        for reason, rows in reasons.items()
        if rows.any()
    ]
    place = np.zeros(len(arm.levels), dtype=int)
    place[list(chosen)] = np.arange(len(chosen))
    names = [arm.levels[position] for position in chosen]
    names[0] = spec.control_name or names[0]
    if spec.treatment is not None or len(names) == 2:
        names[1] = spec.treatment_name or names[1]
    if len(set(map(fold, names))) < len(names):
        twice = max(names, key=lambda name: list(map(fold, names)).count(fold(name)))
        raise AnalysisError(f"Both arms cannot be called “{twice}”.", "treatment")
    return frame[keep], place[arm.values[keep].astype(int)], tuple(names)


class _Reader:
    """Reads each column that the specification names, once."""

    def __init__(self, frame: pd.DataFrame, spec: Specification, cluster: Array) -> None:
        self._frame, self._spec = frame, spec
        self._sizes = np.bincount(cluster)[cluster].astype(float)
        roles = {"arm": spec.arm, "cluster": spec.cluster, "period": spec.period}
        self._roles = {self._column(name, "arm").name: role for role, name in roles.items() if name}
        self._categorical = {self._column(n, "categorical").name for n in spec.categorical}
        self.variables: dict[str, Variable] = {}
        self.notes: list[str] = []

    def _column(self, name: str, option: str) -> pd.Series:
        if fold(name) == CLUSTER_SIZE and CLUSTER_SIZE not in map(fold, self._frame.columns):
            if self._spec.cluster is None:
                raise AnalysisError("“cluster_size” needs a cluster column.", option)
            return pd.Series(self._sizes, self._frame.index, name=CLUSTER_SIZE)
        return self._frame[find_column(self._frame, name, option)]  # type: ignore[no-any-return]

    def _read(self, name: str, option: str, numeric: bool) -> str:
        column = self._column(name, option)
        name = str(column.name)
        if column.name in self._roles:
            raise AnalysisError(f"“{name}” is already the {self._roles[column.name]}.", option)
        if option == "effect" and (found := read_two_values(column, self._spec)):
            self.variables[name], note = found
            self.notes.append(note)
        if name not in self.variables:
            categorical = column.name in self._categorical or fold(name) == fold(
                self._spec.subgroup
            )
            self.variables[name] = (
                read_numbers(column, self._spec, option)
                if numeric
                else read_covariate(column, self._spec, option, categorical)
            )
            if coded := count_coded(column, self._spec.missing_codes):
                self.notes.append(f"Read {counted(coded, 'coded value')} of “{name}” as missing.")
        return name

    def endpoint(
        self, option: str, parts_option: str, weights: tuple[float, ...], months: tuple[float, ...]
    ) -> Endpoint:
        named = getattr(self._spec, option)
        total = self._read(named, option, numeric=True) if named else None
        parts = tuple(self._read(n, parts_option, True) for n in getattr(self._spec, parts_option))
        if not parts:
            if total is None:
                raise AnalysisError(f"Say which column holds the {option}.", option)
            return Endpoint(total, (total,), (1.0,))
        if len({*parts, total}) <= len(parts):
            raise AnalysisError(
                f"A column is named twice among the {option} and its parts.", parts_option
            )
        return Endpoint(option, parts, weights, months, total, is_area=parts_option == "utilities")

    def _month(self, name: str, option: str, role: str) -> Variable:
        column = self._column(name, option)
        if column.name in self._roles or column.name in self.variables:
            raise AnalysisError(f"“{column.name}” already has another role.", option)
        self._roles[column.name] = role
        return read_numbers(column, self._spec, option)

    def censoring(
        self, name: str, endpoints: tuple[Endpoint, Endpoint], deaths: Deaths | None
    ) -> Censoring | None:
        month = self._month(name, "censored_month", "month of censoring")
        rows = self._frame.index
        return apply_censoring(
            month, endpoints, deaths, self.variables, self._spec, rows, self.notes
        )

    def deaths(
        self, name: str, endpoints: tuple[Endpoint, Endpoint]
    ) -> tuple[Deaths, tuple[Endpoint, Endpoint]]:
        month = self._month(name, "death_month", "month of death")
        discount, rows = self._spec.discount_effect, self._frame.index
        return apply_deaths(month, endpoints, self.variables, discount, rows, self.notes)

    def require_total_agrees(self, endpoint: Endpoint, option: str) -> None:
        if (total := endpoint.total) is None:
            return
        summed = endpoint.summed({name: v.values for name, v in self.variables.items()})
        given = self.variables[total].values
        both = ~np.isnan(summed - given)
        if not both.any():
            return
        differs = both & (np.abs(summed - given) > _TOTAL_ROUNDING * given[both].std())
        if differs.any():
            row = int(differs.argmax())
            raise AnalysisError(
                f"In row {self._frame.index[row]}, “{total}” is {given[row]:.6g} but "
                f"{listed(endpoint.parts)} give {summed[row]:.6g}. Use the total or the parts, "
                "not both.",
                option,
            )

    def covariates(self, option: str, endpoints: set[str | None]) -> tuple[str, ...]:
        """Sorted, so that the order in which columns are named changes no seeded result."""
        named = getattr(self._spec, option) or ()
        names = {
            self._read(n, option, False) for n in ([named] if isinstance(named, str) else named)
        }
        if clash := names & endpoints:
            raise AnalysisError(f"{quoted(sorted(clash))} is an endpoint, not a covariate.", option)
        return tuple(sorted(names))

    def others(self, used: set[str]) -> dict[str, Variable]:
        found = {name: v for name, v in self.variables.items() if name not in used}
        for name in (*map(str, self._frame.columns[:_MOST_OTHER_COLUMNS]), CLUSTER_SIZE):
            try:
                column = self._column(name, "baseline")
                if column.name in self._roles or str(column.name) in self.variables:
                    continue
                categorical = column.name in self._categorical
                variable = read_covariate(column, self._spec, "baseline", categorical)
            except AnalysisError:
                continue  # Nobody asked for this column, so its faults are not theirs to mend.
            if not looks_like_identifier(variable):
                found[variable.name] = variable
        return found


def _with_level(variable: Variable, trial: Trial) -> Variable:
    """Mark a variable that never differs within a cluster as measured on the cluster."""
    starts, values = cluster_starts(trial.cluster), variable.values
    repeated = np.add.reduceat(~np.isnan(values), starts, dtype=int) > 1
    varies = np.fmax.reduceat(values, starts) > np.fmin.reduceat(values, starts)
    return replace(variable, cluster_level=bool(repeated.any() and not varies.any()))


def _require_analysable(trial: Trial) -> None:
    trial.require_two_units_per_arm()
    if trial.censoring:
        require_followed(trial.censoring, trial.arm, trial.arm_labels)
    for option, endpoint in zip(ENDPOINTS, trial.endpoints, strict=True):
        for part in endpoint.parts:
            for side, label in enumerate(trial.arm_labels):
                if np.isnan(trial.values[part][trial.arm == side]).all():
                    raise AnalysisError(
                        f"Arm “{label}” has no observed value of “{part}”, so its mean {option} "
                        "can be neither estimated nor imputed.",
                        option,
                    )
