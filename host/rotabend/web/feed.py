"""One reader of the campaign, whose snapshot every viewer shares."""

import asyncio
import json
import sys
import time
import zlib
from collections.abc import AsyncIterator
from pathlib import Path

from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.errors import RotabendError
from rotabend.web.processes import output_of
from rotabend.web.snapshot import Shown, plot_points, run_view

_POLL_S = 0.15
_REPEAT_S = 1.0  # the page takes silence for a lost connection
_FIT_COMMAND = (sys.executable, "-P", "-m", "rotabend.web.curves")


class Feed:
    """`live` and `plot` are JSON, ready to send. A file that is no campaign is refused at once."""

    def __init__(self, path: Path) -> None:
        self._path, self._shown = path, Shown()
        self._news, self._new_points = asyncio.Event(), asyncio.Event()
        self._points: dict[str, object] = {}
        self._plot_version, self._told_s = 0, 0.0
        self.live = self.plot = b""
        self.results: object = None  # changes with them, and once a minute during a run
        self._take(self._read())

    async def follow(self) -> None:
        while True:
            await asyncio.sleep(_POLL_S)
            try:
                self._take(await asyncio.to_thread(self._read))
            except RotabendError:
                self._tell([], readable=False)

    async def fit(self) -> None:
        while True:
            await self._new_points.wait()
            self._new_points.clear()
            points = self._points["points"]
            curves = await _curves(points) if points else []
            if not self._new_points.is_set():
                self._draw(curves)

    async def updates(self) -> AsyncIterator[bytes]:
        """A slow viewer skips to the latest, so nothing queues up for it."""
        while True:
            news = self._news
            yield self.live
            await news.wait()

    def _read(self) -> list[Run]:
        with Campaign(self._path) as campaign:
            return campaign.runs()

    def _take(self, runs: list[Run]) -> None:
        minute = time.monotonic() // 60 if any(run.recording for run in runs) else None
        self.results = minute, [run.record for run in runs]
        points = plot_points(runs)
        if points != self._points:
            self._points = points
            self._draw([])
            self._new_points.set()
        self._tell([run_view(run, runs) for run in self._shown.choose(runs)], readable=True)

    def _draw(self, curves: object) -> None:
        self.plot = json.dumps(self._points | {"curves": curves}).encode()
        self._plot_version = zlib.crc32(self.plot)

    def _tell(self, runs: list[dict[str, object]], *, readable: bool) -> None:
        live = json.dumps({"runs": runs, "readable": readable, "plot_version": self._plot_version}).encode()
        if live != self.live or time.monotonic() - self._told_s >= _REPEAT_S:
            self.live, self._told_s = live, time.monotonic()
            self._news.set()
            self._news = asyncio.Event()


async def _curves(points: object) -> object:
    """Should the fit fail, the points are shown alone."""
    return json.loads(await output_of(_FIT_COMMAND, points) or "[]")
