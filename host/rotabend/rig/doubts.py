"""Settings that are allowed, but look as if they were typed in the wrong unit."""

from collections.abc import Iterator
from typing import NamedTuple

from rotabend.language.message import Message, figures, joined, say
from rotabend.rig.settings import FIELDS, Rig

_USUAL_ARM_MM = (40, 1000)
_MOST_USUAL_KG = 50


class Doubt(NamedTuple):
    setting: str
    value: Message
    question: Message


def unit_doubts(rig: Rig) -> Iterator[Doubt]:
    loading, arm = rig.loading, rig.loading.arm_mm
    if arm < _USUAL_ARM_MM[0]:
        question = say(
            "That is very short. If you measured {arm:g} cm, type {mm:g}. If it was inches, type {inches:g}.",
            arm=arm,
            mm=arm * 10,
            inches=arm * 25.4,
        )
        yield _doubt("arm_mm", arm, question)
    elif arm > _USUAL_ARM_MM[1]:
        yield _doubt("arm_mm", arm, say("That is over a metre. Is the decimal mark in the right place?"))
    for key, mass in (("tare_kg", loading.tare_kg), ("plates_kg", max(loading.plates_kg, default=0))):
        if mass >= min(_MOST_USUAL_KG, 1.5 * loading.max_kg):
            question = say("That is very heavy. If it is {mass:g} g, type {kg:g}.", mass=mass, kg=mass / 1000)
            yield _doubt(key, mass, question)


def doubts_text(rig: Rig) -> Message:
    """As a question. Empty if nothing is in doubt."""
    lines = [figures("{setting}: {value}. {question}", **doubt._asdict()) for doubt in unit_doubts(rig)]
    return joined("\n", [*lines, say("Is it right as it is?")] if lines else [])


def _doubt(key: str, value: float, question: Message) -> Doubt:
    return Doubt(FIELDS["loading"][key].title or key, figures("{value:g}", value=value), question)
