"""The columns of an export, which its writer and its reader share."""

import re

SPECIMEN_COLUMNS = (
    *("specimen", "material", "series", "operator", "diameter_mm", "mass_kg", "stress_mpa", "cycles"),
    *("cycles_missed_max", "outcome", "reason", "several_loads", "motor_temperature_c"),
    *("started", "ended", "duration_s", "simulated", "notes"),
)
BLOCK_COLUMNS = (
    *("specimen", "block", "mass_kg", "stress_mpa", "cycles"),
    *("started", "ended", "duration_s", "simulated"),
)
EVENT_COLUMNS = ("specimen", "time", "elapsed_s", "cycles", "kind", "text", "simulated")
LOG_COLUMNS = (
    *("time", "elapsed_s", "cycles", "speed_rpm", "motor_temperature_c", "ambient_temperature_c"),
    *("motor_on", "event", "simulated"),
)
UTC_OFFSET = "utc_offset_h"  # only in a workbook, whose dates have no zone
# pyLife's three columns leave only the file's name to say that the data are simulated.
SIMULATED_PYLIFE = "pylife-simulated"
# A spreadsheet that expects the other delimiter ignores our quotes, and starts cells in the middle of a text.
_INNER_FORMULA = r"""(?<=[,;\r\n]){}(?=['"]*[=+@-])"""
_FORMULA = r"^{}(?=[' \t\r\n]*[=+@-])"


def defuse(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return re.sub(_FORMULA.format(""), "'", re.sub(_INNER_FORMULA.format(""), "'", text))


def undefuse(text: str) -> str:
    return re.sub(_INNER_FORMULA.format("'"), "", re.sub(_FORMULA.format("'"), "", text))
