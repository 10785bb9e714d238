"""Trials with several arms, with censoring, and with dropouts, whose true increments are known."""

import numpy as np
import pandas as pd

ENDS = [12, 24, 36, 48]
CENSORED = {
    "cost": None,
    "effect": None,
    "method": "recommended",
    "cost_parts": [f"cost_{end}" for end in ENDS],
    "cost_months": ENDS,
    "effect_parts": [f"qaly_{end}" for end in ENDS],
    "effect_months": ENDS,
    "death_month": "death",
    "censored_month": "censored",
}
VISITS = [0, 3, 6, 12]
DROPOUT = {
    "effect": None,
    "method": "recommended",
    "utilities": [f"u_{month}" for month in VISITS],
    "utility_months": VISITS,
    "adjust": ["u_0"],
    "nobody_died": True,
}
_HAZARDS, _MONTHLY_COST, _COST_OF_DYING, _UTILITY = (0.012, 0.008), (120, 170), 3000, (0.7, 0.73)


def _clusters(random, arms, clusters, size):
    cluster = np.repeat(
        np.arange(arms * clusters), random.integers(size // 2, 3 * size // 2 + 1, arms * clusters)
    )
    return cluster, cluster // clusters


def several_arms(
    seed=1, clusters=8, size=20, missing=0.0, means=((0, 0), (500, 0.01), (800, 0.06), (1500, 0.04))
):
    random = np.random.default_rng(seed)
    cluster, arm = _clusters(random, len(means), clusters, size)
    age, effects = (
        random.normal(0, 1, len(arm)),
        random.standard_normal((len(means) * clusters, 2))[cluster],
    )
    cost, qaly = (np.array(means)[arm] + effects * [150, 0.015]).T
    frame = pd.DataFrame(
        {"practice": cluster, "arm": np.array([*"ABCDEFGHIJKLM"])[arm], "age": age}
    )
    frame["cost"] = cost + random.gamma(4, 400, len(arm)) + 200 * age
    frame["qaly"] = qaly + random.normal(0.7, 0.12, len(arm)) - 0.03 * age
    return frame.assign(qaly=frame.qaly.mask(random.random(len(arm)) < missing))


def censored_trial(seed=1, clusters=10, size=30, share=0.25):
    """Patients enter at different times, so that about `share` are censored before four years."""
    random = np.random.default_rng(seed)
    cluster, arm = _clusters(random, 2, clusters, size)
    count, effects = len(arm), random.standard_normal((2, 2 * clusters))[:, cluster]
    death = random.exponential(1 / np.take(_HAZARDS, arm))
    leaves = np.where(random.random(count) < share / 0.77, random.uniform(6, 48, count), np.inf)
    monthly = np.take(_MONTHLY_COST, arm) * (1 + 0.15 * effects[0]) * random.gamma(4, 1 / 4, count)
    utility = np.take(_UTILITY, arm) + 0.03 * effects[1] + random.normal(0, 0.1, count)
    until = np.minimum(death, leaves)
    frame = pd.DataFrame({"practice": cluster, "arm": arm, "age": random.normal(70, 8, count)})
    frame["death"] = np.where(death < np.minimum(leaves, 48), death, np.nan)
    frame["censored"] = np.where(leaves < death, leaves, np.nan)
    for end in ENDS:
        months = np.clip(until - (end - 12), 0, 12)
        dying = (frame.death > end - 12) & (frame.death <= end)
        frame[f"cost_{end}"] = monthly * months + _COST_OF_DYING * dying
        frame[f"qaly_{end}"] = utility * months / 12
    return frame


def true_censored_benefit(wtp=20000):
    dead = 1 - np.exp(-48 * np.array(_HAZARDS))
    months = dead / _HAZARDS
    benefits = wtp * months * _UTILITY / 12 - months * _MONTHLY_COST - _COST_OF_DYING * dead
    return benefits[1] - benefits[0]


GAINS = np.array([0, 0.06, 0.1, 0.12])
LEAVING = np.array([0.15, 0.15, 0.1, 0.6])
"""The shares of patients whose last visit is each of the four."""
AREA = np.array([1.5, 3, 4.5, 3]) / 12


def dropout_trial(seed=1, clusters=10, size=20, leaving=LEAVING):
    random = np.random.default_rng(seed)
    cluster, arm = _clusters(random, 2, clusters, size)
    count = len(arm)
    noise = random.normal(0, 0.1, (count, 1)) + random.normal(0, 0.08, (count, 4))
    shared = random.normal(0, 0.025, (2 * clusters, 1))[cluster]
    utilities = np.array([0.6, 0.62, 0.61, 0.57]) + GAINS * arm[:, None] + noise + shared
    utilities[np.arange(4) > random.choice(4, count, p=leaving)[:, None]] = np.nan
    frame = pd.DataFrame(utilities, columns=DROPOUT["utilities"])
    return frame.assign(practice=cluster, arm=arm, cost=random.gamma(4, 300, count) + 600 * arm)


def true_gain(departure):
    """In QALYs, if dropouts behave as that departure assumes."""
    kept = {
        "at-random": lambda last: GAINS,
        "jump-to-reference": lambda last: 0,
        "copy-increments": lambda last: GAINS[last],
    }[departure]
    paths = [np.where(np.arange(4) <= last, GAINS, kept(last)) for last in range(4)]
    return float(LEAVING @ paths @ AREA)
