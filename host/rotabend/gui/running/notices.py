"""What the banner says of a run: what has happened, and what to do next."""

from enum import Enum, auto
from typing import Literal, NamedTuple

from rotabend.campaign.causes import Outcome, fault_of
from rotabend.campaign.events import ALARMS, Alarm
from rotabend.campaign.records import Author, Live, Verdict
from rotabend.campaign.run import Run, RunState
from rotabend.campaign.shaft import KEEP_CLEAR, SWITCH_OFF, after_run, needs_switching_off
from rotabend.language.message import Message, capitalized, figures, say, sentences
from rotabend.results.live import alarm_details, alarm_text


class Action(Enum):
    LOAD = auto()
    SHAFT_STOPPED = auto()
    LOOK = auto()
    BROKE = auto()
    DISMISS = auto()
    UNDO = auto()
    FRACTURE = auto()
    REVIEW = auto()
    RESUME = auto()
    START_AGAIN = auto()
    FLASH = auto()
    NOTED = auto()
    CLOSE = auto()


class Sound(Enum):
    NONE = auto()
    ONCE = auto()
    REPEATED = auto()


Role = Literal["card", "done", "caution", "alarm"]


class Notice(NamedTuple):
    topic: object  # what it is about. The sound comes again only for a new topic
    role: Role
    headline: Message
    text: str
    actions: tuple[Action, ...] = ()
    sound: Sound = Sound.NONE


CONNECTING = Notice(
    "connecting", "card", say("Connecting to the board…"), say("After Stop, the motor will not start.")
)
TAKING_OVER = Notice(
    "taking over",
    "alarm",
    say("The recorder has stopped"),
    say("The board counts by itself. A new recorder is taking the run over, and will not start the motor."),
    sound=Sound.ONCE,
)
SILENT = Notice(
    "silent",
    "alarm",
    say("The recorder does not answer"),
    say("Stop takes the board over, and stops the test. If the motor must stop now, switch it off by hand."),
    sound=Sound.REPEATED,
)
DISMISSED = Notice(
    "dismissed",
    "card",
    say("Taken as not broken"),
    say("The test goes on. If that was a mistake, undo it."),
    (Action.UNDO, Action.CLOSE),
)


def question_notice(fault: str) -> Notice:
    text = sentences(fault, say("If it is not broken, start it again. Stop leaves it as it is."))
    return Notice(
        "question", "caution", say("Start the motor again?"), text, (Action.START_AGAIN,), Sound.ONCE
    )


def run_notice(run: Run) -> Notice | None:
    """None for a run that is going well."""
    if run.verdict:
        result = _ended(run, run.verdict)
        return _switch_off(run, result) if needs_switching_off(run) else result
    if run.live and run.state is not RunState.UNFINISHED:
        return _under_way(run, run.live)
    return Notice(
        run.state,
        "caution",
        say("{id} is not being recorded", id=run.specimen.id),
        say("Its run is unfinished, and the motor may still be turning. Resume fetches the board's count."),
        (Action.RESUME,),
        Sound.ONCE,
    )


def _under_way(run: Run, live: Live) -> Notice | None:
    state = run.state
    if state is RunState.STALE:
        text = alarm_text(live)
        if not live.has_alarm(Alarm.WRONG_BOARD):
            text = sentences(
                say("Check the USB cable. The board counts by itself, and is being looked for."), text
            )
        return Notice(state, "alarm", say("The board is not answering"), text, sound=Sound.REPEATED)
    if live.alarms:
        actions = (
            [Action.BROKE, Action.DISMISS, Action.LOOK] if live.has_alarm(Alarm.LOOK_AT_SPECIMEN) else []
        )
        if state is RunState.UNLOADED:
            actions.append(Action.LOAD)
        alarm = Alarm(live.alarms[0].code)
        if alarm is Alarm.FILE_CHANGED:
            actions.append(Action.NOTED)
        return Notice(
            alarm, "alarm", ALARMS[alarm].headline, alarm_details(live), tuple(actions), Sound.REPEATED
        )
    if state is RunState.UNLOADED:
        text = say("The life counts from the moment that you press “Load is on”.")
        return Notice(
            state, "caution", say("Lower the load from outside the guard"), text, (Action.LOAD,), Sound.ONCE
        )
    if state is RunState.STOPPING:
        text = say("Waiting for the shaft to come to rest: its last turns count too.")
        return Notice(state, "caution", say("Stopping"), sentences(text, say("Keep clear of the shaft.")))
    if state is RunState.WAITING and run.blocks[-1].has_relay:
        return Notice(state, "caution", say("Starting the motor"), say("Keep clear of the shaft."))
    if state is RunState.WAITING:
        return Notice(
            state,
            "caution",
            say("Switch the motor on"),
            say("The board is ready to count."),
            sound=Sound.ONCE,
        )
    return None


def _switch_off(run: Run, result: Notice) -> Notice:
    """In the result's place, until a person says that the shaft has stopped."""
    text = sentences(figures("{headline}.", headline=result.headline), KEEP_CLEAR)
    topic = Alarm.SWITCH_OFF, run.specimen.id
    return Notice(topic, "alarm", SWITCH_OFF, text, (Action.SHAFT_STOPPED,), Sound.REPEATED)


def _ended(run: Run, verdict: Verdict) -> Notice:
    by_rig = run.rulings[-1].source is Author.RIG
    what = {"id": run.specimen.id, "cycles": verdict.cycles}
    why = figures("{reason}.", reason=capitalized(verdict.reason))

    def notice(role: Role, headline: Message, text: Message, *actions: Action) -> Notice:
        topic = run.specimen.id, len(run.rulings)
        if run.rulings[-1].source is Author.OPERATOR:
            actions = (*actions, Action.UNDO)
        return Notice(topic, role, headline, text, actions, Sound.ONCE if by_rig else Sound.NONE)

    match verdict.outcome:
        case Outcome.FAILURE:
            text = sentences(why, after_run(run, say("Take the weights off, and clamp the next specimen.")))
            return notice("done", say("{id} broke at {cycles:,} cycles", **what), text, Action.FRACTURE)
        case Outcome.RUNOUT:
            advice = say("Clamp the next specimen, or resume this one with a higher run-out.")
            text = sentences(why, after_run(run, advice))
            return notice("done", say("{id} ran out at {cycles:,} cycles", **what), text, Action.RESUME)
        case Outcome.STOPPED if not verdict.cycles:
            text = after_run(run, say("Resume starts it."))
            return notice("done", say("{id} stopped before it turned", **what), text, Action.RESUME)
        case Outcome.STOPPED:
            text = sentences(why, after_run(run, say("Resume it, or clamp the next specimen.")))
            return notice("done", say("{id} stopped at {cycles:,} cycles", **what), text, Action.RESUME)
        case Outcome.SUSPECTED_BREAK:
            advice = say("Look at the specimen, then confirm or reject the break.")
            text = sentences(why, after_run(run, advice))
            headline = say("{id} may have broken at {cycles:,} cycles", **what)
            return notice("caution", headline, text, Action.BROKE, Action.DISMISS, Action.REVIEW)
        case Outcome.INVALID:
            text = sentences(why, say("It is left out of every fit."))
            return notice("card", say("{id} is ruled out", **what), text)
    headline, remedy = fault_of(part.code for part in verdict.reason.parts())
    advice = after_run(run, remedy, say("Then resume it."))
    text = sentences(say("{id} was interrupted at {cycles:,} cycles.", **what), why, advice)
    return notice("alarm", headline, text, Action.RESUME)
