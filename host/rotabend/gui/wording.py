"""Records and messages in the window's words."""

import re

from rotabend.campaign.run import Run

OUTCOME_NAMES = {
    "failure": "Broke",
    "runout": "Run-out",
    "stopped": "Stopped",
    "interrupted": "Interrupted",
    "suspected_break": "Suspected break",
    "invalid": "Ruled out",
}
# The command line's remedies, and the controls that stand for them here.
_CONTROLS = (
    (r"reject it with `rotabend review`", "reject it with “Review break”"),
    (r"with `rotabend review`", "on the Results page"),
    (r"with --series", "under “Series”"),
    (r"; use `rotabend resume`", ""),
    (r"`rotabend resume`", "Resume"),
    (r": `rotabend show` follows it| \(`rotabend ports`\)", ""),
    (r"`rotabend show`", "the Results page"),
    (r"`rotabend ports` lists the boards", "choose another under File ▸ Campaign, board and rig"),
    (r"name the file that `rotabend run` wrote, or a new one", "open another file, or press “New”"),
    (r"check the name, or start one with `rotabend run`", "press “Open” to find it, or “New”"),
    (r"`rotabend init` writes (one|a file with every key)", "“Save a copy” in the rig's settings writes one"),
    (r"`rotabend export`", "File ▸ Export"),
    (r", which --off-at or a motor_on column can say", ""),
    (r" If it was (not|stopped), [^.]*--off-at[^.]*\.", ""),
    (r"--port sim", "the simulated rig"),
    (r"--runout\b", "run-out"),
    (r"give --other-board", "tick “It has moved to another board”"),
    (r"max_temperature_c", "its temperature limit"),
    (r" \(`rotabend plan` works it out\)", ""),
    (r", or (give )?its number( for HEADER)?", ""),
    (r"\badd (?=--)", "choose "),
    (r"--column (\w+)=HEADER", lambda m: f"“{m[1].title()} column”"),
    (r"--column (\w+)=none", lambda m: f"“{m[1].title()} column: none”"),
    (r"--unit (\w+)=UNIT", lambda m: f"“{m[1].title()} unit”"),
    (r"--unit cycles=thousands", "“Cycles unit: 10^3”"),
    (r'--unit "stress=([^"]+)"', r"“Stress unit: \1”"),
    (r"--unit (\w+)=(\S*[^\s.,])", lambda m: f"“{m[1].title()} unit: {m[2]}”"),
    (r"--runouts (longest|none)", r"“Run-outs: \1”"),
    (r"--runouts( VALUE)?", "“Run-outs”"),
    (r"--decimal (point|comma)", r"“Decimal mark: \1”"),
    (r"--sheet", "“Sheet”"),
    (r"--column", "the column as"),
    (r"--unit", "“Stress unit”"),
)


def for_window(message: str) -> str:
    for pattern, control in _CONTROLS:
        message = re.sub(pattern, control, message)
    return message


def outcome_text(run: Run) -> str:
    if run.verdict:
        return OUTCOME_NAMES[run.verdict.outcome]
    return "Running" if run.recording else "Unfinished"
