"""What a run's log can record, and the alarms that it can raise.

The values of these enums are stored in campaigns, so they never change.
"""

from enum import StrEnum
from typing import NamedTuple

from rotabend.language.message import Message, say, say_in, template


class EventKind(StrEnum):
    """The `kind` column of an export. It groups the events below."""

    START = "start"
    RIG = "rig"
    OVERLOAD = "overload"
    BOARD = "board"
    LOAD = "load"
    MISSED = "missed"
    EXTRA = "extra"
    LOST_LINES = "lost_lines"
    SENSOR = "sensor"
    SPEED = "speed"
    LINK = "link"
    REFUSED = "refused"
    GAP = "gap"
    RESET = "reset"
    SUSPECTED_BREAK = "suspected_break"
    DISMISSED = "dismissed"
    STOP = "stop"
    RESTART = "restart"
    ATTACH = "attach"
    DETACH = "detach"
    SLEEP = "sleep"
    STORAGE = "storage"
    END = "end"
    REVIEW = "review"
    AMENDMENT = "amendment"
    REMARK = "remark"
    BACKUP = "backup"
    MESSAGE = "message"


# The words for a cell of a table. They hold no space. In English, each is the same as its code.
KIND_WORDS = {
    EventKind.START: say_in("event", "start"),
    EventKind.RIG: say_in("event", "rig"),
    EventKind.OVERLOAD: say_in("event", "overload"),
    EventKind.BOARD: say_in("event", "board"),
    EventKind.LOAD: say_in("event", "load"),
    EventKind.MISSED: say_in("event", "missed"),
    EventKind.EXTRA: say_in("event", "extra"),
    EventKind.LOST_LINES: say_in("event", "lost_lines"),
    EventKind.SENSOR: say_in("event", "sensor"),
    EventKind.SPEED: say_in("event", "speed"),
    EventKind.LINK: say_in("event", "link"),
    EventKind.REFUSED: say_in("event", "refused"),
    EventKind.GAP: say_in("event", "gap"),
    EventKind.RESET: say_in("event", "reset"),
    EventKind.SUSPECTED_BREAK: say_in("event", "suspected_break"),
    EventKind.DISMISSED: say_in("event", "dismissed"),
    EventKind.STOP: say_in("event", "stop"),
    EventKind.RESTART: say_in("event", "restart"),
    EventKind.ATTACH: say_in("event", "attach"),
    EventKind.DETACH: say_in("event", "detach"),
    EventKind.SLEEP: say_in("event", "sleep"),
    EventKind.STORAGE: say_in("event", "storage"),
    EventKind.END: say_in("event", "end"),
    EventKind.REVIEW: say_in("event", "review"),
    EventKind.AMENDMENT: say_in("event", "amendment"),
    EventKind.REMARK: say_in("event", "remark"),
    EventKind.BACKUP: say_in("event", "backup"),
    EventKind.MESSAGE: say_in("event", "message"),
}
# The labels of the fields that an amendment can change, by their names in an export.
FIELD_NAMES = {
    "id": say("Id"),
    "diameter_mm": say("Diameter (mm)"),
    "mass_kg": say("Mass (kg)"),
    "arm_mm": say("Arm (mm)"),
    "tare_kg": say("Tare (kg)"),
    "material": say("Material"),
    "series": say("Series"),
    "operator": say("Operator"),
    "stress_mpa": say("Stress (MPa)"),
}


