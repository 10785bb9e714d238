"""Which of a named group's results can be pooled, and which are left out, and why."""

import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from analysis._synthesis.assumptions import Assumptions
from analysis._synthesis.correction import Entry
from analysis._synthesis.doubts import too_large
from analysis._synthesis.finding import Pair
from analysis._synthesis.pools import FEW_STUDIES, Both, Pool, carried, pooled_both_ways

_OUT_OF_SCALE = 20


@dataclass(frozen=True)
class Alone:
    """One endpoint pooled by itself."""

    entries: list[Entry]
    pooled: Both


@dataclass(frozen=True)
class Group:
    name: str
    unit: str
    members: Sequence[Entry]
    pool: Pool | None
    left_out: list[tuple[Entry, str]]
    notes: list[str]

    @cached_property
    def alone(self) -> Pair[Alone | None]:
        """Cost and effect, each from every trial that has its error."""
        costed = [entry for entry in self.members if entry.factor]
        alike = [entry for entry in self.members if entry.finding.unit == self.unit != ""]
        return Pair(_alone(costed, "cost"), _alone(alike, "effect"))


def _alone(entries: Sequence[Entry], endpoint: str) -> Alone | None:
    def has_error(entry: Entry) -> bool:
        figures = (getattr(way, endpoint, None) for way in (entry.published, entry.corrected))
        return all(figure and figure.se for figure in figures)

    if len(kept := one_for_each_trial(list(filter(has_error, entries)))[0]) < 2:
        return None
    ways = [e.published for e in kept], [e.corrected for e in kept]
    return Alone(kept, pooled_both_ways([[getattr(s, endpoint) for s in way] for way in ways]))


def one_for_each_trial(entries: Sequence[Entry]) -> tuple[list[Entry], list[tuple[Entry, str]]]:
    """The first of a trial's main results, or else its first. The rest come with the reason.

    A paper from which nothing has been extracted gives way to another on its trial.
    """
    chosen: dict[str, Entry] = {}
    for entry in sorted(entries, key=lambda e: (not e.finding.has_result, not e.finding.is_main)):
        chosen.setdefault(entry.finding.trial or entry.finding.study, entry)
    kept, others = [], []
    for entry in entries:
        if (first := chosen[entry.finding.trial or entry.finding.study]) is entry:
            kept.append(entry)
        else:
            others.append((entry, f"Its trial is already counted, by {first.finding.study}."))
    return kept, others


def _commonest(values: Iterable[str]) -> str:
    return next((value for value, _ in Counter(values).most_common(1)), "")


def _obstacle(entry: Entry, assumed: Assumptions) -> str:
    if entry.lacks or not (entry.published and entry.corrected):
        return " ".join(entry.lacks)
    wtp = assumed.thresholds[entry.finding.unit]
    if entry.is_approximate and not assumed.pool_approximate:
        return "Its error is only implied by its probability of being cost-effective."
    printed = entry.published.inb(wtp)
    if not (printed and printed.se) and assumed.pool_approximate:
        printed = carried(entry.published, wtp)
    if printed and printed.se:
        return ""
    if entry.published.has_both_errors:
        return "At this threshold its net benefit has no uncertainty."
    return "Its net benefit's error is known only at the paper's own threshold."


def may_be_let_in(entry: Entry, assumed: Assumptions) -> bool:
    """Whether it is pooled only if the reviewer lets approximate errors in."""
    strict, lenient = (replace(assumed, pool_approximate=choice) for choice in (False, True))
    return not entry.lacks and bool(_obstacle(entry, strict)) and not _obstacle(entry, lenient)


def group_of(name: str, entries: Sequence[Entry], assumed: Assumptions) -> Group:
    obstacles = [(entry, _obstacle(entry, assumed)) for entry in entries]
    left_out = [(entry, why) for entry, why in obstacles if why]
    usable = [entry for entry, why in obstacles if not why]
    unit = _commonest(e.finding.unit for e in usable or entries if e.finding.unit)
    left_out += [
        (entry, f"Its effect is in “{entry.finding.unit}”, and the group's in “{unit}”.")
        for entry in usable
        if entry.finding.unit != unit
    ]
    kept, repeated = one_for_each_trial([entry for entry in usable if entry.finding.unit == unit])
    if len(kept) < 2:
        left_out += [(entry, "A single study cannot be pooled.") for entry in kept]
        has = "only one" if kept else "none"
        note = f"Pooling needs two usable studies or more, and “{name}” has {has}."
        return Group(name, unit, entries, None, left_out + repeated, [note])
    few = f"With {len(kept)} studies, their variation (τ) is barely estimated."
    notes = [few] if len(kept) < FEW_STUDIES else []
    remarks = {
        "Not corrected in full, since it is not known what allowed for clustering": [
            entry for entry in kept if entry.finding.unscored
        ],
        "Pooled with an approximate error, from a probability or another threshold": [
            entry for entry in kept if assumed.pool_approximate and may_be_let_in(entry, assumed)
        ],
    }
    notes += [
        f"{words}: {', '.join(entry.finding.study for entry in named)}."
        for words, named in remarks.items()
        if named
    ]
    return Group(name, unit, entries, Pool(name, unit, kept, assumed), left_out + repeated, notes)


def with_outliers_noted(entries: Sequence[Entry]) -> list[Entry]:
    """A figure twenty times those of its group, in its unit, is probably a total."""
    sizes: dict[tuple[str, ...], dict[int, float]] = {}
    for place, entry in enumerate(entries):
        finding, way = entry.finding, entry.published
        for name, figure in (
            ("cost", way and entry.factor and way.cost),
            ("effect", way and way.effect),
        ):
            if finding.group and figure:
                key = name, finding.group, finding.unit if name == "effect" else ""
                sizes.setdefault(key, {})[place] = max(abs(figure.estimate), figure.se or 0)
    found = list(entries)
    for (name, *_), by_place in sizes.items():
        usual = statistics.median_low(by_place.values())
        for place, size in by_place.items():
            if len(by_place) > 2 and size >= _OUT_OF_SCALE * usual > 0:
                note = too_large(name, f"{size / usual:,.0f} times the median of its group")
                found[place] = replace(found[place], notes=(*found[place].notes, note))
    return found
