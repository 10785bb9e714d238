import json
import random

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import hypergeom

from appraise._ranking.features import features_of
from appraise._ranking.ranker import Ranker
from appraise._ranking.rehearsal import rehearse
from appraise._ranking.stopping import stopping_p
from tests.support import SHARED, examples, needs_shared, quiet

TOPICS = {
    "English": ("cluster randomised trial costs QALYs practices", "mice tumour cells protein gene"),
    "Russian": ("кластерное испытание затраты врачи участки", "мыши опухоль клетки белок ген"),
    "Chinese": ("整群随机试验 成本 效果 社区 经济", "小鼠 肿瘤 细胞 蛋白 基因"),
}


def records(count=120, wanted=12, language="English"):
    """The last are the wanted ones. Every third has no abstract."""
    chance = random.Random(1)
    filler = ["".join(chance.choices("abcdefghij", k=5)) for _ in range(150)]

    def text(is_wanted, length):
        words = chance.sample(TOPICS[language][not is_wanted].split(), 3) + chance.sample(
            filler, length
        )
        return ("" if language == "Chinese" else " ").join(words[:3]) + " " + " ".join(words[3:])

    labels = [place >= count - wanted for place in range(count)]
    return [
        (text(label, 4), text(label, 20) if n % 3 else "") for n, label in enumerate(labels)
    ], labels


@pytest.mark.parametrize(
    ("read", "p"),
    [
        ([1] * 20 + [0] * 200, 0.633320),
        ([1] * 20 + [0] * 800, 0.033583),
        ([1, 0] * 50 + [0] * 600, 0.036668),
    ],
)
def test_the_rule_gives_its_authors_figures(read, p):
    assert stopping_p(read, 1000) == approx(p, abs=1e-6)


@settings(max_examples=examples(40))
@given(st.lists(st.booleans(), min_size=1, max_size=70), st.integers(0, 60), st.integers(4, 200))
def test_the_rule_is_the_least_over_every_run(start, excluded, unread):
    read = start + [False] * excluded
    found, k = sum(read), np.cumsum(read[::-1])
    relevant, drawn = found * 20 // 19 + 1 - (found - k), np.arange(1, len(read) + 1)
    expected = hypergeom.cdf(k, unread + drawn, relevant, drawn).min()
    assert stopping_p(read, len(read) + unread) == approx(expected, abs=1e-9)


def test_the_scores_are_those_of_a_direct_solution():
    texts, labels = records()
    features, read = features_of([*texts, ("", "")]), np.array([119, 118, *range(30)])
    rows = np.column_stack([features.terms.toarray(), features.topics, np.ones(121)])
    weights = np.array([30 * 30 / 2] * 2 + [1] * 30)
    alike = rows @ rows[read].T
    system = alike[read] + np.diag(features.unshared[read] + 4 * weights.mean() / weights)
    scores = alike @ np.linalg.solve(system, np.where(np.array(labels)[read], 1, -1))
    order = Ranker(texts).order([119, 118], range(30))
    assert np.diff(scores[order]).max() < 1e-3 * np.ptp(scores)


@pytest.mark.parametrize("language", TOPICS)
def test_the_wanted_come_first_in_any_script(language):
    texts, labels = records(language=language)
    found = rehearse(texts, labels, 3, quiet)
    assert sorted(found.order) == list(range(1, 121))
    assert (found.loss < 0.05, found.recall) == (True, 1)


def test_a_start_with_nothing_included():
    texts, labels = records()
    first = Ranker(texts, "cluster* QALY*").order([], [0, 1])[:8]
    assert all(labels[place] for place in first)


@pytest.mark.parametrize("text", [("", ""), ("The same", "words again")])
@pytest.mark.parametrize("count", [2, 40])
def test_with_nothing_to_learn_from_the_files_order_is_no_help(text, count):
    found = rehearse([text] * count, [n < count / 2 for n in range(count)], 1, quiet)
    assert sorted(found.order) == list(range(1, count + 1))
    assert count == 2 or found.loss > 0.25


def test_a_label_is_not_known_before_its_record_is_shown():
    texts, labels = records()
    order = rehearse(texts, labels, 1, quiet).order
    ranker = Ranker(texts)
    first = ranker.order([order[0] - 1], [order[1] - 1])[0]
    assert first == order[2] - 1
    noise = np.random.default_rng(1).permutation(labels).tolist()
    assert np.mean([rehearse(texts, noise, seed, quiet).loss for seed in range(3)]) > 0.3


def test_rehearse_on_the_command_line(cli, tmp_path):
    texts, labels = records()
    frame = pd.DataFrame(texts, columns=["Title", "Abstract"]).assign(kept=np.array(labels, int))
    frame.to_csv(path := tmp_path / "a.csv", index=False)
    found = json.loads(cli("rehearse", path, "--labels", "kept", "--seed", 2, "--json").out)
    assert found["order"] == rehearse(texts, labels, 2, quiet).order
    read = [labels[row - 1] for row in found["order"]]
    assert (
        stopping_p(read[: found["stop"]], 120) < 0.05 <= stopping_p(read[: found["stop"] - 1], 120)
    )
    frame.assign(kept=frame.kept.mask(frame.index == 3)).to_csv(path, index=False)
    assert "Row 5 of “kept”" in cli("rehearse", path, "--labels", "kept", code=2).err


@needs_shared
def test_a_real_review(cli):
    path = SHARED / "screening" / "cohen_ADHD.csv"
    found = json.loads(cli("rehearse", path, "--labels", "included", "--json").out)
    assert (found["loss"] < 0.0683, found["recall"] >= 0.95) == (True, True)
