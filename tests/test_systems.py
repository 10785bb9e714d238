"""What differs on Windows and macOS, and can be checked anywhere."""

import re
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from appraise._cli import _expanded
from appraise._reports import pango

ROOT = Path(__file__).parents[1]


def pins(path):
    found = re.findall(r"^(\S+)==(\S+)", (ROOT / path).read_text(), re.MULTILINE)
    return {canonicalize_name(name): version for name, version in found}


def test_the_installer_holds_every_dependency_at_its_tested_version():
    """If not, run packaging/windows/pin.py."""
    shipped = pins("packaging/windows/requirements.txt")
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert {canonicalize_name(Requirement(line).name) for line in needed} <= set(shipped)
    assert shipped.items() <= pins("packaging/constraints.txt").items()


def test_a_pattern_is_expanded_as_a_shell_would(tmp_path):
    (folder := tmp_path / "searches [2020]").mkdir()
    for name in ("b.ris", "a.ris", "c.txt"):
        (folder / name).touch()
    assert _expanded(str(folder / "*.ris")) == [str(folder / "a.ris"), str(folder / "b.ris")]
    for word in (str(folder / "*.bib"), "--find=*", "Is it worth it?"):
        assert _expanded(word) == [word]


@pytest.mark.skipif(sys.platform == "win32", reason="a path of macOS has no drive letter")
def test_homebrews_pango_is_found_unaided(tmp_path, monkeypatch):
    """By the search that ctypes makes on macOS."""
    from ctypes.macholib.dyld import dyld_find

    (library := tmp_path / "lib" / "libpango-1.0.dylib").parent.mkdir()
    library.touch()
    monkeypatch.setattr(pango, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(pango, "_HOMEBREW", (str(tmp_path),))
    with pango._searching(pango._search_paths()):
        assert dyld_find(library.name) == str(library)
    with pytest.raises(ValueError, match="could not be found"):
        dyld_find(library.name)
