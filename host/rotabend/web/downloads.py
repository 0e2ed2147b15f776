"""The files that the live page offers: the table, the workbook and the plot.

Each is made by a process of its own, at a low priority, and kept until a result changes. So a whole class
costs the recorder's PC no more than one student does.
"""

import asyncio
import sys
from pathlib import Path

from rotabend.web.processes import output_of

KINDS = {
    "specimens.csv": "text/csv",
    "campaign.xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "plot.png": "image/png",
    "plot-log-log.png": "image/png",
}
_COMMAND = (sys.executable, "-P", "-m", "rotabend.web.files")


class Downloads:
    def __init__(self, path: Path) -> None:
        self._path, self._one_at_a_time = path, asyncio.Lock()
        self._made: dict[tuple[str, str], tuple[object, bytes | None]] = {}

    async def get(self, name: str, language_code: str, results: object) -> bytes | None:
        """`results` stands for the campaign's present state. None if the file cannot be made."""
        key = name, language_code
        if key not in self._made or self._made[key][0] != results:
            async with self._one_at_a_time:
                if key not in self._made or self._made[key][0] != results:
                    made = await output_of(_COMMAND, [str(self._path), *key])
                    self._made[key] = results, made
        return self._made[key][1]
