"""What tensile and hardness tests found, stored under a material's name. The latest of each kind counts."""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from rotabend.campaign.records import id_key
from rotabend.campaign.store import Campaign


class Measured(NamedTuple):
    mean: float
    deviation: float | None  # None for one specimen
    specimens: int


@dataclass(frozen=True)
class Material:
    name: str
    tensile: Mapping[str, Measured] = field(default_factory=dict)  # by the keys of `rotabend tensile --json`
    hardness: Mapping[str, Measured] = field(default_factory=dict)

    def mean(self, key: str) -> float | None:
        found = self.tensile.get(key) or self.hardness.get(key)
        return found.mean if found else None


def store_test(
    campaign: Campaign, material: str, kind: Literal["tensile", "hardness"], results: Mapping[str, Measured]
) -> None:
    with campaign.writing() as db:
        row = " ".join(material.split()), kind, json.dumps(results, allow_nan=False), time.time()
        db.execute("INSERT INTO material_tests (material, kind, results, time_s) VALUES (?, ?, ?, ?)", row)


def read_materials(campaign: Campaign) -> list[Material]:
    materials: dict[str, Material] = {}
    with campaign.reading() as db, campaign.decoding():
        for name, kind, results in db.execute(
            "SELECT material, kind, results FROM material_tests ORDER BY number"
        ):
            measured = {key: Measured(*values) for key, values in json.loads(results).items()}
            earlier = materials.get(id_key(name), Material(name))
            materials[id_key(name)] = (
                replace(earlier, tensile=measured)
                if kind == "tensile"
                else replace(earlier, hardness=measured)
            )
    return list(materials.values())


def material_named(materials: Sequence[Material], material: str, series: str = "") -> Material | None:
    """Of a specimen. One that names neither a material nor a series is of the campaign's only material."""
    by_name = {id_key(each.name): each for each in materials}
    if material or series:
        return by_name.get(id_key(material or series))
    return materials[0] if len(materials) == 1 else None
