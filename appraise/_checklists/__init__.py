"""Checklists: versioned data files of items, answers, points, guidance and phrases."""

from functools import cache
from pathlib import Path

from appraise._checklists.model import Checklist, Item
from appraise._checklists.reading import read_checklist

__all__ = [
    "CRT",
    "DEFAULTS",
    "NICE",
    "RISK_OF_BIAS",
    "Checklist",
    "Item",
    "built_in",
    "read_checklist",
]

NICE = "nice"
CRT, RISK_OF_BIAS = "crt", "rob2"
DEFAULTS = (CRT, "drummond")


@cache
def built_in() -> dict[str, Checklist]:
    found = map(read_checklist, sorted((Path(__file__).parent / "data").glob("*.toml")))
    return {checklist.name: checklist for checklist in found}
