"""Telling input that cannot be used from a fault of our own, and logging the latter."""

import sys
import traceback
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Self

from appraise import __version__

if TYPE_CHECKING:
    from analysis._door import LayoutChart, Replies

_MOST_LOG_BYTES = 1_000_000


class InputError(Exception):
    """A file or an entry cannot be used. `option` names the choice that would mend it, if any."""

    def __init__(
        self,
        message: str,
        option: str | None = None,
        code: float | None = None,
        replies: "Replies | None" = None,
    ) -> None:
        super().__init__(message)
        self.option, self.replies = option, replies or {}
        self.code = code
        """The number in doubt, where the question is whether it means “missing”."""


def is_explained(error: BaseException) -> bool:
    """Whether its message is for the user. Slow packages are not imported to find out."""
    others = (("analysis", "AnalysisError"), ("db._early_door", "ReviewError"))
    kinds = [getattr(sys.modules[module], name) for module, name in others if module in sys.modules]
    return isinstance(error, (InputError, *kinds))


def log_fault(error: BaseException) -> str:
    """Record where it happened, and say so. Its message may quote a patient, so is not kept."""
    from db._early_door import home

    lines = [f"\n{datetime.now():%Y-%m-%d %H:%M:%S} Appraise {__version__} on {sys.platform}"]
    cause: BaseException | None = error
    while cause is not None and len(lines) < 500:
        frames = traceback.extract_tb(cause.__traceback__)
        lines += [
            f"  {'/'.join(Path(f.filename).parts[-3:])}:{f.lineno} in {f.name}" for f in frames
        ]
        lines.append(type(cause).__name__)
        cause = cause.__cause__ or cause.__context__
    said = f"Appraise met an unexpected error ({type(error).__name__}). Your saved work is safe."
    try:
        log = home() / "errors.log"
        full = log.exists() and log.stat().st_size > _MOST_LOG_BYTES
        with log.open("w" if full else "a", encoding="utf-8") as file:
            file.write("\n".join(lines) + "\n")
    except OSError:
        return f"{said} The log could not be written."
    return f"{said} The details, without any patient data, are in {log}"


def message_of(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return (
            "This computer has too little memory for that. Close other programs, or use a smaller "
            "file."
        )
    return str(error) if is_explained(error) else log_fault(error)


@dataclass(frozen=True)
class Failure:
    """An error as the window shows it, in a form that can pass between processes."""

    message: str
    option: str | None = None
    code: float | None = None
    replies: "Replies" = field(default_factory=dict)
    """Possible answers in words, each with the options that it sets."""
    layout: "LayoutChart | None" = None

    @classmethod
    def of(cls, error: BaseException) -> Self:
        """The failure to show for an error, which is also logged if it was unexpected."""
        details = vars(error) if is_explained(error) else {}
        return cls(
            message_of(error),
            details.get("option"),
            details.get("code"),
            details.get("replies", {}),
            details.get("layout"),
        )
