"""Imputed data sets in the long layout that R's mice and Stata import."""

import numpy as np
import pandas as pd

from analysis._common import AnalysisError, Array, Progress
from analysis._inference.analysis import Analysis
from analysis._inference.fitting import resolved
from analysis._missing import STRATEGIES

_MOST_CELLS = 200_000_000


def imputed_data(analysis: Analysis, progress: Progress) -> pd.DataFrame:
    """The imputed data sets, stacked in one table.

    Imputation 0 is the data as observed. `id` counts the patients in the order of the table.
    """
    spec, trial = resolved(analysis.spec), analysis.trial
    if not STRATEGIES[spec.missing].multiple:
        raise AnalysisError(
            "Choose a kind of multiple imputation to export its data sets.", "missing"
        )
    if not trial.incomplete.any():
        raise AnalysisError("Nothing is missing, so there are no imputed data sets.", "missing")
    if trial.patients * (len(trial.variables) + 6) * (spec.imputations + 1) > _MOST_CELLS:
        raise AnalysisError(
            f"The export would exceed {_MOST_CELLS:,} cells. Use fewer imputations.", "imputations"
        )
    completed = analysis.completed(spec, progress)
    trial = completed.trial
    order = np.argsort(trial.source_rows)

    def block(number: int) -> pd.DataFrame:
        values = completed.values(number - 1) if number else trial.values
        y = completed.endpoints(values) if number else trial.observed
        columns: dict[str, Array] = {str(spec.arm): np.array(trial.arm_labels)[trial.arm]}
        if trial.clustered:
            columns[str(spec.cluster)] = trial.cluster_labels[trial.cluster]
        if trial.period is not None:
            period = trial.period
            columns[period.name] = np.array(period.levels)[period.values.astype(int)]
        if trial.deaths is not None:
            columns[trial.deaths.month.name] = trial.deaths.month.values
        if trial.censoring is not None:
            columns[trial.censoring.month.name] = trial.censoring.month.values
            unknown = trial.censoring.after
            values = values | {n: np.where(rows, np.nan, values[n]) for n, rows in unknown.items()}
            y = np.where(trial.censoring.is_censored[:, None], np.nan, y)
        for name, variable in trial.variables.items():
            labels = np.array([*variable.levels, None], dtype=object)
            columns[name] = (
                labels[np.nan_to_num(values[name], nan=-1).astype(int)]
                if variable.levels
                else values[name]
            )
        for endpoint, column in zip(trial.endpoints, y.T, strict=True):
            if endpoint.parts != (endpoint.name,):
                columns[endpoint.total or _unused(f"total_{endpoint.name}", columns)] = column
        frame = pd.DataFrame({name: column[order] for name, column in columns.items()})
        frame.insert(0, _unused("id", columns), np.arange(1, len(frame) + 1))
        frame.insert(0, _unused("imp", columns), np.full(len(frame), number))
        return frame

    return pd.concat(map(block, range(completed.count + 1)), ignore_index=True)


def _unused(name: str, taken: dict[str, Array]) -> str:
    return _unused(name + "_", taken) if name in taken else name
