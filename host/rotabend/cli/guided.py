"""`rotabend doctor --setup`: the guided set-up, in the terminal."""

import sys
from collections.abc import Callable
from pathlib import Path

from rich.console import Console
from rich.live import Live
from rich.text import Text

from rotabend.campaign.shaft import ShaftState, once_at_rest
from rotabend.cli.findings import findings_text
from rotabend.cli.output import confirm, one_line, prompt
from rotabend.control.commissioning.guide import Guide, View
from rotabend.control.commissioning.steps import PLANS
from rotabend.errors import InputError
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import any_of, explain, figures, say
from rotabend.rig.doubts import doubts_text
from rotabend.rig.fields import choices
from rotabend.rig.file import save_rig
from rotabend.rig.settings import FIELDS
from rotabend.rig.setup_record import STEP_NAMES, Step
from rotabend.rig.typed import parse_typed, written
from rotabend.support import system

_ENTER = ("\r", "\n")


def walk_through(guide: Guide, rig_file: Path) -> None:
    """Offer each step of the set-up in order, and save the rig file after each one that is done."""
    for number, step in enumerate(Step, 1):
        if step is Step.RISE and guide.rig.sees_break:
            continue
        guide.go_to(step)
        _tell(f"\n{number}. {worded(STEP_NAMES[step])}\n{worded(PLANS[step].text)}")
        question = say("Do this step?")
        while step in (Step.BOARD, Step.PC) or confirm(question, default=True):
            if _take_step(guide, step):
                save_rig(guide.rig, rig_file, current_language())
                break
            if step is Step.BOARD:
                return
            guide.go_to(step)
            question = say("The step is not done. Try it again?")


def _take_step(guide: Guide, step: Step) -> bool:
    plan = PLANS[step]
    if plan.at_rig:
        if not _shaft_has_stopped(guide):
            return False
        _tell(worded(plan.at_rig))
    for section, key in plan.settings:
        if key != "start_within_s" or guide.rig.has_relay:
            _ask_setting(guide, section, key)
    if step is Step.LOADS:
        doubts = doubts_text(guide.rig)
        if doubts and not confirm(doubts, default=False):
            return False
    elif step not in (Step.BOARD, Step.PC):
        _carry_out(guide)
    _tell(findings_text("", guide.view().findings))
    return guide.accept()


def _shaft_has_stopped(guide: Guide) -> bool:
    """Wait for the board to see the shaft stop. If it cannot see that, ask the operator."""
    guide.listen()
    if guide.view().shaft is ShaftState.TURNING:
        _tell(worded(once_at_rest(ShaftState.TURNING)))
        _watch(guide, until=lambda view: view.shaft is not ShaftState.TURNING, with_cue=False)
    if guide.view().shaft is ShaftState.AT_REST:
        return True
    if not confirm(say("Is the motor off, and has the shaft stopped?"), default=False):
        return False
    guide.confirm_rest()
    return True


def _carry_out(guide: Guide) -> None:
    """Go on until the step is done or given up. The operator is asked before each start of the motor."""

    def is_done(view: View) -> bool:
        return view.done and view.step is not Step.SENSOR  # only the operator knows when the turn is whole

    def needs_answer(view: View) -> bool:
        return view.asks_about_rest or (guide.check.wants_motor(guide.rig) and not view.motor_asked)

    while _watch(guide, until=lambda view: is_done(view) or needs_answer(view)):
        view = guide.view()
        if is_done(view):
            break
        if any(finding.advice for finding in view.findings):
            _tell(findings_text("", view.findings))
        if view.asks_about_rest:
            may_go_on = _shaft_has_stopped(guide)
        else:
            may_go_on = _start_motor(guide)
        if not may_go_on:
            break
    guide.stop_motor()


def _start_motor(guide: Guide) -> bool:
    if guide.check.needs_hands(guide.rig):
        _tell(worded(guide.view().cue))
    if not confirm(say("May the motor run?"), default=False):
        return False
    guide.run_motor()
    return True


def _watch(guide: Guide, until: Callable[[View], bool], *, with_cue: bool = True) -> bool:
    """Show the step, and stop the motor when it has done its part. False if Enter ends it."""
    console = Console(file=sys.stderr)
    with system.key_presses() as keys, Live(console=console, transient=True, auto_refresh=False) as screen:
        while not any(key in _ENTER for key in keys()):
            guide.listen()
            if guide.view().motor_asked and not guide.check.wants_motor(guide.rig):
                guide.stop_motor()
                console.bell()
            view = guide.view()
            if until(view):
                return True
            lines = []
            if with_cue:
                lines = [findings_text("", view.findings, view=view.turns), worded(view.cue)]
            lines.append(tr("Enter ends this step."))
            screen.update(Text("\n".join(lines)), refresh=True)
    return False


def _ask_setting(guide: Guide, section: str, key: str) -> None:
    field = FIELDS[section][key]
    value = getattr(getattr(guide.rig, section), key)
    title = field.title or key
    if field.annotation is bool:
        question = say("{part}: is it installed?", part=title)
        if key == "variable_speed":
            question = say("Can the motor's speed be varied, as with an inverter or a DC motor?")
        guide.change({(section, key): confirm(question, default=value)})
        return
    if choices(field):
        title = figures("{title} ({words})", title=title, words=any_of(choices(field)))
    default = written(value)
    if key == "arm_mm" and guide.rig.arm_is_assumed:
        default = ""  # so that Enter cannot accept an arm that nobody has measured
    while True:
        typed = prompt(title, default)
        try:
            if choices(field):
                guide.change({(section, key): typed})
            else:
                guide.change({(section, key): parse_typed(typed, field, title)})
        except InputError as error:
            _tell(one_line(explain(error)))
        else:
            return


def _tell(text: str) -> None:
    print(text, file=sys.stderr)
