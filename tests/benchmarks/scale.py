"""Each is one `appraise` command from start to exit, with its peak memory. The larger trials repeat
the synthetic trial's practices under new names. The references are made-up titles, of which a
fifth come twice. From 50,000 on, their abstracts have 120 words and not 220, to keep within the
limit on a file's size."""

import random
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from analysis._simulation.generator import columns_of, simulate_trial
from analysis._simulation.scenarios import find_scenario
from tests.benchmarks.statistics import TRIAL
from tests.benchmarks.timing import command, duration, timed
from tests.support import FLAGS, SHARED

TITLE = "Whole commands"
HEADER = ("Command", "Time", "Memory")
_BIB_DEDUPE = """
import sys, pandas
from bib_dedupe.bib_dedupe import merge
merge(pandas.read_csv(sys.argv[1]))
"""


def write_references(path, count, abstract_words=220):
    chance = random.Random(1)
    words = [
        "".join(chance.choices("etaoinshrdlcumwfgyp", k=chance.randint(3, 11))) for _ in range(8000)
    ]
    often = np.cumsum(1 / np.arange(1, len(words) + 1)).tolist()

    def text(length):
        return " ".join(chance.choices(words, cum_weights=often, k=length))

    def record(number):
        fields = [
            ("TY", "JOUR"),
            ("TI", f"Cost-effectiveness of {text(8)}: a cluster randomised trial"),
            *(("AU", f"{chance.choice(words).title()}, A.") for _ in range(5)),
            ("PY", chance.randint(1995, 2025)),
            ("JO", f"Journal of {chance.choice(words[:300])}"),
            ("VL", chance.randint(1, 60)),
            ("SP", chance.randint(1, 900)),
            ("AB", text(abstract_words)),
            ("DO", f"10.5555/{number}"),
            ("ER", ""),
        ]
        return "".join(f"{tag}  - {value}\n" for tag, value in fields)

    records = [record(number) for number in range(count * 4 // 5)]
    again = [
        record.replace("DO  -", "N1  -").replace("randomised", "randomized")
        for record in chance.sample(records, count // 5)
    ]
    path.write_text("\n".join(records + again))


def larger_trial(path, times):
    frame, noise = pd.read_csv(TRIAL), np.random.default_rng(1)
    copies = (
        frame.assign(
            practice=frame.practice + f"-{n}",
            cost=(frame.cost * noise.uniform(0.9, 1.1, len(frame))).round(2),
        )
        for n in range(times)
    )
    pd.concat(copies).to_csv(path, index=False)
    return len(frame) * times


def trials_with_gaps(folder):
    """The file and flags of a stepped wedge, and of a parallel trial with as many patients."""
    wedge = {"like": "wedge-missing", "clusters": 24, "periods": 7, "size": 18, "size_variation": 0}
    parallel = wedge | {"design": "parallel", "clusters": 12, "size": 126}
    found = {}
    for name, settings in (("stepped wedge", wedge), ("parallel trial", parallel)):
        scenario, path = find_scenario(settings), folder / f"{name}.csv"
        simulate_trial(scenario, np.random.default_rng(1))[0].to_csv(path, index=False)
        found[name] = [path, *(f"--{key}={value}" for key, value in columns_of(scenario).items())]
    return found


def rows():
    def row(name, *words, times=1):
        seconds, megabytes = sorted(command(*words) for _ in range(times))[times // 2]
        return name, duration(seconds), f"{megabytes:,.0f} MB"

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if (pbs := SHARED / "trials" / "pbs.csv").exists():
            real = (
                "analyse",
                pbs,
                "--cost",
                "cost",
                "--effect",
                "qaly",
                "--arm",
                "trt",
                "--cluster",
                "site",
            )
            yield row("Analyse the PBS trial, 244 people, by default", *real, times=3)
            yield row("The same, with its PDF report", *real, "-o", folder / "pbs.pdf", times=3)
        for times in (1, 10, 100):
            patients = larger_trial(data := folder / "trial.csv", times)
            yield row(f"Analyse {patients:,} patients by default", "analyse", data, *FLAGS)
        for design, data in trials_with_gaps(folder).items():
            for method in ("recommended", "mlm"):
                name = f"Analyse 3,024 patients of a {design} by `{method}`, with 50 imputations"
                yield row(name, "analyse", *data, "--method", method, times=3)
        for count in (2000, 20_000, 50_000, 200_000):
            write_references(ris := folder / "search.ris", count, 220 if count <= 20_000 else 120)
            command("new", review := folder / f"{count}.appraise")
            yield row(f"Import {count:,} references and find duplicates", "import", review, ris)
        if (search := SHARED / "references" / "duplicates" / "haematology.csv").exists():
            command("new", review := folder / "labelled.appraise")
            yield row("Import a real search of 1,415 references", "import", review, search)
            if peer := shutil.which("bib-dedupe"):
                line = [Path(peer).with_name("python"), "-c", _BIB_DEDUPE, search]
                seconds = timed(lambda: subprocess.run(line, check=True, capture_output=True))
                yield "The same by bib-dedupe, if it is on the path", duration(seconds), ""
        yield row(
            "Simulate `base`: 2,000 runs of `mlm`, `sur` and `tsb`, on all cores",
            "simulate",
            "--scenario",
            "base",
            "--methods",
            "mlm,sur,tsb",
        )
