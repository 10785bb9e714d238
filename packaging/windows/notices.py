"""The licences of everything in the installer, as one text file."""

from collections.abc import Iterator
from importlib.metadata import distributions
from pathlib import Path
from string import Template

from parts import GSTREAMER, HERE, ROOT, debian_notice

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
# Qt's wheels lack the notices of the code that is built into it, so Debian's serve here too.
# Debian's Qt has its own bundled code, and links to the rest, of which some is under PANGO.
IN_QT = {
    "Qt Core, GUI and Widgets": "libqt6core6",
    "Qt SVG": "libqt6svg6",
    "libjpeg-turbo": "libjpeg62-turbo",
    "MD4C": "libmd4c0",
    "double-conversion": "libdouble-conversion3",
    "BLAKE2": "libb2-1",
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


def _introduction(site: Path) -> str:
    """The first page, with each version as it is in this build."""
    packages = distributions(path=[str(site)])
    versions = {package.name.lower().replace("-", "_"): package.version for package in packages}
    series = versions["pyside6_essentials"].rpartition(".")[0]
    page = Template(_text(HERE / "licences.txt"))
    return page.substitute(versions, qt_series=series, gstreamer=GSTREAMER)


def all_notices(runtime: Path, inter: Path) -> str:
    site = runtime / "Lib" / "site-packages"
    sections = [
        ("Appraise and the software that comes with it", _introduction(site)),
        ("Appraise", _text(ROOT / "LICENSE")),
        ("Python", _text(runtime / "LICENSE.txt")),
        ("The Inter font", _text(inter)),
        ("NSIS, which made the installer", _text(Path("/usr/share/doc/nsis/copyright"))),
        *_packages(site),
    ]
    for (project, licence, debian), libraries in PANGO.items():
        notice = _text(Path("/usr/share/doc", debian, "copyright")) if debian else ""
        files = ", ".join(f"{library}.dll" for library in libraries)
        sections.append((project, f"{files}: {licence}\n\n{notice}"))
    sections += [(f"In Qt: {part}", debian_notice(package)) for part, package in IN_QT.items()]
    sections += [(name, _text(Path("/usr/share/common-licenses", name))) for name in _SHARED_TEXTS]
    return "\n\n".join(f"{'=' * 79}\n{title}\n{'=' * 79}\n\n{text}" for title, text in sections)
