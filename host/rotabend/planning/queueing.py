"""The queue: what is left to run, at stresses that follow the results so far, and the edits to it."""

import math
from collections.abc import Sequence
from statistics import fmean, linear_regression
from typing import NamedTuple

from rotabend.campaign.causes import Outcome
from rotabend.campaign.names import next_id
from rotabend.campaign.points import SnPoint
from rotabend.campaign.queued import QueuedSpecimen, QueueEdit, Rule
from rotabend.campaign.records import Specimen, id_key
from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_points
from rotabend.errors import InputError
from rotabend.language.message import Message, say
from rotabend.planning.ladder import Ladder
from rotabend.planning.load import check_stress
from rotabend.planning.request import MAX_SPECIMENS

_OFF_PLAN = math.log(2)  # lives that are nearer to the plan than this are its scatter
_MOST_SHIFT = math.log(1.4)
_SAME_LEVEL = 1.02
_ABOVE_RUNOUT = 1.1

_Done = list[tuple[QueuedSpecimen, Run]]


class Upcoming(NamedTuple):
    """A specimen that waits, with the stress that it would get now and the reason for that stress."""

    id: str
    series: str
    stress_mpa: float | None  # None while it waits for an earlier result
    rule: Rule
    why: Message


def upcoming(queue: Sequence[QueuedSpecimen], runs: Sequence[Run]) -> list[Upcoming]:
    """The entries that have no run yet, in order. Staircases and ladders follow the results in `runs`."""
    by_id = {id_key(entry.id): entry for entry in queue}
    done = []
    for run in runs:
        key = id_key(run.specimen.id)
        if key in by_id:
            done.append((by_id[key], run))
    waiting = _waiting(queue, runs)
    found = []
    for place, entry in enumerate(waiting):
        own = [(each, run) for each, run in done if _plan_key(each) == _plan_key(entry)]
        stress_mpa: float | None
        if entry.rule is Rule.STAIRCASE:
            ahead = [each for each in waiting[:place] if _plan_key(each) == _plan_key(entry)]
            if ahead:
                stress_mpa = None
                why = _depends_on(ahead[-1].id)
            else:
                stress_mpa, why = _next_step(entry, own)
        elif entry.rule is Rule.LADDER:
            ladder = [each for each in queue if _plan_key(each) == _plan_key(entry)]
            stress_mpa, why = _rung(entry, ladder, own)
        else:
            stress_mpa = entry.stress_mpa
            why = say("As typed.")
        found.append(Upcoming(entry.id, entry.series, stress_mpa, entry.rule, why))
    return found


def _waiting(queue: Sequence[QueuedSpecimen], runs: Sequence[Run]) -> list[QueuedSpecimen]:
    started = {id_key(run.specimen.id) for run in runs}
    return [entry for entry in queue if id_key(entry.id) not in started]


def _plan_key(entry: QueuedSpecimen) -> object:
    """What the entries of one ladder or staircase share."""
    if entry.step_mpa:
        return entry.series, entry.rule, entry.stress_mpa, entry.step_mpa
    return entry.series, entry.rule, entry.step_mpa


def _depends_on(specimen_id: str) -> Message:
    return say("It depends on the result of {id}.", id=specimen_id)


def _next_step(entry: QueuedSpecimen, done: _Done) -> tuple[float | None, Message]:
    assert entry.step_mpa
    runs = [run for _, run in done]
    if runs and runs[-1].outcome in (None, Outcome.SUSPECTED_BREAK) and not runs[-1].first_runout:
        return None, _depends_on(runs[-1].specimen.id)
    results = _results(done)
    if not results:
        return entry.stress_mpa, say("The staircase starts here.")
    last = results[-1]
    # From the planned level, so that the plates' small misses do not add up.
    steps = round((last.stress_mpa - entry.stress_mpa) / entry.step_mpa)
    if last.runout:
        steps += 1
        why = say("{id} ran out, so one step up.", id=last.specimen)
    else:
        steps -= 1
        why = say("{id} broke, so one step down.", id=last.specimen)
    stress_mpa = entry.stress_mpa + steps * entry.step_mpa
    if stress_mpa >= 1:
        return stress_mpa, why
    return None, say("The staircase has reached zero.")


def _rung(entry: QueuedSpecimen, ladder: Sequence[QueuedSpecimen], done: _Done) -> tuple[float, Message]:
    results = _results(done)
    shift = _shift(ladder, results)
    stress_mpa = entry.stress_mpa * math.exp(shift)
    why = say("As planned.")
    if shift > 0:
        why = say("Raised from {stress:.1f} MPa: the lives are longer than planned.", stress=entry.stress_mpa)
    elif shift < 0:
        why = say(
            "Lowered from {stress:.1f} MPa: the lives are shorter than planned.", stress=entry.stress_mpa
        )
    runouts = [run for run in results if run.runout]
    highest = max(runouts, key=lambda run: run.stress_mpa, default=None)
    if highest is None or stress_mpa > _SAME_LEVEL * highest.stress_mpa:
        return stress_mpa, why
    above = [run.stress_mpa for run in results if run.stress_mpa > _SAME_LEVEL * highest.stress_mpa]
    if above:
        raised = math.sqrt(highest.stress_mpa * min(above))
    else:
        raised = _ABOVE_RUNOUT * highest.stress_mpa
    why = say("Raised from {stress:.1f} MPa: {id} ran out.", stress=entry.stress_mpa, id=highest.specimen)
    return raised, why


