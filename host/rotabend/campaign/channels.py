"""The quantities that a run logs. The file, the exports and every readout follow this one table."""

from typing import NamedTuple

from rotabend.language.message import Message, figures, say, say_in


class Channel(NamedTuple):
    """One logged quantity, such as the speed or a temperature."""

    key: str  # Its name in a campaign's JSON.
    status_field: str  # The field of the board's status that gives it. Empty if the recorder computes it.
    name: Message
    unit: str
    scale: int  # A reading is multiplied by this and stored as an integer, in half the space of a float.
    export_column: Message  # Its header in an export. The English header never changes.

    @property
    def stored_column(self) -> str:
        """The name of its column in the table `samples`, such as `rpm_x100`."""
        return f"{self.key}_x{self.scale}"

    def text(self, value: float) -> Message:
        """Word a reading with one decimal and its unit."""
        return figures("{value:.1f} {unit}", value=value, unit=self.unit)


SPEED = Channel(
    key="rpm",
    status_field="",
    name=say("Speed"),
    unit="rpm",
    scale=100,
    export_column=say_in("column", "speed_rpm"),
)
MOTOR_C = Channel(
    key="motor_c",
    status_field="motor_c",
    name=say("Motor"),
    unit="°C",
    scale=10,
    export_column=say_in("column", "motor_temperature_c"),
)
ROOM_C = Channel(
    key="ambient_c",
    status_field="room_c",
    name=say("Room"),
    unit="°C",
    scale=10,
    export_column=say_in("column", "ambient_temperature_c"),
)
SIGNAL_MARGIN = Channel(
    key="margin_v",
    status_field="",
    name=say("Margin"),
    unit="V",
    scale=100,
    export_column=say_in("column", "signal_margin_v"),
)

CHANNELS = (SPEED, MOTOR_C, ROOM_C, SIGNAL_MARGIN)

# One value for each channel, in the order of CHANNELS. None means that nothing was measured.
Readings = tuple[float | None, ...]
NO_READINGS: Readings = (None,) * len(CHANNELS)


def reading(readings: Readings, channel: Channel) -> float | None:
    """Return the value of one channel, or None if it was not measured."""
    index = CHANNELS.index(channel)
    if index >= len(readings):  # The readings come from a recorder that is older than this channel.
        return None
    return readings[index]


def readings_of(by_key: dict[str, float | None]) -> Readings:
    """Make `Readings` from values by `Channel.key`. Other keys are ignored, and a missing one gives None."""
    return tuple(by_key.get(channel.key) for channel in CHANNELS)
