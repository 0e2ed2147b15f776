"""The firmware alone on a simulated chip, spoken to over its serial port with no recorder."""

import itertools
import subprocess

import pytest

from rotabend.device import protocol
from rotabend.device.protocol import Boot, Reply
from rotabend.recording.board_setup import setup_arguments
from rotabend.version import __version__
from simavr.bare_host import FULL, RUN, bench
from simavr.uno import CYCLES_PER_US, FIRMWARE, build


def test_it_announces_itself_then_streams_ten_lines_a_second_at_rest():
    with bench(noise="harsh") as (uno, board):
        uno.do("reset")
        boot = board.next(Boot)
        lines = list(itertools.islice(board.events(), 11))
    assert (boot.seq, boot.fields["name"], boot.fields["protocol"]) == (0, "rotabend", "1")
    assert boot.fields["firmware"] == __version__
    assert [line.seq for line in lines] == list(range(1, 12))
    assert lines[-1].ms - lines[0].ms == pytest.approx(1000, abs=5)
    assert {(line.state, line.total, line.run, line.turning) for line in lines} == {("idle", 0, 0, False)}


@pytest.mark.parametrize(
    ("mark", "rpm", "turns"), [("low", 3450, 80), ("high", 3450, 80), ("low", 20_000, 300), ("high", 120, 6)]
)
def test_a_harsh_signal_is_counted_exactly_from_rest_to_rest(mark, rpm, turns):
    with bench("none", {}, rpm, mark=mark, noise="harsh", motor_off=turns, coast_s=2) as (_, board):
        board.run()
        status, truth = board.at_rest()
    assert status.total == truth.turns
    assert status.raw > 3 * status.total
    assert ("M" in status.flags) == (mark == "high")
    assert (status.cause, status.extra, status.missed) == ("stall", 0, 0)
    assert truth.relay == "floating"


