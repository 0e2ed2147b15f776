"""The checks on a rig's own parts. Their codes are stored in campaigns, so they never change."""

from enum import StrEnum

from rotabend.language.language import Language
from rotabend.language.message import say_in


class Part(StrEnum):
    """One check on the rig. The value is its stored code, and `worded` gives its name."""

    SHAFT_BODY = "shaft_body"
    CHUCK_STEP = "chuck_step"
    BEARING_LIFE = "bearing_life"
    BEARING_STATIC_LOAD = "bearing_static_load"
    BEARING_SPEED = "bearing_speed"
    ROD = "rod"
    DISC = "disc"
    BOARD = "board"
    BOLT_PRELOAD = "bolt_preload"
    BOLT_FATIGUE = "bolt_fatigue"
    BOLT_STATIC_LOAD = "bolt_static_load"
    COUPLING = "coupling"
    MOTOR_POWER = "motor_power"

    def worded(self, language: Language) -> str:
        """So a face that words a part gets its name, and never its code."""
        return language.text(PART_NAMES[self])


# The English names are in JSON and in released campaigns, and must not change.
PART_NAMES = {
    Part.SHAFT_BODY: say_in("rig part", "shaft body"),
    # Translators: the end of the shaft that is turned down to hold a chuck.
    Part.CHUCK_STEP: say_in("rig part", "chuck step"),
    Part.BEARING_LIFE: say_in("rig part", "bearing life"),
    Part.BEARING_STATIC_LOAD: say_in("rig part", "bearing static load"),
    Part.BEARING_SPEED: say_in("rig part", "bearing speed"),
    # Translators: the rod that carries the weights.
    Part.ROD: say_in("rig part", "rod"),
    # Translators: the disc that the weights rest on.
    Part.DISC: say_in("rig part", "disc"),
    # Translators: the plank that the weights hang from.
    Part.BOARD: say_in("rig part", "board"),
    Part.BOLT_PRELOAD: say_in("rig part", "bolt preload"),
    Part.BOLT_FATIGUE: say_in("rig part", "bolt fatigue"),
    Part.BOLT_STATIC_LOAD: say_in("rig part", "bolt static load"),
    Part.COUPLING: say_in("rig part", "coupling"),
    Part.MOTOR_POWER: say_in("rig part", "motor power"),
}
