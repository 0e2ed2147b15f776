"""Results that came while nobody was following the recorder. `rotabend resume` shows each of them once."""

from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign


def mark_unseen(campaign: Campaign, specimen_id: str, port: str) -> None:
    """Note that nobody saw the result of this specimen, which ran on the rig at `port`."""
    with campaign.writing() as db:
        number = campaign.number(specimen_id)
        db.execute("UPDATE specimens SET unseen_on_port = ? WHERE number = ?", (port, number))


def unseen_run(campaign: Campaign, port: str, specimen_id: str | None) -> Run | None:
    """Return an ended run whose result nobody has seen, or None if there is none.

    With a `specimen_id`, only that specimen is considered, on any port. Without one, it is the last such run
    on this port.
    """
    with campaign.reading() as db:
        rows = db.execute("SELECT id, unseen_on_port FROM specimens WHERE unseen_on_port NOT NULL")
        port_by_id = dict(rows)
        unseen = [run for run in campaign.runs() if run.specimen.id in port_by_id and run.verdict]
    if specimen_id:
        matching = [run for run in unseen if run.is_of(specimen_id)]
    else:
        matching = [run for run in unseen if port_by_id[run.specimen.id] == port]
    if not matching:
        return None
    return matching[-1]


def mark_seen(campaign: Campaign, port: str, specimen_id: str) -> None:
    """Note that this specimen's result has been seen. The earlier results on its port count as seen too."""
    with campaign.writing() as db:
        db.execute(
            "UPDATE specimens SET unseen_on_port = NULL WHERE unseen_on_port = ? OR number = ?",
            (port, campaign.number(specimen_id)),
        )
