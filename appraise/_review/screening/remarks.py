"""Notes and tags on a record. Each is its reviewer's own, so that copies merge."""

import re
from collections.abc import Iterable

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._review.screening.decisions import ABSTRACT, Status, is_vote_hidden, status
from appraise._text import tidy
from db._door import Change, Remark

NOTE = ""
_MOST_CHARACTERS, _LONGEST_TAG = 20_000, 100


def own_note(review: Review, paper: str) -> str:
    row = review.row(Remark, paper, review.me or "", NOTE)
    return (row and row.value) or ""


def own_tags(review: Review, paper: str) -> list[str]:
    rows = (row for row in review.rows(Remark, paper) if row.reviewer == review.me)
    return sorted((row.value for row in rows if row.tag and row.value), key=str.casefold)


def is_withheld(review: Review, row: Remark) -> bool:
    """Another's remark could give their decision away, until the abstract has been decided."""
    is_to_screen = status(review, review.paper_of(row.paper)) is Status.TO_SCREEN
    return is_to_screen and is_vote_hidden(review, row.paper, ABSTRACT, row.reviewer)


def seen_remarks(review: Review, paper: str | None = None) -> list[Remark]:
    """The notes and tags that the reviewer at work may see, on one paper or on all."""
    rows = review.rows(Remark, paper) if paper else review.every(Remark)
    return [row for row in rows if row.value and not is_withheld(review, row)]


def put_tags(
    review: Review, change: Change, paper: str, reviewer: str, tags: Iterable[str]
) -> None:
    for tag in tags:
        if not ((row := review.row(Remark, paper, reviewer, tag.casefold())) and row.value):
            change.put(Remark(paper, reviewer, tag.casefold(), tag))


def set_note(review: Review, paper: str, text: str) -> None:
    me = review.require_me()
    if len(text) > _MOST_CHARACTERS:
        raise InputError(f"A note holds up to {_MOST_CHARACTERS:,} characters.")
    if tidy(text) != own_note(review, paper):
        with review.change("Wrote a note on the record", paper) as change:
            change.put(Remark(paper, me, NOTE, tidy(text) or None))


def _tags_in(text: str) -> list[str]:
    """The tags in a text, which are separated by commas or semicolons."""
    tags = list(filter(None, map(tidy, re.split(r"[,;]", text))))
    if any(len(tag) > _LONGEST_TAG for tag in tags):
        raise InputError(f"A tag holds up to {_LONGEST_TAG} characters. Separate tags with commas.")
    return tags


def set_tags(review: Review, paper: str, text: str) -> None:
    me, tags = review.require_me(), _tags_in(text)
    with review.change("Changed the record's tags", paper) as change:
        for gone in set(map(str.casefold, own_tags(review, paper))) - set(map(str.casefold, tags)):
            change.put(Remark(paper, me, gone, None))
        put_tags(review, change, paper, me, tags)


def tag_together(review: Review, papers: Iterable[str], text: str) -> None:
    """Adds tags to several papers. They keep the tags that they have."""
    if not (tags := _tags_in(text)):
        raise InputError("Type a tag.")
    with review.change(f"Tagged papers as {text}") as change:
        for paper in dict.fromkeys(map(review.paper_of, papers)):
            put_tags(review, change, paper, review.require_me(), tags)
