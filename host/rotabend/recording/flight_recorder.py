"""Keeping the edges round the few moments of a run that someone may want to look into."""

import logging
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from rotabend.campaign.traces import MOST_KEPT, KeptTrace, Occasion, TraceMaker
from rotabend.device.board import Board
from rotabend.rig.settings import Rig
from rotabend.trace.edges import EdgeTrace, Expected
from rotabend.trace.stream import EdgeStream

MOST_EDGES = 30_000  # in memory, and so in one trace: 40 s of a full line, and four minutes of one mark
# A trace holds this time before its moment, and this time after it.
BEFORE_S = 10.0
AFTER_S = {Occasion.START: 10.0, Occasion.RANGE_GREW: 5.0, Occasion.SUSPECTED_BREAK: 10.0, Occasion.END: 20.0}

_log = logging.getLogger(__name__)


class _PendingTrace(NamedTuple):
    """The moment of a trace whose later edges have yet to come."""

    stream_s: float  # on the stream's clock
    elapsed_s: float  # on the run's
    cycles: int


class FlightRecorder:
    """Holds the latest edges in memory, and cuts a trace from them for each moment that is noted.

    `keep` is given each trace as a function that packs it, so that another thread can do that work. With
    firmware that sends no edges, nothing is kept.
    """

    def __init__(self, board: Board, rig: Rig, keep: Callable[[TraceMaker], None]) -> None:
        self._stream = EdgeStream(MOST_EDGES, simulated=board.link.simulated)
        self._expected = Expected.of(rig)
        self._keep = keep
        self._pending: dict[Occasion, _PendingTrace] = {}
        self._kept: Counter[Occasion] = Counter()
        board.send_edges_to(self._stream.take)

    def note(self, occasion: Occasion, elapsed_s: float, cycles: int, ago_s: float = 0.0) -> None:
        """Ask for a trace of the moment `ago_s` before the present one, which is at `elapsed_s`.

        `cut_due` cuts it once the seconds after that moment have come.
        """
        if occasion is Occasion.RANGE_GREW:
            another_trace_shows_it = bool(self._pending)
            has_become_usual = self._kept[occasion] >= MOST_KEPT[occasion]
            if another_trace_shows_it or has_become_usual:
                return
        self._pending[occasion] = _PendingTrace(self._stream.now_s - ago_s, elapsed_s - ago_s, cycles)

    def cut_due(self, *, leaving: bool = False) -> None:
        """Cut each trace whose edges have all come. If the recorder is `leaving`, cut the others too."""
        for occasion, pending in list(self._pending.items()):
            to_s = pending.stream_s + AFTER_S[occasion]
            if leaving or self._stream.now_s >= to_s:
                del self._pending[occasion]
                self._cut(occasion, pending, to_s)

    def _cut(self, occasion: Occasion, pending: _PendingTrace, to_s: float) -> None:
        trace = self._stream.cut(pending.stream_s - BEFORE_S, to_s, self._expected)
        if not trace.duration_s:
            return
        self._kept[occasion] += 1
        from_s = min(to_s, self._stream.now_s) - trace.duration_s
        elapsed_s = pending.elapsed_s + from_s - pending.stream_s
        self._keep(partial(_packed, occasion, elapsed_s, pending.cycles, trace))


def _packed(occasion: Occasion, elapsed_s: float, cycles: int, trace: EdgeTrace) -> KeptTrace | None:
    """The trace as a campaign stores it. Any error gives None, so the result saved with it is not lost."""
    try:
        from rotabend.trace.vcd import vcd_text

        return KeptTrace.of(occasion, elapsed_s, cycles, vcd_text(trace))
    except Exception:
        _log.exception("A trace could not be kept")
        return None
