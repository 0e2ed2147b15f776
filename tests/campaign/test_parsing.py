"""Every sentence that format 1 could store is known, and keeps its English. Never change these."""

import pickle

import pytest

from rotabend.campaign.causes import Cause, Remark
from rotabend.campaign.events import Alarm, Event
from rotabend.campaign.parsing import parse_event, parse_reason
from rotabend.campaign.phrases import PhraseForm, load_phrase

REASONS = {
    "the break switch opened": "break_switch",
    "the far shaft slowed while the motor ran on": "break_far",
    "it reached the cycle limit": "runout",
    "stopped by the operator": "command",
    "power cut or stall: the shaft came to a halt": "stall",
    "signal lost: the pulses ceased at speed, from a blocked sensor or a stall": "signal",
    "signal lost: the far shaft's sensor gave no pulses": "far_signal",
    "the break switch opened before the shaft had turned": "switch_at_rest",
    "the guard was opened": "guard",
    "heat: the motor passed its temperature limit": "hot",
    "the motor's temperature sensor is open or shorted": "thermometer",
    "board reset": "reset",
    "board reset: it lost its power": "outage",
    "the board no longer holds this run": "forgotten",
    "the board refused to start the motor": "refused",
    "the recorder went away before the motor was started": "not_started",
    "no turn was seen: no power at the motor, a stall, or a blocked sensor": "never_turned",
    "the simulator ended with its recorder": "simulator",
    "the board stopped it (jam)": "unknown_stop",
    "a false break signal": "false_break",
    "the break switch is open after board reset: it lost its power": "switch_open",
    "the speed was 3.1 rpm higher after a gap in the log": "rise_after_gap",
    "the speed rose by 5.3 rpm; at 9000 cycles the speed rose by 2.5 rpm": "speed_rise",
    "it reached the cycle limit; the speed read 6878 rpm against a rated 3450": "runout",
    "stopped by the operator; the speed went unwatched for 1200 cycles": "command",
    "stopped by the operator; the load was never marked as on": "command",
    "the operator confirmed the break": "confirmed",
    "the operator found the specimen whole; the guard was opened": "not_broken",
    "corrected by the operator": "corrected",
    "ruled out by the operator": "ruled_out",
    "the recorder went away": "recorder_lost",
    "imported from lote 1.5.csv": "imported",
}
EVENTS = [
    ("start", "Block 2 begins: 7.5 kg, 285.1 MPa."),
    ("rig", "The rig file gives no arm_mm, so the stress assumes 164.4 mm: measure it."),
    ("overload", "The rig lasts at no load: its bearing speed check fails even with no weights."),
    ("overload", "25 kg is over the 14.02 kg that the rig bears for ever: its weak point is the chuck step."),
    ("board", "The board last held another run, of 900 cycles: the break switch opened."),
    ("load", "The load is on: the life counts from here."),
    ("missed", "Up to 192 turns may have gone uncounted."),
    ("missed", "The shaft was at speed when first seen: the sensor was blind."),
    (
        "missed",
        "The shaft was turning before the count began, so an unknown number of cycles is missing. "
        "Start the run before the motor, or say that the load is hung later.",
    ),
    ("extra", "3 pulses came between two turns, and were not counted."),
    ("lost_lines", "12 lines from the board were lost or damaged. The count loses nothing."),
    ("sensor", "The ambient temperature sensor on A1 is open: check its leads."),
    ("sensor", "The ambient temperature sensor on A1 is short: check its leads."),
    ("speed", "Check that the sensor sees one mark a turn: the speed read 1700 rpm against a rated 3450."),
    ("link", "The port went away (read failed: [Errno 5] (I/O)). The board goes on by itself."),
    ("link", "Board 7C01A3F2 is back, on COM3."),
    ("link", "The board on COM3 is 00000001, not 7C01A3F2, and is refused: plug in the right one."),
    ("link", "The board on COM3 runs other firmware (with no name), and is refused: plug in the right one."),
    (
        "link",
        "The board on COM3 speaks protocol 2, and this program "
        "speaks 1, and is refused: plug in the right one.",
    ),
    ("link", "The board could not be reached to stop it."),
    ("refused", "START was refused: done."),
    (
        "refused",
        "The break switch on D4 is open: clamp the specimen and set the switch so that it is closed.",
    ),
    ("refused", "The guard switch on D8 is open: shut the guard."),
    ("refused", "The motor is above max_temperature_c: let it cool."),
    ("refused", "The motor's temperature sensor on A0 is open or shorted: check its leads."),
    ("gap", "No log for 600.4 s, in which the board counted 8000 cycles."),
    ("reset", "The board was reset, or lost its power."),
    ("suspected_break", "Suspected break at 1205 cycles: the speed rose by 5.3 rpm."),
    ("dismissed", "The operator found the specimen whole."),
    ("stop", "The board stopped the run: power cut or stall: the shaft came to a halt."),
    ("restart", "The shaft is turning at speed, so the run goes on."),
    ("attach", "A new recorder took over."),
    ("detach", "The recorder left, and the board goes on by itself."),
    (
        "sleep",
        "This PC cannot be kept awake: turn its sleep off. If it "
        "sleeps, the board counts on, and the log has a gap.",
    ),
    (
        "storage",
        "Cannot write to C:\\a (1).rotabend (disk I/O error): free "
        "some disk space, or check that it is writable.",
    ),
    ("storage", "The campaign can be written again."),
    ("end", "suspected_break at 1205 cycles: the speed rose by 5.3 rpm."),
    ("review", "Changed from failure at 5 to invalid at 5 (ruled out by the operator: bent (twice). Sorry)."),
]
NOTES = ["Ø 6.35 mm", "see below; the guard was opened", "two\nlines {0} \\1", "x" + ": ; " * 2400]


