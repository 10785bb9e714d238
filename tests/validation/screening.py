"""The ranking and the stopping rule on real reviews."""

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from appraise._ranking.rehearsal import rehearse
from appraise._references.labelled import read_labelled
from tests.pages import table
from tests.support import SHARED, quiet

SEEDS = range(1, 11)


def runs(name):
    texts, labels, _ = read_labelled(SHARED / "screening" / name, "included")
    found = (rehearse(texts, labels, seed, quiet) for seed in SEEDS)
    return [(run.loss, 1 - run.stop / len(labels), run.recall) for run in found]


def section(_):
    theirs = pd.read_csv(SHARED / "screening" / "asreview.csv")
    loss, saved, recall = np.transpose(Parallel(-1)(map(delayed(runs), theirs.file)), (2, 0, 1))
    columns = theirs.asreview_loss, loss[:, :3].mean(1), loss.mean(1), saved.mean(1), recall.min(1)
    names = [f"{row.file[:-4]} ({row.included} of {row.records:,})" for row in theirs.itertuples()]
    figures = [
        *zip(*columns, strict=True),
        [*(column.mean() for column in columns[:-1]), recall.min()],
    ]
    rows = [
        (name, *(f"{value:.4f}" for value in values[:3]), f"{values[3]:.0%}", f"{values[4]:.1%}")
        for name, values in zip([*names, "All"], figures, strict=True)
    ]
    header = (
        "Review",
        "ASReview's loss",
        "Ours, seeds 1–3",
        "Ours, ten seeds",
        "Reading saved",
        "Least recall",
    )
    return {"table": table(header, rows), "held": int((recall >= 0.95).sum()), "runs": recall.size}
