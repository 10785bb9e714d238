"""The stand-alone application's entry point."""

import os
import sys

from platformdirs import user_cache_path

from appraise._cli import main
from appraise._presentation.palette import BUNDLED_FONTS

os.environ["FONTCONFIG_FILE"] = str(BUNDLED_FONTS / "fonts.conf")
# PyInstaller would have matplotlib list every font again at each start.
os.environ["MPLCONFIGDIR"] = str(user_cache_path("Appraise", appauthor=False))
for name in ("stdout", "stderr"):
    if getattr(sys, name) is None:  # As in a windowed program on Windows.
        setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
main()
