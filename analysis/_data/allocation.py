"""A trial's clusters and periods, held against the design that it is said to have."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis._common import PROBABLY_WRONG, AnalysisError, Array, Replies, counted, quoted
from analysis._data.cohorts import cohort_columns
from analysis._data.columns import IDENTIFIER, Variable, find_column, fold, read_labels
from analysis._data.layout import MOST_PERIODS, Layout, find_periods
from analysis._data.specification import Specification

DESIGNS = {
    "parallel": "parallel trial",
    "stepped-wedge": "stepped wedge",
    "crossover": "crossover",
    "multicentre": "multicentre trial",
}
WITH_PERIODS = ("stepped-wedge", "crossover")


@dataclass(frozen=True)
class Allocation:
    cluster: Array
    """Each patient's position in `labels`."""
    labels: Array
    period: Variable | None = None
    notes: tuple[str, ...] = ()


def read_allocation(frame: pd.DataFrame, arm: Array, spec: Specification) -> Allocation:
    _require_consistent(spec)
    if spec.cluster is None:
        return Allocation(np.arange(len(frame)), np.full(len(frame), ""))
    column = find_column(frame, spec.cluster, "cluster")
    cluster = read_labels(frame[column])
    if not len(frame):
        raise AnalysisError(f"Column “{cluster.name}” holds no clusters.", "cluster")
    codes, labels = cluster.values.astype(int), np.array(cluster.levels)
    if arm.max() > 1:
        return _of_several_arms(frame, arm, codes, labels, spec)
    whole = Layout.of(arm, codes, labels, None)
    if not whole.shared.any():
        if spec.design != "parallel":
            raise AnalysisError(
                f"Every cluster of “{cluster.name}” is in one arm, so this is no "
                f"{DESIGNS[spec.design]}. Check the cluster column, or call the design parallel.",
                "design",
                replies={"It is a parallel trial": {"design": "parallel", "period": None}},
            )
        return Allocation(codes + arm * len(labels), np.tile(labels, 2))
    others = frame.drop(columns=[column, find_column(frame, str(spec.arm), "arm")])
    if spec.design != "parallel":
        for name in others.columns:
            if IDENTIFIER.fullmatch(fold(name)):
                refuse_patients_in_both_arms(frame, [name], arm, codes)
    if spec.period is not None:
        period = _read_period(frame, spec, others)
        for name in cohort_columns(
            others.drop(columns=period.name, errors="ignore"), codes, period
        ):
            refuse_patients_in_both_arms(frame, [name], arm, codes)
        layout = Layout.of(arm, codes, labels, period)
        return Allocation(codes, labels, period, _on_periods(layout, spec.design))
    found = find_periods(others, arm, codes, labels)
    if spec.design == "multicentre":
        if whole.shared.sum() < 2:
            raise AnalysisError(
                f"Only centre {quoted(labels[whole.shared])} holds both arms, so this is no "
                "multicentre trial. If each cluster should be in one arm, correct its rows.",
                "design",
            )
        return Allocation(codes, labels, notes=_hidden_periods(found, "a multicentre trial"))
    if spec.nested:
        notes = _hidden_periods(found, "clusters whose labels restart in each arm") or (
            f"Clusters with one label in “{cluster.name}” were taken as different in each arm. If "
            "they are the same places, the trial is a multicentre, stepped-wedge or crossover "
            "one, and must be analysed as such.",
        )
        return Allocation(codes + arm * len(labels), np.tile(labels, 2), notes=notes)
    raise _which_design(cluster.name, whole, found, spec)


def _of_several_arms(
    frame: pd.DataFrame, arm: Array, codes: Array, labels: Array, spec: Specification
) -> Allocation:
    """The allocation of a trial with three or more arms.

    The design is checked on the two arms that share the most clusters.
    """
    holds = np.zeros((arm.max() + 1, len(labels)))
    holds[arm, codes] = 1
    shared = np.triu(holds @ holds.T + 1, 1)
    first, second = np.unravel_index(shared.argmax(), shared.shape)
    pair = np.isin(arm, (first, second))
    notes = read_allocation(frame[pair], (arm[pair] == second).astype(int), spec).notes
    if spec.design == "multicentre":
        return Allocation(codes, labels, notes=notes)
    return Allocation(codes + arm * len(labels), np.tile(labels, len(holds)), notes=notes)


def _require_consistent(spec: Specification) -> None:
    design = DESIGNS[spec.design]
    if spec.period is not None and spec.design not in WITH_PERIODS:
        raise AnalysisError(
            f"A {design} has no periods. Say whether this is a stepped wedge or a crossover, or "
            f"else adjust for “{spec.period}” as a category.",
            "design",
        )
    if spec.design != "parallel" and spec.cluster is None:
        raise AnalysisError(f"Say which column holds the clusters of this {design}.", "cluster")
    if spec.design != "parallel" and spec.nested:
        raise AnalysisError(
            f"In a {design} the same cluster is in both arms, so its labels are not nested.",
            "nested",
        )


