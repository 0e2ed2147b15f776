"""The JSON in a campaign's cells. Its keys are part of the file format, so each is spelled out here."""

import json
from typing import Any

from rotabend.campaign.causes import Outcome
from rotabend.campaign.channels import CHANNELS, readings_of
from rotabend.campaign.count import Count
from rotabend.campaign.moments import Moment
from rotabend.campaign.phrases import Phrase, load_phrase
from rotabend.campaign.records import Alternatives, Live, Miscount, Phase, Verdict


def encode_phrase(phrase: Phrase) -> str:
    return json.dumps(phrase.dump())


def decode_phrase(text: str) -> Phrase:
    return load_phrase(json.loads(text))


def encode_live(live: Live) -> str:
    return json.dumps(
        {
            "time_s": live.time_s,
            "elapsed_s": live.elapsed_s,
            "cycles": live.cycles,
            "cycles_missed_max": live.cycles_missed_max,
            "runout": live.runout,
            **{channel.key: live.reading(channel) for channel in CHANNELS},
            "phase": live.phase,
            "stale_s": live.stale_s,
            "edges_per_turn": live.edges_per_turn,
            "alarms": [alarm.dump() for alarm in live.alarms],
            "rest_confirmed": live.rest_confirmed,
            "halt_seen": live.halt_seen,
        }
    )


def decode_live(text: str) -> Live:
    stored = json.loads(text)
    return Live(
        time_s=stored["time_s"],
        elapsed_s=stored["elapsed_s"],
        cycles=stored["cycles"],
        cycles_missed_max=stored["cycles_missed_max"],
        runout=stored["runout"],
        readings=readings_of(stored),
        phase=Phase(stored["phase"]),
        stale_s=stored["stale_s"],
        edges_per_turn=stored["edges_per_turn"],
        alarms=tuple(map(load_phrase, stored["alarms"])),
        rest_confirmed=stored.get("rest_confirmed", False),
        halt_seen=stored.get("halt_seen", False),
    )


def encode_alternatives(alternatives: Alternatives) -> str:
    unbroken, miscount = alternatives.if_unbroken, alternatives.miscount
    stored: dict[str, Any] = {
        "outcome": unbroken.outcome,
        "reason": unbroken.reason.dump(),
        "count": unbroken.count,
        "last_steady_cycles": alternatives.last_steady_cycles,
    }
    if alternatives.moments:
        stored["moments"] = [moment.dump() for moment in alternatives.moments]
    if miscount:
        stored["miscount"] = {
            "marks_named": miscount.marks_named,
            "marks_likely": miscount.marks_likely,
            "cycles_before": miscount.cycles_before,
            "at_verdict": miscount.at_verdict,
            "if_unbroken": miscount.if_unbroken,
        }
    return json.dumps(stored)


def decode_alternatives(text: str) -> Alternatives:
    stored = json.loads(text)
    unbroken = Verdict(Outcome(stored["outcome"]), load_phrase(stored["reason"]), *stored["count"])
    miscount = None
    if "miscount" in stored:
        marks = stored["miscount"]
        miscount = Miscount(
            marks["marks_named"],
            marks["marks_likely"],
            marks["cycles_before"],
            Count(*marks["at_verdict"]),
            Count(*marks["if_unbroken"]),
        )
    moments = tuple(map(Moment.load, stored.get("moments", ())))
    return Alternatives(unbroken, miscount, stored["last_steady_cycles"], moments)
