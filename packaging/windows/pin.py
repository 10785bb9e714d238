"""Rewrites requirements.txt: every wheel in the installer, at its version in constraints.txt."""

import subprocess
import sys
import tempfile
from importlib.metadata import requires
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename
from parts import FOR_WINDOWS, HERE, digest

_WINDOWS = {"sys_platform": "win32", "os_name": "nt", "platform_system": "Windows"}


def needed(name: str, extras: frozenset[str] = frozenset()) -> set[str]:
    """pip judges conditions by the system that it runs on, so they are followed here."""
    found: set[str] = set()
    for wanted in map(Requirement, requires(name) or ()):
        settings = [_WINDOWS | {"extra": extra} for extra in ("", *extras)]
        if not wanted.marker or any(map(wanted.marker.evaluate, settings)):
            found |= {
                canonicalize_name(wanted.name),
                *needed(wanted.name, frozenset(wanted.extras)),
            }
    return found


def main() -> None:
    lines = ["# Written by pin.py."]
    with tempfile.TemporaryDirectory() as folder:
        pins = ["--constraint", str(HERE.parent / "constraints.txt")]
        download = [sys.executable, "-m", "pip", "download", *FOR_WINDOWS, *pins, "--dest", folder]
        subprocess.run([*download, *needed("crt-appraise")], check=True)
        for wheel in Path(folder).iterdir():
            name, version, *_ = parse_wheel_filename(wheel.name)
            lines.append(f"{name}=={version} --hash=sha256:{digest(wheel)}")
    (HERE / "requirements.txt").write_text("\n".join(sorted(lines)) + "\n")


if __name__ == "__main__":
    main()
