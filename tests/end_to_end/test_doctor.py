import pytest

from rigs import Lab
from simavr.uno import SimulatedUno


def examine(cli, lab, uno, *more):
    """The last three seconds are judged. They must come after the motor has gained its speed."""
    done = cli("doctor", "--port", uno.port, "--rig", lab.rig_file, "--seconds", 4, "--json", *more)
    assert done.status == 0, done.stderr
    return {check["part"].split(",")[0]: check for check in done.json["checks"]}


def to_adjust(checks):
    return {part for part, check in checks.items() if not check["ok"]}


def test_a_good_rig_needs_nothing_and_its_motor_is_stopped_afterwards(cli, tmp_path):
    lab = Lab(tmp_path, "switch")
    with SimulatedUno(lab.rig, noise="clean") as uno:
        checks = examine(cli, lab, uno, "--motor")
        assert uno.truth().relay == "off"
    assert to_adjust(checks) == set()
    assert float(checks["Speed"]["reading"].split()[0]) == pytest.approx(3450, abs=1)
    assert float(checks["Pulse"]["reading"].split()[0]) == pytest.approx(0.05 * 60e6 / 3450, rel=0.1)
    assert checks["Signal"]["reading"].startswith("1.0 edges a turn (clean)")


def test_a_doubled_speed_and_a_thin_mark_each_get_their_advice(cli, tmp_path):
    lab = Lab(tmp_path, "far")
    with SimulatedUno(lab.rig, rpm=6900, duty=0.014, noise="clean") as uno:  # the width is read to 0.004
        checks = examine(cli, lab, uno, "--motor")
    assert to_adjust(checks) == {"Speed", "Pulse"}
    assert "2 marks" in checks["Speed"]["advice"]


def test_faults_at_rest_are_named_and_the_motor_stays_off(cli, tmp_path):
    lab = Lab(tmp_path, "switch")
    with SimulatedUno(lab.rig) as uno:
        for event in ("flicker", "guard", "thermometer"):
            uno.do(event)
        checks = examine(cli, lab, uno)
        assert uno.truth().motor_starts == 0
    assert to_adjust(checks) == {"Sensor", "Guard", "Motor temperature"}
    assert "flicker" in checks["Sensor"]["advice"]
