"""The inclusion criteria, and the reasons for exclusion that follow from them.

A decision holds its criterion's id, so rewording a criterion changes no decision. A reason that
was typed or imported is its own id, as every reason was up to format 3.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from appraise._errors import InputError
from appraise._review.core import SHORT_REASONS, Review
from appraise._review.foundation.names import REASON, Names, links_of
from appraise._review.naming import Naming, put_pairing
from appraise._text import name_key, tidy
from db._door import Change, Criterion, Decision, Pairing, ScreeningSettlement, Setting, new_id

MOST_CRITERIA, MOST_CHARACTERS = 100, 2000
_USUAL = {
    "Run alongside a cluster randomised trial": "Not a cluster randomised trial",
    "Compares both costs and outcomes": "Not both costs and outcomes",
    "Reports increments": "No increments reported",
    "A cost-effectiveness, cost-utility or cost-benefit analysis": "Wrong form of evaluation",
    "Has an abstract in English": "No abstract in English",
    "Reports results not published elsewhere": "Results published elsewhere",
}
_CONFIRMED = "criteria confirmed"
_SOURCES = (Setting, Criterion, Pairing)


def _unmet(text: str) -> str:
    return f"Not met: {text[:1].lower()}{text[1:]}"


def reason_for(criterion: Criterion) -> str:
    return criterion.reason or _unmet(criterion.text)


def _every(review: Review) -> dict[str, Criterion]:
    """The first list, with all that has been added, changed or removed since."""
    listed = review.store.get(Setting, "criteria")
    texts = enumerate(listed.value if listed else _USUAL)
    # A review from before format 4 keeps the reasons that its flow diagram has had.
    reasons = _USUAL if review.store.get(Setting, SHORT_REASONS) else {}
    first = {
        _unmet(text): Criterion(_unmet(text), text, reasons.get(text, ""), place)
        for place, text in texts
    }
    undone = {row.id: replace(row, removed=True) for row in review.store.gone(Criterion)}
    found = undone | first | {row.id: row for row in review.store.all(Criterion)}
    return dict(sorted(found.items(), key=lambda pair: (pair[1].removed, pair[1].place, pair[0])))


def _by_wording(every: dict[str, Criterion]) -> Names:
    removed = [criterion.id for criterion in every.values() if criterion.removed]
    return Names({criterion.id: criterion.text for criterion in every.values()}, {}, removed)


def criteria(review: Review) -> list[Criterion]:
    def listed() -> list[Criterion]:
        every = _every(review)
        return [every[lead] for lead in _by_wording(every).leads() if not every[lead].removed]

    return review.cache.of_review("criteria", _SOURCES, listed)


def are_usual(review: Review) -> bool:
    """Whether nobody has changed or confirmed the criteria with which every review starts."""
    chosen = (review.store.get(Setting, name) for name in ("criteria", _CONFIRMED))
    return not (any(chosen) or any(review.store.all(Criterion)))


def exclusion_reasons(review: Review) -> list[str]:
    """The reason for exclusion under each criterion, in their order."""
    return [shown_reason(review, criterion.id) for criterion in criteria(review)]


def _reason_names(review: Review, typed: Sequence[str] = ()) -> Names:
    every, links = _every(review), links_of(review.store, REASON)
    wordings = _by_wording(every)
    names = {one: reason_for(every[wordings.lead(one)]) for one in every}
    others = sorted({*typed, *links, *links.values()} - names.keys())
    return Names(names | {text: text for text in others}, links)


def _reasons(review: Review) -> Names:
    return review.cache.of_review("reasons", _SOURCES, partial(_reason_names, review))


def stored_reason(review: Review, words: str) -> str:
    """What a decision keeps of a reason."""
    return _reasons(review).named(words) or words


def shown_reason(review: Review, stored: str) -> str:
    names = _reasons(review)
    return stored and (names.name(stored) or names.name(names.named(stored) or "") or stored)


def put_criteria(review: Review, change: Change, wanted: Sequence[Criterion]) -> None:
    """Writes the inclusion criteria, as part of a change.

    A criterion with no id is new. One that is left out keeps its exclusions and its reason.
    """
    wanted = [replace(c, text=tidy(c.text), reason=tidy(c.reason)) for c in wanted if tidy(c.text)]
    if len(wanted) > MOST_CRITERIA or any(len(c.text + c.reason) > MOST_CHARACTERS for c in wanted):
        raise InputError(
            f"There can be up to {MOST_CRITERIA} criteria, of {MOST_CHARACTERS:,} characters each."
        )
    if len({name_key(criterion.text) for criterion in wanted}) < len(wanted):
        raise InputError("Two of the criteria are the same. Remove one.")
    every, before = _every(review), criteria(review)
    wordings, kept = _by_wording(every), {criterion.id for criterion in wanted}
    dropped = [replace(old, removed=True) for old in before if old.id not in kept]
    # Places change only if the order does, so that others' edits of other criteria still merge.
    order = [criterion.id for criterion in wanted if criterion.id]
    is_reordered = order != [old.id for old in before if old.id in kept]
    is_reordered |= any(not criterion.id for criterion in wanted[: len(order)])
    end = max((criterion.place + 1 for criterion in every.values()), default=0)
    placed = [
        replace(criterion, place=place if is_reordered else end + place)
        if is_reordered or not criterion.id
        else criterion
        for place, criterion in enumerate(wanted)
    ]
    for criterion in (*placed, *dropped):
        if criterion != every.get(criterion.id):
            for member in wordings.members(criterion.id or f"criterion {new_id()}"):
                change.put(replace(criterion, id=member))


def set_criteria(review: Review, wanted: Sequence[Criterion]) -> None:
    with review.change("Changed the inclusion criteria") as change:
        put_criteria(review, change, wanted)
        if are_usual(review):
            change.put(Setting(_CONFIRMED, True))


def reason_naming(review: Review) -> Naming:
    used = {row.reason for row in review.every(Decision)}
    used = (used | {row.reason for row in review.every(ScreeningSettlement)}) - {""}
    names, every = _reason_names(review, list(used)), _every(review)
    in_use = set(map(names.lead, [*used, *(criterion.id for criterion in criteria(review))]))

    def put_name(change: Change, identifier: str, name: str) -> None:
        typed = Criterion(identifier, identifier, removed=True)
        change.put(replace(every.get(identifier, typed), reason=name))

    listed = [lead for lead in names.leads() if lead in in_use]
    return Naming("reason", names, listed, put_name, partial(put_pairing, REASON))
