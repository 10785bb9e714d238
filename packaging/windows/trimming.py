"""Takes out of the installed packages what Appraise never loads."""

import shutil
from pathlib import Path

# QtTest is small, and lets the checks click the installed copy's own window.
_QT_MODULES = ("Core", "Gui", "Widgets", "Svg", "Test")
_QT_PLUGINS = ("platforms", "styles", "imageformats", "iconengines")
_QT_IMAGES = ("svg", "ico")  # PNG is built in. Each other format would bring a library's notices.
_UNUSED = (
    "bin",
    "**/tests",
    *(f"**/*.{kind}" for kind in ("pyi", "pyx", "pxd", "lib", "a", "h", "c", "cpp", "exe")),
    "statsmodels/datasets/*/*.csv",
    "matplotlib/mpl-data/sample_data",
    "babel/locale-data/*.dat",
    "pyphen/dictionaries/*.dic",
    "PySide6/*.dll",
    "PySide6/*.pyd",
    "PySide6/plugins/*",
    "PySide6/plugins/imageformats/*",
    *(f"PySide6/{name}" for name in ("qml", "translations", "resources", "metatypes", "include")),
    *(f"PySide6/{name}" for name in ("typesystems", "glue", "scripts", "doc", "lib")),
)
_KEPT = (
    *(f"PySide6/Qt6{module}.dll" for module in _QT_MODULES),
    *(f"PySide6/Qt{module}.pyd" for module in _QT_MODULES),
    *(f"PySide6/{start}*.dll" for start in ("pyside6.", "msvcp", "vcruntime", "concrt")),
    *(f"PySide6/plugins/{kind}" for kind in _QT_PLUGINS),
    *(f"PySide6/plugins/imageformats/q{kind}.dll" for kind in _QT_IMAGES),
    "babel/locale-data/root.dat",
    "babel/locale-data/en*.dat",
    "pyphen/dictionaries/hyph_en*",
)


def trim(site: Path) -> None:
    kept = {path for pattern in _KEPT for path in site.glob(pattern)}
    for pattern in _UNUSED:
        for path in set(site.glob(pattern)) - kept:
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink(missing_ok=True)
