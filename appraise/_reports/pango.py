"""Loading WeasyPrint, wherever this system keeps the Pango library that it needs."""

import io
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

from appraise._errors import InputError
from appraise._presentation.palette import BUNDLED_FONTS

NO_PANGO = (
    "PDF reports need the Pango library, which was not found. Word and HTML reports work without "
    "it. To get it: on Debian or Ubuntu, “sudo apt install libpango-1.0-0 libpangoft2-1.0-0 "
    "libharfbuzz-subset0”; on macOS, “brew install pango”; on Windows, use Appraise's installer."
)
_BUNDLED = Path(__file__).parent / "dlls"
"""Only the Windows installer has this folder."""
_HOMEBREW = ("/opt/homebrew", "/usr/local")


def _search_paths() -> dict[str, str]:
    if _BUNDLED.is_dir():
        # Only ours: WeasyPrint would prefer parts of another program's Pango, and mix the two.
        return dict.fromkeys(("PATH", "WEASYPRINT_DLL_DIRECTORIES"), str(_BUNDLED))
    if sys.platform != "darwin":
        return {}
    # The system reads this only at the start, but ctypes, which is tried next, reads it now.
    name = "DYLD_FALLBACK_LIBRARY_PATH"
    prefixes = filter(None, (os.environ.get("HOMEBREW_PREFIX"), *_HOMEBREW, "/usr"))
    folders = (os.environ.get(name), *(f"{prefix}/lib" for prefix in prefixes))
    return {name: ":".join(filter(None, folders))}


@contextmanager
def _searching(paths: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in paths if name in os.environ}
    os.environ.update(paths)
    try:
        yield
    finally:
        for name in paths:
            del os.environ[name]
        os.environ.update(before)


def weasyprint() -> Any:
    if (fonts := BUNDLED_FONTS / "fonts.conf").exists():
        os.environ["FONTCONFIG_FILE"] = str(fonts)
    try:
        # It prints its own advice on failing.
        with _searching(_search_paths()), redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError as error:
        raise InputError(NO_PANGO, "format") from error
    logging.getLogger("weasyprint").setLevel(logging.ERROR)
    return weasyprint
