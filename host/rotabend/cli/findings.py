"""The findings of the doctor and of the guided set-up, for the terminal."""

from typing import TYPE_CHECKING

from rotabend.cli.output import table
from rotabend.language.current import worded
from rotabend.language.message import say

if TYPE_CHECKING:
    from rotabend.control.rig_findings import Finding
    from rotabend.trace.hindsight import TurnView


def findings_text(
    title: str, findings: list["Finding"], if_all_is_well: str = "", view: "TurnView | None" = None
) -> str:
    rows = [(each.part, say("ADJUST") if each.blocks else say("ok"), each.reading) for each in findings]
    advice = [f"{worded(each.part)}: {worded(each.advice)}" for each in findings if each.advice]
    lines = [table((title, "", say("Reading")), rows), "", *(advice or [worded(if_all_is_well)])]
    if view and (len(view.near.time_s) or len(view.unfollowed.time_s)):
        from rotabend.results.trace import view_text

        lines += ["", worded(view_text(view))]
    return "\n".join(lines)


def findings_summary(findings: list["Finding"]) -> list[dict[str, object]]:
    return [finding._asdict() | {"ok": not finding.blocks} for finding in findings]
