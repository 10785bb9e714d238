"""What a simulated trial loses: values that go missing, and patients who die between visits."""

from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.special import expit

from analysis._common import Array
from analysis._simulation.scenario import CONTROL_EFFECT, Scenario

_MONTHS = (0, 6, 12, 18, 24)
_COST_OF_DYING = 0.5
"""As a share of the control arm's mean cost."""
VISIT_COLUMNS: dict[str, object] = {
    "utilities": [f"utility_{month}" for month in _MONTHS],
    "utility_months": _MONTHS,
    "cost_parts": [f"cost_{month}" for month in _MONTHS[1:]],
    "cost_months": _MONTHS[1:],
    "death_month": "death",
}


def draw_missing(
    s: Scenario,
    frame: pd.DataFrame,
    name: str,
    share: float,
    by: tuple[str, ...],
    random: np.random.Generator,
) -> Array:
    """A logistic draw whose intercept is set so that this share goes missing on average."""
    if not share:
        return np.zeros(len(frame), dtype=bool)
    x, values = frame["x"].to_numpy(), frame[name].to_numpy()
    predictors = {"patient": x, "binary": np.sign(x), "cluster": frame["z"].to_numpy()}
    predictors["value"] = (values - values.mean()) / values.std()
    score = sum((predictors[predictor] for predictor in by), np.zeros(len(frame)))
    log_odds = np.where(frame["arm"], s.treatment_log_odds, s.control_log_odds) * score
    low, high = -40.0, 40.0
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (low, middle) if expit(middle + log_odds).mean() > share else (middle, high)
    return np.asarray(random.random(len(log_odds)) < expit(low + log_odds))


def over_visits(
    s: Scenario, frame: pd.DataFrame, random: np.random.Generator
) -> tuple[pd.DataFrame, Array]:
    """Spreads each patient's cost over four periods, and takes their effect as their utility.

    Survival is exponential. Nothing is recorded after a death. Also gives the true increments.
    """
    hazards = -np.log1p(-np.array([s.mortality, s.treatment_mortality or s.mortality])) / 24
    arm, count = frame["arm"].to_numpy(), len(frame)
    death = random.exponential(1 / hazards[arm])
    frame["death"] = np.where(death <= _MONTHS[-1], death, np.nan)
    noise = s.effect_sd / 2 * random.standard_normal((len(_MONTHS), count))
    frame["utility_0"] = frame["effect"] - s.effect_increment * arm + noise[0]
    for (start, end), period_noise in zip(pairwise(_MONTHS), noise[1:], strict=True):
        utility, cost = f"utility_{end}", f"cost_{end}"
        frame[utility] = frame["effect"] + period_noise
        frame[cost] = frame["cost"] / 4 * random.gamma(4, 1 / 4, count)
        frame[cost] += _COST_OF_DYING * s.control_cost * (death <= end)
        for name, dead, share, by in (
            (cost, death <= start, s.missing_cost, s.cost_missing_by),
            (utility, death <= end, s.missing_effect, s.effect_missing_by),
        ):
            frame.loc[dead | draw_missing(s, frame, name, share, by, random), name] = np.nan
    control, treatment = (_true_means(s, side, hazards[side]) for side in (0, 1))
    return frame.drop(columns=["cost", "effect"]), treatment - control


def _true_means(s: Scenario, side: int, hazard: float) -> Array:
    """A period from a to b adds u_a/2 for each year lived in it, and u_b(b - a)/2 if b is seen."""
    months = np.array(_MONTHS)
    alive = np.exp(-hazard * months)
    utility = CONTROL_EFFECT + s.effect_increment * side * (months > 0)
    lived = -np.diff(alive) / hazard
    qalys = (utility[:-1] @ lived + (utility * alive)[1:] @ np.diff(months)) / 24
    cost = (s.control_cost + s.cost_increment * side) / 4 * alive[:-1].sum()
    return np.array([cost + _COST_OF_DYING * s.control_cost * (1 - alive[-1]), qalys])
