"""Writing the example review through the same functions that the window uses."""

from dataclasses import asdict, replace
from pathlib import Path

from analysis._door import Progress, Specification, stage
from appraise._checklists import CRT, NICE, built_in
from appraise._checklists.answers import NOT_APPLICABLE
from appraise._errors import InputError
from appraise._example import manuscript, results
from appraise._example.studies import STUDIES, Study, abstract, sections
from appraise._example.trial import OPTIONS, synthetic_trial
from appraise._example.typesetting import Typeset, typeset
from appraise._files import write_whole
from appraise._readers.table import ReadOptions
from appraise._reanalysis import jobs
from appraise._references.record import Record
from appraise._review import Paper, Review
from appraise._review.analyses import save_analysis
from appraise._review.appraisal import answering
from appraise._review.appraisal.scoring import ALL_SOURCES, Form
from appraise._review.core import EXTRACTION, SCORING
from appraise._review.extraction.entries import put_values
from appraise._review.extraction.results import put_group, put_result, results_of
from appraise._review.extraction.standing import FINISHED
from appraise._review.extraction.values import as_text
from appraise._review.foundation.result_names import FIRST
from appraise._review.records.adding import NewRecords, put_records
from appraise._review.records.papers import set_trial
from appraise._review.screening import decisions as screening
from appraise._review.screening.criteria import exclusion_reasons
from appraise._review.setup import add_reviewer, set_up
from appraise._review.synthesis.choices import choose, store_prices
from db._door import Answer, Attachment, Document, Private

TITLE = "Example: a fictional systematic review of cluster trials"
REVIEWERS = ("Reviewer A", "Reviewer B")
_DRUMMOND = {"y": "yes", "n": "no", "u": "unclear", "-": NOT_APPLICABLE}
_SOURCES = ("MEDLINE", "Embase", "EconLit")
_SECOND_OPINIONS = {
    "Birch": ("drummond", "4", "no"),
    "Damson": (CRT, "3", "no"),
    "Hazel": (CRT, "5a", "no"),
    "Fir": (CRT, "2b", "yes"),
}
_SETTLED = {
    "Birch": "The paper lists too few costs for us to tell.",
    "Damson": "The methods do say that pairs were resampled.",
}
_UNSCORED_BY_FIRST, _SCORED_BY_NOBODY, _MISREAD = "Larch", "Maple", "Cedar"
_DOUBTED = "Fictional trends"
_OTHER_RECORDS = (
    ("A fictional survey of what patients think of triage", screening.EXCLUDE, None, 0),
    ("Fictional trends in the price of inhalers", screening.EXCLUDE, None, 0),
    ("A fictional editorial on the value of prevention", screening.EXCLUDE, None, 0),
    (
        "Costs and QALYs of two hip implants: a fictional trial of individual patients",
        screening.INCLUDE,
        screening.EXCLUDE,
        0,
    ),
    (
        "What ward rounds cost: a fictional cluster trial without outcomes",
        screening.INCLUDE,
        screening.EXCLUDE,
        1,
    ),
    (
        "Economics of a fictional cluster trial of school meals: conference abstract",
        screening.INCLUDE,
        screening.NOT_RETRIEVED,
        0,
    ),
    (
        "Cost-utility of peer support for smokers: the fictional Oak cluster trial",
        screening.INCLUDE,
        None,
        0,
    ),
    ("Cost-effectiveness of fictional dental checks in nurseries", None, None, 0),
    ("A fictional qualitative study of practice managers", None, None, 0),
    ("Protocol of the fictional Pine cluster trial", screening.INCLUDE, screening.ONGOING, 0),
)


def build_example(path: Path, progress: Progress) -> Path:
    """The trial's data go in a file beside the review, since a review holds no patient's row."""
    data, content = (
        path.with_name(f"{path.stem}-trial.csv"),
        synthetic_trial().to_csv(index=False).encode(),
    )
    if data.exists() and data.read_bytes() != content:
        raise InputError(
            f"“{data}” already exists, and was left as it is. Choose another name for the example."
        )

    def fill(review: Review) -> None:
        write_whole(data, content)
        checklists = [*review.checklists(), built_in()[NICE]]
        set_up(review, checklists, fictional=True, period_split=2010, screeners=2)
        first, second = (add_reviewer(review, name) for name in REVIEWERS)
        papers = []
        for done, study in enumerate(STUDIES):
            progress(0.4 * done / len(STUDIES), "Writing fictional papers")
            review.me = first
            papers.append(_add_study(review, study, first, second))
        review.me = first
        _add_companion(review, papers[0], STUDIES[0], (first, second))
        _add_other_records(review, papers)
        manuscript.add_protocol(review)
        manuscript.rate_certainty(review, first, second)
        store_prices(review, results.prices(), results.SOURCE_OF_PRICES)
        choose(review, "target", results.TARGET)
        spec = Specification.from_dict(
            OPTIONS
            | {"control": "usual care", "treatment": "nurse-led care"}
            | {"adjust_effect": ["baseline_utility"], "auxiliary": ["deprivation"]}
        )
        request = jobs.Request(data, ReadOptions(), spec)
        found = jobs.combined(
            jobs.analyse(request, stage(progress, 0.4, 0.6)),
            jobs.compare(
                request, ("mlm", "sur"), ("pmm", "complete-case"), stage(progress, 0.6, 1)
            ),
        )
        save_analysis(review, papers[0], "The synthetic Alder trial", found.to_record())

    Review.create(path, TITLE, fill)
    return path


