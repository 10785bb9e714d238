"""The licences of everything in the installer, as one text file."""

from collections.abc import Iterator
from importlib.metadata import distributions
from pathlib import Path

from parts import HERE, ROOT

# Each DLL that PDF reports need, under its project, the licence that we take it under, and the
# Debian package whose copyright file has the notice. The wheel that holds them has none.
PANGO = {
    ("Pango", "LGPL-2.0-or-later", "libpango-1.0-0"): ("pango-1.0-0", "pangoft2-1.0-0"),
    ("GLib", "LGPL-2.1-or-later", "libglib2.0-0"): (
        *("glib-2.0-0", "gobject-2.0-0", "gio-2.0-0", "gmodule-2.0-0"),
    ),
    ("proxy-libintl", "LGPL-2.0-or-later", None): ("intl-8",),
    ("FriBidi", "LGPL-2.1-or-later", "libfribidi0"): ("fribidi-0",),
    ("HarfBuzz", "MIT", "libharfbuzz0b"): ("harfbuzz", "harfbuzz-subset"),
    ("Fontconfig", "MIT", "libfontconfig1"): ("fontconfig-1",),
    ("FreeType", "FTL", "libfreetype6"): ("freetype-6",),
    ("Expat", "MIT", "libexpat1"): ("libexpat",),
    ("libffi", "MIT", "libffi8"): ("ffi-7",),
    ("PCRE2", "BSD-3-Clause", "libpcre2-8-0"): ("pcre2-8-0",),
    ("libpng", "Libpng", "libpng16-16"): ("png16",),
    ("zlib", "Zlib", "zlib1g"): ("z-1",),
    ("bzip2", "bzip2-1.0.6", "libbz2-1.0"): ("bz2",),
}
_SHARED_TEXTS = ("LGPL-2", "LGPL-2.1", "LGPL-3", "GPL-3", "Apache-2.0")
_NAMES = ("licen", "copying", "notice")


def _text(path: Path) -> str:
    return path.read_text("utf-8", errors="replace")


def _packages(site: Path) -> Iterator[tuple[str, str]]:
    for package in sorted(
        distributions(path=[str(site)]), key=lambda package: package.name.lower()
    ):
        about = package.metadata
        files = [
            site / file
            for file in package.files or ()
            if ".dist-info" in file.parts[0] and any(name in str(file).lower() for name in _NAMES)
        ]
        named = about.get("License-Expression") or about.get("License") or ""
        yield f"{package.name} {package.version}", "\n\n".join([named, *map(_text, files)])


def all_notices(runtime: Path, inter: Path) -> str:
    sections = [
        ("Appraise and the software that comes with it", _text(HERE / "licences.txt")),
        ("Appraise", _text(ROOT / "LICENSE")),
        ("Python", _text(runtime / "LICENSE.txt")),
        ("The Inter font", _text(inter)),
        ("NSIS, which made the installer", _text(Path("/usr/share/doc/nsis/copyright"))),
        *_packages(runtime / "Lib" / "site-packages"),
    ]
    for (project, licence, debian), libraries in PANGO.items():
        notice = _text(Path("/usr/share/doc", debian, "copyright")) if debian else ""
        files = ", ".join(f"{library}.dll" for library in libraries)
        sections.append((project, f"{files}: {licence}\n\n{notice}"))
    sections += [(name, _text(Path("/usr/share/common-licenses", name))) for name in _SHARED_TEXTS]
    return "\n\n".join(f"{'=' * 79}\n{title}\n{'=' * 79}\n\n{text}" for title, text in sections)
