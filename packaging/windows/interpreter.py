"""Lays Python out as its embeddable package is: one flat folder, with the library in a zip."""

import shutil
from pathlib import Path
from zipfile import ZIP_STORED, PyZipFile, ZipFile

import parts

_LIBRARIES = {
    "bzip2": "libbz2.dll",
    "libexpat": "libexpat.dll",
    "libffi": "ffi-8.dll",
    "liblzma": "liblzma.dll",
    "libsqlite": "sqlite3.dll",
    "libzlib": "zlib.dll",
    "openssl": "lib*-3-x64.dll",
    "vc14_runtime": "vcruntime140*.dll",
}
_UNUSED_PACKAGES = (
    *("distutils", "ensurepip", "idlelib", "lib2to3", "test", "tkinter"),
    *("turtledemo", "venv"),
)
_UNUSED_EXTENSIONS = ("_test", "_ctypes_test", "_tkinter", "xxlimited")


def from_python_org(archive: Path, runtime: Path) -> None:
    with ZipFile(parts.official_python(archive)) as python:
        python.extractall(runtime)


def _zip_library(library: Path, archive: Path) -> None:
    # Not compressed, since the installer is, and it then imports faster.
    with PyZipFile(archive, "w", ZIP_STORED, optimize=0) as zipped:
        zipped.writepy(str(library))
        for package in sorted(path.parent for path in library.glob("*/__init__.py")):
            if package.name not in _UNUSED_PACKAGES:
                zipped.writepy(str(package))


def from_conda_forge(runtime: Path) -> None:
    packages = {name: parts.conda_package(name) for name in ("python", *_LIBRARIES)}
    python = packages["python"]
    files = [*python.glob("python*.exe"), *python.glob("python*.dll")]
    files += [
        extension
        for extension in python.glob("DLLs/*.pyd")
        if not extension.name.startswith(_UNUSED_EXTENSIONS)
    ]
    for name, pattern in _LIBRARIES.items():
        files += (packages[name] / "Library" / "bin").glob(pattern)
    for file in files:
        shutil.copy(file, runtime)
    _zip_library(python / "Lib", runtime / "python311.zip")
    licences = [
        f"{name}\n\n{file.read_text('utf-8', errors='replace')}"
        for name, folder in packages.items()
        for file in sorted(folder.glob("info/licenses/*"))
        if file.suffix not in (".RTF", ".DOCX")
    ]
    (runtime / "LICENSE.txt").write_text("\n\n".join(licences), "utf-8")
