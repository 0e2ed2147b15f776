"""The steps of the set-up: the words of each, and the settings that it asks for.

The checks of the board and of the loads are here too, since they measure nothing. Every other step has a
module for its check.
"""

from typing import NamedTuple

from rotabend.control.commissioning.check import Check
from rotabend.control.rig_findings import Finding
from rotabend.device.board import Identity
from rotabend.device.flash import is_outdated
from rotabend.language.message import Message, by_face, say
from rotabend.rig.doubts import unit_doubts
from rotabend.rig.settings import Changes, Rig
from rotabend.rig.setup_record import Step


class Plan(NamedTuple):
    """What a face shows for one step, before anything is measured."""

    text: Message
    settings: tuple[tuple[str, str], ...] = ()  # those that the person fills in, each as a section and a key
    # What the step has a person do at the rig. It is held back until the shaft is known to be at rest.
    at_rig: str = ""


PLANS = {
    Step.BOARD: Plan(
        say(
            "Connect the Uno to this PC with a USB cable. A new board has no firmware yet, and it is written "
            "here. Keep the motor's supply off for now."
        )
    ),
    Step.SENSOR: Plan(
        say("This step counts the marks in one turn of the specimen. Keep the motor's supply off."),
        settings=(("sensors", "level_wire"),),
        at_rig=say(
            "Turn the chuck, not the motor, until no mark is under the sensor. Draw a line on the chuck, to "
            "see when it has made one turn."
        ),
    ),
    Step.MOTOR: Plan(
        say(
            "Type the speed that is on the motor's plate. With a belt or gears, type the speed that they "
            "give the chuck."
        ),
        settings=(
            ("motor", "rated_rpm"),
            ("sensors", "marks_per_turn"),
            ("motor", "relay"),
            ("motor", "variable_speed"),
            ("motor", "start_within_s"),
        ),
        at_rig=say("Clamp a spare bar, take the weights off and shut the guard."),
    ),
    Step.INPUTS: Plan(
        say("Tick what this rig has. This step tries each switch, and times the coast-down from full speed."),
        settings=(
            ("sensors", "break_switch"),
            ("sensors", "guard"),
            ("sensors", "driven_shaft"),
            ("sensors", "motor_temperature"),
            ("sensors", "ambient_temperature"),
        ),
        at_rig=say("Work the switches before you run the motor."),
    ),
    Step.LOADS: Plan(
        say("Keep the motor's supply off."),
        settings=(
            ("loading", "type"),
            ("loading", "arm_mm"),
            ("loading", "tare_kg"),
            ("loading", "plates_kg"),
            ("setup", "measured_by"),
        ),
        at_rig=say(
            "Measure the arm with a steel rule. For the tare, rest the empty hanger on a scale, with no "
            "specimen and the shafts level. Weigh each plate."
        ),
    ),
    Step.RISE: Plan(
        say(
            "With one sensor, only a change in speed shows a break. This step runs the motor with a spare "
            "bar, and then with none, for half a minute each. A small change takes up to five runs."
        ),
        at_rig=say("Switch the motor's supply off each time before you touch a chuck."),
    ),
    Step.PC: Plan(say("A test can last two days, and the PC must stay on for all of that time.")),
}


class BoardCheck(Check):
    """Whether a board is connected and has this version's firmware. With no board, `identity` is None."""

    def __init__(self, identity: Identity | None, *, resets_on_opening: bool = False) -> None:
        self._identity = identity
        self._resets_on_opening = resets_on_opening

    @property
    def outdated(self) -> bool:
        """Whether there is a board, and its firmware is older than the packaged one."""
        return self._identity is not None and is_outdated(self._identity.firmware)

    def cue(self, rig: Rig) -> str:
        """It asks for a board, and then for an update if one is needed."""
        if self._identity is None:
            return say("Plug the board in, and choose its port.")
        if self.outdated:
            return say("Update the board's firmware.")
        return say("The board is ready.")

    def findings(self, rig: Rig) -> list[Finding]:
        """The board's id and firmware, and a warning if opening its port resets it."""
        if self._identity is None:
            return []
        firmware_advice = ""
        if self.outdated:
            firmware_advice = by_face(
                terminal=say("Give `rotabend flash`."), window=say("Press “Write the firmware”.")
            )
        findings = [
            Finding(say("Board"), self._identity.board),
            Finding(say("Firmware"), self._identity.firmware, firmware_advice),
        ]
        if self._resets_on_opening:
            advice = say(
                "After a crash of the PC, that would stop a test. Close the jumper JP1, or fit a 10 µF "
                "capacitor from RESET to GND."
            )
            findings.append(Finding(say("Port"), say("opening it resets the board"), advice))
        return findings

    def measured(self, rig: Rig) -> Changes | None:
        """The step sets nothing. It is done once the firmware is up to date, even if the port resets."""
        if self._identity is None or self.outdated:
            return None
        return {}


class LoadsCheck(Check):
    """The arm, the tare and the plates, which the operator measures and types."""

    def cue(self, rig: Rig) -> str:
        """It asks for the first value that is still missing."""
        if rig.arm_is_assumed:
            return say("Measure the arm, and type it in millimetres.")
        if not rig.setup.measured_by:
            return say("Type the name of the person who measured.")
        return say("Check each value once more: every stress depends on them.")

    def needs_hands(self, rig: Rig) -> bool:
        """True until the arm has been measured."""
        return rig.arm_is_assumed

    def findings(self, rig: Rig) -> list[Finding]:
        """The values that seem to be in another unit. Each face asks about them, and then goes on."""
        return [Finding(*doubt) for doubt in unit_doubts(rig)]

    def measured(self, rig: Rig) -> Changes | None:
        """The arm and the tare, for the set-up's record. None until the arm and a person's name are typed."""
        if rig.arm_is_assumed or not rig.setup.measured_by:
            return None
        return {
            ("setup", "arm_mm"): rig.loading.arm_mm,
            ("setup", "tare_kg"): rig.loading.tare_kg,
        }
