"""Analyses saved with a review. They hold results and options, and never a patient's row."""

import json
from dataclasses import replace

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._text import tidy
from db._door import SavedAnalysis, new_id, now


def save_analysis(review: Review, paper: str | None, title: str, record: dict[str, object]) -> str:
    """Saves an analysis. If the same one was saved with no paper, it is linked and not repeated."""
    row = SavedAnalysis(new_id(), paper, tidy(title) or "Reanalysis", now(), json.dumps(record))
    if any((r.paper, r.title) == (paper, row.title) for r in saved_analyses(review)):
        raise InputError(f"There is already an analysis “{row.title}”. Give this one another name.")
    with review.change(f"Added the analysis “{row.title}”", paper) as change:
        for old in saved_analyses(review):
            if not old.paper and old.title == row.title and _results(old) == _results(row):
                change.delete(old)
        change.put(row)
    return row.id


def _results(row: SavedAnalysis) -> object:
    return json.loads(row.record)


def delete_analysis(review: Review, row: SavedAnalysis) -> None:
    with review.change(f"Deleted the analysis “{row.title}”", row.paper) as change:
        change.delete(row)


def saved_analyses(review: Review, paper: str | None = None) -> list[SavedAnalysis]:
    """The saved analyses of one paper, or of all.

    Each names its paper, whichever record holds it.
    """
    every = (
        r for r in review.store.all(SavedAnalysis) if not r.paper or r.paper in review.records()
    )
    rows = review.rows(SavedAnalysis, paper) if paper else every
    named = (replace(row, paper=row.paper and review.paper_of(row.paper)) for row in rows)
    return sorted(named, key=lambda row: row.saved)
