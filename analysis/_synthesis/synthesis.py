"""A review's results together: which conclusions survive, and what each named group pools to."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from analysis._common import AnalysisError
from analysis._json import Json, to_json
from analysis._synthesis import places
from analysis._synthesis.correction import QALY, Assumptions, Entry, Increment, side, work_out
from analysis._synthesis.finding import Finding
from analysis._synthesis.pools import FEW_STUDIES, Pool
from analysis._synthesis.prices import Prices

MOST_RESULTS = 2000
_SUITED_BY_THE_USUAL_THRESHOLD = ("", "GBP", places.EURO, places.DOLLAR)


@dataclass(frozen=True)
class Group:
    name: str
    pool: Pool | None
    left_out: list[tuple[Entry, str]]
    notes: list[str]


@dataclass(frozen=True)
class Synthesis:
    assumed: Assumptions
    currency: str
    """The code of the one in which money is shown; empty if no result names one."""
    year: int | None
    entries: list[Entry]
    groups: list[Group]

    @property
    def main(self) -> list[Entry]:
        return one_for_each_trial(self.entries)[0]

    def survival(self) -> tuple[int, int, int]:
        """Of the main results: those with an interval, those that exclude zero, and still do."""
        judged = list(filter(None, (entry.excludes_zero() for entry in self.main)))
        return len(judged), sum(first for first, _ in judged), sum(still for _, still in judged)

    def threshold_caution(self) -> str:
        """The usual 20,000 is worth very little in most currencies."""
        usual = Assumptions().thresholds[QALY]
        is_used = any(e.finding.unit == QALY and e.wtp == usual for e in self.entries)
        if (
            not (is_used and self.assumed.country)
            or self.currency in _SUITED_BY_THE_USUAL_THRESHOLD
        ):
            return ""
        return (
            f"The threshold is {self.currency} {usual:,.0f} per QALY, a default that is meant for "
            "pounds. Check it, or choose another country's currency."
        )

    def warnings(self) -> list[str]:
        named = [(e, line) for e in self.entries for line in (*e.lacks, *e.notes)]
        named += [(e, f"Not pooled. {why}") for g in self.groups for e, why in g.left_out]
        lines = [f"{entry.finding.study}: {line}" for entry, line in named]
        lines += [note for group in self.groups for note in group.notes]
        return [*filter(None, [self.threshold_caution()]), *lines]

    def to_dict(self) -> Json:
        """`published` and `corrected` are those of the first group that could be pooled."""
        pools = [group.pool.to_dict() for group in self.groups if group.pool]
        left_out = [
            {"study": entry.finding.study, "group": group.name, "reason": why}
            for group in self.groups
            for entry, why in group.left_out
        ]
        return {
            **{way: pools[0][way] if pools else None for way in ("published", "corrected")},
            "currency": self.currency,
            "assumptions": to_json(self.assumed),
            "survival": dict(
                zip(("judged", "excluded_zero", "still_do"), self.survival(), strict=True)
            ),
            "results": list(map(_record, self.entries)),
            "groups": pools,
            "left_out": left_out,
            "warnings": self.warnings(),
        }


def _record(entry: Entry) -> Json:
    def way(own: Increment | None) -> Json | None:
        if own is None or entry.wtp is None:
            return None
        chance = own.probability(entry.wtp)
        return {"inb": to_json(own.inb(entry.wtp)), "probability_cost_effective": chance}

    return {
        "study": entry.finding.study,
        "factor": entry.factor,
        "wtp": entry.wtp,
        "published": way(entry.published),
        "corrected": way(entry.corrected),
        "tipping_icc": entry.tipping_icc,
        "assumed": list(entry.assumed),
    }


def cell_of(own: Increment, by_interval: bool) -> tuple[int, int]:
    """In the dominance matrix: the signs of cost and of effect, with 0 for "the same"."""
    cost, effect = (
        found if by_interval and (found := side(q)) is not None else _sign(q.estimate)
        for q in own.endpoints()
    )
    return cost, effect


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)


def one_for_each_trial(entries: Sequence[Entry]) -> tuple[list[Entry], list[tuple[Entry, str]]]:
    """The first of a trial's main results, or else its first. The rest come with the reason."""
    chosen: dict[str, Entry] = {}
    for entry in sorted(entries, key=lambda entry: not entry.finding.is_main):
        chosen.setdefault(entry.finding.trial or entry.finding.study, entry)
    kept, others = [], []
    for entry in entries:
        if (first := chosen[entry.finding.trial or entry.finding.study]) is entry:
            kept.append(entry)
        else:
            others.append((entry, f"Its trial is already counted, by {first.finding.study}."))
    return kept, others


