"""The review's data as Excel, CSV, RIS and JSON."""

import csv
import io
import json
import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from appraise import __version__
from appraise._checklists import CRT
from appraise._files import require_format, write_whole
from appraise._references.ris_writer import as_ris
from appraise._reports.workbook import as_workbook
from appraise._review import Paper, Review
from appraise._review.appraisal.scoring import ALL_SOURCES, PAPER, Form, scoring
from appraise._review.core import CONSENSUS
from appraise._review.extraction.form import extraction_form, in_export_order
from appraise._review.extraction.results import name_of_result, results_of
from appraise._review.extraction.standing import (
    FINISHED,
    OFFERED,
    decoded,
    exported,
    extracted,
    extraction,
)
from appraise._review.foundation.names import GROUP
from appraise._review.protocol import PARTS, amendments, text_of
from appraise._review.records.documents import pdf_of
from appraise._review.records.duplicates import kept_for
from appraise._review.records.papers import details_of, is_companion, trial_of
from appraise._review.screening.criteria import shown_reason
from appraise._review.screening.decisions import (
    FULL_TEXT,
    Status,
    status,
    to_appraise,
    verdict,
    with_status,
)
from appraise._review.screening.flow import flow
from appraise._review.summary import summary
from appraise._review.synthesis.certainty import certainty
from appraise._text import as_spreadsheet_text
from db._door import (
    BOOKKEEPING,
    Answer,
    Decision,
    Extracted,
    Quote,
    Remark,
    ScoreSettlement,
    ScreeningSettlement,
    ValueSettlement,
)

FORMATS = (".xlsx", ".csv", ".ris", ".json")
_PUBLISHED_SHEETS = (
    "Results",
    "Evidence",
    "Final scores",
    "Scores",
    "Excluded",
    "Screening votes",
    "Certainty",
)
_LISTED = (
    "authors",
    "year",
    "title",
    "journal",
    "volume",
    "issue",
    "pages",
    "doi",
    "status",
    "pdf",
)
Rows = list[list[Any]]


def paper_record(review: Review, paper: Paper) -> dict[str, Any]:
    standing, trial = status(review, paper.id), trial_of(review, paper.id)
    return asdict(paper) | {
        "doi": paper.doi or None,
        "duplicate_of": kept_for(review, paper.id),
        "status": standing.value,
        "exclusion_reason": verdict(review, paper.id, FULL_TEXT).reason
        if standing is Status.EXCLUDED
        else None,
        "trial": trial and trial.name,
        "companion": is_companion(review, paper.id),
        "pdf": pdf.name if (pdf := pdf_of(review, paper.id)) else None,
    }


def _extracted(review: Review, paper: str) -> dict[str, Any]:
    return {} if kept_for(review, paper) else extracted(review, paper)


def _answers(review: Review, paper: str, basis: str) -> dict[str, dict[str, str]]:
    """Each reviewer's answers, and the settled ones, by column."""
    found: dict[str, dict[str, str]] = {}
    for checklist in review.checklists():
        state = scoring(review, Form(paper, checklist, basis))
        owners = {
            review.name_of(reviewer): answers for reviewer, answers in state.by_reviewer.items()
        }
        owners[CONSENSUS] = {item: state.final[item] for item in state.settled}
        for name, answers in owners.items():
            found.setdefault(name, {}).update(
                {f"{checklist.name}.{item}": value for item, value in answers.items()}
            )
    return {
        name: found[name]
        for name in sorted(found, key=lambda name: (name == CONSENSUS, name))
        if found[name]
    }


def score_rows(review: Review) -> Rows:
    """The sheet that `import-scores` reads. A row on all sources is given only where it differs."""
    items = [
        f"{checklist.name}.{item.id}"
        for checklist in review.checklists()
        for item in checklist.items
    ]
    rows: Rows = [["title", "year", "doi", "reviewer", "basis", *items]]
    for paper in (paper for paper in review.papers() if not kept_for(review, paper.id)):
        alone, together = (_answers(review, paper.id, basis) for basis in (PAPER, ALL_SOURCES))
        for basis, owners in (
            (PAPER, alone),
            (ALL_SOURCES, {n: a for n, a in together.items() if a != alone.get(n)}),
        ):
            rows += [
                [paper.title, paper.year, paper.doi, name, basis, *map(given.get, items)]
                for name, given in owners.items()
            ]
    return rows


