"""What a manuscript says. Each figure is worked out here once, for all the places that give it."""

from collections.abc import Collection, Sequence
from functools import cached_property

from analysis._door import AnalysisError, Entry, Group, Synthesis
from appraise._presentation.blocks import Block
from appraise._presentation.manuscript.citations import Citations
from appraise._presentation.review.flow import search_blocks
from appraise._presentation.review.summary import tallies_of
from appraise._review import Paper, Review
from appraise._review.extraction.standing import extraction
from appraise._review.foundation.names import GROUP
from appraise._review.protocol import text_of
from appraise._review.records.papers import is_companion, label, others_of_trial
from appraise._review.screening.decisions import Status, to_appraise, with_status
from appraise._review.screening.flow import Flow, flow
from appraise._review.summary import Tally
from appraise._review.synthesis.certainty import Certainty, certainty, is_rating_blind
from appraise._review.synthesis.choices import display_of
from appraise._review.synthesis.findings import synthesis_in
from appraise._text import plural, unaccented


class Facts:
    def __init__(
        self, review: Review, papers: Sequence[Paper], sections: Collection[str] = ()
    ) -> None:
        self.review, self.display = review, display_of(review)
        self.papers = sorted(papers, key=lambda paper: (unaccented(label(paper)), paper.position))
        self.citations = Citations("references" in sections)
        self.extracted = [p for p in self.papers if extraction(review, p.id).is_begun]
        self.problem = ""
        """Why there is no synthesis, once that has been tried."""

    def text(self, part: str) -> str:
        return text_of(self.review, part)

    @property
    def unextracted(self) -> str:
        """A sentence that accounts for the studies with no row in a table of extracted values."""
        absent = [paper.id for paper in self.papers if paper not in self.extracted]
        absent += [paper.id for paper in self.lone_companions]
        count, cited = plural(len(absent), "further report"), self.citations.of(absent)
        return f"Nothing was extracted from {count}{cited}." if absent else ""

    @cached_property
    def lone_companions(self) -> list[Paper]:
        """Included companions whose trial has no paper to appraise."""
        placed = {report for paper in to_appraise(self.review) for report in self.reports_of(paper)}
        return [paper for paper in self._included if paper not in placed]

    @cached_property
    def flow(self) -> Flow:
        return flow(self.review)

    @cached_property
    def tallies(self) -> list[Tally]:
        """The counts of answers for each checklist in use.

        The cluster-trial checklist's comes first.
        """
        return tallies_of(self.review, self.papers)

    @cached_property
    def searches(self) -> list[Block]:
        return search_blocks(self.review)

    def reports_of(self, paper: Paper) -> list[Paper]:
        """The paper and its included companions."""
        others = others_of_trial(self.review, paper.id)
        return [
            paper,
            *(p for p in others if p in self._included and is_companion(self.review, p.id)),
        ]

    @cached_property
    def _included(self) -> dict[Paper, None]:
        return dict.fromkeys(with_status(self.review, Status.INCLUDED))

    @cached_property
    def reports(self) -> list[Paper]:
        """Every included report, in the order of the studies."""
        in_order = (report for paper in self.papers for report in self.reports_of(paper))
        return list(dict.fromkeys([*in_order, *self._included]))

    @cached_property
    def synthesis(self) -> Synthesis | None:
        try:
            found = synthesis_in(self.review, self.papers) if self.extracted else None
        except AnalysisError as error:
            found, self.problem = None, str(error)
        return found if found and any(e.finding.has_result for e in found.entries) else None

    @cached_property
    def entries(self) -> list[Entry]:
        """The results of the papers from which something was extracted."""
        begun, found = {paper.id for paper in self.extracted}, self.synthesis
        return [entry for entry in found.entries if entry.finding.paper in begun] if found else []

    @cached_property
    def certainties(self) -> list[tuple[Group, Certainty]]:
        """Each group with its certainty, unless its ratings are still hidden from the reviewer at
        work.
        """
        names, groups = self.review.names(GROUP), self.synthesis.groups if self.synthesis else []
        named = ((group, names.named(group.name) or "") for group in groups)
        seen = (
            pair for pair in named if not (self.review.me and is_rating_blind(self.review, pair[1]))
        )
        return [(group, certainty(self.review, identifier)) for group, identifier in seen]

    @cached_property
    def rated(self) -> list[tuple[Group, Certainty]]:
        """The groups whose cost or effect has a level of certainty."""
        return [(g, c) for g, c in self.certainties if c.level("cost") or c.level("effect")]
