"""The arm, the tare and the plates, which the operator measures and types."""

from rotabend.control.commissioning.check import Check
from rotabend.control.rig_findings import Finding
from rotabend.language.message import say
from rotabend.rig.doubts import unit_doubts
from rotabend.rig.settings import Changes, Rig


class Loads(Check):
    """A doubt does not stop it: each face asks whether the value is right."""

    def cue(self, rig: Rig) -> str:
        if rig.arm_is_assumed:
            return say("Measure the arm, and type it in millimetres.")
        if not rig.setup.measured_by:
            return say("Type the name of the person who measured.")
        return say("Check each value once more: every stress depends on them.")

    def needs_hands(self, rig: Rig) -> bool:
        return rig.arm_is_assumed

    def findings(self, rig: Rig) -> list[Finding]:
        return [Finding(*doubt) for doubt in unit_doubts(rig)]

    def measured(self, rig: Rig) -> Changes | None:
        if rig.arm_is_assumed or not rig.setup.measured_by:
            return None
        return {("setup", "arm_mm"): rig.loading.arm_mm, ("setup", "tare_kg"): rig.loading.tare_kg}
