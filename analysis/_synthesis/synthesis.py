"""A review's results together: which conclusions survive, and what each named group pools to."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from analysis._common import AnalysisError
from analysis._json import Json, to_json
from analysis._synthesis import places
from analysis._synthesis.assumptions import USUAL_THRESHOLD, Assumptions
from analysis._synthesis.correction import Entry, Verdict, work_out
from analysis._synthesis.effect_units import QALY
from analysis._synthesis.finding import Finding
from analysis._synthesis.groups import Group, group_of, one_for_each_trial, with_outliers_noted
from analysis._synthesis.prices import Prices
from analysis._synthesis.records import entry_record, group_records, survival_record
from analysis._synthesis.target import Money, money_cautions, monies_of, with_target

MOST_RESULTS = 2000


@dataclass(frozen=True)
class Synthesis:
    assumed: Assumptions
    currency: str
    """The code of the one in which money is shown; empty if no result names one."""
    year: int | None
    entries: list[Entry]
    groups: list[Group]
    monies: Sequence[Money] = ()
    notes: tuple[str, ...] = ()
    """About a sheet as a whole."""

    @cached_property
    def main(self) -> list[Entry]:
        """One result of each trial."""
        return one_for_each_trial(self.entries)[0]

    def verdicts(self) -> Counter[Verdict]:
        return Counter(entry.verdict for entry in self.main)

    def threshold_caution(self) -> str:
        """A warning if the default threshold is unlikely to suit this review.

        The usual 20,000 is worth very little in most currencies, and is meant for a QALY.
        """
        units = {entry.finding.unit for entry in self.entries if entry.wtp == USUAL_THRESHOLD}
        units = {unit for unit in units if self.assumed.thresholds.get(unit) == USUAL_THRESHOLD}
        if not units:
            return ""
        amount = f"{self.currency} {USUAL_THRESHOLD:,.0f}".strip()
        if self.currency not in ("", places.INTERNATIONAL, *places.OF_LIKE_VALUE):
            return (
                f"The threshold is {amount} per {min(units)}, a default that is meant for pounds. "
                "Check it, or choose another country's currency."
            )
        if others := units - {QALY}:
            return f"The threshold is {amount} per {min(others)}, which is usual only for a QALY."
        return ""

    def cautions(self) -> list[str]:
        """What bears on all the results."""
        return [
            *filter(None, [self.threshold_caution()]),
            *money_cautions(self.monies, self.assumed),
        ]

    def warnings(self) -> list[str]:
        named = [(e, line) for e in self.entries for line in (*e.lacks, *e.notes)]
        named += [(e, f"Not pooled. {why}") for g in self.groups for e, why in g.left_out]
        lines = [f"{entry.finding.study}: {line}" for entry, line in named]
        lines += [note for group in self.groups for note in group.notes]
        return [*self.cautions(), *lines, *self.notes]

    def to_dict(self) -> Json:
        """The synthesis as JSON.

        `published` and `corrected` are those of the first group that could be pooled.
        """
        pools, unpooled, left_out = group_records(self.groups)
        return {
            **{way: pools[0][way] if pools else None for way in ("published", "corrected")},
            "currency": self.currency,
            "assumptions": to_json(self.assumed),
            "survival": survival_record(self.verdicts()),
            "results": list(map(entry_record, self.entries)),
            "groups": pools,
            "not_pooled": unpooled,
            "left_out": left_out,
            "warnings": self.warnings(),
        }


def synthesis_of(findings: Sequence[Finding], assumed: Assumptions, prices: Prices) -> Synthesis:
    if len(findings) > MOST_RESULTS:
        raise AnalysisError(f"A synthesis can have up to {MOST_RESULTS:,} results.")
    assumed.check()
    assumed = with_target(monies := monies_of(findings), assumed, prices)
    entries = with_outliers_noted([work_out(finding, assumed, prices) for finding in findings])
    if assumed.country:
        currency, year = places.local_currency(assumed.country), assumed.year
    else:
        _, currency, year = next(iter(monies), ("", "", None))
    groups = [
        group_of(name, [entry for entry in entries if entry.finding.group == name], assumed)
        for name in dict.fromkeys(finding.group for finding in findings if finding.group)
    ]
    return Synthesis(assumed, currency, year, entries, groups, monies)
