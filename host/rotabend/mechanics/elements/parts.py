"""The checks on a rig's own parts. Their codes are stored in campaigns, so they never change."""

from enum import StrEnum

from rotabend.language.message import say, say_in


class Part(StrEnum):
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


PART_NAMES = {
    Part.SHAFT_BODY: say("shaft body"),
    Part.CHUCK_STEP: say("chuck step"),
    Part.BEARING_LIFE: say("bearing life"),
    Part.BEARING_STATIC_LOAD: say("bearing static load"),
    Part.BEARING_SPEED: say("bearing speed"),
    Part.ROD: say("rod"),
    Part.DISC: say("disc"),
    Part.BOARD: say_in("plank", "board"),
    Part.BOLT_PRELOAD: say("bolt preload"),
    Part.BOLT_FATIGUE: say("bolt fatigue"),
    Part.BOLT_STATIC_LOAD: say("bolt static load"),
    Part.COUPLING: say("coupling"),
    Part.MOTOR_POWER: say("motor power"),
}
