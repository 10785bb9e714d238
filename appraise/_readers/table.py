"""A trial's data as read from a file, with whatever about it is still in doubt."""

from dataclasses import asdict, dataclass, field
from typing import Any

import pandas as pd
from numpy.typing import NDArray

LEAVE_OUT, KEEP = "leave-out", "keep"
SAME, DIFFERENT = "same", "different"


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read the file. Each field is also a flag."""

    sheet: str | None = field(
        default=None, metadata={"about": "The sheet, or the table in an R file."}
    )
    header_row: int | None = field(
        default=None, metadata={"about": "The row that holds the column names."}
    )
    encoding: str | None = field(
        default=None, metadata={"about": "A text file's encoding, such as cp1251."}
    )
    decimal: str | None = field(
        default=None, metadata={"about": "The decimal mark, where 1,234 is ambiguous."}
    )
    patient: str | None = field(
        default=None,
        metadata={"about": "The column, or comma-separated columns, that identify a patient."},
    )
    visit: str | None = field(
        default=None,
        metadata={"about": "With one row for each visit: the visit's column. Needs --patient."},
    )
    repeats_are_patients: bool = field(
        default=False,
        metadata={"about": "Rows that share a patient identifier are different patients."},
    )

    summary_rows: str | None = field(
        default=None,
        metadata={"about": "Rows that look like totals or means.", "choices": (LEAVE_OUT, KEEP)},
    )
    zero_codes: tuple[str, ...] = field(
        default=(), metadata={"about": "Words or signs that stand for zero.", "kind": "codes"}
    )
    join: tuple[str, ...] = field(
        default=(),
        metadata={
            "about": "More columns for the same patients: a sheet, a file, or FILE::SHEET.",
            "kind": "source",
        },
    )
    stack: tuple[str, ...] = field(
        default=(),
        metadata={"about": "More patients: a sheet, a file, or FILE::SHEET.", "kind": "source"},
    )
    stacked_clusters: str | None = field(
        default=None,
        metadata={
            "about": "Whether one label in two stacked tables is the same cluster.",
            "choices": (SAME, DIFFERENT),
        },
    )

    def __post_init__(self) -> None:
        for name in ("zero_codes", "join", "stack"):
            object.__setattr__(self, name, tuple(getattr(self, name) or ()))

    def given(self) -> dict[str, str | int | bool | tuple[str, ...]]:
        return {name: value for name, value in asdict(self).items() if value}


@dataclass
class DataTable:
    name: str
    frame: pd.DataFrame
    """Its index holds each row's number in the file."""
    notes: list[str] = field(default_factory=list)
    column_notes: dict[str, str] = field(default_factory=dict)
    """Said only if the column is used."""
    doubts: dict[str, tuple[str, str | None]] = field(default_factory=dict)
    """For a column that cannot be used yet: the question, and the option that answers it."""
    labels: dict[str, dict[float, str]] = field(default_factory=dict)
    titles: dict[str, str] = field(default_factory=dict)
    """What the file itself calls each column in words."""
    coded_as: dict[str, dict[str, str]] = field(default_factory=dict)
    """For a column whose letters were replaced by their labels: the label of each."""
    spellings: dict[str, "pd.Series[str]"] = field(default_factory=dict)
    """The text of columns in which different labels, such as 1.1 and 1.10, are the same number."""
    currencies: dict[str, str] = field(default_factory=dict)
    changing: dict[str, str] = field(default_factory=dict)
    """For each column that changes between visits, a patient for whom it does."""
    constant: dict[str, list[str]] = field(default_factory=dict)
    """For each number that is repeated unchanged at every visit, its columns in `repeats`."""
    repeats: dict[str, "pd.Series[float]"] = field(default_factory=dict)
    """A column for each visit of those numbers. It joins the frame only if it is asked for."""
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    sha256: str = ""
    other_files: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each file that was joined or stacked."""
    guessed_encoding: str | None = None
    origin: str | None = None
    """Of stacked tables, the column that says which one each row is from."""

    def keep_rows(self, rows: NDArray[Any]) -> None:
        self.frame = self.frame[rows].infer_objects()
        self.spellings = {name: text[rows] for name, text in self.spellings.items()}

    def as_written(self, column: str) -> "pd.Series[Any]":
        return self.spellings.get(column, self.frame[column])

    def facts_of_columns(self) -> tuple[dict[str, Any], ...]:
        return (
            self.doubts,
            self.labels,
            self.coded_as,
            self.column_notes,
            self.currencies,
            self.titles,
        )
