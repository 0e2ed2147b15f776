"""`rotabend doctor --setup`: the guided set-up, in the terminal."""

import sys
from pathlib import Path

from rich.console import Console
from rich.live import Live
from rich.text import Text

from rotabend.cli.findings import findings_text
from rotabend.cli.output import confirm, one_line, prompt
from rotabend.control.commissioning.guide import Guide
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
    """The rig file is saved after each step."""
    for number, step in enumerate(Step, 1):
        if step is Step.RISE and guide.rig.sees_break:
            continue
        _tell(f"\n{number}. {worded(STEP_NAMES[step])}\n{worded(PLANS[step].text)}")
        question = say("Do this step?")
        while step in (Step.BOARD, Step.PC) or confirm(question, default=True):
            if _take_step(guide, step):
                save_rig(guide.rig, rig_file, current_language())
                break
            if step is Step.BOARD:
                return
            question = say("The step is not done. Try it again?")


def _take_step(guide: Guide, step: Step) -> bool:
    guide.go_to(step)
    for section, key in PLANS[step].settings:
        _ask_setting(guide, section, key)
    if step is Step.LOADS:
        doubts = doubts_text(guide.rig)
        if doubts and not confirm(doubts, default=False):
            return False
    elif step not in (Step.BOARD, Step.PC):
        if guide.check.runs_motor and not confirm(say("May the motor run?"), default=False):
            return False
        _watch(guide)
    _tell(findings_text("", guide.view().findings))
    return guide.accept()


def _watch(guide: Guide) -> None:
    """Until the step is done, or Enter is pressed. The motor is started once."""
    started, lifting = False, False
    console = Console(file=sys.stderr)
    with system.key_presses() as keys, Live(console=console, transient=True, auto_refresh=False) as screen:
        while not any(key in _ENTER for key in keys()):
            guide.listen()
            view, wanted = guide.view(), guide.check.wants_motor(guide.rig)
            if wanted and not started:
                started = True
                guide.run_motor()
            elif view.motor_asked and not wanted:
                guide.stop_motor()
            if view.lifting != lifting:
                lifting = view.lifting
                console.bell()
            if view.done and guide.step is not Step.SENSOR:
                break
            lines = (findings_text("", view.findings), worded(view.cue), tr("Enter ends this step."))
            screen.update(Text("\n".join(lines)), refresh=True)
    guide.stop_motor()


def _ask_setting(guide: Guide, section: str, key: str) -> None:
    field, value = FIELDS[section][key], getattr(getattr(guide.rig, section), key)
    title = field.title or key
    if field.annotation is bool:
        guide.change({(section, key): confirm(say("{part}: is it installed?", part=title), default=value)})
        return
    if choices(field):
        title = figures("{title} ({words})", title=title, words=any_of(choices(field)))
    default = "" if key == "arm_mm" and guide.rig.arm_is_assumed else written(value)
    while True:
        typed = prompt(title, default)
        try:
            guide.change({(section, key): typed if choices(field) else parse_typed(typed, field, title)})
        except InputError as error:
            _tell(one_line(explain(error)))
        else:
            return


def _tell(text: str) -> None:
    print(text, file=sys.stderr)
