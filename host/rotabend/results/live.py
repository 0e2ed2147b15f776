"""A run's latest values in words, the same in the terminal, the window and the live page."""

from rotabend.campaign.channels import CHANNELS, SPEED
from rotabend.campaign.records import Live
from rotabend.campaign.run import STATE_NAMES, Run, RunState
from rotabend.language.message import Message, figures, joined, say, sentences

_INSTRUCTIONS = {
    RunState.STALE: say("STALE: the board is not answering. It counts by itself, and is being looked for."),
    RunState.UNLOADED: say("Lower the load from outside the guard, and say when it is on."),
    RunState.STOPPING: say("Waiting for the shaft to stop."),
}


def readings_text(live: Live) -> Message:
    rpm = live.reading(SPEED)
    parts = [say("speed unknown") if rpm is None else SPEED.text(rpm)]
    for channel, value in zip(CHANNELS, live.readings, strict=True):
        if channel is not SPEED and value is not None:
            parts.append(figures("{name} {value}", name=channel.name, value=channel.text(value)))
    return joined("  ·  ", parts)


def state_text(run: Run) -> Message:
    if run.state is RunState.WAITING:
        return say("Starting the motor.") if run.blocks[-1].has_relay else say("Switch the motor on.")
    return _INSTRUCTIONS.get(run.state) or figures("{state}.", state=STATE_NAMES[run.state])


def alarm_text(live: Live) -> Message:
    return sentences(*live.alarms)


def count_text(cycles: int, missed: int | None) -> Message:
    if missed is None:
        return say("{cycles:,} cycles (an unknown number missed)", cycles=cycles)
    if missed:
        return say("{cycles:,} cycles (up to {missed:,} missed)", cycles=cycles, missed=missed)
    return say("{cycles:,} cycles", cycles=cycles)
