"""What the scored papers add up to. Unfinished papers are counted apart, never as zero."""

import statistics
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property

from appraise._checklists import CRT, Checklist, Item
from appraise._checklists.answers import NOT_COUNTED
from appraise._checklists.model import TYPES, Score
from appraise._review.appraisal.agreement import Agreement, agreement
from appraise._review.appraisal.scoring import ALL_SOURCES, PAPER, Form, scoring
from appraise._review.core import Review
from appraise._review.extraction.form import extraction_form
from appraise._review.extraction.standing import extracted
from appraise._review.extraction.values import NOT_REPORTED
from appraise._review.foundation.paper import Paper
from appraise._review.records.papers import count_trials
from appraise._review.screening.decisions import STAGES, to_appraise
from appraise._review.screening.team import StageWork, work_at

Groups = dict[str, list[Paper]]
NOT_EXTRACTED = "Not extracted"


@dataclass(frozen=True)
class Tally:
    """One checklist over some papers, on one basis."""

    checklist: Checklist
    finished: list[Paper]
    unfinished: list[Paper]
    answers: dict[str, dict[str, str]]

    @classmethod
    def of(
        cls, review: Review, papers: Sequence[Paper], checklist: Checklist, basis: str = PAPER
    ) -> "Tally":
        answers = {p.id: scoring(review, Form(p.id, checklist, basis)).final for p in papers}
        done = {paper for paper, given in answers.items() if checklist.finished(given)}
        return cls(
            checklist,
            [p for p in papers if p.id in done],
            [p for p in papers if p.id not in done],
            answers,
        )

    def giving(self, item: Item, value: str) -> list[Paper]:
        return [paper for paper in self.finished if self.answers[paper.id].get(item.id) == value]

    def applicable(self, item: Item) -> int:
        return sum(
            self.answers[p.id].get(item.id) not in (None, *NOT_COUNTED) for p in self.finished
        )

    @cached_property
    def _scores(self) -> dict[str, Score | None]:
        return {paper: self.checklist.score(answers) for paper, answers in self.answers.items()}

    def _scores_of(self, papers: Sequence[Paper] | None) -> list[Score]:
        """The scores of those of the papers that have one. By default, all are taken."""
        found = (self._scores[p.id] for p in (self.finished if papers is None else papers))
        return [score for score in found if score is not None]

    def scores(self, papers: Sequence[Paper] | None = None) -> list[float]:
        return [score.points for score in self._scores_of(papers)]

    def shares(self, papers: Sequence[Paper] | None = None) -> list[float]:
        """Each paper's share of the points that apply.

        A paper to which none applies has no share.
        """
        return [score.points / score.out_of for score in self._scores_of(papers) if score.out_of]

    def comparable(self, papers: Sequence[Paper] | None = None) -> list[float]:
        """Points; or percentages, where papers can differ in the items that apply."""
        if self.checklist.has_exemptions:
            return [100 * share for share in self.shares(papers)]
        return self.scores(papers)

    def types(self) -> Groups:
        return {
            t: [p for p in self.finished if self.checklist.study_type(self.answers[p.id]) == t]
            for t in TYPES
        }

    def to_dict(self) -> dict[str, object]:
        record: dict[str, object] = {
            "finished": len(self.finished),
            "unfinished": len(self.unfinished),
            "items": {
                item.id: {option: len(self.giving(item, option)) for option in item.options}
                | {"n": self.applicable(item)}
                for item in self.checklist.items
            },
            "score": spread_of(self.scores()) if self.checklist.scored else None,
            "share": spread_of(self.shares()) if self.checklist.scored else None,
        }
        if self.checklist.name == CRT:
            record["types"] = {name: len(papers) for name, papers in self.types().items()}
        return record


def spread_of(scores: Sequence[float]) -> dict[str, float | None]:
    if len(scores) < 2:
        only = scores[0] if scores else None
        return {"mean": only, "sd": None, "median": only, "q1": only, "q3": only}
    q1, median, q3 = statistics.quantiles(scores, method="inclusive")
    return {
        "mean": statistics.fmean(scores),
        "sd": statistics.stdev(scores),
        "median": median,
        "q1": q1,
        "q3": q3,
    }


