"""`rotabend plan`: what to hang, and how long it will take."""

from rotabend.cli.backup import before_adding_to
from rotabend.cli.declared import takes
from rotabend.cli.options import ExplainFlag
from rotabend.cli.output import JsonFlag, YesFlag
from rotabend.cli.present import present
from rotabend.mechanics.fatigue.basis import Basis
from rotabend.planning.request import PlanRequest


@takes("basis", Basis, optional=True)
@takes("request", PlanRequest)
def plan(
    request: PlanRequest,
    explain: ExplainFlag = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
    basis: Basis | None = None,
) -> None:
    """Answer the request, from a predicted curve or from a campaign's."""
    from rotabend.cli.rig_option import read_rig
    from rotabend.planning.plans import plan_for
    from rotabend.planning.setting import read_setting

    if request.queue:
        before_adding_to(request.queue, yes)
    setting = read_setting(request, basis)
    if request.rig:
        read_rig(request.rig)  # for its warning
    present(plan_for(request, setting), as_json, explain=explain)