def _add_record(review: Review, title: str, year: int, team: str, summary: str) -> Paper:
    position = review.next_position()
    record = Record(
        title,
        year,
        f"{team} team",
        "Journal of Fictional Trials",
        str(year - 1990),
        "1",
        f"{10 * position}-{10 * position + 1}",
        f"10.5555/fictional.{position}",
        summary,
    )
    stored = NewRecords(review).typed(record, _SOURCES[position % 5 % 3])
    with review.change("Imported the record", stored.id) as change:
        change.put(stored)
    return review.paper(stored.id)


def _screen(
    review: Review, paper: Paper, stage_name: str, vote: str | None, reason: str = ""
) -> None:
    """Casts both reviewers' votes.

    With no vote, the record is left for the first reviewer. The second has included it.
    """
    first, second = (review.reviewer_named(name) for name in REVIEWERS)
    differs = stage_name == screening.ABSTRACT and paper.title.startswith(_DOUBTED)
    review.me = second
    screening.decide(
        review, paper.id, stage_name, screening.INCLUDE if differs or not vote else vote, reason
    )
    review.me = first
    if vote:
        screening.decide(review, paper.id, stage_name, vote, reason)
    if differs:
        screening.settle_screening(review, paper.id, stage_name, vote)


def _include(review: Review, paper: Paper, text: Typeset) -> str:
    for stage_name in screening.STAGES:
        _screen(review, paper, stage_name, screening.INCLUDE)
    with review.change("Attached the PDF", paper.id) as change:
        digest = change.add_document(Document.of_bytes(text.pdf()))
        change.put(
            Attachment(paper.id, digest, f"{paper.authors.split()[0].lower()}-{paper.year}.pdf")
        )
    return digest


def _add_study(review: Review, study: Study, first: str, second: str) -> str:
    paper = _add_record(review, study.title, study.year, study.name, abstract(study))
    text = typeset(
        paper.title,
        f"The {paper.authors}. {paper.journal} {paper.year}. doi:{paper.doi}",
        sections(study),
    )
    document = _include(review, paper, text)
    if study.name == _SCORED_BY_NOBODY:
        return paper.id
    crt, drummond, nice = (Form(paper.id, checklist) for checklist in review.checklists())
    answers = {
        (crt, item.id): "yes" if item.id in study.meets else "no" for item in crt.checklist.required
    }
    answers |= {
        (drummond, str(number)): _DRUMMOND[letter]
        for number, letter in enumerate(study.drummond, 1)
    }
    limitations, applicability, comment = _for_nice(study)
    answers |= {(nice, "limitations"): limitations, (nice, "applicability"): applicability}
    answers[crt, "missing"] = "complete-cases"
    name, disputed, opinion = _SECOND_OPINIONS.get(study.name, (CRT, "", ""))
    form = crt if name == CRT else drummond
    for reviewer in (first, second)[study.name == _UNSCORED_BY_FIRST :]:
        review.me = reviewer
        given = answers | ({(form, disputed): opinion} if disputed and reviewer == second else {})
        with review.change("Scored the checklists", paper.id, Private(reviewer, SCORING)) as change:
            for (where, item), value in given.items():
                change.put(Answer(paper.id, reviewer, *where.key, item, value))
        _extract(review, paper.id, study, reviewer == second)
        for item, (page, sentence, boxes) in text.evidence.items():
            if reviewer == first or item == disputed:
                answering.add_quote(review, crt, item, document, page, sentence, boxes)
    if disputed:
        answering.set_remark(
            review, form, disputed, "note", "I read this differently. Let us discuss it."
        )
    review.me = first
    if comment and study.name != _UNSCORED_BY_FIRST:
        answering.set_remark(review, nice, "limitations", "method", comment)
    if "4" in study.meets:
        answering.set_remark(review, crt, "4", "method", "Bivariate multilevel model")
    if study.name in _SETTLED:
        answering.settle(review, form, disputed, answers[form, disputed], _SETTLED[study.name])
    return paper.id