def _shift(ladder: Sequence[QueuedSpecimen], results: Sequence[SnPoint]) -> float:
    """In log stress: what moves the planned line onto the lives that were found."""
    planned = {math.log(each.stress_mpa): math.log(each.cycles) for each in ladder if each.cycles}
    if len(planned) < 2:
        return 0.0
    slope, intercept = linear_regression(list(planned), list(planned.values()))
    misses = []
    for run in results:
        miss = math.log(run.cycles) - intercept - slope * math.log(run.stress_mpa)
        # A run-out is informative only if it lasted longer than planned.
        if miss > 0 or not run.runout:
            misses.append(miss)
    if not misses:
        return 0.0
    miss = fmean(misses)
    if abs(miss) < _OFF_PLAN or slope >= 0:
        return 0.0
    return max(-_MOST_SHIFT, min(miss / -slope, _MOST_SHIFT))


def _results(done: _Done) -> list[SnPoint]:
    """The failures and the run-outs."""
    points = (point for _, run in done for point in select_points([run]).points)
    return [point for point in points if not point.stopped]


def adding(entries: Sequence[QueuedSpecimen]) -> QueueEdit:
    """An edit that adds the entries at the end. One with no id gets the next free id.

    The edit raises InputError for an id that is taken, a bad stress, or too long a queue.
    """

    def edit(queue: list[QueuedSpecimen], runs: list[Run]) -> list[QueuedSpecimen]:
        _check_count(len(_waiting(queue, runs)) + len(entries))
        used = [run.specimen.id for run in runs] + [entry.id for entry in _waiting(queue, runs)]
        for entry in entries:
            check_stress(entry.stress_mpa)
            name = Specimen(entry.id.strip() or next_id(used), None, series=entry.series).id
            if id_key(name) in map(id_key, used):
                raise InputError(say("There is already a specimen {name}: choose a new id.", name=name))
            used.append(name)
            queue.append(entry._replace(id=name))
        return queue

    return edit


def adding_fixed(stress_mpa: float, count: int, series: str, specimen_id: str = "") -> QueueEdit:
    """An edit that adds `count` specimens at one stress. `specimen_id` names the first of them."""
    _check_count(count)
    entry = QueuedSpecimen("", series, stress_mpa)
    return adding(_repeated(entry, count, specimen_id))


def adding_staircase(
    stress_mpa: float, step_mpa: float, count: int, series: str, specimen_id: str = ""
) -> QueueEdit:
    """An edit that adds a staircase which starts at `stress_mpa`. `specimen_id` names its first specimen."""
    _check_count(count)
    if not 0 < step_mpa <= stress_mpa / 2:
        raise InputError(say("A staircase's step must be above zero, and at most half of its first stress."))
    entry = QueuedSpecimen("", series, stress_mpa, Rule.STAIRCASE, step_mpa)
    return adding(_repeated(entry, count, specimen_id))


def _repeated(entry: QueuedSpecimen, count: int, first_id: str) -> list[QueuedSpecimen]:
    entries = [entry] * count
    entries[0] = entry._replace(id=first_id)
    return entries


def adding_ladder(ladder: Ladder, series: str) -> QueueEdit:
    """An edit that adds each rung's specimens, with the life that is planned for them."""
    entries = []
    for count, plan in ladder.rungs:
        cycles = None
        if plan.hung.cycles != math.inf:
            cycles = plan.hung.cycles
        entries += [QueuedSpecimen("", series, plan.hung.stress_mpa, Rule.LADDER, None, cycles)] * count
    return adding(entries)


def changing(specimen_id: str, stress_mpa: float | None, place: int | None) -> QueueEdit:
    """An edit that gives one specimen a new stress or place. None leaves either as it is.

    A stress that is typed no longer follows the results. `place` counts from 1, among those that wait.
    """

    def edit(queue: list[QueuedSpecimen], runs: list[Run]) -> list[QueuedSpecimen]:
        waiting = _waiting(queue, runs)
        started = [entry for entry in queue if entry not in waiting]
        index = _index_of(waiting, specimen_id)
        entry = waiting.pop(index)
        if stress_mpa is not None:
            check_stress(stress_mpa)
            entry = QueuedSpecimen(entry.id, entry.series, stress_mpa)
        if place is not None:
            index = max(place - 1, 0)
        waiting.insert(index, entry)
        return started + waiting

    return edit


def removing(specimen_id: str | None) -> QueueEdit:
    """An edit that removes one waiting specimen, or with None all that wait."""

    def edit(queue: list[QueuedSpecimen], runs: list[Run]) -> list[QueuedSpecimen]:
        waiting = _waiting(queue, runs)
        gone = waiting
        if specimen_id is not None:
            gone = [waiting[_index_of(waiting, specimen_id)]]
        return [entry for entry in queue if entry not in gone]

    return edit


def _index_of(waiting: Sequence[QueuedSpecimen], specimen_id: str) -> int:
    for place, entry in enumerate(waiting):
        if id_key(entry.id) == id_key(specimen_id):
            return place
    raise InputError(say("{id!r} is not waiting in the queue.", id=specimen_id))


def _check_count(count: int) -> None:
    if not 1 <= count <= MAX_SPECIMENS:
        raise InputError(say("The queue holds 1 to {most} specimens.", most=MAX_SPECIMENS))
