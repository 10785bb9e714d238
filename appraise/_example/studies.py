"""The fictional studies, and the sentences from which their papers are put together."""

from dataclasses import dataclass

from appraise._example.results import FOUND

Passage = tuple[str, str | None]
"""A sentence, and the item for which it is evidence."""


@dataclass(frozen=True)
class Study:
    name: str
    year: int
    topic: str
    unit: str
    yes: str
    """The items of the cluster-trial checklist that its paper meets."""
    drummond: str
    """y, n, u(nclear) or - (not applicable) for each question."""
    journal_type: str
    intervention: str
    design: str
    clusters: int
    patients: int
    icc: float | None

    @property
    def title(self) -> str:
        return f"Cost-effectiveness of {self.topic}: the fictional {self.name} cluster trial"

    @property
    def meets(self) -> set[str]:
        return set(self.yes.split())


_PATIENTS, _MODEL, _AGGREGATE = "Patient-level data", "Decision model", "Aggregate"
STUDIES = (
    Study(
        "Alder",
        2004,
        "nurse-led reviews for heart failure",
        "practices",
        "2a",
        "yyyyyy-yyy",
        "Medical",
        "Disease management",
        _PATIENTS,
        12,
        600,
        0.03,
    ),
    Study(
        "Birch",
        2003,
        "audit and feedback on prescribing",
        "practices",
        "",
        "yyyuyynyny",
        "Medical",
        "Guidelines",
        _AGGREGATE,
        8,
        410,
        None,
    ),
    Study(
        "Cedar",
        2005,
        "school-based sight screening",
        "schools",
        "1a 2a 2b",
        "yyyyyyyyyy",
        "Public health",
        "Screening",
        _PATIENTS,
        22,
        2900,
        0.008,
    ),
    Study(
        "Damson",
        2007,
        "falls prevention in care homes",
        "care homes",
        "3 5b",
        "yyyyyy-yyy",
        "Health economics",
        "Prevention",
        _PATIENTS,
        14,
        760,
        0.06,
    ),
    Study(
        "Elder",
        2009,
        "collaborative care for depression",
        "practices",
        "1a 2a 2b 3 4 5a 5b",
        "yyyyyyyyyy",
        "Health economics",
        "Health services",
        _PATIENTS,
        25,
        1480,
        0.02,
    ),
    Study(
        "Fir",
        2011,
        "reminders for bowel screening",
        "clinics",
        "2a",
        "yyyyuyyyyn",
        "Public health",
        "Screening",
        _MODEL,
        18,
        5200,
        0.012,
    ),
    Study(
        "Gorse",
        2013,
        "pharmacist reviews of medicines",
        "pharmacies",
        "1a 2a 2b 3 5b",
        "yyyyyy-yyy",
        "Medical",
        "Health services",
        _PATIENTS,
        9,
        540,
        0.04,
    ),
    Study(
        "Hazel",
        2015,
        "group education in diabetes",
        "practices",
        "1a 2a 2b 5a",
        "yyyyyyyyyy",
        "Medical",
        "Disease management",
        _PATIENTS,
        16,
        830,
        0.05,
    ),
    Study(
        "Ivy",
        2017,
        "hand hygiene on hospital wards",
        "wards",
        "",
        "ynyyyu-yny",
        "Medical",
        "Prevention",
        _AGGREGATE,
        6,
        1900,
        None,
    ),
    Study(
        "Juniper",
        2019,
        "home visits after childbirth",
        "teams",
        "1a 1b 2a 2b 3 4 5b",
        "yyyyyy-yyy",
        "Statistics",
        "Health services",
        _PATIENTS,
        30,
        2400,
        0.11,
    ),
    Study(
        "Larch",
        2021,
        "exercise referral for knee pain",
        "practices",
        "1a 3",
        "yyyyyyyyyy",
        "Medical",
        "Prevention",
        _PATIENTS,
        11,
        690,
        0.02,
    ),
    Study(
        "Maple",
        2023,
        "telephone coaching in asthma",
        "clinics",
        "2a 2b 5b",
        "yyyyyy-yyy",
        "Public health",
        "Disease management",
        _PATIENTS,
        13,
        720,
        0.015,
    ),
)

