"""What a step between the table and the trial takes and gives."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import pandas as pd

from analysis._common import AnalysisError, Array
from analysis._data.columns import fold
from analysis._data.specification import Specification

LoadTable = Callable[[str, str], pd.DataFrame]
"""Given a file's name and the option that named it, returns its table."""


def load_plain_table(name: str, option: str) -> pd.DataFrame:
    """Reads a tidy table, for Python's callers.

    They can read an untidy one themselves and pass it.
    """
    try:
        if name.lower().endswith((".xlsx", ".xls", ".ods")):
            return pd.read_excel(name)
        with open(name, encoding="utf-8-sig") as file:
            if re.search(r"[;\t][1-9]\d{0,2}[.,]\d{3}\b(?<![;\t]1[.,]000)", file.read()):
                raise ValueError("a number such as 1.250 can be read two ways. Pass its table.")
            file.seek(0)
            return pd.read_csv(file, sep=None, engine="python", dtype=str)
    except Exception as error:
        raise AnalysisError(f"“{name}” cannot be read as a table: {error}", option) from error


@dataclass(frozen=True)
class Derived:
    frame: pd.DataFrame
    spec: Specification
    notes: tuple[str, ...] = ()

    def with_columns(self, columns: dict[str, Array]) -> Self:
        """The file's own columns of those names give way, and a note says so."""
        same = [column for column in self.frame.columns if fold(column) in columns]
        notes = tuple(
            f"The file's own “{name}” was set aside, and worked out anew." for name in same
        )
        frame = self.frame.drop(columns=same).assign(**columns)
        return replace(self, frame=frame, notes=self.notes + notes)

    def without_unused(self, columns: list[str]) -> Self:
        """This table without those of `columns` that the analysis does not need.

        Raw columns would otherwise be offered as covariates.
        """
        used = {fold(name) for name, option in self.spec.roles() if option != "eq5d"}
        used |= {fold(re.split(r"[<>=!]", condition)[0]) for condition in self.spec.only}
        unused = [column for column in columns if fold(column) not in used]
        return replace(self, frame=self.frame.drop(columns=unused))

    def noting(self, *notes: str) -> Self:
        return replace(self, notes=self.notes + notes)


Step = Callable[[Derived, LoadTable], Derived]
