"""Invented files of kinds that have been misread. `cases.json` gives each one's right result."""

import json
import re

import pytest

from appraise._cli import run
from tests.support import DATA

FOLDER = DATA / "inputs"
CASES = {case["file"]: case for case in json.loads((FOLDER / "cases.json").read_bytes())}


def as_trial(case, cli, capsys, tmp_path):
    flags = case.get("flags", "--cost cost --effect qaly --arm arm --cluster site").split()
    code = run(
        ["analyse", str(FOLDER / case["file"]), *flags, "--missing", "complete-case", "--json"]
    )
    printed = capsys.readouterr()
    if code:
        assert code == 2
        return None, printed.err
    result = json.loads(printed.out)
    return result | {"cost": round(result["cost"]["estimate"], 1)}, ""


def into_review(case, cli, capsys, tmp_path):
    cli("new", review := tmp_path / "review.appraise")
    if "after" in case:
        cli("import", review, FOLDER / case["after"])
    command = "import" if case["kind"] == "references" else "import-scores"
    code = run([command, str(review), str(FOLDER / case["file"]), *case.get("flags", "").split()])
    said = "".join(capsys.readouterr())
    if code:
        assert code == 2
        return None, said
    for suffix in ("json", "ris"):
        cli("export", review, "-o", tmp_path / f"out.{suffix}")
    held = json.loads((tmp_path / "out.json").read_bytes())
    kept = [paper for paper in held["papers"] if not paper["duplicate_of"]]
    return kept[0] | {
        "records": len(held["papers"]),
        "kept": len(kept),
        "years": [paper["year"] for paper in held["papers"]],
        "excluded": held["flow"]["excluded"],
        "answers": len(held["answers"]),
        "agreement": held["summary"]["crt"]["agreement"]["observed"],
        "ris": (tmp_path / "out.ris").read_text("utf-8"),
    }, said


@pytest.mark.parametrize("name", CASES)
def test_it_is_read_rightly_or_asked_about(name, cli, capsys, tmp_path):
    case = CASES[name]
    got, said = (as_trial if case["kind"] == "trial" else into_review)(case, cli, capsys, tmp_path)
    if got is None or not case["want"] or name == "decisions-a.ris":
        assert re.search(case["or_says"], said.replace(name, ""), re.I), said
        return
    for key, want in case["want"].items():
        assert re.search(want, got[key]) if isinstance(want, str) else got[key] == want, key
