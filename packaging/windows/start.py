"""What both launchers run. The first argument says which: "console" or "window"."""

import ctypes
import io
import sys
from pathlib import Path


def start(has_console: bool) -> None:
    # Workers are started with this program, and python.exe would give each a console.
    python = Path(__file__).with_name("python.exe" if has_console else "pythonw.exe")
    sys.executable = sys._base_executable = str(python)
    complaints = io.StringIO()
    if not has_console:
        sys.stdout, sys.stderr = io.StringIO(), complaints

    from appraise._cli import main

    try:
        main()
    except SystemExit as leaving:
        if leaving.code and (words := complaints.getvalue()):
            error_icon = 0x10
            ctypes.windll.user32.MessageBoxW(None, words[-1000:], "Appraise", error_icon)
        raise


if __name__ == "__main__":
    start(sys.argv.pop(1) == "console")
