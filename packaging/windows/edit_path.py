"""Usage: edit_path.py add | remove FOLDER. NSIS would cut a long PATH short, so Python edits it."""

import sys
import winreg

action, folder = sys.argv[1:]
with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
    try:
        path, kind = winreg.QueryValueEx(key, "Path")
    except FileNotFoundError:
        path, kind = "", winreg.REG_EXPAND_SZ
    others = [entry for entry in path.split(";") if entry and entry.lower() != folder.lower()]
    entries = [*others, folder] if action == "add" else others
    winreg.SetValueEx(key, "Path", 0, kind, ";".join(entries))
