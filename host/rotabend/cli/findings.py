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
    """A table of the findings, then their advice, then the turn view if it has any edges.

    `if_all_is_well` is shown when no finding has advice.
    """
    rows = []
    advice = []
    for finding in findings:
        state = say("ok")
        if finding.blocks:
            state = say("ADJUST")
        rows.append((finding.part, state, finding.reading))
        if finding.advice:
            advice.append(f"{worded(finding.part)}: {worded(finding.advice)}")
    if not advice:
        advice = [worded(if_all_is_well)]
    lines = [table((title, "", say("Reading")), rows), "", *advice]
    if view and (len(view.near.time_s) or len(view.unfollowed.time_s)):
        from rotabend.results.trace import view_text

        lines += ["", worded(view_text(view))]
    return "\n".join(lines)


def findings_summary(findings: list["Finding"]) -> list[dict[str, object]]:
    """The findings for --json. Each has its own fields, and `ok`."""
    return [finding._asdict() | {"ok": not finding.blocks} for finding in findings]
