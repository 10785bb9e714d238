"""Light and dark, from the palette that the plots and reports use."""

from dataclasses import asdict
from pathlib import Path
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette, QPixmap
from PySide6.QtWidgets import QApplication

from appraise._presentation.palette import BUNDLED_FONTS, DARK, FONTS, LIGHT, Palette
from appraise.gui._preferences import preference

ASSETS = Path(__file__).parent / "assets"
THEMES = {"system": "Follow the system", "light": "Light", "dark": "Dark"}

_ROLES = {
    "ink": ("WindowText", "Text", "ButtonText", "ToolTipText"),
    "paper": ("Base", "Button", "ToolTipBase"),
    "ground": ("Window", "AlternateBase"),
    "accent": ("Highlight", "Link", "LinkVisited", "Accent"),
    "on_accent": ("HighlightedText",),
    "muted": ("PlaceholderText",),
    "line": ("Mid", "Dark"),
}
_ICONS = {
    "Overview": "M3 10 10 3l7 7M5 9v8h10V9",
    "Protocol": "M4 4h12v14H4zM7 2h6v4H7zM7 10h6M7 14h4",
    "Papers": "M7 2h9v13H7zM4 5v13h9M10 6h3M10 9h3",
    "Appraise": "m3 5 2 2 3-4M11 5h6M3 13l2 2 3-4M11 13h6",
    "Consensus": "M2 3h11v8H7l-3 3v-3H2zM16 7h2v8h-2v3l-3-3H9v-1",
    "Summary": "M3 3v14h14M7 14V9M11 14V5M15 14v-3",
    "Reanalysis": "M3 3v14h14M6 14c6 0 3-9 11-9",
    "Synthesis": "M10 2v16M3 5h9M7 9h10M6 14.5l5-2 5 2-5 2z",
    "Reports": "M5 2h7l4 4v12H5zM10.5 8v6M8 12l2.5 2.500L13 12",
}


def _application() -> QApplication:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    return application


def colours() -> Palette:
    return DARK if _application().property("dark") else LIGHT


def apply_theme() -> None:
    application, wanted = _application(), preference("theme", "system")
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = wanted == "dark" or (wanted == "system" and system_is_dark)
    if application.property("dark") is None:
        _set_up(application)
    elif application.property("dark") == dark:
        return
    application.setProperty("dark", dark)
    palette = QPalette(QColor(colours().paper))
    for name, roles in _ROLES.items():
        for role in roles:
            palette.setColor(getattr(QPalette.ColorRole, role), QColor(getattr(colours(), name)))
    application.setPalette(palette)
    sheet = Template((ASSETS / "style.qss").read_text("utf-8"))
    others = {"assets": ASSETS.as_posix(), "fonts": ", ".join(f'"{name}"' for name in FONTS)}
    # Replacing one sheet by another restyles each widget once for every ancestor it has.
    application.setStyleSheet("")
    application.setStyleSheet(sheet.substitute(asdict(colours()), **others))


def _set_up(application: QApplication) -> None:
    application.setStyle("Fusion")
    for bundled in BUNDLED_FONTS.glob("*.[ot]tf"):
        QFontDatabase.addApplicationFont(str(bundled))
    font = QFont(list(FONTS))
    font.setPixelSize(13)
    application.setFont(font)
    application.setWindowIcon(QIcon(str(ASSETS / "appraise.svg")))


def side_icon(name: str) -> QIcon:
    drawing = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="78" height="60" viewBox="0 0 26 20">'
        f'<path d="{_ICONS[name]}" fill="none" stroke="#cfe3e8" stroke-width="1.5" '
        'stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    pixmap = QPixmap()
    pixmap.loadFromData(drawing.encode())
    return QIcon(pixmap)
