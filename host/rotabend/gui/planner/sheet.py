"""The plan for a diameter, as one printable page."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from rotabend.common.result import Result
from rotabend.errors import InputError
from rotabend.gui.rich_text import result_html, tag
from rotabend.language.message import Message, explain, say, say_plural
from rotabend.planning import plans
from rotabend.planning.setting import Setting
from rotabend.results.rig_check import check_result
from rotabend.rig.settings import Rig


def plan_sheet(setting: Setting, specimens: int, wanted_percent: float) -> str:
    """HTML of what `plan` and `check` would print. Slow, since without a prediction it fits the series."""
    pieces = []
    for result in _results(setting, specimens, wanted_percent):
        pieces += [tag("h3", result.title), result_html(result, for_print=True)]
    return "".join(pieces)


def _results(setting: Setting, specimens: int, wanted_percent: float) -> Iterator[Result]:
    if setting.runs:
        yield plans.precision(setting, wanted_percent)
    if setting.diameter_mm is None:
        advice = say("Type the specimen's diameter on the Test page to see its plan.")
        yield Result(title=say("Ladder of loads"), notes=[advice])
        return
    if setting.prediction or setting.stored or setting.runs:
        yield _or_refusal(say("Ladder of loads"), lambda: plans.ladder(setting, specimens))
    else:
        advice = say("To see lives and a ladder of loads, describe the material on the left.")
        yield Result(title=say("Ladder of loads"), notes=[advice])
    for run in setting.runs:
        if run.several_loads:
            title = say("Damage of {name}", name=run.specimen.id)
            yield _or_refusal(title, partial(plans.damage, replace(setting, specimen=run)))
    yield _or_refusal(say("Load table"), lambda: plans.table(setting))
    yield _rig_strength(setting.rig)


def _rig_strength(rig: Rig) -> Result:
    """The check, with a count in place of its list of assumed settings, which quotes the rig file."""
    result = check_result(rig, rig.loading.max_kg)
    notes = list(result.notes)
    if rig.assumed:
        notes.append(
            say_plural(
                "This rests on {count} of the rig's settings that is assumed, not measured.",
                "This rests on {count} of the rig's settings that are assumed, not measured.",
                len(rig.assumed),
            )
        )
    return replace(result, notes=notes, parts=())


def _or_refusal(title: Message, plan: Callable[[], Result]) -> Result:
    try:
        return plan()
    except InputError as error:
        return Result(title=title, warnings=[explain(error)])
