"""The stand-alone application's entry point."""

import os

from platformdirs import user_cache_path

from appraise._cli import main
from appraise._presentation.palette import BUNDLED_FONTS

os.environ["FONTCONFIG_FILE"] = str(BUNDLED_FONTS / "fonts.conf")
# PyInstaller would have matplotlib list every font again at each start.
os.environ["MPLCONFIGDIR"] = str(user_cache_path("Appraise", appauthor=False))
main()
