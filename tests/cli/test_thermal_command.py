import math
import re
from importlib.resources import files

import pytest

from refusals import refusal

MOTOR = files("rotabend") / "examples" / "motor_heating.csv"


@pytest.mark.slow
def test_prints_the_rise_and_saves_its_plot(cli, tmp_path):
    text = cli("thermal", MOTOR, "--plot", tmp_path / "motor.pdf").stdout
    assert "53.79 °C (95% interval from 40.09 °C, with no upper end)" in text
    assert (tmp_path / "motor.pdf").read_bytes().startswith(b"%PDF")


def test_json_holds_the_fixed_keys(cli):
    result = cli("thermal", MOTOR, "--json", "--no-plot").json
    assert (result["initial_c"], result["plateau_c"]) == pytest.approx((22.669, 53.79), abs=5e-3)
    assert result["plateau_interval_c"] == [pytest.approx(40.09, abs=5e-3), None]
    assert result["rate_per_min"] == pytest.approx(0.016919, abs=1e-6)
    assert "do not bound the plateau" in result["warnings"][0]


@pytest.fixture
def builders_motor(tmp_path):
    """Towards 316.5 K in a room at 297 K, and switched off at 100 min."""
    rises = [19.5 * -math.expm1(-min(t, 100) / 37.5) * math.exp(min(100 - t, 0) / 37.5) for t in range(150)]
    path = tmp_path / "motor.csv"
    path.write_text(
        "time_min,temperature_c\n" + "".join(f"{t},{23.85 + k:.2f}\n" for t, k in enumerate(rises))
    )
    return path


def test_the_builders_energy_balance(cli, builders_motor):
    power = ("--volts", "110", "--amperes", "4", "--shaft-power", "186")
    result = cli(
        "thermal",
        builders_motor,
        "--off-at",
        "100",
        "--ambient",
        "23,85",
        *power,
        "--json",
        "--plot",
        builders_motor.with_suffix(".png"),
    ).json
    energy = result["energy"]
    assert (energy["input_w"], energy["heat_loss_w"]) == (440, 254)
    assert energy["exergy_destroyed_w"] == pytest.approx(238, abs=0.5)
    ratios = ("efficiency", "entropy_w_per_k", "entropy_with_room_w_per_k", "second_law_efficiency")
    assert [energy[key] for key in ratios] == pytest.approx([0.423, 0.803, 0.855, 0.438], abs=5e-4)
    assert "--power-factor" in result["warnings"][-1]
    text = cli("thermal", builders_motor, *power, "--power-factor", "0,7", "--no-plot").stdout
    assert "122.0 W of 308.0 W" in text


def test_the_time_to_a_limit_is_printed_with_its_width(cli, builders_motor):
    text = cli("thermal", builders_motor, "--off-at", "100", "--limit", "40", "--no-plot").stdout
    intervals = re.findall(r"interval ([\d.]+) to ([\d.]+)", text)
    assert len(intervals) == 3
    assert all(float(low) < float(high) for low, high in intervals)
    assert float(intervals[2][0]) < 37.5 * math.log(19.5 / 3.35) < float(intervals[2][1])


@pytest.mark.parametrize(
    ("options", "phrase"),
    [
        ("--specimen A1", "only a campaign"),
        ("--off-at 1800", "outside the log"),
        ("--ambient 500", "give it in °C"),
        ("--limit -300", "give it in °C"),
        ("--volts 110", "all three"),
        ("--volts 110 --amperes 4 --shaft-power 500", "cannot give 500 W"),
        ("--volts 110 --amperes 0 --shaft-power 0", "above zero"),
        ("--volts 110 --amperes 4 --shaft-power 186 --power-factor 80", "from 0 to 1"),
    ],
)
def test_a_bad_option_is_named(cli, tmp_path, options, phrase):
    assert phrase in refusal(cli, tmp_path, "thermal", MOTOR, *options.split(), "--no-plot")
