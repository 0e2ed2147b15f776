"""The thermal curve against SciPy's fits of real logs, and against simulated logs of known truth."""

from importlib.resources import files

import numpy as np
import pytest
from scipy import signal

from rotabend import InputError, TooLittleDataError, fit_thermal

MINUTES = np.linspace(0, 120, 241)
RESTARTED = (MINUTES < 40) | ((MINUTES >= 60) & (MINUTES < 100))


def warming(time_min, seed=0, noise_k=0.1):
    return 60 - 37 * np.exp(-time_min / 25) + np.random.default_rng(seed).normal(0, noise_k, len(time_min))


def running(time_min, on, room_c=23.0, slower=1.0):
    """A motor 37 K over its room, with a time constant of 25 min, stepped through time in a plain loop."""
    room_c, celsius = room_c + 0 * time_min, [23.0]
    for step, is_on, room in zip(np.diff(time_min), on, room_c, strict=False):
        target = room + 37 * is_on
        celsius.append(target + (celsius[-1] - target) * np.exp(-step / 25 / (1 if is_on else slower)))
    return celsius + np.random.default_rng(1).normal(0, 0.1, len(time_min))


def assert_true_curve(fit):
    assert (fit.plateau_c, fit.time_constant_min) == pytest.approx((60, 25), abs=0.3)


def test_the_rigs_half_hour_does_not_bound_the_plateau():
    table = np.loadtxt(files("rotabend") / "examples" / "motor_heating.csv", delimiter=",", skiprows=1)
    fit = fit_thermal(*table.T)
    assert fit.plateau_c == pytest.approx(53.79, abs=5e-3)
    assert (fit.initial_c, fit.rms_error_k) == pytest.approx((22.669, 0.566), abs=5e-4)
    assert fit.rate_per_min == pytest.approx(0.016919, abs=5e-7)
    assert fit.plateau_interval_c == (pytest.approx(40.0863, abs=5e-4), None)
    assert "do not bound the plateau" in fit.warnings[0]
    assert f"Log about {fit.more_logging_min:g} min more" in fit.warnings[0]

    longer = np.arange(0, 30 + fit.more_logging_min, 2)
    scatter = np.resize([0.6, -0.6], len(longer))
    low, high = fit_thermal(longer, fit.temperature_at(longer) + scatter).plateau_interval_c
    assert high - low < 0.3 * (fit.plateau_c - fit.initial_c)


def test_a_real_heater(shared_data):
    seconds, celsius, *_ = np.loadtxt(
        shared_data / "thermal/heater_tclab_step.csv", delimiter=",", skiprows=1
    ).T
    fit = fit_thermal(seconds / 60, celsius)
    assert (fit.plateau_c, fit.initial_c) == pytest.approx((61.987, 20.018), abs=5e-4)
    assert fit.rate_per_min == pytest.approx(0.38529, abs=1e-5)


def test_a_real_motor_whose_sensor_it_disturbs_gets_an_open_interval(shared_data):
    log = np.genfromtxt(shared_data / "thermal/motor_gimbalbot_run_cool.csv", delimiter=",", skip_header=1)
    time, celsius, room = log[:, 0] / 60e3, log[:, 2], log[:, 3]
    fit = fit_thermal(time, celsius, ambient_c=room)
    cooling = (time > 5) & (celsius > room + 5)
    slope = np.median(np.diff(np.log((celsius - room)[cooling])[::50]) / np.diff(time[cooling][::50]))
    assert fit.time_constant_min == pytest.approx(-1 / slope, rel=0.2)
    assert fit.plateau_interval_c[1] is None
    assert "reads far too low" in fit.warnings[0]


def test_a_restart_is_found_without_being_told():
    fit = fit_thermal(MINUTES, running(MINUTES, (MINUTES < 20) | ((MINUTES > 40) & (MINUTES < 80))))
    assert_true_curve(fit)
    assert "off and on again" in fit.warnings[0]


def test_a_late_start_is_not_fitted_as_heating():
    fit = fit_thermal(MINUTES, running(MINUTES, MINUTES >= 9))
    assert_true_curve(fit)
    assert fit.initial_c == pytest.approx(23, abs=0.1)