class Event(StrEnum):
    """The code of a line in a run's log. `EVENTS` has the kind and the words of each."""

    BLOCK_BEGINS = "block_begins"
    ARM_ASSUMED = "arm_assumed"
    ARM_NOT_GIVEN = "arm_not_given"
    BREAK_UNSEEN = "break_unseen"
    OVERLOADED = "overloaded"
    BEARS_NO_LOAD = "bears_no_load"
    OTHER_RUN_HELD = "other_run_held"
    LOAD_ON = "load_on"
    TURNS_MISSED = "turns_missed"
    ALREADY_TURNING = "already_turning"
    SEEN_AT_SPEED = "seen_at_speed"
    EXTRA_PULSES = "extra_pulses"
    LINES_LOST = "lines_lost"
    ROOM_SENSOR_OPEN = "room_sensor_open"
    ROOM_SENSOR_SHORT = "room_sensor_short"
    NOT_COUNTING = "not_counting"
    CHECK_SPEED = "check_speed"
    CHECK_ONE_MARK = "check_one_mark"
    PORT_LOST = "port_lost"
    BOARD_BACK = "board_back"
    OTHER_BOARD = "other_board"
    OTHER_FIRMWARE = "other_firmware"
    OTHER_PROTOCOL = "other_protocol"
    STOP_UNHEARD = "stop_unheard"
    COMMAND_REFUSED = "command_refused"
    SWITCH_FORBIDS = "switch_forbids"
    GUARD_FORBIDS = "guard_forbids"
    HEAT_FORBIDS = "heat_forbids"
    MAX_TEMPERATURE_FORBIDS = "max_temperature_forbids"
    THERMOMETER_FORBIDS = "thermometer_forbids"
    LOG_GAP = "log_gap"
    BOARD_RESTARTED = "board_restarted"
    BREAK_SUSPECTED = "break_suspected"
    BREAK_DISMISSED = "break_dismissed"
    BOARD_STOPPED = "board_stopped"
    COUNT_ENDED = "count_ended"
    RUN_GOES_ON = "run_goes_on"
    RECORDER_TOOK_OVER = "recorder_took_over"
    RECORDER_LEFT = "recorder_left"
    MAY_SLEEP = "may_sleep"
    CANNOT_WRITE = "cannot_write"
    CAMPAIGN_LOCKED = "campaign_locked"
    LOG_WAITS = "log_waits"
    WRITABLE_AGAIN = "writable_again"
    CAMPAIGN_MOVED = "campaign_moved"
    CAMPAIGN_DAMAGED = "campaign_damaged"
    CANNOT_RESCUE = "cannot_rescue"
    START_TOO_LATE = "start_too_late"
    BLOCK_ENDS = "block_ends"
    REVIEWED = "reviewed"
    UNDONE = "undone"
    BREAK_RESTORED = "break_restored"
    NUMBER_AMENDED = "number_amended"
    TEXT_AMENDED = "text_amended"
    REMARKED = "remarked"
    BACKUP_FAILED = "backup_failed"
    TURNS_MAY_HIDE = "turns_may_hide"
    FAR_SENSOR_LOST = "far_sensor_lost"
    NEAR_SENSOR_LOST = "near_sensor_lost"
    SENSORS_AGREE = "sensors_agree"
    MARGIN_LOW = "margin_low"
    LEVEL_WIRE_LOOSE = "level_wire_loose"
    MESSAGE_ADDRESS_WRONG = "message_address_wrong"
    MESSAGE_SERVER_UNTRUSTED = "message_server_untrusted"
    MESSAGE_LOGIN_REFUSED = "message_login_refused"
    MESSAGE_SERVER_UNKNOWN = "message_server_unknown"
    MESSAGE_NO_NETWORK = "message_no_network"
    MESSAGE_UNCONFIRMED = "message_unconfirmed"


class EventWords(NamedTuple):
    """How an event is shown."""

    kind: EventKind
    text: str  # A template, which the values of a `Phrase` fill.


