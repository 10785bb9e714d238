"""The pieces of a document. Every string in them is plain text, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from appraise._checklists.answers import Look
from appraise._presentation.drawing import Draw

FULL_WIDTH = 6.6
"""In inches."""


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    landscape: bool = False
    starts_supplement: bool = False
    """Whether it begins a page, from which tables and figures are numbered S1, S2 and so on."""


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "lead", "small", "methods", "code", "reference"] = "body"
    label: str = ""
    """Words in bold that begin it, such as “Results”."""


@dataclass(frozen=True)
class Notes:
    title: str
    items: Sequence[str]
    caution: bool = True


@dataclass(frozen=True)
class Tiles:
    items: Sequence[tuple[str, str, str]]
    """A label, a figure, and a line beneath."""


@dataclass(frozen=True)
class Cell:
    text: str
    details: Sequence[str] = ()
    tone: str = ""
    strong: bool = False
    papers: Sequence[str] = ()
    """The papers that this count stands for."""

    @classmethod
    def answer(cls, look: Look, details: Sequence[str] = ()) -> "Cell":
        return cls(f"{look.symbol}\xa0{look.label}", details, look.tone, strong=True)


Rows = list[list[Cell | str]]


@dataclass(frozen=True)
class ReportTable:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell | str]]
    text_columns: int = 1
    """This many columns from the left hold words; the rest hold numbers."""
    widths: Sequence[int] = ()
    note: str = ""
    landscape: bool = False

    @property
    def cells(self) -> list[list[Cell]]:
        """The table's rows of cells. A row of one cell is a heading within the table."""
        return [
            [cell if isinstance(cell, Cell) else Cell(cell) for cell in row] for row in self.rows
        ]


@dataclass(frozen=True)
class Mark:
    """A paper's place on a plot's first axes, in the data's units.

    With no `x`, it is a whole row.
    """

    x: float | None
    y: float
    paper: str
    name: str


@dataclass(frozen=True)
class Plot:
    title: str
    description: str
    """What it shows, as its caption and its alternative text."""
    draw: Draw
    height: float = 2.5
    fixed_width: float | None = None
    """If it must keep its shape. Beyond `FULL_WIDTH` it is set in landscape."""
    marks: Sequence[Mark] = ()


@dataclass(frozen=True)
class Plots:
    """One plot across the page, or two side by side."""

    plots: Sequence[Plot]

    @property
    def landscape(self) -> bool:
        return any((plot.fixed_width or 0) > FULL_WIDTH for plot in self.plots)

    def size_of(self, plot: Plot) -> tuple[float, float]:
        if plot.fixed_width:
            return plot.fixed_width, plot.height
        return FULL_WIDTH / len(self.plots) - 0.1 * (len(self.plots) - 1), plot.height


Block = Heading | Paragraph | Notes | Tiles | ReportTable | Plots


@dataclass(frozen=True)
class Report:
    kind: str
    title: str
    subtitle: str
    blocks: Sequence[Block]
    versions: str
    """Of the software and the checklists."""
    landscape: bool = False


def demoted(blocks: Sequence[Block]) -> list[Block]:
    """For use inside a section of another document."""
    return [Heading(b.text, b.level + 1) if isinstance(b, Heading) else b for b in blocks]


def fitted_widths(header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> list[int]:
    """Each column's per cent of the width: room for its longest word, and more for longer text."""
    needs = []
    for place, title in enumerate(header):
        texts = [text for row in rows for text in (row[place].text, *row[place].details)]
        word = max(map(len, " ".join([title, *texts]).split()))
        needs.append(max(min(word, 18) + 3, 3.2 * min(max(map(len, texts), default=0), 150) ** 0.5))
    return [max(int(100 * need / sum(needs)), 1) for need in needs]
