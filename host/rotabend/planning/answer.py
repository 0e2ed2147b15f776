"""Each question that `rotabend plan` takes, answered in one form."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rotabend.campaign.names import latest_series
from rotabend.campaign.queued import edit_queue
from rotabend.campaign.store import Campaign
from rotabend.errors import InputError
from rotabend.language.message import Message, by_face, explain, say, say_in
from rotabend.language.numbers import parse_count, parse_number
from rotabend.mechanics.fatigue.prediction import Prediction
from rotabend.planning.curve import Curve, measured_curve
from rotabend.planning.damage import Damage, miner, specimen_damage
from rotabend.planning.ladder import Ladder, LoadTable, load_table, plan_ladder
from rotabend.planning.level import hours
from rotabend.planning.load import MAX_STRESS_MPA, LoadPlan, plan_load
from rotabend.planning.material import measured_or_stored, stored_curve, yield_warnings
from rotabend.planning.next_load import NextLoad, next_load
from rotabend.planning.queueing import adding_ladder
from rotabend.planning.setting import Setting, needed
from rotabend.planning.table import Column, Row
from rotabend.planning.yielding import Yielding, yielding

_Result = LoadPlan | LoadTable | Ladder | NextLoad | Damage | Prediction | Yielding
_MOST_HOURS = 100_000
_PREDICT = by_face(terminal=say("To predict a curve, give --tensile, --material, --hardness or --point."))


@dataclass(frozen=True)
class Answer:
    title: Message
    rows: list[Row]
    columns: Sequence[Column]  # of a table, if there is one
    warnings: list[str]
    simulated: bool
    summary: dict[str, object]


def load(setting: Setting, mass_kg: float | None, stress_mpa: float | None) -> Answer:
    plan = _plan(setting, mass_kg, stress_mpa, _curve_if_any(setting))
    return _answer(say_in("a weight or a force", "Load"), setting, plan, *_yielding(setting, plan.stress_mpa))


def table(setting: Setting) -> Answer:
    result = load_table(
        setting.rig,
        needed(setting.diameter_mm),
        _curve_if_any(setting),
        runout=setting.runout,
        working=setting.working,
    )
    return _answer(say("Load table"), setting, result, columns=result.columns())


def ladder(setting: Setting, specimens: int, queue: Path | None = None, series: str | None = None) -> Answer:
    """It is also added to the queue of any campaign that is given."""
    result = plan_ladder(
        setting.rig,
        needed(setting.diameter_mm),
        specimens,
        _curve(setting),
        runout=setting.runout,
        working=setting.working,
    )
    # Translators: a ladder is a set of stress levels, from high to low. It is not the staircase method.
    answer = _answer(say("Ladder of loads"), setting, result, columns=result.columns())
    if queue:
        with Campaign(queue, create=True) as campaign:
            edit_queue(
                campaign, adding_ladder(result, latest_series(campaign.runs()) if series is None else series)
            )
        answer.rows.append((say("Queue"), str(queue)))
    return answer


def following(setting: Setting) -> Answer:
    result = next_load(setting.runs, prediction=setting.prediction or setting.stored, runout=setting.runout)
    if result.stress_mpa is None or setting.diameter_mm is None:
        return _answer(say("Next load"), setting, result)
    plan = _plan(setting, None, result.stress_mpa, _curve_if_any(setting))
    return _answer(say("Next load"), setting, result, plan, *_yielding(setting, plan.stress_mpa))


def damage(setting: Setting, blocks: list[str], mass_kg: float | None, stress_mpa: float | None) -> Answer:
    """Of the setting's specimen, or else of blocks as they were typed."""
    if mass_kg is not None:
        stress_mpa = _plan(setting, mass_kg, None, None).stress_mpa
    if setting.specimen:
        title = say("Damage of {name}", name=setting.specimen.specimen.id)
        result = specimen_damage(setting.rig, setting.specimen, _curve(setting), stress_mpa, setting.working)
    else:
        title, parsed = say("Damage"), [_block(setting, text) for text in blocks]
        result = miner(setting.rig, parsed, _curve(setting), stress_mpa, setting.working)
    return _answer(title, setting, result, columns=result.columns())