def has_unknown_text(stored):
    if isinstance(stored, list):
        return any(map(has_unknown_text, stored))
    return isinstance(stored, dict) and (stored["code"] == "text" or has_unknown_text(list(stored.values())))


@pytest.mark.parametrize(("text", "cause"), REASONS.items())
def test_a_reason(text, cause):
    reason = load_phrase(parse_reason(text).dump())
    assert (reason, reason.cause, has_unknown_text(reason.dump())) == (text, cause, False)


@pytest.mark.parametrize(("kind", "text"), EVENTS)
def test_an_event(kind, text):
    event = pickle.loads(pickle.dumps(parse_event(kind, text)))
    assert (event, has_unknown_text(event.dump())) == (text, False)


def test_values_are_numbers_and_codes():
    event = parse_event(*EVENTS[3])
    assert event.dump() == {"code": "overloaded", "mass": 25, "lasting": 14.02, "part": "chuck_step"}


@pytest.mark.parametrize("note", NOTES, ids=range(len(NOTES)))
def test_a_note_stays_as_it_was_typed(note, pseudo):
    reason = parse_reason(f"board reset: it lost its power: {note}")
    assert (reason.cause, reason.values["note"]) == ("outage", note)
    assert pseudo.text(reason).endswith(f": {note}")


@pytest.mark.parametrize(
    "text", ["", "1.5 mm (bent)", "board resets", "the speed rose by 5.25 rpm", "board reset: "]
)
def test_unknown_text_stays_as_it_is_in_every_language(text, pseudo):
    reason = parse_reason(text)
    assert (reason.cause, pseudo.text(reason), pseudo.text(parse_event("end", text))) == ("other", text, text)


def test_an_endless_list_is_not_followed_for_ever():
    for text in ("board reset; " * 2000, "at 1 cycles " * 2000):
        assert parse_reason(text) == text


def test_no_two_kinds_of_phrase_share_a_code():
    codes = [code.value for kind in (Cause, Remark, Event, Alarm, PhraseForm) for code in kind]
    assert len(codes) == len(set(codes))
