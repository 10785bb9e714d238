"""Usage: same_numbers.py NAME LINUX.json WINDOWS.json. Systems may differ only by rounding."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

TOLERANCE = 1e-6


def differences(ours: object, theirs: object, place: str) -> Iterator[float]:
    if isinstance(ours, dict) and isinstance(theirs, dict) and list(ours) == list(theirs):
        for key in ours:
            yield from differences(ours[key], theirs[key], f"{place}.{key}")
    elif isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        for pair in zip(ours, theirs, strict=True):
            yield from differences(*pair, place)
    elif isinstance(ours, float) and isinstance(theirs, float):
        yield (share := abs(ours - theirs) / max(abs(ours), abs(theirs), 1e-6))
        if share > TOLERANCE:
            sys.exit(f"{place} is {ours} on Linux, and {theirs} on Windows.")
    elif ours != theirs:
        sys.exit(f"{place} is {ours!r} on Linux, and {theirs!r} on Windows.")


if __name__ == "__main__":
    name, *files = sys.argv[1:]
    found = list(differences(*(json.loads(Path(file).read_bytes()) for file in files), name))
    print(f"{name}: {len(found)} numbers differ by at most {max(found):.0e} of their size.")