def _final_scores(review: Review) -> list[dict[str, object]]:
    """Each paper's final scores, on the paper alone. What is unanswered or disputed is empty."""
    records = []
    for paper in to_appraise(review):
        record = {name: getattr(paper, name) for name in ("authors", "year", "title", "doi")}
        for checklist in review.checklists():
            final, name = scoring(review, Form(paper.id, checklist)).final, checklist.name
            record |= {f"{name}.{item.id}": final.get(item.id) for item in checklist.items}
            if checklist.scored:
                score = checklist.score(final)
                record |= {
                    f"{name} total": score and score.points,
                    f"{name} out of": score and score.out_of,
                }
            if name == CRT:
                record["type"] = checklist.study_type(final)
        records.append(record)
    return records


def _results(review: Review) -> list[dict[str, object]]:
    """The values that stand, with the study's repeated for each of its results."""
    form, records = extraction_form(review), []
    for paper in to_appraise(review):
        state = extraction(review, paper.id)
        for result in results_of(review, paper.id) if state.is_begun else ():
            values = state.of("") | state.of(result.id)
            about = {"title": paper.title, "year": paper.year, "doi": paper.doi}
            records.append(
                about
                | {"result": result.name, "main": result.is_main, "group": result.group}
                | dict.fromkeys(field.exported_as for field in in_export_order(form))
                | exported(form, values)
            )
    return records


def _by_part(row: dict[str, Any]) -> list[dict[str, object]]:
    """A settlement as rows for export. A settled figure has a row for each of its parts."""
    parts = decoded(row["field"], row["value"]).items()
    return [row | {"field": name, "value": value} for name, value in parts]


def _votes(review: Review) -> list[dict[str, object]]:
    """Every screener's vote, and every settlement between screeners."""

    def rows_of(paper: str) -> list[Decision | ScreeningSettlement]:
        return [*review.said(Decision, paper), *review.said(ScreeningSettlement, paper)]

    voted = review.papers_with(Decision) | review.papers_with(ScreeningSettlement)
    return [
        {
            "paper": paper.id,
            "stage": row.stage,
            "reviewer": review.name_of(row.reviewer) if row.reviewer else "",
            "decision": row.value,
            "reason": shown_reason(review, row.reason),
            "settlement": isinstance(row, ScreeningSettlement),
            "tool": row.tool or "Appraise",
        }
        for paper in sorted(review.papers_among(voted), key=lambda paper: paper.position)
        for row in rows_of(paper.id)
        if row.value
    ]


def _ratings(review: Review) -> list[dict[str, object]]:
    """Each reviewer's rating of each domain of certainty, beside the one that stands."""
    names = review.names(GROUP)
    return [
        {
            "group": names.name(group),
            "question": question,
            "reviewer": review.name_of(reviewer),
            "rating": rating.value,
            "reason": rating.reason,
            "agreed": rated.standings[question].value,
            "agreed_reason": " ".join(rated.reasons(question)),
        }
        for group in names.leads()
        for rated in [certainty(review, group)]
        for (question, reviewer), ratings in sorted(rated.ratings.items())
        for rating in ratings
    ]


def _details(review: Review) -> dict[str, list[dict[str, Any]]]:
    def listed(kind: Any, wanted: Callable[[Any], object]) -> list[dict[str, Any]]:
        rows = (
            replace(row, paper=paper.id)
            for paper in review.papers()
            if not kept_for(review, paper.id)
            for row in review.rows(kind, paper.id)
            if wanted(row)
        )
        unwanted = (
            *BOOKKEEPING,
            "seen",
            "boxes",
            "document",
            "removed",
            "id",
            "meaning",
            "is_imported",
        )
        return [
            {k: v for k, v in row.values().items() if k not in unwanted}
            | {"reviewer": review.name_of(row.reviewer)}
            for row in rows
        ]

    def of_extraction(kind: Any) -> list[dict[str, object]]:
        rows = listed(kind, lambda row: not row.is_blank and row.field not in (FINISHED, OFFERED))
        rows = [part for row in rows for part in _by_part(row)] if kind is ValueSettlement else rows
        for row in rows:
            row["field"] = form[row["field"]].exported_as if row["field"] in form else row["field"]
            row["result"] = row["result"] and name_of_result(review, row["paper"], row["result"])
            if "evidence" in row:
                row["evidence"] = " ".join(passage["text"] for passage in row["evidence"])
        return rows

    def of_scoring(kind: Any, wanted: Callable[[Any], object]) -> list[dict[str, Any]]:
        rows = listed(kind, wanted)
        for row in rows:
            checklist = review.checklist(row["checklist"], row["version"])
            if checklist and row["item"] in checklist.by_key:
                row["item"] = checklist.by_key[row["item"]].id
        return rows

    form = extraction_form(review)
    return {
        "votes": _votes(review),
        "remarks": listed(Remark, lambda row: row.value),
        "extraction": of_extraction(Extracted),
        "agreed_values": of_extraction(ValueSettlement),
        "answers": of_scoring(Answer, lambda row: row.value or row.note or row.method),
        "quotes": [
            row | {"page": row["page"] + 1}
            for row in of_scoring(Quote, lambda row: not row.removed)
        ],
        "consensus": of_scoring(ScoreSettlement, lambda row: row.value),
    }


