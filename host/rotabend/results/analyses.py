"""Every analysis. The terminal, the window, the report, the workbook and the live page loop over this list.

It loads scipy, so a face imports it only when it has something to analyse, and never on the window's thread.
"""

from collections.abc import Iterator

from rotabend.common.result import Result
from rotabend.results.material import MATERIAL_TESTS
from rotabend.results.sn import SN_CURVE
from rotabend.results.source import Analysis, Source
from rotabend.results.staircase import STAIRCASE
from rotabend.results.thermal import MOTOR_TEMPERATURE

ANALYSES = (
    SN_CURVE,
    STAIRCASE,
    MATERIAL_TESTS,
    MOTOR_TEMPERATURE,
)


def analyse(source: Source) -> Iterator[tuple[Analysis, list[Result]]]:
    """Each analysis that the source has data for, with its results."""
    for analysis in ANALYSES:
        results = analysis.of(source)
        if results:
            yield analysis, results