def _read_period(frame: pd.DataFrame, spec: Specification, others: pd.DataFrame) -> Variable:
    column = find_column(frame, str(spec.period), "period")
    if column not in others.columns:
        raise AnalysisError(f"“{column}” is already the arm or the cluster.", "period")
    period = read_labels(frame[column], spec.missing_codes)
    if (gaps := np.isnan(period.values)).any():
        raise AnalysisError(
            f"Row {frame.index[int(gaps.argmax())]} has no “{period.name}” "
            f"({counted(int(gaps.sum()), 'such row')} in all). Fill in the period or delete the "
            "row.",
            "period",
        )
    if not 2 <= len(period.levels) <= MOST_PERIODS:
        raise AnalysisError(
            f"“{period.name}” holds {counted(len(period.levels), 'period')}; from 2 to "
            f"{MOST_PERIODS} can be analysed. Dates must first be grouped into periods.",
            "period",
        )
    return period


def _on_periods(layout: Layout, design: str) -> tuple[str, ...]:
    assert layout.period is not None
    if not layout.compares_within_periods:
        raise AnalysisError(
            f"No period of “{layout.period.name}” holds both arms, as in a before-and-after study. "
            "The treatment's effect cannot be told from the passing of time.",
            "period",
            layout=layout.chart(),
        )
    notes = []
    if layout.design != design:
        notes.append(
            f"The clusters change arm as in a {DESIGNS[layout.design]}, not a {DESIGNS[design]}. "
            "The model is the same, but check the arm and the period."
        )
    if mixed := int(layout.patients.all(2).sum()):
        notes.append(
            f"Both arms occur together in {counted(mixed, 'cluster-period')}. Each patient was "
            "analysed in the arm given; check that the period is the one that decides it."
        )
    return tuple(notes)


def _evidence(found: Layout) -> str:
    assert found.period is not None
    if not found.compares_within_periods:
        return (
            f"All clusters change arm together with “{found.period.name}”, as in a "
            "before-and-after study, so the treatment's effect cannot be told from the passing "
            "of time."
        )
    return (
        f"The clusters change arm with “{found.period.name}”, as in a {DESIGNS[found.design]}, "
        "where any change over time passes for an effect of treatment unless the periods are "
        "allowed for."
    )


def _hidden_periods(found: Layout | None, analysed_as: str) -> tuple[str, ...]:
    if found is None:
        return ()
    return (f"{PROBABLY_WRONG} {_evidence(found)} They were read as {analysed_as}.",)


def _which_design(
    name: str, whole: Layout, found: Layout | None, spec: Specification
) -> AnalysisError:
    everywhere = bool(whole.shared.all())
    where = (
        "every cluster" if everywhere else f"cluster {quoted(whole.cluster_labels[whole.shared])}"
    )
    start = f"Both arms occur in {where} of “{name}”."
    replies: Replies = {}
    if found is not None and found.period is not None:
        if found.compares_within_periods:
            words = f"It is a {DESIGNS[found.design]}, by “{found.period.name}”"
            replies[words] = {"design": found.design, "period": found.period.name}
        advice = f"{_evidence(found)} If that is so, give the design and the period."
        return AnalysisError(f"{start} {advice}", "design", replies=replies, layout=found.chart())
    if spec.design in WITH_PERIODS:
        return AnalysisError(
            f"Say which column holds the periods of this {DESIGNS[spec.design]}.", "period"
        )
    if whole.shared.sum() > 1:
        replies["It is a multicentre trial"] = {"design": "multicentre"}
    replies["The labels restart in each arm"] = {"nested": True}
    slip = "" if everywhere else " If each cluster should be in one arm, correct those rows."
    return AnalysisError(
        f"{start}{slip} If patients were randomised within each centre, the design is multicentre. "
        "If the labels restart in each arm, say that they are nested. If clusters changed arm "
        "over time, the file needs a column of periods.",
        "design",
        replies=replies,
        layout=whole.chart(),
    )


def refuse_patients_in_both_arms(
    frame: pd.DataFrame, columns: list[str], arm: Array, cluster: Array
) -> None:
    """Raises an error if the same patients seem to be seen under both arms.

    The models take each row as a new patient. Identifiers may restart in each cluster.
    """
    labels = [read_labels(frame[column]) for column in columns]
    keys = pd.DataFrame(dict(enumerate([cluster, *(label.values for label in labels)])))
    arms = pd.Series(arm).groupby([keys[key] for key in keys]).transform("nunique")
    if not (both := (arms > 1).to_numpy()).any():
        return
    row = int(both.argmax())
    same = (keys == keys.iloc[row]).all(axis=1).to_numpy()
    other = int((same & (arm != arm[row])).argmax())
    patient = ", ".join(label.levels[int(label.values[row])] for label in labels)
    raise AnalysisError(
        f"Patient “{patient}” of “{', '.join(map(str, columns))}” is seen under both arms (rows "
        f"{frame.index[row]} and {frame.index[other]}). These designs can be analysed only with "
        "different patients in each period and arm. If the numbers merely restart, say that they "
        "are different patients, or remove the column.",
        "visit",
        replies={"They are different patients": {"repeats_are_patients": True}},
    )
