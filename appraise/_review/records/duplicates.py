"""Which records are duplicates. A merge only points one record at another, so it can be undone."""

from dataclasses import replace

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.records.papers import label
from db._door import Answer, Attachment, Decision, Doubt, Duplicate, Fact, Paper

_BORROWED = ("title", "year", "authors", "journal", "doi", "abstract")


def _kept(review: Review) -> dict[str, str]:
    def follow() -> dict[str, str]:
        links = {row.paper: row.kept for row in review.store.all(Duplicate) if row.kept}
        found = {}
        for paper in links:
            path = [paper]
            while path[-1] in links and links[path[-1]] not in path:
                path.append(links[path[-1]])
            # Two merged copies of a review can point a pair at each other. The earlier one is kept.
            loop = path[path.index(links[path[-1]]) :] if path[-1] in links else path[-1:]
            if (root := min(loop, key=lambda p: review.paper(p).position)) != paper:
                found[paper] = root
        return found

    return review.derived("kept", (Duplicate,), follow)


def kept_for(review: Review, paper: str) -> str | None:
    """The record that stands for this one, if it is a duplicate."""
    return _kept(review).get(paper)


def duplicates_of(review: Review, paper: str) -> list[Paper]:
    def group() -> dict[str, list[str]]:
        groups: dict[str, list[str]] = {}
        for duplicate, kept in _kept(review).items():
            groups.setdefault(kept, []).append(duplicate)
        return groups

    return [review.paper(p) for p in review.derived("groups", (Duplicate,), group).get(paper, ())]


def completed(review: Review, paper: Paper) -> Paper:
    """The paper with its blanks, such as a missing abstract, filled from its duplicates."""
    for other in duplicates_of(review, paper.id):
        paper = replace(paper, **{n: getattr(other, n) for n in _BORROWED if not getattr(paper, n)})
    return paper


def work_on(review: Review, paper: str) -> tuple[int, ...]:
    """Larger for the record on which more has been done."""
    return tuple(
        len(review.store.of_paper(kind, paper)) for kind in (Answer, Fact, Decision, Attachment)
    )


def open_doubts(review: Review) -> list[tuple[Paper, Paper, str]]:
    """The pairs still to be judged, each once, as the records that now stand for them."""
    pairs: dict[frozenset[str], Doubt] = {}
    for doubt in sorted(review.store.all(Doubt), key=lambda doubt: doubt.different):
        pairs[frozenset(kept_for(review, p) or p for p in (doubt.paper, doubt.other))] = doubt
    found = []
    for pair, doubt in pairs.items():
        if len(pair) == 2 and not doubt.different:
            first, second = sorted(map(review.paper, pair), key=lambda paper: paper.position)
            found.append((first, second, doubt.reason))
    return sorted(found, key=lambda doubt: (doubt[0].position, doubt[1].position))


def merge_records(review: Review, first: str, second: str) -> None:
    """The record with more work on it is kept, or else the earlier one."""
    pair = {kept_for(review, paper) or paper for paper in (first, second)}
    if len(pair) == 1:
        raise InputError("These records are already merged.")
    duplicate, kept = sorted(pair, key=lambda p: (work_on(review, p), -review.paper(p).position))
    with review.change(f"Merged a duplicate into {label(review.paper(kept))}", kept) as change:
        change.put(Duplicate(duplicate, kept, f"Judged the same by {review.who}"))


def mark_different(review: Review, first: str, second: str) -> None:
    with review.change("Judged two records to be different papers", first) as change:
        change.put(Doubt(first, second, "Judged different", different=True))


def unmerge(review: Review, paper: str) -> None:
    if (kept := kept_for(review, paper)) is None:
        return
    with review.change(f"Took {label(review.paper(paper))} out of a merge", paper) as change:
        # Records that were merged through this one stay with the kept one.
        for row in [row for row in review.store.all(Duplicate) if row.kept == paper]:
            change.put(replace(row, kept=kept if row.paper != kept else None))
        change.put(Duplicate(paper, None, ""))
        change.put(Doubt(kept, paper, "Judged different", different=True))
