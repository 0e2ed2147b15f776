"""The long lists of options, by task, as --help shows them. Each task has an example."""

from typing import NamedTuple

from rotabend.language.message import Message, say


class Task(NamedTuple):
    """A group of options in a command's help. `flags` holds their names, with spaces between them."""

    title: Message
    flags: str
    example: str


_TABLE = Task(
    say("Read a table"),
    "--column --unit --runouts --decimal --sheet --only --outcome",
    "--column stress=Sa --unit stress=ksi",
)
_PLOT = Task(say("Save the plot"), "--plot --no-plot", "--plot curve.svg")
_PREDICTION = (
    Task(
        say("Predict a curve from the material"),
        "--material --tensile --yield --point --no-fatigue-limit --surface --reliability --temperature "
        "--load-type",
        "--tensile 630 --surface machined",
    ),
    Task(
        say("Predict a curve from the hardness"),
        "--hardness --defect --defect-inside --stress-ratio",
        "--hardness 520 --defect 30",
    ),
    Task(
        say("Allow for a notch or a mean stress"),
        "--notch --outer-diameter --notch-radius --kt --notch-sensitivity --mean-stress --criterion",
        "--notch shoulder --outer-diameter 12 --notch-radius 1",
    ),
)

TASKS: dict[str, tuple[Task, ...]] = {
    "plan": (
        Task(say("Plan one load"), "--rig --diameter --mass --stress --runout", "--diameter 6 --stress 400"),
        Task(say("Plan a series"), "--table --specimens --queue --campaign --series", "--specimens 10"),
        Task(say("Add up the damage"), "--specimen --block", "--block 326@6e6"),
        Task(
            say("Allow for yielding"),
            "--cyclic --strain-life",
            "--cyclic 210@1200@0.2 --strain-life 1000@-0.1@1.1@-0.6",
        ),
        *_PREDICTION,
    ),
    "run": (
        Task(
            say("Choose the rig and the file"),
            "--port --rig --campaign --speed",
            "--port COM3 --rig rig.toml",
        ),
        Task(
            say("Describe the specimen"),
            "--specimen --diameter --material --series --operator --notes",
            "--specimen A1 --diameter 6",
        ),
        Task(say("Load it"), "--mass --stress --runout --load-later", "--mass 11 --runout 2e6"),
        Task(say("Tell people"), "--notify --on-end", "--notify ntfys://my-topic"),
    ),
    "review": (
        Task(say("Correct the outcome"), "--outcome --cycles --marks", "correct --outcome failure"),
        Task(
            say("Correct what was typed"),
            "--diameter --mass --arm --tare --material --series --operator --id --block --all",
            "amend --diameter 6.35",
        ),
        Task(
            say("Describe the fracture"),
            "--position --photo --remove-photos",
            "fracture --position neck --photo A1.jpg",
        ),
    ),
    "sn": (
        Task(say("Choose the specimens and the model"), "--series --multi-load --model", "--model knee"),
        Task(say("Read the curve"), "--at --life --survival --confidence", "--at 400 --survival 99"),
        _PLOT._replace(flags=f"{_PLOT.flags} --log-log"),
        _TABLE,
        _PREDICTION[0]._replace(
            flags=f"--diameter {_PREDICTION[0].flags}", example="--diameter 6 --tensile 630"
        ),
        *_PREDICTION[1:],
    ),
    "thermal": (
        Task(say("Describe the log"), "--specimen --off-at --ambient --limit", "--off-at 45 --limit 80"),
        Task(
            say("Add the energy balance"),
            "--volts --amperes --power-factor --shaft-power",
            "--volts 110 --amperes 4 --shaft-power 186",
        ),
        _PLOT,
        _TABLE,
    ),
    "staircase": (_PLOT, _TABLE),
    "report": (
        Task(
            say("Make it the lab's own"),
            "--title --institution --logo --author --signature --no-photos",
            "--institution IFMG --logo logo.png --signature",
        ),
        _TABLE,
    ),
    "analyse": (_TABLE,),
    "import": (_TABLE,),
    "tensile": (_PLOT, _TABLE._replace(example="--column strain=Extensometer --unit force=kN")),
}
