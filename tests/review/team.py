"""Fictional searches, and a review's state as its users see it."""

from dataclasses import asdict, replace

from appraise._references.reading import Search
from appraise._review import Review
from appraise._review.appraisal.scoring import scoring
from appraise._review.extraction.entries import extracted
from appraise._review.records.assignments import assigned_to
from appraise._review.records.duplicates import kept_for, open_doubts
from appraise._review.records.importing import apply_import, plan_import
from appraise._review.screening.decisions import STAGES, all_decisions, status
from appraise._review.screening.flow import flow
from appraise._review.sharing.conflicts import all_conflicts, describe_conflict
from appraise._review.sharing.copies import send_copy
from tests.review.support import form, work_as
from tests.support import quiet

TOPICS = [
    "asthma reviews by nurses",
    "falls in care homes",
    "school meals",
    "bed nets for malaria",
    "hand washing on wards",
    "smoking in pregnancy",
    "back pain leaflets",
    "telephone triage",
    "eye screening vans",
    "wound dressings",
    "dental varnish",
    "stroke rehabilitation",
    "pharmacist audits",
    "walking groups",
]


def reference(number, **changes):
    topic = TOPICS[number]
    return {
        "TI": f"A fictional trial of {topic}",
        "AU": f"{topic.split()[0].title()}, A",
        "PY": 2001 + number,
        "JO": "Journal of Fictional Trials",
        "VL": 10 + number,
        "SP": 100 + 20 * number,
    } | changes


def bring_in(review, source, references):
    text = "".join(
        "TY  - JOUR\n" + "".join(f"{tag}  - {v}\n" for tag, v in fields.items() if v) + "ER  - \n"
        for fields in references
    )
    (path := review.path.with_name("search.ris")).write_text(text, "utf-8")
    return apply_import(review, plan_import(review.path, [Search(path, source)], quiet))


def copy_for(review, name):
    """Open, with that reviewer at work."""
    path = review.path.with_name(f"copy {len(list(review.path.parent.iterdir()))}.appraise")
    send_copy(review, path, name)
    work_as(copy := Review(path), name)
    return copy


def state(review):
    papers = [paper for paper in review.papers() if not kept_for(review, paper.id)]
    return {
        "records": [(replace(p, position=0), review.paper_of(p.id)) for p in review.papers()],
        "work": {
            paper.id: (
                status(review, paper.id),
                [sorted(all_decisions(review, paper.id, stage)) for stage in STAGES],
                scoring(review, form(review, paper.id)).own,
                scoring(review, form(review, paper.id)).final,
                extracted(review, paper.id),
                assigned_to(review, paper.id),
            )
            for paper in papers
        },
        "doubts": [(first.id, second.id) for first, second, _ in open_doubts(review)],
        "conflicts": [describe_conflict(review, conflict) for conflict in all_conflicts(review)],
        "checklists": [(c.name, c.version) for c in review.checklists()],
        "flow": asdict(flow(review)),
    }
