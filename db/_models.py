"""The tables of a review. Changing one needs a migration and a new sample file in the tests."""

from dataclasses import dataclass, replace
from typing import Any, Self
from uuid import uuid4

from sqlalchemy import Column, LargeBinary, Table, Text

from db._schema import METADATA, Row, table


def new_id() -> str:
    return str(uuid4())


DOCUMENTS = Table(
    "document",
    METADATA,
    Column("id", Text, primary_key=True),  # The SHA-256 of the content.
    Column("content", LargeBinary, nullable=False),
)

LOG = Table(
    "change",
    METADATA,
    Column("id", Text, primary_key=True),
    Column("at", Text, nullable=False),
    Column("who", Text, nullable=False),
    Column("what", Text, nullable=False),
    Column("paper", Text, index=True),  # No foreign key: history outlives a deleted paper.
    Column("owner", Text),  # The reviewer whose answers this entry gives away, if any.
    Column("topic", Text),  # Which of that reviewer's work, such as "scoring".
)


@table("setting", key="name")
@dataclass(frozen=True, slots=True)
class Setting(Row):
    is_shared = True

    name: str
    value: Any


@table("reviewer", key="id")
@dataclass(frozen=True, slots=True)
class Reviewer(Row):
    is_shared = True

    id: str
    name: str


@table("checklist", key="name version")
@dataclass(frozen=True, slots=True)
class StoredChecklist(Row):
    is_shared = True
    incidental = ("definition",)

    name: str
    version: str
    definition: Any
    active: bool
    edit: str = ""
    """When and by whom it was last edited in the review. Two separate edits are rivals."""

    @property
    def is_blank(self) -> bool:
        return not self.active


@table("trial", key="id")
@dataclass(frozen=True, slots=True)
class NamedTrial(Row):
    is_shared = True

    id: str
    name: str


@table("criterion", key="id")
@dataclass(frozen=True, slots=True)
class Criterion(Row):
    """An inclusion criterion, added or changed. An exclusion names it by its id."""

    is_shared = True

    id: str
    text: str
    reason: str = ""
    """The few words that the flow diagram prints for a paper that does not meet it."""
    place: int = 0
    removed: bool = False


@table("pooling_group", key="id")
@dataclass(frozen=True, slots=True)
class PoolingGroup(Row):
    """A question that several results answer. Up to format 3, its name was its id."""

    is_shared = True

    id: str
    name: str


@table("pairing", key="kind id")
@dataclass(frozen=True, slots=True)
class Pairing(Row):
    """A person's word that a reviewer, trial, group, reason or field is the same as another."""

    is_shared = True

    kind: str
    id: str
    value: str | None
    """The id of the other, whose name is kept."""


@table("record", key="id")
@dataclass(frozen=True, slots=True)
class StoredRecord(Row):
    """What one search returned, or a paper as it was first typed in. It is never edited.

    In the other tables, `paper` is the record under which a row is filed. The row belongs to
    whichever paper that record is part of.
    """

    is_shared = True
    incidental = ("added", "position", "identity", "leads", "details", "role")
    earliest = ("added", "position")

    id: str
    identity: str
    """From its source and content. Records that share one are the same, whatever their ids."""
    added: str
    position: int
    """With `added`, the order of import. It is the paper's number unless a merge has taken that."""
    title: str
    year: int | None = None
    authors: str = ""
    """Separated by semicolons."""
    journal: str = ""
    volume: str = ""
    issue: str = ""
    pages: str = ""
    doi: str = ""
    abstract: str = ""
    url: str = ""
    source: str = ""
    """The database that was searched. Empty for a paper that was added directly."""
    details: str = ""
    """JSON: the record's other fields."""
    leads: bool = False
    """It stands for its paper although it is not the earliest, as format 1 allowed."""
    role: str = ""
    """Empty if a search found it. Otherwise it came with "decisions", or as a fuller "repeat"."""


@table("match", key="first second verdict", first="record", second="record")
@dataclass(frozen=True, slots=True)
class Match(Row):
    """What comparing two records showed. That never changes, so it outlasts an undo."""

    is_shared = True
    incidental = ("reason",)

    first: str
    second: str
    verdict: str
    """They are the "same", are "doubtful", or must be kept "apart" unless a person joins them."""
    reason: str


