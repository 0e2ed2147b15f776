"""The guided set-up's record in words, for the report, the doctor and the window."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime

from rotabend.language.language import Language
from rotabend.language.message import Message, all_of, by_face, joined, say, sentences
from rotabend.rig.settings import Rig
from rotabend.rig.setup_record import STEP_NAMES, SetUpRecord, Step


def setup_text(rig: Rig) -> Message:
    """One line for each fact."""
    if rig.setup.is_empty:
        return say("The guided set-up has not been done.")
    return joined("\n", _lines(rig))


def steps_left(rig: Rig) -> list[Step]:
    needed = [step for step in Step if not (step is Step.RISE and rig.sees_break)]
    return [step for step in needed if not rig.setup.day_of(step)]


def _lines(rig: Rig) -> Iterator[Message]:
    record = rig.setup
    if record.loads_day:
        yield say(
            "{day}: {name} measured an arm of {arm:g} mm and a tare of {tare:g} kg.",
            day=_day(record.loads_day),
            name=record.measured_by,
            arm=record.arm_mm,
            tare=record.tare_kg,
        )
        if (record.arm_mm, record.tare_kg) != (rig.loading.arm_mm, rig.loading.tare_kg):
            yield say("The arm or the tare has been changed since.")
    if record.motor_day:
        yield say(
            "{day}: the signal was good, at {rpm:.0f} rpm with no load.",
            day=_day(record.motor_day),
            rpm=record.rpm,
        )
    if record.inputs_day:
        yield say(
            "{day}: the inputs worked, and the shaft coasted for {seconds:.1f} s.",
            day=_day(record.inputs_day),
            seconds=record.coast_s,
        )
    if record.rise_day and not rig.sees_break:
        yield _speed_step(record)
    if rig.misses_break:
        yield say("That is too little: this rig cannot see a break.")
    if steps_left(rig):
        yield say("Not done: {steps}.", steps=all_of(STEP_NAMES[step] for step in steps_left(rig)))


def _speed_step(record: SetUpRecord) -> Message:
    values = {"day": _day(record.rise_day), "rise": record.rise_rpm, "wander": record.wander_rpm}
    if record.rise_runs:
        return say(
            "{day}: the speed changed by {rise:+.1f} rpm with the bar taken out, against a wander of "
            "{wander:.2f} rpm.",
            **values,
        )
    lifted = say(
        "{day}: the speed rose by {rise:.1f} rpm as the load was "
        "lifted, against a wander of {wander:.2f} rpm.",
        **values,
    )
    again = say("That method is no longer used: do the step “{step}” again.", step=STEP_NAMES[Step.RISE])
    return sentences(lifted, by_face(terminal=again, window=again))


def _day(iso: str) -> Message:
    return Message(_worded_day, iso)


def _worded_day(language: Language, iso: str) -> str:
    with suppress(ValueError):
        return datetime.fromisoformat(iso).strftime(language.conventions.day)
    return iso
