"""What is remembered on this computer: recent reviews, who works on each, and the look."""

import json
from contextlib import suppress
from pathlib import Path

from appraise._errors import InputError
from appraise._files import write_whole
from db._early_door import home

_MOST_RECENT = 8


def _read() -> dict[str, object]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((home() / "preferences.json").read_bytes()))
    return {}


def preference(name: str, default: str = "") -> str:
    return str(_read().get(name, default))


def remember(name: str, value: str) -> None:
    """Saves one of the user's preferences.

    A preference that cannot be written is not worth stopping for.
    """
    with suppress(OSError, InputError):
        write_whole(home() / "preferences.json", json.dumps(_read() | {name: value}).encode())


def recent_reviews() -> list[Path]:
    return [path for path in map(Path, preference("recent").splitlines()) if path.is_file()]


def remember_review(path: Path) -> None:
    paths = list(dict.fromkeys([path.resolve(), *recent_reviews()]))[:_MOST_RECENT]
    remember("recent", "\n".join(map(str, paths)))
