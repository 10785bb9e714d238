"""Records as rows of numbers, whose inner products say how alike they are.

1. A term is a word's first five letters, or two such in a row. That serves as a stem in many
   languages. Scripts without spaces are taken by the character.
2. Its weight is (1 + log count)·IDF^0.9, halved for a pair. A title counts twice.
3. The leading singular vectors of those weights are added as topics, so that records can be alike
   without sharing a word (latent semantic analysis; Deerwester and colleagues 1990).
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh

from appraise._text import unaccented

Text = tuple[str, str]
"""A title and an abstract."""
_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"
_STEM = re.compile(rf"([^\W_{_UNSPACED}]{{2,5}}|[{_UNSPACED}])[^\W_{_UNSPACED}]*")
_MOST_CHARACTERS = 10_000
_RECORDS_AT_ONCE = 1000
_IDF_POWER, _TOPICS, _SHARE_OF_TOPICS = 0.9, 100, 0.2
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_PAIRS_FROM, _CODES = 2**19, 2**23
"""A word's code is its number, and a pair's is a hash from `_PAIRS_FROM` on."""


@dataclass(frozen=True)
class Features:
    terms: Any
    """Sparse, [records, terms]. Only terms that two records share are kept."""
    topics: NDArray[np.float32]
    """[records, topics]."""
    unshared: NDArray[np.float32]
    """[records]. The squared length of the terms that were not kept."""


def _counts(texts: Sequence[Text], words: dict[str, int]) -> Any:
    """[records, codes]."""
    parts = [
        _STEM.findall(unaccented(part[:_MOST_CHARACTERS]))
        for title, abstract in texts
        for part in (title, title, abstract)
    ]
    codes = np.array([words[stem] for part in parts for stem in part], dtype=np.int64)
    part = np.repeat(np.arange(len(parts)), list(map(len, parts)))
    within = part[1:] == part[:-1]
    codes %= _PAIRS_FROM
    mixed = (codes[:-1] * _PAIRS_FROM + codes[1:])[within].astype(np.uint64) * _MIXER
    pairs = _PAIRS_FROM + (mixed >> 32).astype(np.int64) % (_CODES - _PAIRS_FROM)
    rows = np.concatenate([part, part[1:][within]]) // 3
    places = rows.astype(np.int32), np.concatenate([codes, pairs]).astype(np.int32)
    return sparse.csr_array((np.ones(len(rows), np.float32), places), (len(texts), _CODES))


def _weights(texts: Sequence[Text]) -> tuple[Any, NDArray[np.int32]]:
    """Rows of length 1, and in how many records each code is."""
    words: dict[str, int] = defaultdict(count().__next__)
    starts = range(0, len(texts), _RECORDS_AT_ONCE)
    counts = sparse.vstack([_counts(texts[n : n + _RECORDS_AT_ONCE], words) for n in starts], "csr")
    records = np.zeros(_CODES, np.int32)
    np.add.at(records, counts.indices, np.int32(1))
    rarity = (
        1 + np.log((1 + len(texts)) / np.arange(1, len(texts) + 2, dtype=np.float32))
    ) ** _IDF_POWER
    counts.data = (1 + np.log(counts.data)) * rarity[records[counts.indices]]
    counts.data[counts.indices >= _PAIRS_FROM] /= 2
    counts.data /= np.repeat(np.sqrt(counts.power(2).sum(1)), np.diff(counts.indptr))
    return counts, records


def _topics(terms: Any) -> NDArray[np.float32]:
    """The records' topics, without the first, which only says how typical a record is."""
    size = terms.shape[0]
    if (wanted := min(_TOPICS, size // 3, terms.shape[1] // 3)) < 2:
        return np.zeros((size, 0), np.float32)
    products = LinearOperator((size, size), lambda v: terms @ (terms.T @ v), dtype=np.float32)
    values, vectors = eigsh(products, wanted, tol=1e-2, rng=0)
    topics = (vectors * np.sqrt(np.maximum(values, 0)))[:, :-1]
    lengths = np.linalg.norm(topics, axis=1, keepdims=True)
    return np.asarray(topics / np.maximum(lengths, 0.05), np.float32)


def features_of(texts: Sequence[Text]) -> Features:
    terms, records = _weights(texts)
    terms, records = terms[:, records > 1], records[records > 1]
    topics = _topics(terms[:, records >= len(texts) / 1000])
    unshared = np.maximum(1 - terms.power(2).sum(1), 0)
    share = np.float32(_SHARE_OF_TOPICS)
    return Features(terms * np.sqrt(1 - share), topics * np.sqrt(share), unshared * (1 - share))
