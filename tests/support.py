"""Data and helpers that several test modules use."""

import json
import os
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from analysis import analyse

DATA = Path(__file__).parent / "data"
SHARED = Path(__file__).parents[2] / "shared"
removes_an_open_file = pytest.mark.skipif(
    os.name == "nt", reason="Windows lets nothing delete or rename over an open review"
)
needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="other people's data, in ../shared, is not here"
)
ROLES = {"cost": "cost", "effect": "qaly", "arm": "arm", "cluster": "practice"}
FLAGS = [word for role, name in ROLES.items() for word in (f"--{role}", name)]
NAMES = ("cost", "effect", "inb")


def examples(count):
    """How many cases a property test tries. APPRAISE_EXAMPLES=20 tries twenty times as many."""
    return count * int(os.environ.get("APPRAISE_EXAMPLES", 1))


def quiet(share, doing):
    pass


def trial(seed=1, clusters=8, size=14, missing=0.0, balanced=False):
    """A small cluster trial with skewed costs, made without the product's own generator."""
    random = np.random.default_rng(seed)
    sizes = np.full(2 * clusters, size) if balanced else random.integers(3, 2 * size, 2 * clusters)
    cluster = np.repeat(np.arange(2 * clusters), sizes)
    count, arm = len(cluster), (cluster >= clusters).astype(int)
    deprivation, shared, cluster_noise = random.standard_normal((3, 2 * clusters))[:, cluster]
    utility = random.normal(0.7, 0.15, count)
    cost = random.gamma(4, (1500 + 500 * arm) * np.exp(0.25 * shared + 0.05 * deprivation) / 4)
    qaly = (
        0.3
        + 0.05 * arm
        + 0.5 * utility
        + 0.06 * cluster_noise
        - cost / 4e4
        + random.normal(0, 0.1, count)
    )
    frame = pd.DataFrame(
        {
            "patient": np.arange(1, count + 1),
            "practice": cluster + 1,
            "arm": arm,
            "cost": cost.round(2),
            "qaly": qaly.round(4),
            "utility": utility.round(4),
            "deprivation": deprivation.round(2),
            "region": random.choice(["north", "south", "west"], count),
        }
    )
    for name in ("cost", "qaly") if missing else ():
        frame.loc[random.random(count) < missing, name] = np.nan
    return frame


def figures(frame, **options):
    """The result as JSON, which must hold no NaN."""
    return json.loads(json.dumps(analyse(frame, **ROLES | options).to_dict(), allow_nan=False))


def said(result):
    return " ".join(result["warnings"])


def numbers(result):
    """Estimates, errors and limits, one row for each of cost, effect and net benefit."""
    return np.array([[result[n]["estimate"], result[n]["se"], *result[n]["ci"]] for n in NAMES])


@cache
def stored_cases(folder=None):
    files = sorted((folder or DATA / "trials").glob("*.json"))
    if folder is None:
        files.append(DATA / "designs" / "three_levels.json")
    return [
        case | {"path": f.parent / case["file"]}
        for f in files
        for case in json.loads(f.read_text())
    ]


def gaps(case, result):
    """Each difference from R as a share of what the case allows, so that below 1 agrees."""
    found = {}
    for name in NAMES:
        expected = case["expected"].get(name, {})
        for key, value in expected.items():
            allowed = 0.001 * value if key == "df" else case["tolerance"] * expected["se"]
            found[f"{name} {key}"] = float(
                np.abs(np.subtract(result[name][key], value)).max() / allowed
            )
    if "aic" in case["expected"]:
        found["aic"] = abs(result["model"]["aic"] - case["expected"]["aic"]) / 0.01
    return found


DIMENSIONS = ("mo", "sc", "ua", "pd", "ad")
PRICES = pd.DataFrame(
    {
        "item": ["gp", "nights", "days_off", "sessions"],
        "unit_cost": [48, 610, 118, 62],
        "category": ["Health service", "Health service", "Productivity", "Intervention"],
    }
)
USE = ["gp_6", "gp_12", "nights_6", "nights_12", "days_off_6", "days_off_12", "sessions"]
RAW = {
    "cost": None,
    "effect": None,
    "method": "recommended",
    "eq5d": [f"{name}_{{}}" for name in DIMENSIONS],
    "utility_months": [0, 6, 12],
    "value_set": "uk-3l",
    "cost_parts": USE,
    "unit_cost_table": PRICES,
}


def raw_trial(seed=1, clusters=10, size=20, missing=0.0, levels=3):
    """As trialists keep it: EQ-5D answers and counts of resource use at each visit."""
    random = np.random.default_rng(seed)
    cluster = np.repeat(np.arange(2 * clusters), random.integers(size // 2, 2 * size, 2 * clusters))
    count, arm = len(cluster), (cluster >= clusters).astype(int)
    frailty = random.standard_normal(count) + 0.3 * random.standard_normal(2 * clusters)[cluster]
    columns = {"patient": np.arange(count) + 1, "practice": cluster + 1, "arm": arm}
    columns |= {"age": random.integers(40, 90, count), "sex": random.choice(["F", "M"], count)}
    for month in (0, 6, 12):
        ill = frailty - 0.25 * arm * (month > 0)
        visit = {
            name: np.digitize(ill + random.standard_normal(count), np.linspace(0, 2.2, levels - 1))
            + 1
            for name in DIMENSIONS
        }
        for item, rate in (("gp", 2), ("nights", 0.4), ("days_off", 3)):
            visit[item] = random.poisson(rate * np.exp(0.4 * ill))
        absent = random.random(count) < missing * (month > 0)
        columns |= {f"{name}_{month}": np.where(absent, np.nan, v) for name, v in visit.items()}
    return pd.DataFrame(columns | {"sessions": arm * random.poisson(5, count)})
