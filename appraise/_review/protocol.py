"""The protocol, and the parts of the manuscript that only its authors can write."""

from dataclasses import dataclass
from datetime import date

from appraise._errors import InputError
from appraise._review.core import Review
from appraise._text import printable
from db._door import Setting, new_id

MOST_CHARACTERS = 50_000
_TEXT, _AMENDMENT = "protocol: ", "amendment "


@dataclass(frozen=True)
class Part:
    key: str
    title: str
    hint: str
    lines: int = 2


QUESTION = (
    Part("objective", "Objective", "The question, in a sentence"),
    Part("population", "Population", "Such as adults in primary care", 1),
    Part("intervention", "Intervention", "Such as any change to how care is organised", 1),
    Part("comparator", "Comparator", "Such as usual care", 1),
    Part("outcomes", "Outcomes", "Such as costs, QALYs and net benefit", 1),
    Part(
        "designs", "Study designs", "Such as economic evaluations of cluster randomised trials", 1
    ),
)
REGISTRATION = (
    Part(
        "registration",
        "Registration",
        "The register and number, or that the review was not registered",
    ),
    Part("protocol", "Protocol", "Where it can be read, or that none was written"),
)
OPENING = (
    Part("authors", "Authors", "Their names and affiliations"),
    Part(
        "background",
        "Abstract: background",
        "A sentence or two. Its methods and results are written for you",
        3,
    ),
    Part(
        "conclusions",
        "Abstract: conclusions",
        "What the results mean, and their main limitation",
        3,
    ),
    Part("rationale", "Rationale", "What is known, and why this review is needed", 6),
    Part(
        "other methods",
        "Further methods",
        "Anything done outside Appraise, such as writing to authors or looking for unpublished "
        "results",
        3,
    ),
)
DISCUSSION = (
    Part("interpretation", "Interpretation", "The results, beside other evidence", 6),
    Part("limits of the evidence", "Limitations of the evidence", "Of the included studies", 4),
    Part("limits of the review", "Limitations of the review", "Of its searches and methods", 4),
    Part("implications", "Implications", "For practice, policy and research", 4),
)
DECLARATIONS = (
    Part("support", "Support", "Who funded the review, and what part they played"),
    Part("interests", "Competing interests", "Each author's, or that there are none"),
    Part("data", "Availability of data", "Where the forms, extracted data and analyses can be had"),
)
OPTIONAL = ("other methods",)
PARTS = {
    part.key: part for part in (*QUESTION, *REGISTRATION, *OPENING, *DISCUSSION, *DECLARATIONS)
}


@dataclass(frozen=True)
class Amendment:
    id: str
    date: str
    text: str


def text_of(review: Review, key: str) -> str:
    row = review.store.get(Setting, _TEXT + key)
    return str(row.value or "") if row else ""


def _within_limit(text: str) -> str:
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"That is {len(text):,} characters, and the limit is {MOST_CHARACTERS:,}.")
    return printable(text).strip()


def write_part(review: Review, key: str, text: str) -> None:
    if (text := _within_limit(text)) != text_of(review, key):
        with review.change(f"Wrote “{PARTS[key].title}”") as change:
            change.put(Setting(_TEXT + key, text or None))


def amendments(review: Review) -> list[Amendment]:
    rows = (r for r in review.store.all(Setting) if r.name.startswith(_AMENDMENT) and r.value)
    found = (Amendment(row.name.removeprefix(_AMENDMENT), *row.value) for row in rows)
    return sorted(found, key=lambda amendment: (amendment.date, amendment.text))


def amend(review: Review, day: str, text: str, identifier: str = "") -> None:
    """Records an amendment, or with an identifier, rewrites one."""
    try:
        day = date.fromisoformat(day.strip()).isoformat()
    except ValueError as error:
        raise InputError(f"Give the date as year-month-day, not “{day}”.") from error
    if not (text := _within_limit(text)):
        raise InputError("Say what was changed, and why.")
    with review.change("Recorded an amendment to the protocol") as change:
        change.put(Setting(_AMENDMENT + (identifier or new_id()), [day, text]))


def remove_amendment(review: Review, identifier: str) -> None:
    with review.change("Removed an amendment to the protocol") as change:
        change.put(Setting(_AMENDMENT + identifier, None))
