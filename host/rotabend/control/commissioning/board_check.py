"""Finding the board, and whether its firmware is this version's."""

from rotabend.control.commissioning.check import Check
from rotabend.control.rig_findings import Finding
from rotabend.device.board import Identity
from rotabend.device.flash import is_outdated
from rotabend.language.message import by_face, say
from rotabend.rig.settings import Changes, Rig


class BoardCheck(Check):
    def __init__(self, identity: Identity | None, resets_on_opening: bool = False) -> None:
        self._identity, self._resets = identity, resets_on_opening

    @property
    def outdated(self) -> bool:
        return self._identity is not None and is_outdated(self._identity.firmware)

    def cue(self, rig: Rig) -> str:
        if self._identity is None:
            return say("Plug the board in, and choose its port.")
        return say("Update the board's firmware.") if self.outdated else say("The board is ready.")

    def findings(self, rig: Rig) -> list[Finding]:
        if self._identity is None:
            return []
        update = by_face(terminal=say("Give `rotabend flash`."), window=say("Press “Write the firmware”."))
        findings = [
            Finding(say("Board"), self._identity.board),
            Finding(say("Firmware"), self._identity.firmware, update if self.outdated else ""),
        ]
        if self._resets:
            advice = say(
                "After a crash of the PC, that would stop a test. Close the jumper JP1, or fit a 10 µF "
                "capacitor from RESET to GND."
            )
            findings.append(Finding(say("Port"), say("opening it resets the board"), advice))
        return findings

    def measured(self, rig: Rig) -> Changes | None:
        return None if self._identity is None or self.outdated else {}