_WHEN_MET = {
    "1a": (
        "The sample size was inflated by a design effect, from an ICC of 0.03 for the primary "
        "outcome."
    ),
    "1b": "The sample size also allowed for an anticipated ICC for costs of 0.08.",
    "2a": "Outcomes were compared in a multilevel model with a random intercept for each cluster.",
    "2b": "Mean costs were compared by generalised estimating equations, to allow for clustering.",
    "3": (
        "Pairs of costs and QALYs were resampled together in a bootstrap, which preserved the "
        "correlation between them."
    ),
    "4": (
        "Costs and QALYs were modelled jointly in a bivariate multilevel model with correlated "
        "cluster effects."
    ),
    "5a": "Plots of the residuals showed that QALYs were close to normally distributed.",
    "5b": (
        "Costs were skewed to the right, and a gamma distribution fitted them better than a Normal "
        "one."
    ),
}
_WHEN_NOT = {
    "1a": (
        "The sample size gave 80% power to detect the target difference between two groups of "
        "patients."
    ),
    "2a": "Outcomes were compared between the arms by a t test.",
    "2b": "Mean costs were compared between the arms by a t test.",
    "3": "Intervals are given for costs and for QALYs separately.",
}


def _about(study: Study, *items: str) -> list[Passage]:
    if "4" in study.meets:
        items = tuple(item for item in items if item not in ("2a", "2b", "3"))
    found = [((_WHEN_MET if item in study.meets else _WHEN_NOT).get(item), item) for item in items]
    return [(text, item) for text, item in found if text]


def sections(study: Study) -> list[tuple[str, list[Passage]]]:
    def plain(*sentences: str) -> list[Passage]:
        return [(sentence, None) for sentence in sentences]

    timing = {
        "y": (
            "Costs and QALYs after the first year were discounted at 3.5% a year, the rate that "
            "national guidance asks for."
        ),
        "n": "Patients were followed for three years.",
        "-": "The time horizon was one year, so nothing was discounted.",
    }[study.drummond[6]]
    return [
        ("Abstract", plain(abstract(study))),
        (
            "Introduction",
            plain(
                f"Health services are often asked to pay for {study.topic}, with little evidence "
                "that it is worth its price.",
                "Such programmes change how a whole team works, so they cannot be given to some of "
                "its patients and withheld from others.",
                "Our objective was to compare the costs and effects of the programme with those of "
                "usual care, from the perspective of the health service.",
            ),
        ),
        (
            "Design",
            plain(
                f"We randomised {2 * study.clusters} {study.unit} in equal numbers to the "
                "programme or to usual care.",
                "Staff in the programme arm had two days of training and a visit from a "
                "facilitator every quarter.",
                "The control arm had no contact with the study team beyond the collection of data.",
            )
            + _about(study, "1a", "1b"),
        ),
        (
            "Costs and outcomes",
            plain(
                "Resource use was taken from medical records and from questionnaires at "
                "six-monthly visits.",
                "Costs included training, staff time, medicines and hospital care, valued at "
                "national unit costs.",
                "Patients completed the EQ-5D at each visit, and QALYs were the area under their "
                "utilities.",
                timing,
            ),
        ),
        (
            "Statistical analysis",
            _about(study, "2a", "2b", "3", "4", "5a", "5b")
            + plain(
                "Patients with missing values were left out, so the analysis is of complete cases."
            ),
        ),
        (
            "Results",
            plain(
                f"In all, {study.patients:,} patients took part.",
                "Their baseline characteristics were broadly alike in the two arms.",
                "The programme raised both costs and QALYs, and the incremental cost per QALY lay "
                "below the usual threshold.",
                *FOUND[study.name].sentences(study.year - 1),
                *(
                    ["A sensitivity analysis that varied the cost of training did not change this."]
                    if study.drummond[8] == "y"
                    else []
                ),
            ),
        ),
        (
            "Discussion",
            plain(
                "The programme appears to be good value, as other studies of similar services have "
                "suggested.",
                f"One limitation is that the {study.unit} volunteered, so the results may not "
                "generalise to all.",
                "None of this happened. The paper was written to show how an appraisal works, and "
                "must not be cited.",
            ),
        ),
        (
            "References",
            plain(
                "1. A fictional primer on the bootstrap and the design effect. Nowhere Press.",
                "2. Fictional notes on bivariate multilevel models and the gamma distribution. "
                "Nowhere Press.",
            ),
        ),
    ]


def abstract(study: Study) -> str:
    return (
        f"This fictional cluster randomised trial compared {study.topic} with usual care in "
        f"{2 * study.clusters} {study.unit}. Costs and QALYs were collected for {study.patients:,} "
        "patients, and the increments are reported in a cost-utility analysis."
    )
