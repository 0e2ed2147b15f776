"""A log of temperatures gives the same minutes and degrees however they are written."""

import numpy as np
import pytest

from rotabend import InputError
from rotabend.tables.logs import read_thermal_table
from rotabend.tables.options import TableOptions

MINUTES, CELSIUS = [0, 2, 4.5], [23.5, 25, 30]


def log(header, times=MINUTES, temperatures=CELSIUS):
    return "\n".join([header, *(f"{a};{b}" for a, b in zip(times, temperatures, strict=True))])


@pytest.mark.parametrize(
    "content",
    [
        log("time_min;temperature_c"),
        log("time_min;temperature_c;Motor (rpm)"),
        log("Tempo (min);Temperatura (ºC)", [0, 2, "4,5"], ["23,500", 25, 30]),
        log("Zeit [s];Temperatur [K]", [0, 120, 270], [296.65, 298.15, 303.15]),
        log("t (ms);T (°F)", [0, "120,000", "270,000"], [74.3, 77, 86]),
        log("Tiempo;Temperatura del motor\nh;°C", [0, 2 / 60, 0.075]),
        log("Time;Temp", ["00:00:00", "00:02:00", "00:04:30"]),
        log("Time (mm:ss);Temp", ["0:00", "2:00", "4:30"]),
        log("Hora;Temp", ["23:59", "00:01", "00:03:30"]),
        log("Time;Temp", ["11:59:00 AM", "12:01:00 PM", "12:03:30 PM"]),
        log("Timestamp;Temp", ["2024-03-31T01:59+01:00", "2024-03-31T03:01+02:00", "2024-03-31T01:03:30Z"]),
        log("Data e hora;Temp", ["01/02/2024 23:59", "02/02/2024 00:01", "02/02/2024 00:03:30"]),
        log("Date/Time;Temp", ["01/02/2024 23:59", "01/03/2024 00:01", "01/03/2024 00:03:30"]),
        log("Datum;Uhrzeit;Temp", ["31.12.23;23:59:00", "01.01.24;00:01:00", "01.01.24;00:03:30"]),
        log("time (min);temp", temperatures=["23.5 °C", "25 °C", "30 °C"]),
        "Motor heating\nTempo (min);0;2;4,5\nTemperatura (°C);23,5;25;30\n",
        "| min | 0 | 2 | 4.5 |\n|---|---|---|---|\n| °C | 23.5 | 25 | 30 |\n",
        "Time,s,0,120,270\nTemperature,°F,74.3,77,86\n",
    ],
)
def test_ways_of_writing_give_the_same_log(saved, content):
    table = read_thermal_table(saved(content))
    np.testing.assert_allclose([table.time_min, table.temperature_c], [MINUTES, CELSIUS])
    assert (table.motor_on, table.warnings) == (None, ())


@pytest.mark.parametrize(
    ("content", "phrase", "units"),
    [
        (log("Time;Temp", [0, 120, 270]), "'Time' does not say its unit. Use --unit time=s", {"time": "s"}),
        (log("Time;Temp", ["0:00", "2:00", "4:30"]), "--unit time=mm:ss", {"time": "mm:ss"}),
        (log("min;Temp", MINUTES, [296.65, 298.15, 303.15]), "--unit temperature=K", {"temperature": "K"}),
    ],
)
def test_a_unit_in_doubt_is_asked_for(saved, content, phrase, units):
    with pytest.raises(InputError, match=phrase):
        read_thermal_table(saved(content))
    table = read_thermal_table(saved(content), TableOptions(units=units))
    np.testing.assert_allclose([table.time_min, table.temperature_c], [MINUTES, CELSIUS])


def test_gaps_and_optional_columns_are_kept(saved):
    header = "time_min,temperature_c,ambient_c,motor_on,simulated\n"
    table = read_thermal_table(saved(f"{header}0,23.5,22,1,yes\n2,,22,on,yes\n4,nan,,0,yes\n"))
    np.testing.assert_array_equal(table.temperature_c, [23.5, np.nan, np.nan])
    np.testing.assert_array_equal(table.ambient_c, [22, 22, np.nan])
    assert table.motor_on.tolist() == [True, True, False]
    assert table.simulated


def test_public_logs_as_saved(shared_data):
    heater = shared_data / "thermal" / "heater_tclab_step.csv"
    with pytest.raises(InputError, match=r"'T1'.*'T2'.*--column temperature="):
        read_thermal_table(heater)
    table = read_thermal_table(heater, TableOptions({"temperature": "T1"}, {"time": "s"}))
    assert (table.time_min[1], table.temperature_c[2]) == (pytest.approx(1 / 60), 23.16)
    motor = shared_data / "thermal" / "motor_gimbalbot_run_cool.csv"
    table = read_thermal_table(motor, TableOptions(units={"time": "ms"}))
    assert (table.time_min.size, table.temperature_c[0], table.ambient_c[0]) == (1156, 31.5, 22.12)