@pytest.mark.slow
def test_a_second_time_constant_never_makes_a_hot_motor_look_safe():
    time, held, never = np.linspace(0, 30, 181), 0, 0
    true_c = 62 - 6 * np.exp(-time / 4) - 34 * np.exp(-time / 30)  # it passes 60 °C at 85 min
    for noise in np.random.default_rng(3).normal(0, 0.1, (15, len(time))):
        fit = fit_thermal(time, true_c + noise)
        low, high = fit.plateau_interval_c
        held += low <= 62 <= (high or np.inf)
        never += fit.time_to_limit_interval_min(60)[0] is None
    assert (held >= 14, never) == (True, 0)


@pytest.mark.slow
def test_the_interval_holds_with_correlated_noise():
    time = np.linspace(0, 120, 200)
    noise = signal.lfilter([1], [1, -0.8], np.random.default_rng(2).normal(0, 0.2, (60, len(time))))
    intervals = [fit_thermal(time, warming(time, noise_k=0) + row).plateau_interval_c for row in noise]
    # Taken as independent, these readings would give intervals that hold half of the time.
    assert np.mean([low < 60 < high for low, high in intervals]) > 0.85


def test_two_days_at_one_reading_a_second_on_a_clock_that_starts_late():
    time = np.arange(48 * 3600) / 60
    fit = fit_thermal(time + 1000, warming(time))
    assert (fit.initial_c, fit.plateau_c, fit.time_constant_min) == pytest.approx((23, 60, 25), abs=0.03)
    assert fit.temperature_at([1025]) == pytest.approx([60 - 37 / np.e], abs=0.03)
    assert fit.warnings == ()


def test_dropouts_are_left_out_and_counted():
    temperature = warming(MINUTES)
    temperature[50:80] = np.nan
    fit = fit_thermal(MINUTES, temperature)
    assert fit.plateau_c == pytest.approx(60, abs=0.1)
    assert "30 of 241" in fit.warnings[0]


def test_wild_readings_are_left_out_and_counted():
    temperature = warming(MINUTES)
    temperature[[0, 20, 21, 90, 240]] = 85, 0, 300, 12.5, 120
    temperature[100:140], temperature[160:200] = 85, -127
    fit = fit_thermal(MINUTES, temperature)
    assert_true_curve(fit)
    assert (fit.wild_readings, fit.samples) == (85, 156)
    assert "85 of 241" in fit.warnings[0]


@pytest.mark.parametrize("offset_k", [-23, 40])
def test_a_true_0_or_85_is_kept(offset_k):
    temperature = (warming(MINUTES) + offset_k).round()
    assert np.isin(temperature, [0, 85]).any()
    assert fit_thermal(MINUTES, temperature).wild_readings == 0


@pytest.mark.parametrize("ambient_c", [None, 23])
@pytest.mark.parametrize("readings", [241, 4801])
def test_one_curve_goes_through_stops_and_restarts(ambient_c, readings):
    time = np.linspace(0, 120, readings)
    on = RESTARTED[np.searchsorted(MINUTES, time, "right") - 1]
    fit = fit_thermal(time, running(time, on), motor_on=on, ambient_c=ambient_c)
    assert_true_curve(fit)
    assert (fit.samples, fit.warnings) == (readings, ())
    assert np.ravel(fit.stops_min) == pytest.approx([40, 60, 100, 120], abs=0.03)
    assert fit.rms_error_k == pytest.approx(0.1, abs=0.02)
    assert fit.temperature_at([-5, 1000]) == pytest.approx([23, 23], abs=0.3)


@pytest.mark.parametrize("off_at_min", [None, 70])
def test_a_switch_off_is_given_or_found(off_at_min):
    fit = fit_thermal(MINUTES, running(MINUTES, MINUTES < 70), off_at_min=off_at_min)
    assert_true_curve(fit)
    assert fit.stops_min == ((pytest.approx(70, abs=0.2), 120),)
    assert ("taken as switched off" in " ".join(fit.warnings)) is (off_at_min is None)