def _as_json(review: Review) -> bytes:
    record = {
        "title": review.title,
        "software": __version__,
        "papers": [
            paper_record(review, paper)
            | {"extracted": _extracted(review, paper.id), "details": details_of(review, paper.id)}
            for paper in review.papers()
        ],
        **_details(review),
        "results": _results(review),
        "certainty": _ratings(review),
        "protocol": {key: text for key in PARTS if (text := text_of(review, key))},
        "amendments": [{"date": one.date, "text": one.text} for one in amendments(review)],
        "flow": asdict(flow(review)),
        "summary": summary(review),
    }
    return json.dumps(record, ensure_ascii=False, indent=1).encode()


def _as_csv(review: Review) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [as_spreadsheet_text(c) if isinstance(c, str) else c for c in row]
        for row in score_rows(review)
    )
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to read accents.


def _sheets(review: Review) -> dict[str, Rows]:
    def table(records: list[dict[str, object]]) -> Rows:
        return [list(records[0]), *(list(record.values()) for record in records)] if records else []

    from appraise._presentation.synthesis.evidence import evidence_of

    in_order = sorted(
        in_export_order(extraction_form(review)), key=lambda field: field.sheet_column or math.inf
    )
    fields = dict.fromkeys(field.exported_as for field in in_order)
    papers = [
        paper_record(review, paper) | fields | _extracted(review, paper.id)
        for paper in review.papers()
    ]
    details = {
        name: [row | {"paper": review.paper(row["paper"]).title} for row in rows]
        for name, rows in _details(review).items()
    }
    return {
        "Scores": score_rows(review),
        "Papers": table(papers),
        "Excluded": table(
            [
                {k: p[k] for k in ("title", "year", "authors", "doi", "exclusion_reason")}
                for p in papers
                if p["exclusion_reason"]
            ]
        ),
        "Notes": table([row for row in details["answers"] if row["note"] or row["method"]]),
        "Quotes": table(details["quotes"]),
        "Consensus": table(details["consensus"]),
        "Final scores": table(_final_scores(review)),
        "Results": table(results := _results(review)),
        "Evidence": evidence_of(review, to_appraise(review)).as_sheet() if results else [],
        "Each reviewer's values": table(details["extraction"]),
        "Agreed values": table(details["agreed_values"]),
        "Screening notes and tags": table(details["remarks"]),
        "Screening votes": table(details["votes"]),
        "Certainty": table(_ratings(review)),
    }


def _as_workbook(review: Review) -> bytes:
    return as_workbook(_sheets(review))


def published_workbook(review: Review) -> bytes:
    """The data for a journal, without the reviewers' notes or other people's abstracts."""
    sheets = _sheets(review)
    return as_workbook({name: sheets[name] for name in _PUBLISHED_SHEETS})


def _as_ris(review: Review, papers: Sequence[Paper] | None = None) -> bytes:
    if papers is None:
        papers = [paper for paper in review.papers() if not kept_for(review, paper.id)]
    records = (paper_record(review, paper) for paper in papers)
    return as_ris(
        r
        | {
            "note": ". ".join(filter(None, (r["status"], r["exclusion_reason"]))),
            "details": details_of(review, r["id"]),
        }
        for r in records
    )


def included_as_ris(review: Review) -> bytes:
    return _as_ris(review, with_status(review, Status.INCLUDED))


def export_papers(
    path: Path, papers: Sequence[str], target: Path, progress: Callable[[float, str], None]
) -> Path:
    """Chosen papers as references, or as a list such as a library needs to find their PDFs."""
    suffix = require_format(target, (".xlsx", ".ris"))
    progress(0.1, f"Writing {target.name}")
    with Review(path, writable=False) as review:
        chosen = list(map(review.paper, papers))
        records = (paper_record(review, paper) for paper in chosen)
        rows = [list(_LISTED), *([record[name] for name in _LISTED] for record in records)]
        write_whole(
            target, _as_ris(review, chosen) if suffix == ".ris" else as_workbook({"Papers": rows})
        )
    return target


def export_data(path: Path, target: Path, progress: Callable[[float, str], None]) -> Path:
    write = {".xlsx": _as_workbook, ".csv": _as_csv, ".ris": _as_ris, ".json": _as_json}[
        require_format(target, FORMATS)
    ]
    progress(0.1, f"Writing {target.name}")
    with Review(path, writable=False) as review:
        write_whole(target, write(review))
    return target
