"""Types and small helpers that every part of the package shares."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Progress = Callable[[float, str], None]
"""Told the share of the work done and what is being done. It may raise to stop the work."""

Replies = dict[str, dict[str, Any]]
"""Possible answers to a question, in words, each with the options that it sets."""

ENDPOINTS = ("cost", "effect")
LEVEL = 0.95
PROBABLY_WRONG = "This result is probably wrong."
LEAVES_OUT_BETTER = "This comparison leaves out a better arm."


@dataclass(frozen=True)
class LayoutChart:
    """A trial's clusters by period, for a plot."""

    period: str | None
    periods: list[str]
    clusters: list[str]
    clusters_not_shown: int
    patients: list[list[list[int]]]
    """(clusters, periods, arms)"""


class AnalysisError(ValueError):
    """The data or the options cannot be analysed. `option` names the option at fault, if one is."""

    def __init__(
        self,
        message: str,
        option: str | None = None,
        code: float | None = None,
        *,
        replies: Replies | None = None,
        layout: LayoutChart | None = None,
    ) -> None:
        super().__init__(message)
        self.replies = replies or {}
        self.layout = layout
        """Clusters by period, where the question is about the trial's design."""
        self.option = option
        self.code = code
        """The number in doubt, where the question is whether it means “missing”."""


def is_alarm(note: str) -> bool:
    return note.startswith((PROBABLY_WRONG, LEAVES_OUT_BETTER))


def no_progress(share: float, doing: str) -> None:
    """The progress callback of a caller who gave none."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """Map a step's own progress from 0 to 1 on to its part of the whole."""
    return lambda share, doing: progress(start + (end - start) * share, doing)


def counted(number: int, noun: str) -> str:
    """'1 patient', '2,000 patients'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(words: Iterable[object], most: int = 8) -> str:
    """'a, b and c', cut short after `most`."""
    items = [str(word) for word in words]
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def quoted(words: Iterable[object], most: int = 8) -> str:
    return listed((f"“{word}”" for word in words), most)
