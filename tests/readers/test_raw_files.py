"""Labelled EQ-5D answers, and sheets of unit costs as people keep them."""

import pandas as pd
import pytest
from pytest import approx

from analysis import AnalysisError
from analysis._door import Specification, UnitCost
from appraise._readers.table import ReadOptions
from appraise._readers.unit_costs import read_price_list
from appraise._reanalysis import jobs
from tests.support import DIMENSIONS, RAW, ROLES, figures, quiet, raw_trial

WORDS = {1: "No problems", 2: "Some problems", 3: "Extreme problems"}


@pytest.mark.parametrize("order", [(1, 2, 3), (3, 1, 2), (3, 2, 1)])
def test_labels_that_contradict_their_codes_are_asked_about(order, tmp_path):
    frame = raw_trial()
    answers = [f"{name}_{month}" for month in (0, 6, 12) for name in DIMENSIONS]
    coded = frame[answers].map(lambda level: order.index(level) + 1).astype("int8")
    labels = {code: WORDS[level] for code, level in enumerate(order, 1)}
    frame.assign(**coded).to_stata(
        path := tmp_path / "t.dta", value_labels=dict.fromkeys(answers, labels)
    )
    options = ROLES | RAW | {"cost": "gp_6", "cost_parts": None, "unit_cost_table": None}

    def effect(**more):
        request = jobs.Request(path, ReadOptions(), Specification.from_dict(options | more))
        return jobs.analyse(request, quiet, False).outcome.figures.effect.estimate

    reply = {}
    if order != (1, 2, 3):
        with pytest.raises(AnalysisError) as question:
            effect()
        reply = question.value.replies["Read them so"]
    assert effect(**reply) == approx(figures(frame, **options)["effect"]["estimate"])


def test_headings_and_footnotes_are_no_items_and_thousands_are_refused(tmp_path):
    rows = [
        ["Primary care", None],
        ["gp", "£39.50"],
        ["nights", "£1,250.00"],
        ["Source: ours", None],
    ]
    pd.DataFrame(rows, columns=["Item", "Unit cost"]).to_csv(
        path := tmp_path / "p.csv", index=False
    )
    prices = read_price_list(path)
    assert (prices.entries, prices.currency) == (
        (UnitCost("gp", 39.5), UnitCost("nights", 1250)),
        "£",
    )
    path.write_text("item,unit cost (£000)\ngp,0.0395\n", "utf-8")
    with pytest.raises(AnalysisError, match="in thousands"):
        read_price_list(path)
