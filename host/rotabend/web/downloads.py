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
    """One campaign's files for download, made one at a time and kept by name and language."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._one_at_a_time = asyncio.Lock()
        self._made: dict[tuple[str, str], tuple[object, bytes | None]] = {}

    async def get(self, name: str, language_code: str, results: object) -> bytes | None:
        """`results` stands for the campaign's present state. None if the file cannot be made."""
        key = (name, language_code)
        if self._is_stale(key, results):
            async with self._one_at_a_time:
                if self._is_stale(key, results):  # another request may have made it meanwhile
                    made = await output_of(_COMMAND, [str(self._path), name, language_code])
                    self._made[key] = (results, made)
        _, content = self._made[key]
        return content

    def _is_stale(self, key: tuple[str, str], results: object) -> bool:
        if key not in self._made:
            return True
        made_from, _ = self._made[key]
        return made_from != results
