"""A run's latest values in words, the same in the terminal, the window and the live page."""

from rotabend.campaign.records import Live


def readings_text(live: Live) -> str:
    readings = ["speed unknown" if live.rpm is None else f"{live.rpm:.1f} rpm"]
    temperatures = {"motor": live.motor_c, "room": live.ambient_c}
    return ", ".join(readings + [f"{name} {c:.1f} °C" for name, c in temperatures.items() if c is not None])


def state_text(live: Live, has_relay: bool) -> str:
    if live.stale_s is not None:
        return "STALE: the board is not answering. It counts by itself, and is being looked for."
    return {
        "waiting": "Starting the motor." if has_relay else "Switch the motor on.",
        "unloaded": "Hang the weights, and say when the load is on.",
        "running": "Running.",
        "stopping": "Waiting for the shaft to stop.",
    }[live.phase]
