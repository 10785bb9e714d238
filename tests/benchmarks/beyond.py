"""Each job is timed beside the ordinary analysis of a trial of its size, with 50 imputations of a
tenth or more of the patients, on one core. Times are medians of three; the larger trials are
timed once."""

from functools import partial

import numpy as np

from analysis import analyse, frontier
from tests.benchmarks.timing import duration, median
from tests.hard_trials import CENSORED, DROPOUT, censored_trial, dropout_trial, several_arms
from tests.support import ROLES

TITLE = "Several arms, censoring and dropouts"
HEADER = ("Job", "Patients", "Time", "Against the ordinary analysis", "At ten times the patients")


def jobs(times):
    """Each with its trial, and the ordinary analysis."""
    arms = several_arms(1, 25 * times, 28, missing=0.15)
    two = arms.assign(arm=arms.arm > "B")
    options = ROLES | {"method": "recommended", "adjust": ["age"]}
    yield "Four arms", arms, partial(frontier, arms, **options), partial(analyse, two, **options)
    cut = censored_trial(1, 50 * times, 28)
    parts = [*CENSORED["cost_parts"], *CENSORED["effect_parts"]]
    cut[parts] *= np.random.default_rng(1).gamma(8, 1 / 8, cut[parts].shape)
    cut.loc[::8, "cost_12"] = None
    ignoring = ROLES | CENSORED | {"censored_month": None, "not_censored": True}
    yield (
        "Censoring",
        cut,
        partial(analyse, cut, **ROLES | CENSORED),
        partial(analyse, cut, **ignoring),
    )
    left = dropout_trial(1, 50 * times, 28)
    usual = partial(analyse, left, **ROLES | DROPOUT)
    yield "Jump to reference", left, partial(usual, departure="jump-to-reference"), usual


def rows():
    for (name, frame, job, usual), (_, _, larger, _) in zip(jobs(1), jobs(10), strict=True):
        seconds, plain = median(job, 3), median(usual, 3)
        growth = f"{median(larger, 1) / seconds:.1f} times as long"
        yield name, f"{len(frame):,}", duration(seconds), f"{seconds / plain:.2f}", growth
