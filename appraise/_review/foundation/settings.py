"""A review's simple settings. Each is a row of its own, so that copies merge them one by one."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

from db._door import Setting, Store

SYNTHESIS_SETTING = "synthesis "
"""The start of the name of each of the synthesis's choices."""
COPY_FOR = "copy_for"


@dataclass(frozen=True)
class Settings:
    title: str = ""
    screeners: int = 1
    period_split: int = 2005
    fictional: bool = False
    words_for: Sequence[str] = (
        *("cluster*", "stepped wedge", "group random*", "community random*", "intraclass"),
        *("intracluster", "cost effective*", "cost utility", "cost benefit", "economic evaluation"),
        *("incremental cost*", "ICER*", "QALY*", "DALY*", "quality adjusted", "net benefit"),
    )
    words_against: Sequence[str] = (
        *("protocol", "systematic review", "meta analys*", "editorial", "case report"),
        *("individually random*", "cost minimi*", "cost consequence*", "qualitative"),
        *("cross sectional", "cluster analysis", "cluster headache", "mice", "rats"),
    )
    copy_for: str = ""
    """The name of the reviewer to whom this copy was sent. It is never merged."""


def settings_in(store: Store) -> Settings:
    rows = filter(None, (store.get(Setting, field.name) for field in fields(Settings)))
    values: dict[str, Any] = {
        row.name: tuple(row.value) if isinstance(row.value, list) else row.value for row in rows
    }
    return Settings(**values)
