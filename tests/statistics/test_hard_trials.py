"""Trials unlike the thesis's, against lme4 and clubSandwich. The cases name their sources."""

import json
import re

import pytest
from pytest import approx

from tests.support import DATA

FOLDER = DATA / "designs"
CROSSED = ("wedge.csv", "crossover.csv", "multicentre.csv")
CASES = json.loads((FOLDER / "expected.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']} {case['flags'][-40:]}")
def test_case(cli, case):
    refused = "says" in case and "--nested" not in case["flags"] and case["file"] in CROSSED
    words = "analyse", FOLDER / case["file"], *case["flags"].split(), "--json"
    printed = cli(*words, code=2 if refused else 0)
    result = {"warnings": [printed.err]} if refused else json.loads(printed.out)
    if "says" in case:
        assert re.search(case["says"], "\n".join(result["warnings"]), re.I)
    for path, wanted in case.get("want", {}).items():
        found = result
        for key in path.split("."):
            found = found[int(key) if key.isdigit() else key]
        allowed = wanted.get("allowed") or case["tolerance"] * wanted["se"]
        for key in {"estimate", "se"} & set(wanted):
            assert found[key] == approx(wanted[key], abs=allowed), path
