"""The one numbered list, from which methods and studies are cited."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from appraise._presentation.blocks import Block, Cell, Paragraph, ReportTable
from appraise._presentation.numbering import spans
from appraise._review import Paper
from appraise._review.records.citing import vancouver

_METHODS = {
    "PRISMA 2020 statement": (
        "PRISMA 2020 statement",
        "Page MJ, McKenzie JE, Bossuyt PM, Boutron I, Hoffmann TC, Mulrow CD, et al. The PRISMA "
        "2020 statement: an updated guideline for reporting systematic reviews. BMJ. 2021;372:n71.",
    ),
    "Callaghan and Müller-Hansen (2020)": (
        "Callaghan and Müller-Hansen",
        "Callaghan MW, Müller-Hansen F. Statistical stopping criteria for automated screening in "
        "systematic reviews. Syst Rev. 2020;9:273.",
    ),
    "Gomes, Grieve, Nixon and Edmunds (2012)": (
        "Gomes and colleagues",
        "Gomes M, Grieve R, Nixon R, Edmunds WJ. Statistical methods for cost-effectiveness "
        "analyses that use data from cluster randomized trials: a systematic review and checklist "
        "for critical appraisal. Med Decis Making. 2012;32(1):209-20.",
    ),
    " (Eldridge, Ashby and Kerry 2006)": (
        "",
        "Eldridge SM, Ashby D, Kerry S. Sample size for cluster randomized trials: effect of "
        "coefficient of variation of cluster size and analysis method. Int J Epidemiol. "
        "2006;35(5):1292-300.",
    ),
    "Hartung and Knapp's": (
        "Hartung and Knapp's",
        "Hartung J, Knapp G. On tests of the overall treatment effect in meta-analysis with "
        "normally distributed responses. Stat Med. 2001;20(12):1771-82.",
    ),
    "Egger's regression": (
        "Egger's regression",
        "Egger M, Davey Smith G, Schneider M, Minder C. Bias in meta-analysis detected by a "
        "simple, graphical test. BMJ. 1997;315(7109):629-34.",
    ),
    "GRADE approach": (
        "GRADE approach",
        "Guyatt GH, Oxman AD, Vist GE, Kunz R, Falck-Ytter Y, Alonso-Coello P, et al. GRADE: an "
        "emerging consensus on rating quality of evidence and strength of recommendations. BMJ. "
        "2008;336(7650):924-6.",
    ),
}
"""By the words in which a method is named: the words that take their place, and its source."""


class Citations:
    """Sources are numbered in the order in which they are first cited."""

    def __init__(self, is_listed: bool) -> None:
        """Starts with no sources. Unless `is_listed`, nothing is cited by number."""
        self.is_listed = is_listed
        self.papers: dict[str, int] = {}
        self._references: list[str] = []

    def _number_of(self, reference: str) -> int:
        if reference not in self._references:
            self._references.append(reference)
        return self._references.index(reference) + 1

    def in_methods(self, text: str) -> str:
        named = sorted((words for words in _METHODS if words in text), key=text.index)
        for words in named if self.is_listed else ():
            short, reference = _METHODS[words]
            text = text.replace(words, f"{short}\xa0[{self._number_of(reference)}]")
        return text

    def add(self, papers: Sequence[Paper]) -> None:
        for paper in papers if self.is_listed else ():
            self._references.append(vancouver(paper))
            self.papers[paper.id] = len(self._references)

    def of(self, papers: Iterable[str]) -> str:
        """The citation of these papers, such as “ [3, 5–7]”, to follow a word."""
        numbers = spans(self.papers[paper] for paper in papers if paper in self.papers)
        return f"\xa0[{', '.join(numbers)}]" if numbers else ""

    def in_table(self, table: ReportTable) -> ReportTable:
        """The table, with a citation after each first cell that names papers."""

        def cited(cells: list[Cell]) -> list[Cell]:
            return [replace(cells[0], text=cells[0].text + self.of(cells[0].papers)), *cells[1:]]

        return replace(table, rows=list(map(cited, table.cells)))

    def blocks(self) -> list[Block]:
        return [Paragraph(text, "reference", f"{n}.") for n, text in enumerate(self._references, 1)]
