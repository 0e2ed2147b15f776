"""The question at the end of a run that may have broken."""

import sys
from pathlib import Path

from rotabend.campaign import review
from rotabend.campaign.causes import Outcome
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.cli.output import yes_or_no
from rotabend.cli.show import specimen_table
from rotabend.language.current import worded
from rotabend.language.message import say, say_in


def ask_whether_broken(path: Path, run: Run) -> Run:
    """Store the answer, and return the run as it then stands. With no answer it stays a suspected break."""
    if run.outcome is not Outcome.SUSPECTED_BREAK:
        return run
    name = run.specimen.id
    broken = _answer(name)
    if broken is None:
        return run
    with Campaign(path) as campaign:
        if broken:
            run = review.confirm(campaign, name)
        else:
            run = review.reject(campaign, name)
    print(specimen_table([run]))
    return run


def _answer(name: str) -> bool | None:
    """Whether the operator says that it is broken. None for Enter or Ctrl-C, which decide nothing."""
    yes = worded(say_in("answer", "yes"))
    no = worded(say_in("answer", "no"))
    question = say(
        "Look at {id} from outside the guard. Is it broken? [{yes}/{no}, or Enter to decide later]",
        id=name,
        yes=yes[0],
        no=no[0],
    )
    while True:
        print(f"{worded(question)}: ", end="", file=sys.stderr, flush=True)
        try:
            answer = sys.stdin.readline().strip().lower()
        except (KeyboardInterrupt, OSError):
            answer = ""
        if not answer:
            return None
        broken = yes_or_no(answer)
        if broken is not None:
            return broken
