"""What tensile and hardness tests found, stored under a material's name. The latest of each kind counts."""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from rotabend.campaign.records import id_key
from rotabend.campaign.store import Campaign
from rotabend.language.catalogue import language_codes
from rotabend.language.language import Face, Language
from rotabend.language.message import Advice, Message, already_worded, for_operator

TestKind = Literal["tensile", "hardness"]

_WARNINGS_KEY = "warnings"  # among the stored results, from format 5 on


class Measured(NamedTuple):
    """One property, over the specimens of a test."""

    mean: float
    deviation: float | None  # None for one specimen
    specimens: int


@dataclass(frozen=True)
class Material:
    """The latest tensile test and the latest hardness test of one material."""

    name: str
    tensile: Mapping[str, Measured] = field(default_factory=dict)  # by the keys of `rotabend tensile --json`
    hardness: Mapping[str, Measured] = field(default_factory=dict)
    tensile_warnings: tuple[str, ...] = ()
    hardness_warnings: tuple[str, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those that the two tests gave when they were evaluated."""
        return (*self.tensile_warnings, *self.hardness_warnings)

    def mean(self, key: str) -> float | None:
        """The mean of a property, or None if neither test found it."""
        found = self.tensile.get(key) or self.hardness.get(key)
        if found is None:
            return None
        return found.mean


def store_test(
    campaign: Campaign,
    material: str,
    kind: TestKind,
    results: Mapping[str, Measured],
    warnings: Sequence[str] = (),
) -> None:
    """Add a test, with its warnings. An earlier one of this kind stays in the file, and no longer counts."""
    stored: dict[str, object] = dict(results)
    if warnings:
        stored[_WARNINGS_KEY] = [_encode_warning(warning) for warning in warnings]
    name = " ".join(material.split())
    with campaign.writing() as db:
        db.execute(
            "INSERT INTO material_tests (material, kind, results, time_s) VALUES (?, ?, ?, ?)",
            (name, kind, json.dumps(stored, allow_nan=False), time.time()),
        )


def read_materials(campaign: Campaign) -> list[Material]:
    """Every material that has a test, in the order of their first tests."""
    materials: dict[str, Material] = {}
    with campaign.reading() as db, campaign.decoding():
        tests = db.execute("SELECT material, kind, results FROM material_tests ORDER BY number")
        for name, kind, results in tests:
            stored = json.loads(results)
            warnings = tuple(map(_decode_warning, stored.pop(_WARNINGS_KEY, ())))
            measured = {key: Measured(*values) for key, values in stored.items()}
            material = materials.get(id_key(name), Material(name))
            if kind == "tensile":
                material = replace(material, tensile=measured, tensile_warnings=warnings)
            else:
                material = replace(material, hardness=measured, hardness_warnings=warnings)
            materials[id_key(name)] = material
    return list(materials.values())


def material_named(materials: Sequence[Material], material: str, series: str = "") -> Material | None:
    """Of a specimen. One that names neither a material nor a series is of the campaign's only material."""
    if material or series:
        by_name = {id_key(each.name): each for each in materials}
        return by_name.get(id_key(material or series))
    if len(materials) == 1:
        return materials[0]
    return None


def _encode_warning(warning: str) -> dict[str, Any]:
    """Its words in each language, since a later version may no longer have this message."""
    if isinstance(warning, Advice):
        audience = "operator"
        face = Face.WINDOW
    else:
        audience = "reader"
        face = Face.DOCUMENT  # which drops the flags that are of no use once the test is stored
    words = {code: Language(code, face).text(warning) for code in language_codes()}
    return {"for": audience, "words": words}


def _decode_warning(stored: Mapping[str, Any]) -> Message:
    warning = already_worded(stored["words"])
    if stored["for"] == "operator":
        return for_operator(warning)
    return warning
