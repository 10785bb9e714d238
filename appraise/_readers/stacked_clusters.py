"""Clusters that have the same label in two stacked tables."""

import pandas as pd

from analysis._door import AnalysisError, label_of, quoted, read_labels
from appraise._readers.table import DIFFERENT, SAME


def told_apart(frame: pd.DataFrame, cluster: str, origin: str) -> "pd.Series[str]":
    labels = frame[cluster].map(label_of)
    return (labels + " (" + frame[origin].astype(str) + ")").where(labels.notna())


def doubt_about(frame: pd.DataFrame, roles: dict[str, str], origin: str) -> AnalysisError | None:
    """Tables that each hold one arm are left to the question about the trial's design."""
    columns = {
        role: read_labels(frame[c]) for c, role in roles.items() if role in ("arm", "cluster")
    }
    if len(columns) < 2:
        return None
    rows = pd.DataFrame({role: column.values for role, column in columns.items()})
    rows = rows.assign(table=frame[origin].to_numpy()).dropna()
    tables = rows.groupby("cluster")["table"].nunique()
    if (tables < 2).all() or (rows.groupby("arm")["table"].nunique() < 2).all():
        return None
    cluster = columns["cluster"]
    shared = [cluster.levels[int(code)] for code in tables.index[tables > 1]]
    return AnalysisError(
        f"The stacked tables both have {quoted(shared, 4)} in “{cluster.name}”, which were taken "
        "to be the same clusters. If the numbers restart in each table, they are different ones. "
        "Say which.",
        "stacked_clusters",
        replies={
            "They are different clusters": {"stacked_clusters": DIFFERENT},
            "They are the same clusters": {"stacked_clusters": SAME},
        },
    )
