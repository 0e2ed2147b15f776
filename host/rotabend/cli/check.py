"""`rotabend check`: whether the rig outlasts its specimens."""

from typing import Annotated

from rotabend.cli.options import ExplainFlag, Number, RigOption
from rotabend.cli.output import JsonFlag, YesFlag, finish
from rotabend.cli.present import result_text
from rotabend.language.current import worded
from rotabend.language.message import say


def check(
    rig_file: RigOption = None,
    mass: Annotated[
        float | None,
        Number("--mass", metavar="KG", help=say("The weights hung. If left out, the rig's max_kg.")),
    ] = None,
    fillet: Annotated[
        float | None,
        Number("--fillet", metavar="MM", help=say("Try this radius for the chuck step's fillet.")),
    ] = None,
    explain: ExplainFlag = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Give the safety factors of the rig's own parts."""
    from rotabend.common.ranges import within
    from rotabend.results.rig_check import check_result
    from rotabend.rig.check import with_fillet
    from rotabend.rig.file import emptiness, load_rig
    from rotabend.rig.settings import Rig

    rig = Rig()
    file_warnings = []
    if rig_file:
        rig = load_rig(rig_file)
        file_warnings = emptiness(rig, rig_file)
    if fillet is not None:
        within(say("The notch's radius"), fillet, 0.05, 100, "mm")
        rig = with_fillet(rig, fillet)
    if mass is None:
        mass = rig.loading.max_kg
    result = check_result(rig, mass, is_reference=rig_file is None, file_warnings=file_warnings)
    text = result_text(result)
    if explain:  # the working is pages long, so it goes above the result
        text = "\n".join([*map(worded, result.working), "", text])
    finish(text, result.data, as_json)