@pytest.mark.parametrize(
    ("marks", "rpm", "coupling"),
    [
        (1, 3450, {"duty": 0.03}),
        (1, 3450, {"duty": 0.45, "mark": "high"}),
        (1, 10_000, {"duty": 0.1, "dark": 0.4}),
        (3, 1725, {"angles": (0, 0.1, 0.45), "duty": 0.04}),
    ],
)
def test_any_coupling_is_counted_exactly_from_rest_to_rest(marks, rpm, coupling):
    sensors = {"marks_per_turn": marks, "driven_shaft": True}
    with bench("active-high", sensors, rpm, noise="harsh", power_cut=rpm // 30, **coupling) as (_, board):
        board.run()
        status, truth = board.at_rest()
    assert status.total == pytest.approx(truth.turns, abs=1)
    assert status.peak_rpm == pytest.approx(rpm, rel=0.003)
    assert (status.cause, status.extra, status.missed) == ("stall", 0, 0)


UNEVEN_EIGHT = {"angles": (0, 0.08, 0.2, 0.3, 0.55, 0.63, 0.8, 0.9), "duty": 0.04}
UNSEEN_START = pytest.mark.xfail(strict=True, reason="a limit in docs/firmware.md: 74 turns are not counted")


@pytest.mark.parametrize(
    ("rpm", "coupling"),
    [
        (3450, UNEVEN_EIGHT),
        pytest.param(3450, UNEVEN_EIGHT | {"seed": 1008}, marks=UNSEEN_START),
        (9000, {"angles": [mark / 8 for mark in range(8)]}),
    ],
)
def test_eight_marks_leave_no_more_than_the_start_in_doubt(rpm, coupling):
    """Most such runs are exact. In about one of ten, the chip is too busy to find the marks at once."""
    sensors = {"marks_per_turn": 8, "driven_shaft": True}
    with bench("active-high", sensors, rpm, noise="harsh", power_cut=rpm // 15, **coupling) as (_, board):
        board.run()
        status, truth = board.at_rest()
    assert status.total - 1 <= truth.turns <= status.total + status.missed + 1
    assert status.cause == "stall"
    assert status.missed < rpm / 60 * 3


def test_a_run_on_the_bench_repeats_exactly():
    def run():
        with bench(sensors={"marks_per_turn": 8}, noise="harsh", power_cut=60, **UNEVEN_EIGHT) as (_, board):
            board.run()
            return board.at_rest()

    assert run() == run()


def test_two_marks_taken_for_one_stop_the_motor_with_no_host():
    with bench(angles=(0, 0.5)) as (uno, board):
        board.run(limit=100)
        with board.away():
            truth = uno.wait_until(lambda truth: truth.relay_drop_time_s, timeout_s=10)
        status = board.status(lambda status: status.state == "stopped")
    assert (status.cause, truth.fired["relay_drop"].turn < 100) == ("speed", True)
    assert status.odd_rpm == pytest.approx(6900, rel=0.01)


def test_a_host_that_names_no_marks_gets_one_and_no_check_of_the_speed():
    with bench(rpm=6900, power_cut=400) as (_, board):
        arguments = setup_arguments(board.rig, RUN, 0)
        del arguments["marks"], arguments["check"]
        assert (board.ask("SETUP", **arguments).why, board.start()) == ("", "")
        status, truth = board.at_rest()
    assert (status.cause, status.total) == ("stall", truth.turns)


def test_a_jog_before_the_start_is_allowed_for():
    with bench("none", {}, on_after_start_s=None, coast_s=1) as (uno, board):
        board.run()
        uno.wait(0.5)
        uno.set(motor_off=[1, 100])
        uno.do("motor_on")
        jog = uno.wait_until(lambda truth: truth.turns and not truth.rpm).turns
        board.status(lambda _: uno.truth().time_s > 5)
        uno.do("motor_on")
        board.status(lambda status: status.turning)
        status, truth = board.at_rest()
    assert 1 < jog < 7
    assert status.total < truth.turns <= status.total + status.missed < truth.turns + 50


def test_the_edge_times_give_the_speed():
    with bench(rpm=3441.3, jitter_rpm=0) as (_, board):
        board.run()
        first = board.status(lambda status: status.total > 40)
        last = board.status(lambda status: status.total > 150)
    assert 60e6 * (last.total - first.total) / (last.edge_us - first.edge_us) == pytest.approx(
        3441.3, abs=0.2
    )


@pytest.mark.parametrize("relay", ["active-high", "active-low"])
def test_the_relay_floats_until_setup_and_closes_only_on_start(relay):
    with bench(relay) as (uno, board):
        assert board.start() == "run"
        assert uno.truth().relay == "floating"
        board.set_up()
        truth = uno.wait(0.3)
        assert (truth.relay, truth.motor_starts) == ("off", 0)
        assert board.start() == ""
        assert uno.wait(0.05).relay == "on"
        assert board.ask("STOP").why == ""
        assert uno.wait(0.05).relay == "off"
        assert board.status().cause == "command"


@pytest.mark.parametrize(
    ("event", "why"),
    [("switch_open", "switch"), ("guard", "guard"), ("hot", "hot"), ("thermometer", "thermometer")],
)
def test_an_unsafe_start_is_refused(event, why):
    with bench() as (uno, board):
        uno.do(event)
        board.set_up()
        uno.wait(1)
        assert board.start() == why
        assert uno.wait(0.1).motor_starts == 0


@pytest.mark.parametrize(
    ("event", "sensors", "cause", "count_error", "drop_s"),
    [
        ("life", FULL, "break_switch", 1, 0.05),
        ("life", {"driven_shaft": True}, "break_far", 3, 0.25),
        ("guard", FULL, "guard", 3, 0.05),
        ("hot", FULL, "hot", None, 2),
        ("thermometer", FULL, "thermometer", None, 2),
        ("thermometer_short", FULL, "thermometer", None, 2),
        ("power_cut", FULL | {"driven_shaft": True}, "stall", None, 3),
        ("blind", FULL, "signal", 0, 1.5),
        ("far_blind", {"driven_shaft": True}, "far_signal", 1, 1.5),
    ],
)
def test_it_stops_the_motor_with_no_host(event, sensors, cause, count_error, drop_s):
    with bench(sensors=sensors, **{event: 90}) as (uno, board):
        board.run()
        with board.away():
            truth = uno.wait_until(lambda truth: truth.relay_drop_time_s, timeout_s=10)
        status = board.status(lambda status: status.state == "stopped")
    assert status.cause == cause
    assert truth.relay == "off"
    assert 0 < truth.relay_drop_time_s - truth.fired[event].time_s < drop_s
    if count_error is not None:
        assert abs(status.at - 90) <= count_error


def test_it_stops_at_the_run_out_with_no_host_and_that_is_final():
    with bench() as (uno, board):
        board.run(limit=60)
        with board.away():
            truth = uno.wait_until(lambda truth: truth.relay_drop_time_s, timeout_s=10)
        status = board.status(lambda status: status.state == "stopped")
        assert board.start(2) == "done"
    assert (status.cause, status.at, truth.fired["relay_drop"].turn) == ("runout", 60, 60)


def test_a_motor_that_never_turns_is_a_stall():
    with bench() as (uno, board):
        uno.do("power_cut")
        board.run()
        status = board.status(lambda status: status.state == "stopped")
        assert (status.cause, status.total, uno.truth().relay) == ("stall", 0, "off")


@pytest.mark.parametrize(("motor", "room"), [("ntc", "lm35"), ("lm35", "ntc")])
def test_temperatures_are_read_and_a_broken_lead_is_a_fault(motor, room):
    with bench(sensors={"motor_temperature": motor, "ambient_temperature": room}) as (uno, board):

        def settled():
            uno.wait(1)
            board.ask("INFO")
            return board.status()

        board.set_up()
        for motor_c, room_c in [(75, 10), (41.5, 28)]:
            uno.set(motor_c=motor_c, room_c=room_c)
            status = settled()
            # One step of the converter is 0.49 °C with an LM35.
            assert (status.motor_c, status.room_c) == pytest.approx((motor_c, room_c), abs=0.5)
        for events, fault in [
            (("thermometer", "room_open"), "open"),
            (("thermometer_short", "room_short"), "short"),
        ]:
            for event in events:
                uno.do(event)
            status = settled()
            assert (status.motor_c, status.room_c) == (None, None)
            assert (status.motor_fault, status.room_fault) == (fault, fault)


def test_each_command_gets_one_reply_and_other_bytes_get_none():
    lines = [
        (protocol.command("INFO", 1, {}), ""),
        (b"AT\r\n", None),
        (b"$INFO TAG=2*!\r\n", ""),
        (b"$STOP TAG=3*0000\n", "crc"),
        (protocol.command("SPIN", 4, {}), "command"),
        (protocol.command("START", 5, {"run": "XYZ"}), "argument"),
        (protocol.frame("INFO " + "A" * 200), "long"),
    ]
    with bench() as (_, board):
        for line, why in lines:
            board.write(line)
            if why is not None:
                assert board.next(Reply).why == why
        assert board.ask("INFO").fields["name"] == "rotabend"


def test_repeats_neither_zero_the_count_nor_restart_the_motor():
    with bench() as (uno, board):
        board.run()
        board.status(lambda status: status.total > 20)
        board.set_up()
        assert [board.start(), board.ask("STOP").why, board.ask("STOP").why, board.start()] == [""] * 4
        status, truth = board.at_rest()
        assert (status.total, status.starts, status.cause) == (truth.turns, 1, "command")
        assert (truth.motor_starts, truth.relay) == (1, "off")
        assert board.start(2) == ""
        assert uno.wait(0.05).relay == "on"


def test_a_reset_leaves_the_motor_off_and_the_true_count_within_the_bound():
    with bench(reset=60, coast_s=2) as (_, board):
        board.run()
        board.next(Boot)
        status, truth = board.at_rest()
    assert (status.cause, status.resets, status.run) == ("reset", 1, RUN)
    assert (truth.motor_starts, truth.relay) == (1, "off")
    assert status.total < truth.turns <= status.total + status.missed
    assert status.missed <= 200


def test_interrupts_are_short_with_every_sensor_busy():
    with bench(sensors=FULL | {"driven_shaft": True}, noise="harsh", life=80) as (uno, board):
        board.ask("TRACE")
        board.ask("LEVEL")
        board.run()
        board.status(lambda status: status.cause == "break_switch")
        truth = uno.truth()
    assert 0 < truth.longest_interrupt_cycles < 30 * CYCLES_PER_US, truth.interrupt_cycles


def test_a_hang_ends_in_a_reset_with_the_motor_off():
    with bench(hang=60) as (_, board):
        board.run()
        board.next(Boot)
        status, truth = board.at_rest()
    assert (status.cause, truth.relay) == ("reset", "off")
    assert truth.relay_drop_time_s - truth.fired["hang"].time_s < 0.3
    assert status.total < truth.turns <= status.total + status.missed


def test_a_reset_as_the_relay_opens_keeps_the_life():
    with bench(reset_at_relay_drop=30, life=60) as (_, board):
        board.run()
        board.next(Boot)
        status = board.status()
    assert (status.cause, status.at, status.missed, status.resets) == ("break_switch", 60, 0, 0)


@pytest.mark.parametrize("torn", [False, True])
def test_an_outage_keeps_the_name_the_settings_and_a_true_bound(torn):
    events = {"outage_in_write": 200} if torn else {"outage": 1900}
    with bench("active-low", noise="clean", **events) as (uno, board):
        assert board.ask("NAME", board="7C01A3F2").why == ""
        board.run()
        assert board.next(Boot, timeout_s=60).fields["board"] == "7C01A3F2"
        status, truth = board.at_rest()
        assert (status.cause, status.outages, status.run, status.starts) == ("outage", 1, RUN, 1)
        assert (truth.relay, truth.motor_starts, truth.torn_writes) == ("off", 1, torn)
        assert torn or truth.turns - status.total < 300
        assert status.total < truth.turns <= status.total + status.missed
        assert board.start(2) == ""
        assert uno.wait(0.05).relay == "on"


def test_a_break_outlives_an_outage():
    with bench(life=60, outage=85) as (_, board):
        board.run()
        board.next(Boot)
        status = board.status()
    assert (status.cause, status.at, status.missed, status.outages) == ("break_switch", 60, 0, 0)


@pytest.mark.parametrize("event", ["threshold", "flicker"])
def test_a_shaft_at_rest_adds_nothing(event):
    with bench() as (uno, board):
        board.set_up()
        uno.do(event)
        status = board.status(lambda status: status.raw > 300)
    assert (status.total, status.turning) == (0, False)


def test_a_stray_pulse_is_reported_a_lost_mark_counted_and_switch_spikes_ignored():
    with bench(stray_pulse=40, drop_pulse=60, switch_spikes=[70, 80], power_cut=100) as (_, board):
        board.run()
        status, truth = board.at_rest()
    assert (status.cause, status.extra, status.missed, status.total) == ("stall", 1, 0, truth.turns)


def test_commands_sent_together_are_all_answered_at_full_speed():
    with bench(rated_rpm=20_000, sensors=FULL | {"driven_shaft": True}, noise="harsh") as (_, board):
        board.run()
        board.status(lambda status: status.total > 150)
        arguments = setup_arguments(board.rig, RUN, 0)
        board.write(b"".join(protocol.command("SETUP", tag, arguments) for tag in range(5)))
        replies = [board.next(Reply) for _ in range(5)]
        assert [(reply.tag, reply.why) for reply in replies] == [(tag, "") for tag in range(5)]
        board.ask("STOP")
        status, truth = board.at_rest()
    assert (status.cause, status.total, status.far) == ("command", truth.turns, truth.far_turns)


def test_it_links_no_heap():
    build("firmware/firmware.mk", "firmware")
    symbols = subprocess.run(["avr-nm", FIRMWARE], capture_output=True, text=True, check=True).stdout.split()
    assert "main" in symbols
    assert "malloc" not in symbols


@pytest.fixture(scope="module")
def memory_used():
    """The shares of the flash and of the RAM, with the deepest stack."""
    sensors = FULL | {"driven_shaft": True, "marks_per_turn": 2}
    with bench(sensors=sensors, angles=(0, 0.3), far_marks=2, noise="harsh", life=60) as (uno, board):
        board.ask("TRACE")
        board.ask("LEVEL")
        board.run()
        board.status(lambda status: status.cause == "break_switch")
        stack_bytes = uno.truth().deepest_stack_bytes
    sizes = subprocess.run(["avr-size", FIRMWARE], capture_output=True, text=True, check=True).stdout
    text, data, bss = map(int, sizes.splitlines()[1].split()[:3])
    return (text + data) / 32_256, (data + bss + stack_bytes) / 2048


def test_it_leaves_a_twentieth_of_the_flash_and_a_sixth_of_the_ram(memory_used):
    flash, ram = memory_used
    assert flash < 0.95
    assert ram < 5 / 6