@pytest.mark.parametrize("motor_on", [None, MINUTES < 70])
def test_a_slower_cooling_does_not_bias_the_plateau(motor_on):
    fit = fit_thermal(MINUTES, running(MINUTES, MINUTES < 70, slower=2.5), motor_on=motor_on, ambient_c=23)
    assert_true_curve(fit)
    assert not fit.cooling_fitted
    assert "only the readings" in " ".join(fit.warnings)


def test_a_slower_cooling_after_a_long_plateau_does_not_bias_the_rate():
    time = np.linspace(0, 1000, 501)
    assert_true_curve(fit_thermal(time, running(time, time < 900, slower=1.5), motor_on=time < 900))


def test_nothing_is_assumed_of_a_gap():
    seen = (MINUTES <= 40) | (MINUTES >= 65)
    fit = fit_thermal(MINUTES[seen], running(MINUTES, RESTARTED | (MINUTES > 80))[seen])
    assert_true_curve(fit)
    assert fit.gaps_min == ((40, 65),)


def test_readings_that_grow_sparse_are_no_gaps():
    time = np.array([0, 1, 2, 3, 5, 10, 20, 40, 80, 160, 320])
    assert fit_thermal(time, warming(time)).gaps_min == ()


def test_the_time_to_a_limit():
    fit = fit_thermal(MINUTES, warming(MINUTES))
    soonest, latest = fit.time_to_limit_interval_min(50)
    assert soonest < 25 * np.log(3.7) < latest < soonest + 0.5
    assert soonest < fit.time_to_limit_min(50) < latest
    assert (fit.time_to_limit_min(80), fit.time_to_limit_interval_min(80)) == (None, (None, None))
    assert fit.time_to_limit_interval_min(fit.plateau_c)[1] is None
    assert fit.time_to_limit_min(20) == 0


def test_an_interval_is_no_narrower_than_the_sensors_step():
    time = np.linspace(0, 2000, 20_000)
    low, high = fit_thermal(time, (warming(time, noise_k=0) + 0.2).round()).plateau_interval_c
    assert low < 60.2 < high


def test_a_straight_rise_has_no_plateau():
    fit = fit_thermal(MINUTES, 20 + 0.1 * MINUTES)
    assert (fit.plateau_c, fit.rate_per_min, fit.plateau_interval_c[1]) == (None, None, None)


def test_a_step_has_no_rate():
    fit = fit_thermal(range(8), [20, 50.1, 49.9, 50, 50.1, 49.9, 50, 50])
    assert (fit.plateau_c, fit.rate_per_min) == (pytest.approx(50, abs=0.05), None)


def test_a_measured_room_is_followed():
    room = 23 + 3 * np.sin(MINUTES * np.pi / 60)
    temperature = running(MINUTES, MINUTES >= 0, room)
    room[100] = -127
    fit = fit_thermal(MINUTES, temperature, ambient_c=room)
    assert_true_curve(fit)
    assert "The room moved by 6.0 K" in fit.warnings[0]


def test_a_motor_that_only_follows_the_room_or_only_cools_is_named():
    room = 23 + MINUTES / 20
    with pytest.raises(TooLittleDataError, match="flat"):
        fit_thermal(MINUTES, running(MINUTES, MINUTES < 0, room), ambient_c=room)
    with pytest.raises(TooLittleDataError, match="falling"):
        fit_thermal(MINUTES, 83 - warming(MINUTES), motor_on=MINUTES < 0)


@pytest.mark.parametrize(
    ("time", "temperature", "phrase"),
    [
        ([], [], "fewer than four"),
        ([0, 1, 2], [20, 25, 28], "fewer than four"),
        (MINUTES, MINUTES * np.nan, "fewer than four"),
        (MINUTES, MINUTES * 0 + 23, "flat"),
        (MINUTES, warming(MINUTES * 0), "flat"),
        (MINUTES, 83 - warming(MINUTES), "falling"),
        ([0, 2, 1, 3], [20, 21, 22, 23], "goes back from 2 to 1"),
        ([0, np.nan, 2, 3], [20, 21, 22, 23], "Reading 2"),
        ([0, 1, 2, 3], [20, -127, 22, 23], "wild ones"),
    ],
)
def test_a_log_that_gives_no_curve_is_named(time, temperature, phrase):
    with pytest.raises(InputError, match=phrase):
        fit_thermal(time, temperature)
