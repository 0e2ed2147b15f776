"""The commands, in the order and the groups of --help."""

from typing import NamedTuple

from rotabend.language.message import Message, say


class Command(NamedTuple):
    """A command as --help shows it. `example` is what follows `rotabend NAME`, and may be empty."""

    function: str  # in a module of this package, which is loaded only when the command is given
    summary: Message
    example: str


GROUPS: dict[Message, dict[str, Command]] = {
    say("Get started"): {
        "gui": Command("gui.gui", say("Open the desktop window."), ""),
        "demo": Command(
            "demo.demo", say("Run a simulated campaign and analyse it. Needs no rig."), "--out demo"
        ),
    },
    say("Set up a rig"): {
        "init": Command("init.init", say("Write a commented rig file."), "rig.toml"),
        "ports": Command(
            "ports.ports", say("List the boards that are plugged in, without disturbing them."), ""
        ),
        "flash": Command("flash.flash", say("Write this version's firmware to a board."), "--port COM3"),
        "doctor": Command(
            "doctor.doctor",
            say("Show the rig's signals live, and say what to adjust."),
            "--port COM3 --rig rig.toml",
        ),
        "trace": Command(
            "trace.trace",
            say("Record or read the sensors' edges, draw them, and say what is wrong."),
            "--port COM3 --seconds 10 --out rig.vcd",
        ),
        "notify": Command(
            "notify.notify", say("Send a test message to a phone or an e-mail address."), "ntfys://my-topic"
        ),
        "check": Command(
            "check.check", say("Give the safety factors of the rig's own parts."), "--rig rig.toml --mass 12"
        ),
    },
    say("Run a test"): {
        "plan": Command(
            "plan.plan",
            say("Choose the weights, and foresee how long a test will take."),
            "--rig rig.toml --diameter 6 --stress 400",
        ),
        "queue": Command(
            "queue.queue",
            say("List or edit the specimens that wait to be run."),
            "lab.rotabend staircase --stress 300 --step 15 --count 15",
        ),
        "run": Command(
            "run.run",
            say("Test one specimen, to its break or run-out. Ctrl-C stops it."),
            "--port COM3 --rig rig.toml --campaign lab.rotabend --specimen A1 --diameter 6 --mass 11",
        ),
        "resume": Command(
            "run.resume",
            say("Follow a run that is under way, or go on with a stopped one."),
            "--port COM3 --campaign lab.rotabend",
        ),
        "watch": Command(
            "watch.watch",
            say("Serve a read-only live page of a campaign, until Ctrl+C."),
            "lab.rotabend --lan",
        ),
    },
    say("In the workshop"): {
        "tensile": Command(
            "workshop.tensile",
            say("Give a material's constants from a tensile machine's exports."),
            "bar-1.csv bar-2.csv --diameter 10 --gauge 50",
        ),
        "hardness": Command(
            "workshop.hardness",
            say("Give the mean hardness, its conversions, and a case depth."),
            "--load 500 66.53x63.13 65.22x65.44",
        ),
        "notch": Command(
            "workshop.notch",
            say("Give the stress concentration of a shoulder, a groove or an hourglass."),
            "--shape shoulder --major 25 --minor 11 --radius 1",
        ),
        "specimen": Command(
            "workshop.specimen",
            say("Check a specimen's shape, and write its drawing and its lathe programme."),
            "--shape hourglass --major 12 --minor 6 --radius 30 --out lathe",
        ),
        "calc": Command(
            "workshop.calc", say("Work out a shaft, a fit, a key, a bearing and more."), "fit 30 H7/p6"
        ),
    },
    say("Keep the results"): {
        "show": Command(
            "show.show", say("List a campaign's specimens, or show one specimen's history."), "lab.rotabend"
        ),
        "review": Command(
            "review.review",
            say("Confirm, reject or correct a result. The original stays on record."),
            "lab.rotabend confirm --specimen A1",
        ),
        "backup": Command(
            "backup.backup",
            say("Copy a campaign, even during a run, or list and restore its copies."),
            "lab.rotabend --out copy.rotabend",
        ),
        "export": Command(
            "export.export",
            say("Write a campaign's specimens and logs as CSV, xlsx and a table for pyLife."),
            "lab.rotabend --out csv --language pt",
        ),
        "import": Command(
            "import_.import_",
            say("Add a table of past results to a campaign."),
            "old.xlsx --campaign lab.rotabend",
        ),
    },
    say("Analyse"): {
        "sn": Command("sn.sn", say("Fit an S-N curve, print it and save its plot."), "lab.rotabend --at 400"),
        "staircase": Command(
            "sn.staircase", say("Estimate the fatigue strength from an up-and-down test."), "lab.rotabend"
        ),
        "thermal": Command(
            "thermal.thermal",
            say("Fit the motor's heating and cooling, print the result and save its plot."),
            "lab.rotabend --limit 80",
        ),
        "analyse": Command(
            "analyse.analyse",
            say("Give every result that a file has data for."),
            "lab.rotabend --plots figures",
        ),
        "report": Command(
            "report.report",
            say("Write the test report, as a PDF or as one HTML file."),
            "lab.rotabend --out report.pdf",
        ),
    },
}
COMMANDS = {name: command for group in GROUPS.values() for name, command in group.items()}