@table("judgement", key="first second")
@dataclass(frozen=True, slots=True)
class Judgement(Row):
    """A person's word on two records, which outranks any match. `first` is the smaller id."""

    is_shared = True
    incidental = ("reason",)

    first: str
    second: str
    same: bool
    reason: str


@table("deletion", key="record", record="record")
@dataclass(frozen=True, slots=True)
class Deletion(Row):
    """What was known when a record was deleted. Work that it did not see brings the record back."""

    is_shared = True

    record: str
    seen: str
    """The digests of the work that was on the record; or its marks, if deleted in format 3."""
    together: str
    """The ids of the paper's other records, which return with it."""


@table("correction", key="paper field", paper="record")
@dataclass(frozen=True, slots=True)
class Correction(Row):
    is_shared = True

    paper: str
    field: str
    text: str


@table("assignment", key="paper reviewer", paper="record", reviewer="reviewer")
@dataclass(frozen=True, slots=True)
class Assignment(Row):
    is_shared = True

    paper: str
    reviewer: str
    assigned: bool

    @property
    def is_blank(self) -> bool:
        return not self.assigned


@table("membership", key="paper", paper="record", trial="trial")
@dataclass(frozen=True, slots=True)
class Membership(Row):
    is_shared = True

    paper: str
    trial: str | None
    companion: bool

    @property
    def is_blank(self) -> bool:
        return self.trial is None


@table("attachment", key="paper part", paper="record", document="document")
@dataclass(frozen=True, slots=True)
class Attachment(Row):
    is_shared = True
    incidental = ("name",)

    paper: str
    document: str | None
    name: str
    part: str = ""
    """Which of the paper's documents it is. Empty for the paper itself."""

    @property
    def is_blank(self) -> bool:
        return self.document is None

    def emptied(self) -> Self:
        return replace(self, document=None)


@table("fact", key="paper name", paper="record")
@dataclass(frozen=True, slots=True)
class Fact(Row):
    """Something that all reviewers share about a paper. Each is a row, so they merge one by one."""

    is_shared = True

    paper: str
    name: str
    value: Any


@table("result_detail", key="paper result detail", paper="record")
@dataclass(frozen=True, slots=True)
class ResultDetail(Row):
    """One thing that all reviewers share about a result, such as its name or its group."""

    is_shared = True

    paper: str
    result: str
    detail: str
    value: Any


@table("decision", key="paper stage reviewer", paper="record", reviewer="reviewer")
@dataclass(frozen=True, slots=True)
class Decision(Row):
    incidental = ("at", "is_ranked", "tool")

    paper: str
    stage: str
    reviewer: str
    value: str | None
    reason: str = ""
    at: str = ""
    """When it was first made here, which gives the order of reading. Empty if that is not known."""
    is_ranked: bool = False
    """Whether the record was shown in order of likelihood."""
    tool: str = ""
    """The program in which it was made, if it was imported."""

    @property
    def is_provisional(self) -> bool:
        return self.value in ("maybe", "unread")


@table("remark", key="paper reviewer tag", paper="record", reviewer="reviewer")
@dataclass(frozen=True, slots=True)
class Remark(Row):
    """A reviewer's tag on a paper, as it was typed; or, where `tag` is empty, their note."""

    paper: str
    reviewer: str
    tag: str
    value: str | None


@table("ruling", key="paper stage", paper="record", reviewer="reviewer")
@dataclass(frozen=True, slots=True)
class ScreeningSettlement(Row):
    """How a conflict in screening was settled. An empty value takes the settlement back."""

    incidental = ("tool",)

    paper: str
    stage: str
    value: str
    reason: str
    reviewer: str | None
    seen: Any
    """By reviewer, their decisions at the time, each as a value and a reason."""
    tool: str = ""
    """The program whose list of the team's decisions it came from, if it was imported."""

    @property
    def is_blank(self) -> bool:
        return not self.value