def _group(name: str, entries: Sequence[Entry], assumed: Assumptions) -> Group:
    left_out = [(entry, " ".join(entry.lacks)) for entry in entries if entry.lacks]
    usable = [entry for entry in entries if not entry.lacks]
    unit = _commonest(entry.finding.unit for entry in usable) or ""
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
        return Group(name, None, left_out + repeated, [note])
    few = f"With {len(kept)} studies, their variation (τ) is barely estimated."
    notes = [few] if len(kept) < FEW_STUDIES else []
    if unscored := [entry.finding.study for entry in kept if entry.finding.unscored]:
        notes.append(
            "Not corrected in full, since it is not known what allowed for clustering: "
            f"{', '.join(unscored)}."
        )
    return Group(name, Pool(name, unit, kept, assumed), left_out + repeated, notes)


def _commonest(values: Iterable[str]) -> str | None:
    return next((value for value, _ in Counter(values).most_common(1)), None)


def money_of(finding: Finding) -> tuple[str, str, int | None]:
    """Its country's and its currency's codes, as far as they can be told, and its price year."""
    country, currency = "", finding.currency
    with suppress(AnalysisError):
        country = places.country_code(finding.country)
    try:
        currency = places.currency_code(currency, country)
    except AnalysisError:
        currency = f"{currency} {country}".strip() if currency else ""  # Whose “$” it is matters.
    return country, currency, finding.price_year


def with_target(findings: Sequence[Finding], assumed: Assumptions) -> Assumptions:
    """Where none is chosen and the results' money differs: the commonest country, and its year."""
    if assumed.country:
        return replace(assumed, country=places.country_code(assumed.country))
    monies = [money_of(own) for own in findings if own.cost.estimate is not None]
    if len({money[1:] for money in monies}) < 2:
        return assumed
    counts = Counter((country, year) for country, _, year in monies if country and year)
    if not counts:
        raise AnalysisError(
            "The results are in different currencies or years. Choose whose prices to show.",
            "country",
        )
    countries = Counter(country for country, _ in counts.elements())

    def merit(pair: tuple[str, int]) -> tuple[int, ...]:
        is_suited = places.local_currency(pair[0]) in _SUITED_BY_THE_USUAL_THRESHOLD
        return countries[pair[0]], is_suited, counts[pair], pair[1]

    country, year = max(counts, key=merit)
    return replace(assumed, country=country, year=year)


def synthesis_of(findings: Sequence[Finding], assumed: Assumptions, prices: Prices) -> Synthesis:
    if len(findings) > MOST_RESULTS:
        raise AnalysisError(f"A synthesis can have up to {MOST_RESULTS:,} results.")
    assumed.check()
    assumed = with_target(findings, assumed)
    entries = [work_out(finding, assumed, prices) for finding in findings]
    if assumed.country:
        currency, year = places.local_currency(assumed.country), assumed.year
    else:
        costed = (money_of(own) for own in findings if own.cost.estimate is not None)
        _, currency, year = next(costed, ("", "", None))
    groups = [
        _group(name, [entry for entry in entries if entry.finding.group == name], assumed)
        for name in dict.fromkeys(finding.group for finding in findings if finding.group)
    ]
    return Synthesis(assumed, currency, year, entries, groups)
