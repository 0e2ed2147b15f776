"""The live page's words in every language. The phone chooses among them."""

import json

from rotabend.campaign.causes import CAUSES, OUTCOME_NAMES
from rotabend.campaign.channels import MOTOR_C, SPEED
from rotabend.campaign.events import ALARMS
from rotabend.campaign.run import STATE_NAMES
from rotabend.language.catalogue import language_codes
from rotabend.language.current import current_language
from rotabend.language.language import Language
from rotabend.language.message import Message, say

# The page fills in the fields itself.
_WORDS: dict[str, Message] = {
    **{state.value: name for state, name in STATE_NAMES.items()},
    **{outcome.value: name for outcome, name in OUTCOME_NAMES.items()},
    "subtitle": say("Fatigue test"),
    "idle": say("No specimen has been started yet."),
    "simulated": say("SIMULATED"),
    "cycles": say("cycles"),
    "stress": say("Stress"),
    "speed": SPEED.name,
    "motor": MOTOR_C.name,
    "progress": say("{percent}% of the run-out, {cycles} cycles", percent="{0}", cycles="{1}"),
    "missed": say("Up to {cycles} more cycles may have gone uncounted.", cycles="{0}"),
    "missedUnknown": say("Some cycles may have gone uncounted."),
    "within": say("The rig places a break to within {cycles} cycles, either way.", cycles="{0}"),
    "severalLoads": say("Counted over several loads, so not on the plot."),
    **{f"alarm {alarm}": words.headline for alarm, words in ALARMS.items()},
    **{f"cause {cause}": meaning.headline for cause, meaning in CAUSES.items() if meaning.headline},
    "alarm": say("Alarm"),
    "downloads": say("Download"),
    "table": say("Table (CSV)"),
    "workbook": say("Workbook (Excel)"),
    "picture": say("Plot (PNG)"),
    "logLog": say("Log-log"),
    "lost": say("No connection to the lab's PC. These values are old. Trying again…"),
    "unreadable": say("The lab's PC cannot read the campaign. These values are old."),
    "offline": say("Not live"),
    "plot": say("S-N curve"),
    "xAxis": say("Cycles"),
    "yAxis": say("Stress (MPa)"),
    "unbroken": say("Not broken"),
    "testing": say("Under test"),
    "median": say("Median, with 95% band"),
    "unnamed": say("No series"),
    "doubtful": say("The fit has warnings: read them on the lab's PC."),
}


def catalogue_script() -> bytes:
    languages = {}
    for language in map(Language, language_codes()):
        languages[language.code] = {
            "decimal": language.conventions.decimal,
            "thousands": language.conventions.thousands.replace(" ", "\N{NO-BREAK SPACE}"),
            "words": {key: language.text(text) for key, text in _WORDS.items()},
        }
    return (
        f"export const LANGUAGES = {json.dumps(languages)};\n"
        f"export const PC_LANGUAGE = {json.dumps(current_language().code)};\n"
    ).encode()


def no_script_text() -> str:
    needed = say("This page needs JavaScript.")
    return " ".join(Language(code).text(needed) for code in language_codes())
