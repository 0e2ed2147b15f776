"""What the guided set-up found, and when. It is kept with the rig's settings, and so with each run."""

from enum import StrEnum
from typing import Any

from rotabend.language.message import Message, say
from rotabend.rig.fields import Section, setting


class Step(StrEnum):
    BOARD = "board"
    SENSOR = "sensor"
    MOTOR = "motor"
    INPUTS = "inputs"
    LOADS = "loads"
    RISE = "rise"
    PC = "pc"


STEP_NAMES = {
    Step.BOARD: say("Board"),
    Step.SENSOR: say("Sensor"),
    Step.MOTOR: say("Motor"),
    Step.INPUTS: say("Switches and relay"),
    Step.LOADS: say("Arm and weights"),
    Step.RISE: say("Change in speed"),
    Step.PC: say("This PC"),
}


def _day(step: Step) -> Any:
    return setting(
        "", STEP_NAMES[step], say("The day on which this step was done."), pattern=r"^(\d{4}-\d\d-\d\d)?$"
    )


def _number(title: Message, low: float = 0) -> Any:
    return setting(0.0, title, say("As it was measured."), ge=low, le=100_000)


class SetUpRecord(Section):
    board_day: str = _day(Step.BOARD)
    sensor_day: str = _day(Step.SENSOR)
    motor_day: str = _day(Step.MOTOR)
    inputs_day: str = _day(Step.INPUTS)
    loads_day: str = _day(Step.LOADS)
    rise_day: str = _day(Step.RISE)
    pc_day: str = _day(Step.PC)
    measured_by: str = setting(
        "",
        say("Measured by"),
        say("Who measured the arm and the weights."),
        pattern=r"^[^\x00-\x1f\x7f]{0,80}$",
    )
    arm_mm: float = _number(say("Arm (mm)"))
    tare_kg: float = _number(say("Tare (kg)"))
    rpm: float = _number(say("Speed (rpm)"))
    coast_s: float = _number(say("Coast-down time (s)"))
    rise_runs: int = setting(
        0,
        say("Runs compared"),
        say("With a bar and with none. 0 if an earlier version had the weights lifted instead."),
        ge=0,
        le=100,
    )
    rise_rpm: float = _number(say("Change in speed"), low=-100_000)
    wander_rpm: float = _number(say("Wander of the supply"))
    rise_too_small: bool = setting(
        False, say("Break detection"), say("Whether the speed cannot show a break.")
    )

    def day_of(self, step: Step) -> str:
        """As YYYY-MM-DD. Empty if the step has not been done."""
        return str(getattr(self, f"{step}_day"))

    @property
    def is_empty(self) -> bool:
        return not any(map(self.day_of, Step))
