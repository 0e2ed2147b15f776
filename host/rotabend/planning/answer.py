"""Each question that `rotabend plan` takes, answered in one form."""

from dataclasses import dataclass
from typing import Protocol

from rotabend.errors import InputError
from rotabend.language.numbers import parse_count, parse_number
from rotabend.planning.curve import Curve, measured_curve
from rotabend.planning.damage import miner, specimen_damage
from rotabend.planning.ladder import load_table, plan_ladder
from rotabend.planning.load import LoadPlan, hours, plan_load
from rotabend.planning.next_load import next_load
from rotabend.planning.setting import Setting, needed

_PREDICT = "predict one with --tensile, --material, --hardness or --point"


class _Result(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...
    def rows(self) -> list[tuple[str, str]]: ...
    def summary(self) -> dict[str, object]: ...


@dataclass(frozen=True)
class Answer:
    title: str
    rows: list[tuple[str, str]]
    cells: list[dict[str, str]]
    warnings: list[str]
    simulated: bool
    summary: dict[str, object]


def load(setting: Setting, mass_kg: float | None, stress_mpa: float | None) -> Answer:
    return _answer("Load", setting, _plan(setting, mass_kg, stress_mpa, _curve_if_any(setting)))


def table(setting: Setting) -> Answer:
    result = load_table(
        setting.rig,
        needed(setting.diameter_mm),
        _curve_if_any(setting),
        runout=setting.runout,
        working=setting.working,
    )
    return _answer("Load table", setting, result, cells=result.cells())


def ladder(setting: Setting, specimens: int) -> Answer:
    result = plan_ladder(
        setting.rig,
        needed(setting.diameter_mm),
        specimens,
        _curve(setting),
        runout=setting.runout,
        working=setting.working,
    )
    return _answer("Ladder of loads", setting, result, cells=result.cells())


def following(setting: Setting) -> Answer:
    result = next_load(setting.runs, prediction=setting.prediction, runout=setting.runout)
    if result.stress_mpa is None or setting.diameter_mm is None:
        return _answer("Next load", setting, result)
    plan = _plan(setting, None, result.stress_mpa, _curve_if_any(setting))
    return _answer("Next load", setting, result, plan)


def damage(setting: Setting, blocks: list[str], mass_kg: float | None, stress_mpa: float | None) -> Answer:
    """Of the setting's specimen, or else of blocks as they were typed."""
    if mass_kg is not None:
        stress_mpa = _plan(setting, mass_kg, None, None).stress_mpa
    if setting.specimen:
        title = f"Damage of {setting.specimen.specimen.id}"
        result = specimen_damage(setting.rig, setting.specimen, _curve(setting), stress_mpa, setting.working)
    else:
        title, borne = "Damage", [_block(setting, text) for text in blocks]
        result = miner(setting.rig, borne, _curve(setting), stress_mpa, setting.working)
    return _answer(title, setting, result, cells=result.cells())


def predicted(setting: Setting) -> Answer:
    if setting.prediction is None:
        raise InputError(
            "Say what to plan: --diameter with --mass, --stress, --table or --specimens, or --campaign."
        )
    return _answer("Predicted S-N curve", setting, setting.prediction)


def _answer(
    title: str, setting: Setting, *results: _Result, cells: list[dict[str, str]] | None = None
) -> Answer:
    rows = [row for result in results for row in result.rows()]
    warnings = [warning for result in results for warning in result.warnings]
    simulated = bool(setting.runs) and all(run.simulated for run in setting.runs)
    simulated |= bool(setting.specimen and setting.specimen.simulated)
    if setting.runs and (series := setting.runs[-1].specimen.group):
        rows.insert(0, ("Series", series))
    summary: dict[str, object] = {"stress_mpa": None, "mass_kg": None}
    for result in results:
        summary |= {} if result is setting.prediction else result.summary()
    if setting.rig.arm_is_assumed and any(label == "Rig" for label, _ in rows):
        arm_mm = setting.rig.loading.arm_mm
        warnings.append(f"The arm is assumed to be {arm_mm:g} mm: measure it, and give it in the rig file.")
    warnings = list(dict.fromkeys(warnings))
    summary |= {
        "prediction": setting.prediction.summary() if setting.prediction else None,
        "simulated": simulated,
        "warnings": warnings,
    }
    return Answer(title, list(dict.fromkeys(rows)), cells or [], warnings, simulated, summary)


def _plan(setting: Setting, mass_kg: float | None, stress_mpa: float | None, curve: Curve | None) -> LoadPlan:
    return plan_load(
        setting.rig,
        needed(setting.diameter_mm),
        mass_kg=mass_kg,
        stress_mpa=stress_mpa,
        prediction=curve,
        runout=setting.runout,
        working=setting.working,
    )


def _curve(setting: Setting) -> Curve:
    """A prediction was asked for by name, so it comes before the campaign's curve."""
    if setting.prediction:
        return setting.prediction
    if not setting.runs:
        raise InputError(f"This needs an S-N curve: {_PREDICT}, or give a --campaign with results.")
    try:
        return measured_curve(setting.runs)
    except InputError as error:
        raise InputError(f"The campaign gives no curve yet: {_PREDICT}. {error}") from error


def _curve_if_any(setting: Setting) -> Curve | None:
    try:
        return _curve(setting)
    except InputError:
        return None


def _block(setting: Setting, text: str) -> tuple[float, float]:
    amount, at, length = (part.strip() for part in text.lower().partition("@"))
    if not at:
        raise InputError(
            f"--block {text} is not understood: give the stress, then its cycles, as in 326@6e6."
        )
    stress = parse_number(amount.removesuffix("kg").removesuffix("mpa"))
    if amount.endswith("kg"):
        stress = _plan(setting, stress, None, None).stress_mpa
    if length.endswith("h"):
        return stress, parse_number(length[:-1]) / hours(setting.rig, 1)
    return stress, parse_count(length)
