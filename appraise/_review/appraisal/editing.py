"""Making a checklist in a review, or adapting one. Its answers stay under its name and version."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import asdict, replace
from datetime import date

from appraise._checklists import CRT, Checklist, Item, built_in
from appraise._checklists.reading import from_definition
from appraise._errors import InputError
from appraise._review.appraisal.scoring import Form, scoring
from appraise._review.core import Review
from appraise._review.screening.decisions import to_appraise
from appraise._review.setup import put_in_use
from appraise._text import name_key, plural, simplified, tidy
from db._door import StoredChecklist, named_id, new_id

_ADAPTED = "Adapted by the review's team."


def blank_checklist() -> Checklist:
    first = Item("1", "", "", ("yes", "no", "unclear", "not-applicable"))
    return Checklist("", "1", "", "", "", True, "Method that earned it", (first,), {})


def is_fixed(checklist: Checklist, item: str) -> bool:
    """Study types and the correction rest on these, so only their wording can be mended."""
    return checklist.name == CRT and item in built_in()[CRT].by_id


def _unused_code(kind: str, words: str, taken: Collection[str]) -> str:
    """A code that two copies arrive at only from the same words."""
    code = named_id(kind, name_key(words))[:6]
    return new_id()[:6] if any(name.endswith(code) for name in taken) else code


def _new_name(review: Review, checklist: Checklist) -> str:
    words = simplified(checklist.short or checklist.title)
    stem = "".join(c for c in words if c.isascii() and c.isalnum()).lstrip("0123456789")
    taken = [stored.name for stored, _ in review.stored_checklists()]
    return f"{stem[:20] or 'own'}-{_unused_code('checklist', checklist.title, taken)}"


def _with_keys(old: Checklist, items: Sequence[Item]) -> list[Item]:
    """The items, each new one with a key for storage that is made from its question.

    Its number would not do, since two copies of a review may give one number to different items.
    """
    taken, found = [item.stored_as for item in old.items], []
    for item in items:
        if not (old.name and item.id in old.by_id):
            item = replace(item, key=f"item-{_unused_code('item', item.question, taken)}")
            taken.append(item.key)
        found.append(item)
    return found


def _entry(item: Item) -> dict[str, object]:
    values = asdict(replace(item, topic=tidy(item.topic) or item.question))
    return {key: list(v) if isinstance(v, tuple) else v for key, v in values.items()}


def _keeps_meaning(old: Item | None, new: Item) -> bool:
    """Options may be added, but the first earns the points and none can go."""
    return bool(
        old and old.earning_option == new.earning_option and set(old.options) <= set(new.options)
    )


def edited(review: Review, old: Checklist, new: Checklist, changed: Collection[str]) -> Checklist:
    """The checklist as it is to be stored after an edit.

    `changed` are the items of which the editor said that their meaning has changed.
    """
    head = {
        name: getattr(new, name)
        for name in ("title", "source", "scored", "method_label", "caution")
    }
    head |= {"name": old.name or _new_name(review, new), "version": old.version}
    head |= {
        "short": tidy(new.short) or tidy(new.title)[:20],
        "revision": old.revision + bool(old.name),
    }
    if old.name in built_in() and _ADAPTED not in new.source:
        head["source"] = f"{new.source} {_ADAPTED}"

    def built(items: Sequence[Item]) -> Checklist:
        try:
            return from_definition(head | {"items": list(map(_entry, items))})
        except InputError as error:
            raise InputError(str(error)[:1].upper() + str(error)[1:]) from error

    ids = {item.id for item in new.items}
    linked = [replace(i, implies=tuple(t for t in i.implies if t in ids)) for i in new.items]
    items = built(_with_keys(old, linked)).items
    same = {i.id for i in items if i.id not in changed and _keeps_meaning(old.by_id.get(i.id), i)}
    if lost := [i.id for i in old.items if is_fixed(old, i.id) and i.id not in same]:
        raise InputError(f"Study types rest on item {lost[0]}, so only its wording can change.")
    same |= {item.id for item in items if item.stored_as not in old.by_key}
    return built([i if i.id in same else replace(i, meaning=new_id()) for i in items])


def save_checklist(review: Review, checklist: Checklist) -> list[str]:
    """Saves a checklist and puts it in use. Returns sentences on the answers that need another
    look.
    """
    edit = f"edited by {review.who} on {date.today()} ({new_id()[:4]})"
    with review.change(f"Edited the checklist “{checklist.short}”") as change:
        put_in_use(review, change, checklist)
        change.put(
            StoredChecklist(checklist.name, checklist.version, checklist.definition, True, edit)
        )
    states = [scoring(review, Form(paper.id, checklist)) for paper in to_appraise(review)]
    counts = Counter(
        i for s in states for i in {item for items in s.outdated.values() for item in items}
    )
    return [f"“{checklist.short}” is saved, and in use."] + [
        f"“{checklist.by_id[item].title}” needs another look in {plural(count, 'paper')}."
        for item, count in counts.items()
    ]
