"""The settings of Windows that can end a long test. Each gives None on another system, or if it is hidden."""

import sys
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from uuid import UUID

# Power settings: the subgroup, and the setting.
LID_ACTION = ("4f971e89-eebd-4455-a8de-9e59040e7347", "5ca83367-6e45-459f-a27b-476b1d01c936")  # 0 is none
SLEEP_AFTER_S = ("238c9fa8-0aad-41ed-83f4-97be242c8f20", "29f6c1db-86da-48c5-9fdb-f2b67b1f44da")  # 0 is never

_RESTART_KEY = r"SOFTWARE\Microsoft\Windows\CurrentVersion\WindowsUpdate\Auto Update\RebootRequired"
_RUN_KEY = r"Software\Microsoft\Windows\CurrentVersion\Run"
_PAUSE_KEY = r"SOFTWARE\Microsoft\WindowsUpdate\UX\Settings"


def power_setting(setting: tuple[str, str]) -> int | None:
    """In the plan that is in use, on mains power."""
    if sys.platform == "win32":
        import ctypes

        power = ctypes.windll.powrprof
        plan = ctypes.c_void_p()
        value = ctypes.c_ulong()
        if power.PowerGetActiveScheme(None, ctypes.byref(plan)) == 0:
            group, name = (UUID(each).bytes_le for each in setting)
            failed = power.PowerReadACValueIndex(None, plan, group, name, ctypes.byref(value))
            ctypes.windll.kernel32.LocalFree(plan)
            if not failed:
                return value.value
    return None


def run_at_sign_in(module: str | None) -> None:
    """Have this user's next sign-ins start that module, with no console. None ends it."""
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.CreateKey(winreg.HKEY_CURRENT_USER, _RUN_KEY) as key:
            if module is None:
                winreg.DeleteValue(key, "rotabend")
            else:
                python = Path(sys.executable).with_name("pythonw.exe")
                winreg.SetValueEx(key, "rotabend", 0, winreg.REG_SZ, f'"{python}" -P -m {module}')


def restart_is_waiting() -> bool | None:
    """Whether Windows Update waits to restart the PC. None on another system."""
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, _RESTART_KEY):
            return True
        return False
    return None


def updates_paused_until() -> datetime | None:
    """When the pause of Windows Update ends. None if no pause is on record, or on another system."""
    if sys.platform == "win32":
        import winreg

        with (
            suppress(OSError, ValueError, TypeError),
            winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, _PAUSE_KEY) as key,
        ):
            return datetime.fromisoformat(winreg.QueryValueEx(key, "PauseUpdatesExpiryTime")[0])
    return None
