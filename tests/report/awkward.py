"""A campaign in which everything happens, and whose texts would be markup anywhere."""

from campaigns import START_S, abandon, add_run, execute
from rotabend.campaign import review
from rotabend.campaign.events import Event
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.records import log_event
from rotabend.campaign.store import Campaign
from rotabend.campaign.writer import insert_events
from rotabend.rig.settings import Rig
from viewing import add_series

MARKUP = '=1+1 <b>x</b> #set page(width: 1pt) $x$ ../x "1.5" -- *a* @b'
MATERIAL = "Aço 1.0402, σ Δ μ"
LONG_ID = "W" * 64
LONG_NOTE = ("Trinca junto à pinça, 0.5 mm. " * 400)[:9_996] + " FIM"


def awkward_campaign(path):
    add_series(path, material=MATERIAL, operator="João", notes=MARKUP)
    for name, outcome, more in (
        (LONG_ID, "failure", {"notes": LONG_NOTE, "missed": 4000}),
        ("Failure", "interrupted", {"missed": None}),
        ("1.50", "failure", {}),
        ("sus", "suspected_break", {"series": "Retificado e polido a 0.5 μm"}),
        ("two", "stopped", {"cycles": 1000, "stress_mpa": 300}),
        ("two", "failure", {"block": 2, "before": 1000}),
        ("sim", "failure", {"simulated": True}),
        ("open", None, {}),
    ):
        add_run(path, name, outcome, material=MATERIAL, **more)
    abandon(path)
    execute(path, f"UPDATE blocks SET rig = '{Rig().model_dump_json()}' WHERE specimen > 2")
    with Campaign(path) as campaign:
        review.invalidate(campaign, "1.50", "Failure at 1.5 mm; see --series")
        gap = log_event(9, START_S, 5, Phrase(Event.LOG_GAP, span=12.5, cycles=719))
        loose = log_event(9, START_S, 5, Phrase(Event.TURNS_MISSED, count=9000))
        with campaign.writing() as db:
            insert_events(db, campaign.number("S1"), [gap] * 13)
            insert_events(db, campaign.number(LONG_ID), [loose])
    return path
