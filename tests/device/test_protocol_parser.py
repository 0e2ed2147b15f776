import pytest
from hypothesis import given
from hypothesis import strategies as st

from rotabend.campaign.causes import Cause
from rotabend.device import protocol
from rotabend.device.protocol import (
    BoardState,
    Boot,
    Flag,
    Garbled,
    Parser,
    Reply,
    Status,
    StopCause,
    Unknown,
    frame,
)
from rotabend.recording.board_setup import setup_arguments
from rotabend.recording.verdict import board_cause
from rotabend.rig.settings import parse_rig

BODY = (
    "STATUS seq=412 ms=41200 total=4294967295 edge_us=41187344 raw=2318 far=2311 motor=31.4 room=-3.5 "
    "state=stopped cause=break_far at=2300 run=5F3A91C2 starts=1 missed=2 extra=3 resets=4 outages=5 "
    "width_us=870 flags=TRS"
)
STATUS = Status(
    seq=412,
    ms=41200,
    total=2**32 - 1,
    edge_us=41187344,
    raw=2318,
    far=2311,
    motor_c=31.4,
    room_c=-3.5,
    state=BoardState.STOPPED,
    cause=StopCause.BREAK_FAR,
    at=2300,
    run=0x5F3A91C2,
    starts=1,
    missed=2,
    extra=3,
    resets=4,
    outages=5,
    width_us=870,
    flags=frozenset({Flag.TURNING, Flag.RELAY_ON, Flag.SWITCH_CLOSED}),
    cause_as_sent="break_far",
)
LINE = frame(BODY)
STREAM = frame("BOOT seq=0 protocol=1") + LINE + frame("OK seq=1 tag=7") + frame("ERR seq=2 tag=8 why=guard")
EVENTS = [
    Boot(0, {"seq": "0", "protocol": "1"}),
    STATUS,
    Reply(1, 7, "", {"seq": "1", "tag": "7"}),
    Reply(2, 8, "guard", {"seq": "2", "tag": "8", "why": "guard"}),
]


def parse(*pieces):
    parser = Parser()
    return [event for piece in pieces for event in parser.feed(piece)]


def test_the_crc_has_the_check_value_of_ccitt_false():
    assert frame("123456789") == b"$123456789*29B1\n"


@pytest.mark.parametrize("stream", [STREAM, STREAM.replace(b"\n", b"\r\n\r\n")], ids=["LF", "CRLF"])
def test_whole_and_byte_by_byte(stream):
    assert parse(stream) == parse(*(bytes([byte]) for byte in stream)) == EVENTS


def test_trailing_bytes_wait_for_the_end_of_their_line():
    parser = Parser()
    assert parser.feed(STREAM + LINE[:-1]) == EVENTS
    assert parser.feed(b"\n") == [STATUS]


def test_flags():
    assert (STATUS.turning, STATUS.blind, STATUS.switch_closed, STATUS.guard_closed) == (1, 0, 1, 0)


@pytest.mark.parametrize(
    ("word", "fault"), [("none", ""), ("open", "open"), ("short", "short"), ("nan", "nan")]
)
def test_a_faulty_sensor_gives_no_temperature(word, fault):
    assert parse(frame(BODY.replace("31.4", word))) == [STATUS._replace(motor_c=None, motor_fault=fault)]


def test_a_newer_boards_keys_are_passed_over():
    assert parse(frame(f"{BODY} volts=5")) == [STATUS]


@pytest.mark.parametrize("body", ["HELLO seq=1", "STATUS seq=1", "OK seq=x tag=1", "OK seq", "OK a=b=c"])
def test_an_intact_line_that_makes_no_sense_is_unknown(body):
    assert parse(frame(body)) == [Unknown(body)]


def test_a_refusal_with_no_reason_is_still_a_refusal():
    assert parse(frame("ERR seq=1 tag=2"))[0].why


def test_no_flipped_bit_or_lost_byte_passes_or_harms_the_next_line():
    for at, byte in enumerate(LINE):
        for damage in (b"", *(bytes([byte ^ 1 << bit]) for bit in range(8))):
            *damaged, last = parse(LINE[:at] + damage + LINE[at + 1 :] + LINE)
            assert all(isinstance(event, Garbled) for event in damaged)
            assert last == STATUS


def test_endless_noise_is_not_kept():
    (event,) = parse(*[b"\xff" * 1000] * 100, b"\n")
    assert event == Garbled(b"\xff" * protocol.MAX_LINE_BYTES)


@given(st.lists(st.binary(max_size=30) | st.sampled_from([LINE, LINE[:90], b"\n", b"x" * 390])), st.data())
def test_where_the_bytes_are_split_makes_no_difference(parts, data):
    stream = b"".join(parts)
    size = data.draw(st.integers(1, 500))
    events = parse(*(stream[at : at + size] for at in range(0, len(stream), size)))
    assert events == parse(stream)
    assert events.count(STATUS) == stream.count(LINE)


def test_setup_describes_the_rig_in_upper_case():
    sensors = {"driven_shaft": True, "motor_temperature": "ntc", "ambient_temperature": "lm35"}
    rig = parse_rig({"motor": {"relay": "active-low", "max_temperature_c": 79.9}, "sensors": sensors}, "test")
    assert protocol.command("setup", 7, setup_arguments(rig, 0xDD, 10**7)) == frame(
        "SETUP TAG=7 RUN=000000DD RELAY=LOW SWITCH=0 FAR=1 GUARD=0 MOTOR=NTC ROOM=LM35 MAX=79 RPM=3450 "
        "LIMIT=10000000 MARKS=1 CHECK=1"
    )


def test_the_words_of_a_later_firmware_do_not_cost_the_status():
    body = BODY.replace("stopped", "cooling").replace("break_far", "belt").replace("TRS", "TXS")
    (status,) = parse(frame(body))
    assert (status.state, status.cause) == (BoardState.UNKNOWN, StopCause.UNKNOWN)
    assert status.cause_as_sent == "belt"
    assert status.flags == {Flag.TURNING, Flag.SWITCH_CLOSED}
    assert status.total == STATUS.total


def test_the_campaign_has_a_cause_for_each_of_the_boards():
    causes = {cause: board_cause(STATUS._replace(cause=cause)) for cause in StopCause}
    assert causes.pop(StopCause.NONE) is Cause.NOT_STARTED
    assert causes.pop(StopCause.UNKNOWN) is Cause.UNKNOWN_STOP
    assert all(stored.name == sent.name for sent, stored in causes.items())
