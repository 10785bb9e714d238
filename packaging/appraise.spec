# The PyInstaller recipe for Linux and macOS. docs/installing.md has the steps.
# It has been run on Debian, and not on macOS.
import os
import shutil
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules
from PySide6.QtGui import QImageReader
from PySide6.QtCore import QSize

here = Path(SPECPATH)
root = here.parent
sys.path.insert(0, str(root))
logo = root / "appraise" / "gui" / "assets" / "appraise.svg"

# APPRAISE_FONTS names a folder with Inter's .otf or .ttf files and their licence.
if folder := os.environ.get("APPRAISE_FONTS"):
    fonts = [path for path in Path(folder).iterdir() if path.is_file()]
else:
    inter = Path("/usr/share/fonts/opentype/inter")
    fonts = [inter / f"Inter-{weight}.otf" for weight in ("Regular", "SemiBold", "Bold", "Italic")]
    fonts.append(Path("/usr/share/doc/fonts-inter/copyright"))

# APPRAISE_PRICES names a table of prices for the build to carry.
prices = []
if table := os.environ.get("APPRAISE_PRICES"):
    prices = [(str(shutil.copy(table, Path(workpath) / "prices.csv")), "appraise")]

icon = Path(workpath) / "appraise.png"
reader = QImageReader(str(logo))
reader.setScaledSize(QSize(512, 512))
assert reader.read().save(str(icon))

analysis = Analysis(
    [str(here / "launch.py")],
    pathex=[str(root)],
    # Views and commands are imported by name.
    hiddenimports=[
        *(module for package in ("analysis", "appraise", "db") for module in collect_submodules(package)),
        *collect_submodules("pyreadstat"),
        *(f"matplotlib.backends.backend_{kind}" for kind in ("agg", "svg", "pdf")),
        "PySide6.QtSvg",
    ],
    datas=[
        (str(root / "templates"), "appraise/templates"),
        (str(root / "docs"), "appraise/docs"),
        (str(root / "LICENSE"), "."),
        *((str(font), "appraise/_presentation/fonts") for font in (*fonts, here / "fonts.conf")),
        *prices,
        *collect_data_files("analysis"),
        *collect_data_files("appraise"),
        *collect_data_files("db", include_py_files=True, subdir="_migrations"),
        # python-docx finds its templates by a path through this folder.
        *collect_data_files("docx", include_py_files=True, subdir="parts"),
        *collect_data_files("rdata", includes=["VERSION", "py.typed"]),
    ],
    excludes=["tkinter", "pytest", "hypothesis", "mypy"],
    hooksconfig={"matplotlib": {"backends": "Agg"}},
)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="appraise",
    console=sys.platform == "linux",
    icon=None if sys.platform == "linux" else str(icon),
)
bundle = COLLECT(program, analysis.binaries, analysis.datas, name="appraise")

if sys.platform == "darwin":
    reviews = {
        "CFBundleTypeName": "Appraise review",
        "CFBundleTypeExtensions": ["appraise"],
        "CFBundleTypeRole": "Editor",
        "LSHandlerRank": "Owner",
    }
    about = {"NSHighResolutionCapable": True, "CFBundleDocumentTypes": [reviews]}
    BUNDLE(bundle, name="Appraise.app", icon=str(icon), info_plist=about)
else:
    for extra in (logo, here / "appraise.desktop", here / "add_to_menu.sh"):
        shutil.copy(extra, Path(DISTPATH) / "appraise")
