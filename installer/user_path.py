"""user_path.py add|remove FOLDER: put a folder on this user's PATH, or take it off.

The installer runs this, since its own language would cut a long PATH short.
"""

import os
import sys
import winreg
from contextlib import suppress


def main(action: str, folder: str) -> None:
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        path, kind = "", winreg.REG_EXPAND_SZ
        with suppress(FileNotFoundError):
            path, kind = winreg.QueryValueEx(key, "Path")
        parts = [
            part for part in path.split(";") if part and os.path.normcase(part) != os.path.normcase(folder)
        ]
        if action == "add":
            parts.append(folder)
        winreg.SetValueEx(key, "Path", 0, kind, ";".join(parts))


if __name__ == "__main__":
    main(*sys.argv[1:])
