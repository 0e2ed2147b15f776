"""A run's latest readings and events in words."""

from rotabend.campaign.channels import CHANNELS, SPEED
from rotabend.campaign.events import Event
from rotabend.campaign.records import Live, LogEvent
from rotabend.language.message import Message, figures, joined, say, sentences

# The events whose words ask for a hand at the rig.
_HANDS_ON = (
    Event.ARM_ASSUMED,
    Event.ROOM_SENSOR_OPEN,
    Event.ROOM_SENSOR_SHORT,
    Event.SWITCH_FORBIDS,
    Event.THERMOMETER_FORBIDS,
    Event.LEVEL_WIRE_LOOSE,
)


def readings_text(live: Live) -> Message:
    """The speed, and every other channel that has a reading, on one line."""
    rpm = live.reading(SPEED)
    if rpm is None:
        parts = [say("speed unknown")]
    else:
        parts = [SPEED.text(rpm)]
    for channel in CHANNELS:
        value = live.reading(channel)
        if channel is not SPEED and value is not None:
            parts.append(figures("{name} {value}", name=channel.name, value=channel.text(value)))
    return joined("  ·  ", parts)


def is_shown_live(event: LogEvent) -> bool:
    """The log has each rise in the missed turns. Beside the count, one would pass for their total."""
    return event.text.code is not Event.TURNS_MISSED


def event_text(event: LogEvent) -> Message:
    """In words that are safe beside a shaft that may be turning."""
    if event.text.code in _HANDS_ON:
        return sentences(event.text, say("Do that only with the motor off and the shaft at rest."))
    return event.text
