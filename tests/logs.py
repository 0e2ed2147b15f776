"""Logs with known contents, stored as by a recorder at work."""

from campaigns import START_S, claim
from rotabend.campaign.records import Block, Live, Phase, Sample, Specimen
from rotabend.campaign.store import Campaign
from rotabend.campaign.writer import BlockWriter, Progress


def add_log(path, times_s, *, specimen="A1", rpm=lambda _: 3450, motor_c=lambda _: None, events=()):
    """Begin the specimen's run, or add to it."""
    samples = [Sample(t, START_S + t, int(57.5 * t), True, (rpm(t), motor_c(t), None)) for t in times_s]
    last = samples[-1]
    live = Live(last.time_s, last.elapsed_s, last.cycles, 0, None, last.readings, Phase.RUNNING)
    progress = Progress(last.cycles, last.elapsed_s, live, {}, samples, events)
    with Campaign(path, create=True) as campaign:
        writer = BlockWriter(campaign, specimen, Block(1, 7.5, 400.0, None, {}, "B0", "1", "1", START_S))
        if any(run.specimen.id == specimen for run in campaign.runs()):
            writer.save(progress)
        else:
            writer.begin(progress, Specimen(specimen, 6.35), True)
        claim(campaign, specimen)
    return path
