"""The words of each step, and the settings that it asks for."""

from typing import NamedTuple

from rotabend.language.message import Message, say
from rotabend.rig.setup_record import Step


class Plan(NamedTuple):
    text: Message
    settings: tuple[tuple[str, str], ...] = ()


PLANS = {
    Step.BOARD: Plan(
        say(
            "Connect the Uno to this PC with a USB cable. A new board has no firmware yet, and it is written "
            "here. Keep the motor's supply off for now."
        )
    ),
    Step.SENSOR: Plan(
        say(
            "Keep the motor's supply off. Turn the shaft until no mark is under the sensor, and draw a line "
            "on the coupling, to see when it has made one turn."
        )
    ),
    Step.MOTOR: Plan(
        say(
            "Clamp a spare bar, take the weights off and shut the guard. Type the speed that is on the "
            "motor's plate. Keep clear of the shaft."
        ),
        (("motor", "rated_rpm"), ("sensors", "marks_per_turn"), ("motor", "relay")),
    ),
    Step.INPUTS: Plan(
        say(
            "Tick what this rig has, and work each switch. Then run the "
            "motor and stop it, to time its coast-down."
        ),
        tuple(
            ("sensors", key)
            for key in ("break_switch", "guard", "driven_shaft", "motor_temperature", "ambient_temperature")
        ),
    ),
    Step.LOADS: Plan(
        say(
            "Keep the motor's supply off. Measure the arm with a steel rule. For the tare, rest the empty "
            "hanger on a scale, with no specimen and the shafts level. Weigh each plate."
        ),
        (*(("loading", key) for key in ("type", "arm_mm", "tare_kg", "plates_kg")), ("setup", "measured_by")),
    ),
    Step.RISE: Plan(
        say(
            "With one sensor, only a small rise in speed shows a "
            "break. Clamp a thick spare bar, and hang the "
            "lightest load that you will test with. You will lift the "
            "weights three times while the motor runs. "
            "Lift them from below, with the guard shut."
        ),
    ),
    Step.PC: Plan(say("A test can last two days, and the PC must stay on for all of that time.")),
}