# Campaigns of format 1 hold the English of these texts: read parsing.py before you reword one.
EVENTS = {
    Event.BLOCK_BEGINS: EventWords(
        EventKind.START, template("Block {block:d} begins: {mass:g} kg, {stress:.1f} MPa.")
    ),
    Event.ARM_ASSUMED: EventWords(
        EventKind.RIG,
        template("The arm has not been measured, so the stress assumes {arm:g} mm: measure it."),
    ),
    Event.ARM_NOT_GIVEN: EventWords(  # Only format 1 holds this.
        EventKind.RIG, template("The rig file gives no arm_mm, so the stress assumes {arm:g} mm: measure it.")
    ),
    Event.BREAK_UNSEEN: EventWords(
        EventKind.RIG, template("The set-up found that this rig cannot see a break: watch the specimen.")
    ),
    Event.OVERLOADED: EventWords(
        EventKind.OVERLOAD,
        template(
            "{mass:g} kg is over the {lasting:g} kg that the rig "
            "bears for ever: its weak point is the {part}."
        ),
    ),
    Event.BEARS_NO_LOAD: EventWords(
        EventKind.OVERLOAD, template("The rig lasts at no load: its {part} check fails even with no weights.")
    ),
    Event.OTHER_RUN_HELD: EventWords(
        EventKind.BOARD, template("The board last held another run, of {cycles:d} cycles: {reason}.")
    ),
    Event.LOAD_ON: EventWords(EventKind.LOAD, template("The load is on: the life counts from here.")),
    Event.TURNS_MISSED: EventWords(
        EventKind.MISSED, template("Up to {count:d} turns may have gone uncounted.")
    ),
    Event.ALREADY_TURNING: EventWords(
        EventKind.MISSED,
        template(
            "The shaft was turning before the count began, so an unknown number of cycles is missing. "
            "Start the run before the motor, or say that the load is hung later."
        ),
    ),
    Event.SEEN_AT_SPEED: EventWords(
        EventKind.MISSED, template("The shaft was at speed when first seen: the sensor was blind.")
    ),
    Event.EXTRA_PULSES: EventWords(
        EventKind.EXTRA, template("{count:d} pulses came between two turns, and were not counted.")
    ),
    Event.LINES_LOST: EventWords(
        EventKind.LOST_LINES,
        template("{count:d} lines from the board were lost or damaged. The count loses nothing."),
    ),
    Event.ROOM_SENSOR_OPEN: EventWords(
        EventKind.SENSOR, template("The ambient temperature sensor on A1 is open: check its leads.")
    ),
    Event.ROOM_SENSOR_SHORT: EventWords(
        EventKind.SENSOR, template("The ambient temperature sensor on A1 is short: check its leads.")
    ),
    Event.NOT_COUNTING: EventWords(EventKind.SENSOR, template("No turn is counted: {reason}.")),
    Event.FAR_SENSOR_LOST: EventWords(
        EventKind.SENSOR,
        template("The far shaft is unseen or out of step. The test goes on."),
    ),
    Event.NEAR_SENSOR_LOST: EventWords(
        EventKind.SENSOR,
        template("The sensor on D5 sees no mark. The test goes on, with the far shaft's turns."),
    ),
    Event.SENSORS_AGREE: EventWords(EventKind.SENSOR, template("Both shafts are seen again, and in step.")),
    Event.MARGIN_LOW: EventWords(
        EventKind.SENSOR,
        template("The sensor's margin is down to {margin:.1f} V: mark {mark:.1f} V, rim {rim:.1f} V."),
    ),
    Event.LEVEL_WIRE_LOOSE: EventWords(
        EventKind.SENSOR,
        template("A2 does not follow D5, so the margin is not measured: check the level wire."),
    ),
    Event.TURNS_MAY_HIDE: EventWords(
        EventKind.SPEED, template("The range of the count is growing: {reason}.")
    ),
    Event.CHECK_SPEED: EventWords(
        EventKind.SPEED, template("Check the number of marks and the rated speed: {reason}.")
    ),
    Event.CHECK_ONE_MARK: EventWords(  # Only format 1 holds this.
        EventKind.SPEED, template("Check that the sensor sees one mark a turn: {reason}.")
    ),
    Event.PORT_LOST: EventWords(
        EventKind.LINK, template("The port went away ({error}). The board goes on by itself.")
    ),
    Event.BOARD_BACK: EventWords(EventKind.LINK, template("Board {board} is back, on {port}.")),
    Event.OTHER_BOARD: EventWords(
        EventKind.LINK,
        template("The board on {port} is {other}, not {board}, and is refused: plug in the right one."),
    ),
    Event.OTHER_FIRMWARE: EventWords(
        EventKind.LINK,
        template("The board on {port} runs other firmware ({other}), and is refused: plug in the right one."),
    ),
    Event.OTHER_PROTOCOL: EventWords(
        EventKind.LINK,
        template(
            "The board on {port} speaks protocol {other}, and this program speaks {ours}, and is refused: "
            "plug in the right one."
        ),
    ),
    Event.STOP_UNHEARD: EventWords(EventKind.LINK, template("The board could not be reached to stop it.")),
    Event.COMMAND_REFUSED: EventWords(EventKind.REFUSED, template("{verb} was refused: {why}.")),
    Event.SWITCH_FORBIDS: EventWords(
        EventKind.REFUSED,
        template(
            "The break switch on D4 is open: clamp the specimen and set the switch so that it is closed."
        ),
    ),
    Event.GUARD_FORBIDS: EventWords(
        EventKind.REFUSED, template("The guard switch on D8 is open: shut the guard.")
    ),
    Event.HEAT_FORBIDS: EventWords(
        EventKind.REFUSED, template("The motor is above its temperature limit: let it cool.")
    ),
    Event.MAX_TEMPERATURE_FORBIDS: EventWords(  # Only format 1 holds this.
        EventKind.REFUSED, template("The motor is above max_temperature_c: let it cool.")
    ),
    Event.THERMOMETER_FORBIDS: EventWords(
        EventKind.REFUSED,
        template("The motor's temperature sensor on A0 is open or shorted: check its leads."),
    ),
    Event.LOG_GAP: EventWords(
        EventKind.GAP, template("No log for {span:.1f} s, in which the board counted {cycles:d} cycles.")
    ),
    Event.BOARD_RESTARTED: EventWords(EventKind.RESET, template("The board was reset, or lost its power.")),
    Event.BREAK_SUSPECTED: EventWords(
        EventKind.SUSPECTED_BREAK, template("Suspected break at {cycles:d} cycles: {reason}.")
    ),
    Event.BREAK_DISMISSED: EventWords(
        EventKind.DISMISSED, template("The operator found the specimen whole.")
    ),
    Event.BOARD_STOPPED: EventWords(EventKind.STOP, template("The board stopped the run: {reason}.")),
    Event.COUNT_ENDED: EventWords(
        EventKind.STOP, template("The run ended: {reason}. With no relay, the board cannot stop the motor.")
    ),
    Event.RUN_GOES_ON: EventWords(
        EventKind.RESTART, template("The shaft is turning at speed, so the run goes on.")
    ),
    Event.RECORDER_TOOK_OVER: EventWords(EventKind.ATTACH, template("A new recorder took over.")),
    Event.RECORDER_LEFT: EventWords(
        EventKind.DETACH, template("The recorder left, and the board goes on by itself.")
    ),
    Event.MAY_SLEEP: EventWords(
        EventKind.SLEEP,
        template(
            "This PC cannot be kept awake: turn its sleep off. "
            "If it sleeps, the board counts on, and the log has a gap."
        ),
    ),
    Event.CANNOT_WRITE: EventWords(
        EventKind.STORAGE,
        template("Cannot write to {path} ({error}): free some disk space, or check that it is writable."),
    ),
    Event.CAMPAIGN_LOCKED: EventWords(
        EventKind.STORAGE,
        template("Cannot write to {path}, which another program has locked: close that program."),
    ),
    Event.LOG_WAITS: EventWords(
        EventKind.STORAGE,
        template("The log waits in memory: another program has locked the campaign, or its disk is slow."),
    ),
    Event.WRITABLE_AGAIN: EventWords(EventKind.STORAGE, template("The campaign can be written again.")),
    Event.CAMPAIGN_MOVED: EventWords(
        EventKind.STORAGE,
        template(
            "The campaign's file was renamed, deleted, replaced or damaged. Nothing is lost: this run and "
            "the earlier ones are now in {name}. Use that file from now on."
        ),
    ),
    Event.CAMPAIGN_DAMAGED: EventWords(
        EventKind.BACKUP,
        template(
            "The campaign's file is damaged. The test goes on. "
            "After it, export the results and restore a backup."
        ),
    ),
    Event.CANNOT_RESCUE: EventWords(
        EventKind.STORAGE,
        template("{path} is gone or damaged, and no other file can be written: free some disk space."),
    ),
    Event.START_TOO_LATE: EventWords(
        EventKind.REFUSED,
        template("The start was called off, since too much time had passed since it was asked for."),
    ),
    Event.BLOCK_ENDS: EventWords(EventKind.END, template("{outcome} at {cycles:d} cycles: {reason}.")),
    Event.REVIEWED: EventWords(
        EventKind.REVIEW,
        template("Changed from {outcome} at {cycles:d} to {new_outcome} at {new_cycles:d} ({reason})."),
    ),
    Event.UNDONE: EventWords(
        EventKind.REVIEW,
        template("Undone: {outcome} at {cycles:d} is {new_outcome} at {new_cycles:d} again."),
    ),
    Event.BREAK_RESTORED: EventWords(EventKind.DISMISSED, template("The operator took back “Not broken”.")),
    Event.NUMBER_AMENDED: EventWords(
        EventKind.AMENDMENT, template("{field} corrected from {old:.6g} to {new:.6g}")
    ),
    Event.TEXT_AMENDED: EventWords(
        EventKind.AMENDMENT, template("{field} corrected from “{old}” to “{new}”")
    ),
    Event.REMARKED: EventWords(EventKind.REMARK, "{text}"),
    Event.MESSAGE_ADDRESS_WRONG: EventWords(
        EventKind.MESSAGE,
        template("Address number {number:d} is wrong: its server will not take the message."),
    ),
    Event.MESSAGE_SERVER_UNTRUSTED: EventWords(
        EventKind.MESSAGE,
        template(
            "The server of address number {number:d} has no valid certificate, so nothing was sent to it: "
            "check the server's name."
        ),
    ),
    Event.MESSAGE_LOGIN_REFUSED: EventWords(
        EventKind.MESSAGE,
        template(
            "The login of address number {number:d} was refused: check the user and the password. "
            "Most e-mail providers need an app password."
        ),
    ),
    Event.MESSAGE_SERVER_UNKNOWN: EventWords(
        EventKind.MESSAGE,
        template(
            "The server of address number {number:d} was not found. If this PC is on the internet, "
            "its name is wrong."
        ),
    ),
    Event.MESSAGE_NO_NETWORK: EventWords(
        EventKind.MESSAGE,
        template("The server of address number {number:d} cannot be reached: check the network."),
    ),
    Event.MESSAGE_UNCONFIRMED: EventWords(
        EventKind.MESSAGE,
        template(
            "The server of address number {number:d} did not answer, so the message may not have arrived."
        ),
    ),
    Event.BACKUP_FAILED: EventWords(
        EventKind.BACKUP,
        template("The hourly backup failed, and the test goes on: check the backup folder and its drive."),
    ),
}