@table(
    "answer", key="paper reviewer basis checklist version item", paper="record", reviewer="reviewer"
)
@dataclass(frozen=True, slots=True)
class Answer(Row):
    incidental = ("meaning", "is_imported")

    paper: str
    reviewer: str
    basis: str
    checklist: str
    version: str
    item: str
    value: str | None = None
    note: str = ""
    method: str = ""
    meaning: str = ""
    """The item's, when it was answered. The answer counts only while that stays the same."""
    is_imported: bool = False
    """Whether it is as a sheet first gave it, and so older than any consensus from a sheet."""

    @property
    def is_blank(self) -> bool:
        return not (self.value or self.note or self.method)


@table("quote", key="id", paper="record", reviewer="reviewer")
@dataclass(frozen=True, slots=True)
class Quote(Row):
    id: str
    paper: str
    reviewer: str
    basis: str
    checklist: str
    version: str
    item: str
    document: str
    page: int
    text: str
    boxes: Any
    """Left, top, width and height of each line, in points; then how many pages on, if any."""
    removed: bool = False
    as_read: str = ""
    """What the PDF gave, if `text` has been corrected."""

    @property
    def cited_documents(self) -> list[str]:
        return [self.document] if self.document and not self.removed else []


@table("consensus", key="paper basis checklist version item", paper="record", reviewer="reviewer")
@dataclass(frozen=True, slots=True)
class ScoreSettlement(Row):
    incidental = ("meaning",)

    paper: str
    basis: str
    checklist: str
    version: str
    item: str
    value: str | None
    reason: str
    reviewer: str | None
    seen: Any
    """By reviewer, their answers at the time."""
    meaning: str = ""


@table("analysis", key="id", paper="record")
@dataclass(frozen=True, slots=True)
class SavedAnalysis(Row):
    is_shared = True

    id: str
    paper: str | None
    title: str
    saved: str
    record: str
    """JSON: options, results, software version, and the data file's name and SHA-256."""

    def emptied(self) -> Self:
        return replace(self, record="")


@table("extracted", key="paper reviewer result field", paper="record", reviewer="reviewer")
@dataclass(frozen=True, slots=True)
class Extracted(Row):
    """What one reviewer took from a paper. It is kept as text, so that the form can change."""

    incidental = ("evidence",)

    paper: str
    reviewer: str
    result: str
    """Which of the paper's results it is about. Empty for the study as a whole."""
    field: str
    value: str | None = None
    note: str = ""
    evidence: Any = ()
    """A list of at most one passage: its document, page, text and boxes, as a quote has them."""

    @property
    def is_blank(self) -> bool:
        return not (self.value or self.note)

    @property
    def cited_documents(self) -> list[str]:
        return [passage["document"] for passage in self.evidence]


@table("whole_figure", key="paper reviewer result figure", paper="record", reviewer="reviewer")
@dataclass(frozen=True, slots=True)
class WholeFigure(Row):
    """All parts of a reviewer's figure, as their last edit left them.

    The parts merge one by one, which could pair one copy's number with another's scale. This row
    then has a rival, which shows that the figure was changed in both.
    """

    paper: str
    reviewer: str
    result: str
    figure: str
    value: Any
    """The parts by field."""


@table("agreed", key="paper result field", paper="record", reviewer="reviewer")
@dataclass(frozen=True, slots=True)
class ValueSettlement(Row):
    """How a difference on a field, or on a whole figure, was settled."""

    paper: str
    result: str
    field: str
    value: str | None
    """For a figure, the JSON of its parts. Empty if nothing is to stand, and None if reopened."""
    reason: str
    reviewer: str | None
    seen: Any
    """By reviewer, their values at the time."""


@table("rating", key="subject reviewer question", reviewer="reviewer")
@dataclass(frozen=True, slots=True)
class Rating(Row):
    """One reviewer's judgement on the certainty of a pooling group's evidence."""

    subject: str
    """The group's id."""
    reviewer: str
    question: str
    value: str | None
    reason: str = ""
    papers: str = ""
    """The ids of the group's papers when it was made, with spaces between them."""
    figures: str = ""
    """A digest of the group's figures at that time, if the rating rests on them."""


@table("agreed_rating", key="subject question", reviewer="reviewer")
@dataclass(frozen=True, slots=True)
class RatingSettlement(Row):
    subject: str
    question: str
    value: str | None
    reason: str
    reviewer: str | None
    seen: Any
    """By reviewer, their ratings at the time."""
