"""On the synthetic trial of 2,793 patients in 101 practices, on one core, without start-up or
reading the file. R runs `tests/peers/timings.R` in the same go, and needs the packages that
`models.R` names, lme4 and glmmTMB. Our times are medians of five. Apart from the one fit and the
imputations alone, they are the whole of `analyse`, with its checks, diagnostics and advice. R's are
medians of three, except for the longest job."""

import json
import statistics
import subprocess
from functools import cache, partial
from pathlib import Path

import pandas as pd

from analysis._data.from_table import prepare_trial
from analysis._data.specification import Specification
from analysis._inference.fitting import complete, estimate, resolved
from tests.benchmarks.timing import duration, median
from tests.support import DATA, ROLES, figures, quiet

TITLE = "Against R"
HEADER = ("Job", "R", "Appraise", "Times faster")
TRIAL = DATA / "trials" / "many_clusters.csv"
AUXILIARY = {"auxiliary": ["utility0", "age", "deprivation"]}


@cache
def in_r(job):
    script = Path(__file__).parents[1] / "peers" / "timings.R"
    runs = (
        subprocess.run(["Rscript", script, TRIAL, job], capture_output=True, check=True)
        for _ in range(1 if job == "pan_50_mlm" else 3)
    )
    return statistics.median(json.loads(run.stdout)[job] for run in runs)


def rows():
    frame = pd.read_csv(TRIAL)
    complete_cases = partial(figures, frame, missing="complete-case")

    plain = resolved(Specification(**ROLES, missing="complete-case"))
    prepared = complete(prepare_trial(frame, plain)[0], plain, quiet)

    def fit():
        estimate(prepared, plain, quiet)[0].figures(plain.wtp)

    def impute():
        spec = resolved(Specification(**ROLES, **AUXILIARY, missing="multilevel-normal"))
        complete(prepare_trial(frame, spec)[0], spec, quiet)

    for name, job, package, ours in (
        ("One bivariate multilevel fit, with intervals", "mlm", "nlme", fit),
        ("The same", "lme4", "lme4, R's quickest", fit),
        ("The same", "glmmTMB", "glmmTMB", fit),
        (
            "That with the data's checks, a second fit for the AIC, and advice",
            "mlm",
            "nlme's fit",
            complete_cases,
        ),
        ("The same", "lme4", "lme4's fit", complete_cases),
        (
            "50 multilevel imputations, 50 fits, pooled",
            "pan_50_mlm",
            "pan and nlme",
            partial(figures, frame, missing="multilevel-normal", **AUXILIARY),
        ),
        ("Those imputations alone", "pan_50", "pan", impute),
        (
            "50 imputations by `pmm`, with the fits",
            "mice_50",
            "mice, without fits",
            partial(figures, frame, missing="pmm", **AUXILIARY),
        ),
        (
            "Two-stage bootstrap, 2,000 replicates",
            "tsb_2000",
            "vectorised R",
            partial(complete_cases, method="tsb"),
        ),
    ):
        theirs, seconds = in_r(job), median(ours)
        yield name, f"{duration(theirs)} ({package})", duration(seconds), f"{theirs / seconds:.1f}"
    yield "One Gamma fit", "", duration(median(partial(complete_cases, method="mlm-gamma"))), ""
