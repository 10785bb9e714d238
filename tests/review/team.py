"""Fictional searches, and a review's state as its users see it."""

import shutil
from dataclasses import asdict, replace

from appraise._checklists import Item
from appraise._references.reading import Search
from appraise._review import Review
from appraise._review.appraisal.editing import edited, save_checklist
from appraise._review.appraisal.scoring import Form, scoring
from appraise._review.extraction.form import extraction_form
from appraise._review.extraction.results import results_of
from appraise._review.extraction.standing import extracted, extraction
from appraise._review.records.assignments import assigned_to
from appraise._review.records.duplicates import kept_for, open_doubts
from appraise._review.screening.criteria import criteria
from appraise._review.screening.decisions import STAGES, all_decisions, status
from appraise._review.screening.flow import flow
from appraise._review.searching.importing import apply_import, plan_import
from appraise._review.sharing.conflicts import all_conflicts, describe_conflict
from appraise._review.sharing.copies import send_copy
from appraise._review.sharing.merging import merge
from tests.review.support import form, synthesis, work_as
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
    send_copy(review, path := _free_path(review), name)
    work_as(copy := Review(path), name)
    return copy


def _free_path(review):
    return review.path.with_name(f"copy {len(list(review.path.parent.iterdir()))}.appraise")


def twin_of(review):
    """The whole file on another computer, with the same reviewer at work."""
    twin = Review(shutil.copy(review.path, _free_path(review)))
    twin.me = review.me
    return twin


def merged_in_order(copies):
    """A new copy of the first, which has taken in the others. Nobody is at work in it."""
    whole = twin_of(copies[0])
    whole.me = None
    for other in copies[1:]:
        merge(whole, other.path)
    return whole


def state(review):
    papers = [paper for paper in review.papers() if not kept_for(review, paper.id)]
    return {
        "records": [(replace(p, position=0), review.paper_of(p.id)) for p in review.papers()],
        "work": {
            paper.id: (
                status(review, paper.id),
                [sorted(all_decisions(review, paper.id, stage)) for stage in STAGES],
                scoring(review, form(review, paper.id)).by_reviewer,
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


def outcome(review):
    """All that a report is written from."""
    papers = [paper.id for paper in review.papers() if not kept_for(review, paper.id)]
    return {
        "reviewers": review.reviewers(),
        "criteria": criteria(review),
        "form": extraction_form(review),
        "checklists": review.checklists(),
        "statuses": {paper: status(review, paper) for paper in papers},
        "answers": [scoring(review, Form(p, c)).final for p in papers for c in review.checklists()],
        "values": [(results_of(review, p), extraction(review, p).final) for p in papers],
        "flow": asdict(flow(review)),
        "synthesis": synthesis(review).to_dict(),
    }


def with_items(review, checklist, *questions):
    """Saves the checklist with these items added."""
    start = len(checklist.items) if checklist.name else 0
    new = [Item(str(start + n), "", words, ("yes", "no")) for n, words in enumerate(questions, 1)]
    changed = replace(checklist, items=(*checklist.items[:start], *new))
    save_checklist(review, saved := edited(review, checklist, changed, ()))
    return saved
