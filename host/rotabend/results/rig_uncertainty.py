"""How well the rig knew each specimen's stress. No interval of a fit includes it."""

from collections.abc import Sequence
from dataclasses import replace

from rotabend.campaign.points import RigUncertainty, SnPoints
from rotabend.campaign.run import Run


def with_rig_uncertainty(points: SnPoints, runs: Sequence[Run]) -> SnPoints:
    """`runs` are those that the points were chosen from. A point from a table has no rig, and gets none."""
    if not any(block.rig for run in runs for block in run.blocks):
        return points
    known = [point._replace(rig_uncertainty=_uncertainty(runs[point.row])) for point in points.points]
    return replace(points, points=tuple(known))


def _uncertainty(run: Run) -> RigUncertainty | None:
    from rotabend.rig.loading import stress_uncertainty_mpa
    from rotabend.rig.settings import parse_rig

    block = run.blocks[0]
    diameter_mm = run.specimen.diameter_mm
    if not (block.rig and diameter_mm and block.stress_mpa) or block.mass_kg is None:
        return None
    rig = parse_rig(block.rig, run.specimen.id)
    share = stress_uncertainty_mpa(rig.loading, diameter_mm, block.mass_kg) / block.stress_mpa
    return RigUncertainty(share, rig.arm_is_assumed and not run.simulated)
