"""The fits' warnings and refusals, in the made-up language."""

import numpy as np
import pytest

from pseudo_language import bypasses
from rotabend import InputError, fit_sn, fit_thermal
from rotabend.analysis.sn import AUTO, MODELS, SnData, compare_series
from rotabend.analysis.staircase import fit_staircase
from rotabend.analysis.thermal.energy import Power
from rotabend.language.language import Face, Language
from rotabend.language.message import explain

WITH_LIMIT = (
    [500.5, 480, 450, 430, 400, 380, 350, 335, 330.5, 320, 310, 300],
    [21e3, 58e3, 66e3, 190e3, 250e3, 710e3, 1.3e6, 1e7, 2.9e6, 1e7, 1e7, 1e7],
    [0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 1, 1],
)
MISTYPED = [500, 480, 450.5, 430, 400, 380, 350], [21e3, 38e3, 66e2, 130e3, 250e3, 510e3, 1.3e6]
RISING = [300, 400, 500], [1e4, 1e5, 3e5]
MINUTES = np.arange(0, 60, 0.5)
HEATING = 55 - 30 * np.exp(-MINUTES / 8)
SWITCHED_OFF = np.where(MINUTES < 30, HEATING, 25 + (HEATING[60] - 25) * np.exp((30 - MINUTES) / 8))


def english_in(language, texts):
    assert texts
    return bypasses(" ".join(map(language.text, texts)), AUTO, *MODELS, "runout")


@pytest.mark.parametrize("model", [AUTO, *MODELS])
def test_a_model(pseudo, model):
    fit = fit_sn(*WITH_LIMIT, model=model)
    listed = MODELS[fit.model]
    texts = [listed.title, listed.method, fit.reason, *fit.parameter_names.values(), *fit.warnings]
    assert english_in(pseudo, [*texts, *fit.warnings_at(900.5), *fit.warnings_at_life(10)]) == []


@pytest.mark.parametrize("table", [MISTYPED, RISING])
def test_warnings_about_a_series(pseudo, table):
    assert english_in(pseudo, fit_sn(*table).warnings) == []


def test_a_comparison(pseudo):
    stress, cycles, runout = map(np.array, WITH_LIMIT)
    series = {"A": SnData.checked(stress, cycles, runout), "B": SnData.checked(stress, 3 * cycles, runout)}
    assert english_in(pseudo, [compare_series(series).sentence]) == []


@pytest.mark.parametrize("stress", [[300, 310, 300, 310], [300, 337, 305, 310]])
def test_warnings_about_a_staircase(pseudo, stress):
    assert english_in(pseudo, fit_staircase(stress, [1, 0, 1, 0]).warnings) == []


@pytest.mark.parametrize(
    ("minutes", "celsius"),
    [(MINUTES, SWITCHED_OFF), (MINUTES[:8], HEATING[:8]), (MINUTES, np.where(MINUTES == 9, -127, HEATING))],
)
def test_warnings_about_a_thermal_log(pseudo, minutes, celsius):
    assert english_in(pseudo, fit_thermal(minutes, celsius).warnings) == []


def test_only_the_terminal_is_told_of_a_flag():
    (warning,) = fit_thermal(MINUTES, SWITCHED_OFF).warnings
    assert "--off-at" in warning
    for face in (Face.WINDOW, Face.DOCUMENT):
        assert Language("en", face).text(warning).endswith("switched off from then.")


@pytest.mark.parametrize(
    "action",
    [
        lambda: fit_sn([], []),
        lambda: fit_sn([-0.5], [1]),
        lambda: fit_sn([1], [-0.5]),
        lambda: fit_sn([1], [1], [2]),
        lambda: fit_sn([1], [1], [0, 0]),
        lambda: fit_sn([300.5] * 3, [1e5, 2e5, 3e5]),
        lambda: fit_sn(*RISING, model="?"),
        lambda: fit_sn(*RISING, model="knee"),
        lambda: fit_sn(*RISING).median_cycles(300),
        lambda: fit_sn(*MISTYPED).median_cycles(-0.5),
        lambda: fit_sn(*MISTYPED).strength_mpa(-0.5),
        lambda: fit_sn(*MISTYPED).cycles_at(400, 1.5),
        lambda: fit_sn(*MISTYPED, model="lognormal").design_cycles(400, 0.9, 0.9999),
        lambda: fit_sn(*WITH_LIMIT, model="knee").design_cycles(400, 0.9, 0.9999),
        lambda: compare_series({}),
        lambda: compare_series(dict.fromkeys("AB", SnData.checked([300.5], [1e7], [1]))),
        lambda: fit_staircase([0, 1], [0, 1]),
        lambda: fit_staircase([1, 2], [1, 1]),
        lambda: fit_thermal(MINUTES[::-1], HEATING),
        lambda: fit_thermal(MINUTES, HEATING[::-1]),
        lambda: fit_thermal(MINUTES, HEATING, off_at_min=99.5),
        lambda: fit_thermal(MINUTES, HEATING, ambient_c=999.5),
        lambda: fit_thermal(MINUTES, HEATING).time_to_limit_min(999.5),
        lambda: fit_thermal(MINUTES, 40 + 10 * np.sin(MINUTES / 3)),
        lambda: fit_thermal(range(5000), [30] * 5000, motor_on=[1, 0] * 2500),
        lambda: Power(0, 1, 1),
        lambda: Power(110, 4, 100, 1.5),
        lambda: Power(110, 4, 500.5),
    ],
)
def test_a_refusal(pseudo, action):
    with pytest.raises(InputError) as caught:
        action()
    assert english_in(pseudo, [explain(caught.value)]) == []