def _for_nice(study: Study) -> tuple[str, str, str]:
    """A study's limitations, its applicability and a comment."""
    found = results.FOUND[study.name]
    applicability = "directly-applicable" if found.currency == "GBP" else "partially-applicable"
    if found.cost_se is None:
        return "very-serious", applicability, "It reports no uncertainty."
    if "4" in study.meets:
        return "minor-limitations", applicability, ""
    return "potentially-serious", applicability, "Its intervals may be too narrow."


def _extract(review: Review, paper: str, study: Study, is_second: bool) -> None:
    found, me = results.FOUND[study.name], review.require_me()
    about = {n: getattr(study, n) for n in ("journal_type", "intervention", "design", "patients")}
    about |= {
        "country": found.country,
        "population": f"People served by the trial's {study.unit}",
        "trial_design": "Parallel",
        "treatment": study.topic.capitalize(),
        "comparator": "Usual care",
        "randomised": study.unit.capitalize(),
        "clusters_control": study.clusters,
        "clusters_treatment": study.clusters,
        "cluster_sizes": "Equal" if study.year % 3 == 1 else "Unequal",
        "icc_effect": study.icc,
        "balance": "Balanced" if "2a" in study.meets else "Not reported",
        "perspective": "Health system",
        "horizon": "12 months" if study.drummond[6] == "-" else "3 years",
        "currency": found.currency,
        "price_year": study.year - 1,
    }
    if is_second and study.name == _MISREAD:
        about["horizon"] = "2 years"
    result: dict[str, object] = {"unit": "QALY", "cost": found.cost, "effect": found.effect}
    for name in ("cost", "effect"):
        result |= dict(
            zip((f"{name}_lower", f"{name}_upper"), found.interval(name) or (), strict=False)
        )
    with review.change(
        "Extracted the study and its results", paper, Private(me, EXTRACTION)
    ) as change:
        parts = {"": about | {FINISHED: "yes"}, FIRST: result}
        if study is STUDIES[0]:
            held = review.result_names(paper).named("Societal")
            societal = held or put_result(review, change, paper, "Societal")
            wider = {"result_perspective": "Societal", "cost": 215, "cost_se": 140}
            parts[societal] = {k: v for k, v in result.items() if "cost" not in k} | wider
        values = {
            (p, k): as_text(v)
            for p, part_values in parts.items()
            for k, v in part_values.items()
            if v is not None
        }
        put_values(review, change, paper, me, values)
        if found.is_pooled:
            put_group(review, change, results_of(review, paper)[0], results.GROUP)


def _add_companion(review: Review, main: str, study: Study, reviewers: tuple[str, str]) -> None:
    title = f"Clinical results of the fictional {study.name} cluster trial"
    paper = _add_record(
        review,
        title,
        study.year - 1,
        study.name,
        f"The main report of the fictional {study.name} trial.",
    )
    text = typeset(
        title, f"The {paper.authors}. doi:{paper.doi}", sections(replace(study, yes="1a 2a"))[1:3]
    )
    document = _include(review, paper, text)
    set_trial(review, [main], study.name, companion=False)
    set_trial(review, [paper.id], study.name, companion=True)
    form = Form(main, review.checklists()[0], ALL_SOURCES)
    for reviewer in reversed(reviewers):
        review.me = reviewer
        answering.set_answer(review, form, "1a", "yes")
    answering.add_quote(review, form, "1a", document, *text.evidence["1a"])


def _add_other_records(review: Review, papers: list[str]) -> None:
    reasons = exclusion_reasons(review)
    for number, (title, first, second, reason) in enumerate(_OTHER_RECORDS):
        summary = (
            f"{title}. This abstract is fictional, and is here so that there is something to "
            "screen."
        )
        paper = _add_record(review, title, 2008 + number, f"Fictional {number + 1}", summary)
        _screen(review, paper, screening.ABSTRACT, first)
        if first == screening.INCLUDE:
            _screen(review, paper, screening.FULL_TEXT, second, reasons[reason])
    second_search = NewRecords(review)
    for original in map(review.paper, papers[1:5]):
        copy = Record(**{n: v for n, v in asdict(original).items() if hasattr(Record, n)})
        if original.id == papers[4]:
            congress = "Abstracts of a Fictional Congress"
            copy = replace(copy, journal=congress, volume="", issue="", pages="S12", doi="")
        else:
            copy = replace(copy, title=copy.title.upper())
        second_search.typed(copy, "Embase")
    with review.change("Imported records from a second search") as change:
        put_records(review, change, second_search.records)
