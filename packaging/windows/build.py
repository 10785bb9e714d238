"""Assembles the Windows application, and packs it into an installer. build.sh runs this."""

import argparse
import compileall
import os
import shutil
import sys
import tempfile
from pathlib import Path
from py_compile import PycInvalidationMode
from zipfile import ZipFile

import interpreter
import parts
from notices import PANGO, all_notices
from parts import FOR_WINDOWS, HERE, ROOT, WORK, pip, run
from PIL import Image
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader
from trimming import trim

from appraise import __version__

STAGE = WORK / "stage"
RUNTIME = STAGE / "appraise-runtime"
SITE = RUNTIME / "Lib" / "site-packages"
ICON = WORK / "appraise.ico"
MOST_MEGABYTES = 150
_WEIGHTS = ("Regular", "Italic", "SemiBold", "Bold")


def add_python(archive: Path | None) -> None:
    RUNTIME.mkdir(parents=True)
    if archive:
        interpreter.from_python_org(archive, RUNTIME)
    else:
        interpreter.from_conda_forge(RUNTIME)
    (RUNTIME / "python311._pth").write_text("python311.zip\n.\nLib\\site-packages\nimport site\n")
    for script in ("start.py", "edit_path.py"):
        shutil.copy(HERE / script, RUNTIME)


def add_packages() -> None:
    install = ["install", *FOR_WINDOWS, "--no-compile", "--root-user-action=ignore"]
    pip(*install, "--target", SITE, "--require-hashes", "-r", HERE / "requirements.txt")
    with tempfile.TemporaryDirectory() as folder:
        run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
        with ZipFile(next(Path(folder).iterdir())) as wheel:
            wheel.extractall(SITE)
    if prices := os.environ.get("APPRAISE_PRICES"):
        shutil.copy(prices, SITE / "appraise" / "prices.csv")


def add_pango() -> None:
    (folder := SITE / "appraise" / "_reports" / "dlls").mkdir()
    with ZipFile(parts.pango_wheel()) as wheel:
        held = {Path(name).name: name for name in wheel.namelist() if "/bin/" in name}
        for libraries in PANGO.values():
            for name in (f"{library}.dll" for library in libraries):
                (folder / name).write_bytes(wheel.read(held[name]))


def add_fonts() -> Path:
    """Returns their licence."""
    (folder := SITE / "appraise" / "_presentation" / "fonts").mkdir()
    run("dpkg-deb", "--extract", parts.inter_package(), inter := WORK / "inter")
    for weight in _WEIGHTS:
        shutil.copy(inter / f"usr/share/fonts/opentype/inter/Inter-{weight}.otf", folder)
    shutil.copy(HERE / "fonts.conf", folder)
    return inter / "usr/share/doc/fonts-inter/copyright"


def add_launchers() -> None:
    logo = QImageReader(str(ROOT / "appraise" / "gui" / "assets" / "appraise.svg"))
    logo.setScaledSize(QSize(256, 256))
    logo.read().save(str(picture := ICON.with_suffix(".png")))
    Image.open(picture).save(ICON)
    resources, tools = WORK / "launcher.o", "x86_64-w64-mingw32"
    run(f"{tools}-windres", "-I", WORK, "-I", HERE, HERE / "launcher.rc", resources)
    (STAGE / "bin").mkdir()
    compiler = [f"{tools}-gcc", "-Os", "-s", "-Wall", "-Werror", "-municode"]
    for program, kind in (("Appraise.exe", "-mwindows"), ("bin/appraise.exe", "-DCONSOLE")):
        run(*compiler, kind, HERE / "launcher.c", resources, "-o", STAGE / program)


def pack() -> Path:
    output = ROOT / "dist" / f"Appraise-{__version__}-setup.exe"
    output.parent.mkdir(exist_ok=True)
    settings = {
        "VERSION": __version__,
        "STAGE": STAGE,
        "ICON": ICON,
        "KILOBYTES": sum(path.stat().st_size for path in STAGE.rglob("*")) // 1024,
        "OUTPUT": output,
    }
    run("makensis", "-V2", *(f"-D{k}={v}" for k, v in settings.items()), HERE / "installer.nsi")
    return output


def main() -> None:
    parser = argparse.ArgumentParser(prog="build.sh", description="Build the Windows installer.")
    about = "python.org's embeddable 3.11.9 zip, to use in place of conda-forge's Python"
    parser.add_argument("python", nargs="?", type=Path, help=about)
    given = parser.parse_args()
    if sys.version_info[:2] != (3, 11):
        sys.exit("The installer holds Python 3.11's byte code, so it is built with Python 3.11.")

    shutil.rmtree(STAGE, ignore_errors=True)
    add_python(given.python)
    add_packages()
    add_pango()
    notices = all_notices(RUNTIME, add_fonts())
    (STAGE / "Appraise licences.txt").write_text(notices, "utf-8-sig", newline="\r\n")
    add_launchers()
    trim(SITE)
    # Windows may round a file's time, which would make byte code that is checked by it stale.
    unchecked = PycInvalidationMode.UNCHECKED_HASH
    compileall.compile_dir(SITE, quiet=1, workers=0, stripdir=SITE, invalidation_mode=unchecked)

    installer = pack()
    megabytes = installer.stat().st_size / 1e6
    print(f"{installer} is {megabytes:.0f} MB.")
    if megabytes > MOST_MEGABYTES:
        sys.exit(f"That is over the limit of {MOST_MEGABYTES} MB.")


if __name__ == "__main__":
    main()
