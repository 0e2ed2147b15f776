"""Keeping a test's results with a material in the campaign."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal

from rotabend.campaign.materials import Measured, store_test
from rotabend.campaign.store import Campaign
from rotabend.common.inputs import TheCampaign, Word
from rotabend.common.result import Fact
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.workshop.tool import Worksheet

CampaignInput = Annotated[Path | None, TheCampaign(say("The campaign to store the results in"))]
MaterialInput = Annotated[str | None, Word(say("Store under this material's name"))]
_MOST_CHARACTERS = 200


def store(
    sheet: Worksheet,
    campaign: Path | None,
    material: str | None,
    kind: Literal["tensile", "hardness"],
    results: Mapping[str, Measured],
) -> None:
    """Store the results with their warnings, if a campaign and a material were named."""
    if campaign is None and not material:
        return
    if campaign is None or not material:
        raise InputError(say("To store the results, give both --campaign and --material."))
    if len(material) > _MOST_CHARACTERS or not material.isprintable():
        raise InputError(
            say("A material's name is one line of at most {most} characters.", most=_MOST_CHARACTERS)
        )
    with Campaign(campaign, create=True) as opened:
        store_test(opened, material, kind, results, sheet.warnings)
    sheet.facts.append(
        Fact(say("Stored"), say("with {material}, in {path}", material=material, path=campaign.name))
    )