class Alarm(StrEnum):
    """A condition that needs a person at once. The members are in order, the most urgent first."""

    SWITCH_OFF = "switch_off"
    LOOK_AT_SPECIMEN = "look_at_specimen"
    WRONG_BOARD = "wrong_board"
    COUNT_IN_DOUBT = "count_in_doubt"
    FAR_SENSOR = "far_sensor"
    NEAR_SENSOR = "near_sensor"
    LOG_NOT_SAVED = "log_not_saved"
    LOW_MARGIN = "low_margin"
    FILE_CHANGED = "file_changed"


class AlarmWords(NamedTuple):
    """How an alarm is shown. `text` and `detail` are templates, which the values of a `Phrase` fill."""

    headline: Message
    text: str  # The whole message, for use without the headline.
    detail: str = ""  # If `text` repeats the headline, this is shown under the headline in its place.


ALARMS = {
    Alarm.SWITCH_OFF: AlarmWords(
        say("Switch the motor off"), template("Switch the motor off: {reason}."), "{reason}."
    ),
    Alarm.LOOK_AT_SPECIMEN: AlarmWords(
        say("Suspected break"),
        template(
            "Suspected break at {cycles:,d} cycles: look at the "
            "specimen from outside the guard, and stop the motor if it has broken."
        ),
        template(
            "At {cycles:,d} cycles. Look at the specimen from outside the guard, "
            "and stop the motor if it has broken."
        ),
    ),
    Alarm.WRONG_BOARD: AlarmWords(say("The wrong board is plugged in"), "{reason}"),
    Alarm.COUNT_IN_DOUBT: AlarmWords(
        say("The count may be wrong"), template("The count may be wrong: {reason}."), "{reason}."
    ),
    Alarm.FAR_SENSOR: AlarmWords(
        say("The far shaft is not followed"),
        template(
            "The far shaft is unseen or out of step. The test goes on. "
            "Look at the specimen from outside the guard, and stop the motor if it has broken."
        ),
    ),
    Alarm.NEAR_SENSOR: AlarmWords(
        say("The sensor on the coupling is blind"),
        template("The sensor on D5 sees no mark, so the far shaft's turns are counted. The test goes on."),
    ),
    Alarm.LOG_NOT_SAVED: AlarmWords(say("The log is not being saved"), "{reason}"),
    Alarm.LOW_MARGIN: AlarmWords(
        say("The sensor may soon lose the mark"),
        template(
            "Dust or sunlight is using up the sensor's margin. Shade the rig from outside the guard. "
            "If that does not help, stop the test, clean the mark once the shaft is at rest, and resume."
        ),
    ),
    Alarm.FILE_CHANGED: AlarmWords(say("The campaign is now in another file"), "{reason}"),
}
