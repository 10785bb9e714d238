"""The built-in EQ-5D value sets, each a sum of published coefficients times terms of the state."""

import difflib
import math
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from analysis._common import AnalysisError, Array

DIMENSIONS = ("MO", "SC", "UA", "PD", "AD")
"""Mobility, self-care, usual activities, pain or discomfort, and anxiety or depression."""
PLACES = 10 ** np.arange(4, -1, -1)
"""What turns five answers into one number, such as 11213."""


def _beyond_the_first(at_level: Array) -> Array:
    return np.asarray(np.maximum(at_level.sum(1) - 1, 0))


def _twos(states: Array) -> Array:
    return np.asarray((states == 2).sum(1))


def _threes(states: Array) -> Array:
    return np.asarray((states == 3).sum(1))


_TERMS: dict[str, Callable[[Array], Array]] = {
    "start": lambda states: np.ones(len(states)),
    "D1": lambda states: _beyond_the_first(states > 1),
    "I2": lambda states: _beyond_the_first(states == 2),
    "I2square": lambda states: _beyond_the_first(states == 2) ** 2,
    "I3": lambda states: _beyond_the_first(states == 3),
    "I3square": lambda states: _beyond_the_first(states == 3) ** 2,
    "C2square": lambda states: _twos(states) ** 2,
    "C3square": lambda states: _threes(states) ** 2,
    "O2": lambda states: (_twos(states) > 0) & (_threes(states) == 0),
    "O3": lambda states: (_threes(states) > 0) & (_twos(states) == 0),
    "Z2": lambda states: (_twos(states) > 0) & (_threes(states) > 0),
    "Z3": lambda states: _twos(states) * (_threes(states) > 0),
    "X5": lambda states: np.asarray((states > 1).all(1)),
    "Num45sq": lambda states: _beyond_the_first(states > 3) ** 2,
}


def _term(name: str, states: Array) -> Array:
    """Besides the named terms, N3 is any answer of 3 or worse, MO2 is mobility at level 2, MO45 is
    at 4 or 5, MO2SC3 is both of those, and MOAD is the product of two levels less one each."""
    if name in _TERMS:
        return _TERMS[name](states)
    if name[0] == "N":
        return np.asarray((states >= int(name[1])).any(1))
    product = np.ones(len(states))
    for dimension, levels in re.findall(r"([A-Z]{2})(\d*)", name):
        answers = states[:, DIMENSIONS.index(dimension)]
        product *= np.isin(answers, list(map(int, levels))) if levels else answers - 1
    return product


def _rounded(values: Array) -> Array:
    """Rounds to three decimals.

    A half goes to the side that is nearer in binary, as it does in R.
    """
    below, above = np.floor(1000 * values), np.ceil(1000 * values)
    excess = (values - below / 1000) - (above / 1000 - values)
    is_down = (excess < 0) | ((excess == 0) & (below % 2 == 0))
    return np.asarray(np.where(is_down, below, above) / 1000)


@dataclass(frozen=True)
class ValueSet:
    name: str
    place: str
    source: str
    terms: Mapping[str, float]

    @property
    def levels(self) -> int:
        return int(self.name[-2])

    @property
    def label(self) -> str:
        return f"{self.place}, EQ-5D-{self.levels}L"

    def score(self, states: Array) -> Array:
        """The utilities of answers (patients, 5), to the three decimals in which value sets are
        published.
        """
        _, first, of_patient = np.unique(states @ PLACES, return_index=True, return_inverse=True)
        terms = [weight * _term(name, states[first]) for name, weight in self.terms.items()]
        # An exact sum, so that a value which ends in a half is rounded alike on every system.
        totals = np.array([math.fsum(of_state) for of_state in np.transpose(terms).tolist()])
        return np.asarray(_rounded(totals)[of_patient])


@cache
def value_sets() -> dict[str, ValueSet]:
    text = (files(__package__) / "value_sets.toml").read_text("utf-8")
    return {name: ValueSet(name, **entry) for name, entry in tomllib.loads(text).items()}


def built_in(name: str) -> ValueSet | None:
    """The shipped value set of this name, or None if the name is a file's."""
    key = name.strip().lower().replace(" ", "")
    if key in value_sets() or re.search(r"[./\\]", name) or " " in name.strip():
        return value_sets().get(key)
    near = difflib.get_close_matches(key, value_sets(), 3)
    hint = f" Did you mean {' or '.join(near)}?" if near else ""
    raise AnalysisError(
        f"There is no value set “{name}”.{hint} Name one such as uk-3l or usa-5l, or give a file "
        "of states and values.",
        "value_set",
    )