def predicted(setting: Setting) -> Answer:
    if setting.prediction is None:
        raise InputError(
            say("Say what to plan."),
            by_face(
                terminal=say("Give --diameter with --mass, --stress, --table or --specimens, or --campaign.")
            ),
        )
    return _answer(say("Predicted S-N curve"), setting, setting.prediction)


def _answer(title: Message, setting: Setting, *results: _Result, columns: Sequence[Column] = ()) -> Answer:
    rows: list[Row] = [row for result in results for row in result.rows()]
    warnings: list[str] = [warning for result in results for warning in result.warnings]
    simulated = bool(setting.runs) and all(run.simulated for run in setting.runs)
    simulated |= bool(setting.specimen and setting.specimen.simulated)
    if setting.runs and setting.runs[-1].specimen.group:
        rows.insert(0, (say("Series"), setting.runs[-1].specimen.group))
    if setting.material:
        rows.insert(0, (say("Material"), setting.material.name))
    summary: dict[str, object] = {"stress_mpa": None, "mass_kg": None}
    for result in results:
        if not isinstance(result, Prediction):  # which has a key of its own
            summary |= result.summary()
    predicted = setting.stored and any(
        isinstance(each, LoadPlan) and each.curve is setting.stored for each in results
    )
    for plan in (result for result in results if isinstance(result, LoadPlan) and not predicted):
        warnings += yield_warnings(setting.material, plan.hung.stress_mpa)
    gives_masses = any(isinstance(result, LoadPlan | LoadTable | Ladder) for result in results)
    if gives_masses and setting.rig.arm_is_assumed:
        warnings.append(
            say(
                "The arm is assumed to be {arm:g} mm: measure it, and give it in the rig file.",
                arm=setting.rig.loading.arm_mm,
            )
        )
    warnings, prediction = list(dict.fromkeys(warnings)), setting.prediction or setting.stored
    summary |= {
        "prediction": prediction.summary() if prediction else None,
        "simulated": simulated,
        "warnings": warnings,
    }
    return Answer(title, rows, columns, warnings, simulated, summary)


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


def _yielding(setting: Setting, stress_mpa: float) -> list[Yielding]:
    """With the cyclic curve if it was given, or else above the stored proof stress with the tensile one."""
    curve, above = (
        setting.cyclic or stored_curve(setting.material),
        any(yield_warnings(setting.material, stress_mpa)),
    )
    if curve is None or not (setting.cyclic or above):
        return []
    try:
        return [
            yielding(
                stress_mpa, curve, setting.life_constants, setting.working, from_tension=not setting.cyclic
            )
        ]
    except InputError:
        if setting.cyclic:
            raise
        return []  # it is so far above yield that the warning says all


def _curve(setting: Setting) -> Curve:
    """A prediction was asked for by name, so it comes before the campaign's curve."""
    if setting.prediction:
        return setting.prediction
    if setting.stored:
        return measured_or_stored(setting.runs, None, setting.stored)
    if not setting.runs:
        raise InputError(
            say("This needs an S-N curve."),
            _PREDICT,
            by_face(terminal=say("Or give a --campaign with results.")),
        )
    try:
        return measured_curve(setting.runs)
    except InputError as error:
        raise InputError(say("The campaign gives no curve yet."), explain(error), _PREDICT) from error


def _curve_if_any(setting: Setting) -> Curve | None:
    try:
        return _curve(setting)
    except InputError:
        return None


def _block(setting: Setting, text: str) -> tuple[float, float]:
    amount, at, length = (part.strip() for part in text.lower().partition("@"))
    if not at:
        raise InputError(
            say(
                "The block {text} is not understood: give the stress, then its cycles, as in 326@6e6.",
                text=text,
            )
        )
    if amount.endswith("kg"):
        stress = _plan(setting, parse_number(amount.removesuffix("kg")), None, None).stress_mpa
    else:
        stress = parse_number(amount.removesuffix("mpa"), most=MAX_STRESS_MPA)
    if length.endswith("h"):
        return stress, parse_number(length[:-1], most=_MOST_HOURS) / hours(setting.rig, 1)
    return stress, parse_count(length)
