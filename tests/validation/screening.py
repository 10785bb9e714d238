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
    return [(own.loss, 1 - own.stop / len(labels), own.recall) for own in found]


def section(_):
    theirs = pd.read_csv(SHARED / "screening" / "asreview.csv")
    loss, saved, recall = np.transpose(Parallel(-1)(map(delayed(runs), theirs.file)), (2, 0, 1))
    columns = theirs.asreview_loss, loss[:, :3].mean(1), loss.mean(1), saved.mean(1), recall.min(1)
    names = [f"{own.file[:-4]} ({own.included} of {own.records:,})" for own in theirs.itertuples()]
    figures = [*zip(*columns, strict=True), [*(own.mean() for own in columns[:-1]), recall.min()]]
    rows = [
        (name, *(f"{value:.4f}" for value in own[:3]), f"{own[3]:.0%}", f"{own[4]:.1%}")
        for name, own in zip([*names, "All"], figures, strict=True)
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
