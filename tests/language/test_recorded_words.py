"""What the recorder stores in simulated runs that go wrong is all recognised."""

import math
import re

import pytest

from rigs import RIGS
from rotabend.campaign import review
from rotabend.campaign.records import Specimen
from rotabend.campaign.store import Campaign
from rotabend.control.connect import start_run
from rotabend.language.language import Language
from rotabend.recording.load import Load

ENGLISH = re.compile(r"\d\.\d|\b(the|is|was|of|and|to|at|it|its|cycles|board|failure|interrupted)\b", re.I)


@pytest.mark.parametrize(
    ("rig", "fault"),
    [
        *(("switch", fault) for fault in ("life", "power_cut", "blind", "guard", "hot", "thermometer")),
        *(
            ("switch", "reset"),
            ("switch", "outage"),
            ("far", "far_blind"),
            ("far", "life"),
            ("built", "life"),
        ),
    ],
)
def test_no_english_is_left(tmp_path, rig, fault):
    path, load = tmp_path / "tests.rotabend", Load(RIGS[rig], 6, 25, 1500, False)
    with start_run(f"sim:{fault}=700", path, Specimen("A1", 6), load, math.inf) as recorder:
        reason = recorder.record().reason
    with Campaign(path) as campaign:
        review.invalidate(campaign, "A1")
        texts = [reason, *(event.text for event in campaign.events("A1"))]
    assert len(texts) > 3
    assert [text for text in map(Language("pt").text, texts) if ENGLISH.search(text)] == []
