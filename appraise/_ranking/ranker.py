"""Ranking records by a ridge regression on the decisions so far.

With K the records' inner products plus 1 for an intercept, and t = ±1 for included and excluded,
the scores are K·a, where (K + diag(λ/w))·a = t over the records read. The included together weigh
30 times the excluded, since a few of them say far more of what is wanted. Conjugate gradients
start from the last solution, so a refit takes a few products.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, cg

from appraise._ranking.features import Text, features_of

_PENALTY, _WEIGHT_OF_INCLUDED = 4, 30
Places = NDArray[np.intp]


class Ranker:
    def __init__(self, texts: Sequence[Text], hint: str = "") -> None:
        """The words of `hint` stand in for an included record until there is one."""
        self._count = len(texts)
        self._features = features_of([*texts, (f"{hint} {hint.replace('*', 's')}", "")])
        self._solution = np.zeros(self._count + 1, np.float32)

    def order(self, included: Sequence[int], excluded: Sequence[int]) -> Places:
        """The places of all other records, likeliest first. Ties keep their order."""
        wanted = list(included) or [self._count]
        read = np.array([*wanted, *excluded], np.intp)
        scores = self._scores(read, np.arange(len(read)) < len(wanted))
        unread = np.setdiff1d(np.arange(self._count), read, assume_unique=True)
        return unread[np.argsort(-scores[unread], kind="stable")]

    def _scores(self, read: Places, is_included: NDArray[np.bool_]) -> NDArray[np.float32]:
        every, size, found = self._features, len(read), int(is_included.sum())
        terms, topics = every.terms[read], every.topics[read]
        weights = np.where(is_included, _WEIGHT_OF_INCLUDED * max(size - found, 1) / found, 1)
        ridge = (every.unshared[read] + _PENALTY * weights.mean() / weights).astype(np.float32)
        by_term = terms.T

        def product(a: NDArray[np.float32]) -> NDArray[np.float32]:
            return np.asarray(terms @ (by_term @ a) + topics @ (a @ topics) + a.sum() + ridge * a)

        a, _ = cg(
            LinearOperator((size, size), product, dtype=np.float32),
            np.where(is_included, 1, -1).astype(np.float32),
            self._solution[read],
            rtol=1e-3,
            maxiter=100,
            M=LinearOperator((size, size), lambda r: r / (1 + ridge), dtype=np.float32),
        )
        self._solution[read] = a
        return np.asarray(every.terms @ (by_term @ a) + every.topics @ (a @ topics))