def agreement_on(
    review: Review, papers: Sequence[Paper], checklist: Checklist
) -> tuple[Agreement, dict[str, Agreement]]:
    """Agreement before consensus, on the paper alone: over the required items, and
    for each item.
    """
    rated = []
    for paper in papers:
        by_reviewer = scoring(review, Form(paper.id, checklist)).by_reviewer
        if len(by_reviewer) > 1:
            named = [
                by_reviewer[r]
                for r in sorted(by_reviewer, key=lambda r: review.name_of(r).casefold())
            ]
            rated.append({i: [given[i] for given in named if i in given] for i in checklist.by_id})

    def over(items: Sequence[Item]) -> Agreement:
        options = len({option for item in items for option in item.options})
        return agreement([[paper[item.id] for item in items] for paper in rated], options)

    return over(checklist.required), {item.id: over([item]) for item in checklist.items}


def _grouped(
    papers: Sequence[Paper], group_of: Callable[[Paper], str | None], order: Sequence[str] = ()
) -> Groups:
    groups: Groups = {name: [] for name in (*order, NOT_EXTRACTED)}
    for paper in papers:
        groups.setdefault(group_of(paper) or NOT_EXTRACTED, []).append(paper)
    return {name: members for name, members in groups.items() if members}


def characteristics(review: Review, papers: Sequence[Paper]) -> dict[str, Groups]:
    """The rows of Table 3.3 and Appendix 3.4 of Gomes's thesis."""

    def chosen(name: str) -> Groups:
        choices = extraction_form(review)[name].choices
        return _grouped(papers, lambda paper: extracted(review, paper.id).get(name), choices)

    def banded(names: Sequence[str], edges: Sequence[float], labels: Sequence[str]) -> Groups:
        def band(paper: Paper) -> str | None:
            values = [v for n in names if (v := extracted(review, paper.id).get(n)) is not None]
            if numbers := [value for value in values if not isinstance(value, str)]:
                return labels[sum(statistics.fmean(numbers) >= edge for edge in edges)]
            if set(values) - {NOT_REPORTED}:
                return "Given as a range"
            return NOT_REPORTED if values else None

        return _grouped(papers, band, labels)

    recent = sorted({paper.year for paper in papers if paper.year}, reverse=True)[:6]

    def year(paper: Paper) -> str | None:
        if not paper.year:
            return None
        return str(paper.year) if paper.year in recent else f"Before {recent[-1]}"

    iccs = (0.01, 0.1), ("Below 0.01", "0.01 to below 0.1", "0.1 or more")
    return {
        "Year": _grouped(
            papers, year, [*map(str, recent), *(f"Before {last}" for last in recent[-1:])]
        ),
        "Journal type": chosen("journal_type"),
        "Intervention": chosen("intervention"),
        "Design": chosen("design"),
        "Clusters in an arm": banded(
            ("clusters_control", "clusters_treatment"),
            (10, 20),
            ("Below 10", "10 to 19", "20 or more"),
        ),
        "Patients": banded(
            ("patients",), (500, 2000), ("Below 500", "500 to 1,999", "2,000 or more")
        ),
        "Cluster sizes": chosen("cluster_sizes"),
        "ICC of outcomes": banded(("icc_effect",), *iccs),
        "ICC of costs": banded(("icc_cost",), *iccs),
        "Baseline covariates": chosen("balance"),
    }


def contexts(review: Review, papers: Sequence[Paper]) -> dict[str, Groups]:
    """The groups by which scores are compared."""
    split = review.settings().period_split
    periods = (f"{split} or earlier", f"After {split}")
    known = characteristics(review, papers)
    return {
        "Period": _grouped(
            papers, lambda paper: periods[paper.year > split] if paper.year else None, periods
        ),
        "Journal type": known["Journal type"],
        "Design": known["Design"],
    }


def screening_agreement(work: StageWork) -> Agreement:
    return agreement([[votes] for votes in work.pairs], 2)


def summary(review: Review) -> dict[str, object]:
    """What `appraise summary --json` prints."""
    papers = to_appraise(review)
    record: dict[str, object] = {"papers": len(papers), "trials": count_trials(review, papers)}
    record["screening"] = {
        stage.replace("-", "_"): asdict(screening_agreement(work_at(review, stage)))
        for stage in STAGES
    }
    for checklist in review.checklists():
        pooled, items = agreement_on(review, papers, checklist)
        record[checklist.name] = Tally.of(review, papers, checklist).to_dict() | {
            "version": checklist.version,
            "revision": checklist.revision,
            "agreement": asdict(pooled)
            | {"items": {item: asdict(of_item) for item, of_item in items.items()}},
            "all_sources": Tally.of(review, papers, checklist, ALL_SOURCES).to_dict(),
        }
    return record
