"""Results that came while nobody was following the recorder. `rotabend resume` hands each over once."""

from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign


def mark_unseen(campaign: Campaign, specimen_id: str, port: str) -> None:
    with campaign.writing() as db:
        db.execute(
            "UPDATE specimens SET unseen_on_port = ? WHERE number = ?", (port, campaign.number(specimen_id))
        )


def unseen_run(campaign: Campaign, port: str, specimen_id: str | None) -> Run | None:
    """The named specimen, if its result is unseen. With no name, the last such one on this port."""
    with campaign.reading() as db:
        ports = dict(db.execute("SELECT id, unseen_on_port FROM specimens WHERE unseen_on_port NOT NULL"))
        runs = [run for run in campaign.runs() if run.specimen.id in ports and run.verdict]
    if specimen_id:
        runs = [run for run in runs if run.is_of(specimen_id)]
    else:
        runs = [run for run in runs if ports[run.specimen.id] == port]
    return runs[-1] if runs else None


def mark_seen(campaign: Campaign, port: str, specimen_id: str) -> None:
    """This specimen's result, and all the earlier ones of its port."""
    with campaign.writing() as db:
        db.execute(
            "UPDATE specimens SET unseen_on_port = NULL WHERE unseen_on_port = ? OR number = ?",
            (port, campaign.number(specimen_id)),
        )
