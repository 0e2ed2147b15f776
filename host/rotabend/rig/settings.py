"""A rig's settings: what the machine is, and which sensors it has."""

import difflib
import reprlib
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from rotabend.errors import InputError
from rotabend.rig.parts import ASSUMED, Bearings, Bolts, Drive, Hanger, Section, Shaft

LoadingType = Literal["four-point", "single-point", "two-point"]
Thermometer = Literal["none", "ntc", "lm35"]

MOST_MARKS = 8


class Loading(Section):
    type: LoadingType = Field(
        "four-point", description='How the weight bends it: "four-point", "single-point" or "two-point".'
    )
    arm_mm: float = Field(
        164.4,
        ge=1,
        le=5000,
        description="MEASURE THIS: every stress is in proportion to it. Four-point: from a support to the "
        "nearer load point. Single-point: from the load to the specimen's neck. Two-point: between the "
        "two opposed forces. The default is assumed.",
    )
    arm_measured: bool = Field(
        False,
        description="Set it if you measured the arm and found exactly the default. Any other arm counts as measured.",
    )
    tare_kg: float = Field(
        0.0,
        ge=0,
        le=1000,
        description="What loads the specimen with no weights hung. The default is assumed.",
    )
    max_kg: float = Field(30.0, gt=0, le=10_000, description="The most that may be hung.")
    plates_kg: list[Annotated[float, Field(ge=0.001, le=1000)]] = Field(
        [], max_length=60, description="The weights that the lab has, one entry for each plate."
    )
    min_diameter_mm: float = Field(1.5, gt=0, le=100, description="The thinnest specimen for the chucks.")
    max_diameter_mm: float = Field(13, gt=0, le=100, description="The thickest specimen for the chucks.")
    diameter_uncertainty_mm: float = Field(
        0.01, ge=0, le=10, description="Standard uncertainty of a diameter."
    )
    arm_uncertainty_mm: float = Field(0.5, ge=0, le=100, description="Standard uncertainty of the arm.")
    mass_uncertainty_kg: float = Field(0.01, ge=0, le=10, description="Standard uncertainty of a whole load.")

    @model_validator(mode="before")
    @classmethod
    def _a_given_arm_was_measured(cls, given: Any) -> Any:
        """Unless every key is given, as in the files and campaigns that version 0.1.0 wrote by itself."""
        if not isinstance(given, dict) or "arm_mm" not in given:
            return given
        every_key = set(cls.model_fields) - {"arm_measured"} <= set(given)
        return {"arm_measured": not every_key} | given


class Motor(Section):
    rated_rpm: float = Field(3450, ge=30, le=20_000, description="The speed on the motor's plate.")
    relay: Literal["none", "active-high", "active-low"] = Field(
        "none", description='On D7: "none" (switched by hand), "active-high" or "active-low".'
    )
    max_temperature_c: float = Field(80, ge=20, le=140, description="The run stops above this.")
    coast_down_s: float = Field(
        10,
        gt=0,
        le=600,
        description="The longest that the shaft turns after the power goes. It bounds the cycles that "
        "may be missed when the board cannot see the shaft stop.",
    )


class Sensors(Section):
    marks_per_turn: int = Field(
        1,
        ge=1,
        le=MOST_MARKS,
        description="How many marks (bolts, screws or strips of tape) pass the sensor on D5 in one turn.",
    )
    break_switch: bool = Field(False, description="On D4, to ground: closed while the specimen is whole.")
    driven_shaft: bool = Field(False, description="On D6: a second TCRT5000, on the far shaft.")
    guard: bool = Field(False, description="On D8, to ground: closed while the guard is shut.")
    motor_temperature: Thermometer = Field("none", description='On A0: "none", "ntc" or "lm35".')
    ambient_temperature: Thermometer = Field("none", description='On A1: "none", "ntc" or "lm35".')
    signal_wait_s: float = Field(
        10,
        ge=0,
        le=86_400,
        description="With no relay: how long to wait for a blinded sensor to see again before the run "
        "is saved as interrupted.",
    )


class Rig(Section):
    """A rig's settings. The defaults describe the rig as built at IFMG Arcos."""

    loading: Loading = Field(default_factory=Loading.model_construct)
    motor: Motor = Field(default_factory=Motor.model_construct)
    sensors: Sensors = Field(default_factory=Sensors.model_construct)
    shaft: Shaft = Field(default_factory=Shaft.model_construct)
    bearings: Bearings = Field(default_factory=Bearings.model_construct)
    hanger: Hanger = Field(default_factory=Hanger.model_construct)
    bolts: Bolts = Field(default_factory=Bolts.model_construct)
    drive: Drive = Field(default_factory=Drive.model_construct)

    @property
    def assumed(self) -> dict[str, float]:
        """The keys in use, as `section.key`, that still hold a default which nobody has measured."""
        found = {
            f"{name}.{key}": field.default
            for name, section in self
            for key, field in type(section).model_fields.items()
            if getattr(section, key) == field.default
            and (field.description.startswith(ASSUMED) or key in ("arm_mm", "tare_kg"))
        }
        if self.loading.arm_measured:
            found.pop("loading.arm_mm", None)
        if self.loading.type != "single-point":
            found.pop("shaft.overhang_mm", None)
        return found

    @property
    def arm_is_assumed(self) -> bool:
        return "loading.arm_mm" in self.assumed

    @property
    def has_relay(self) -> bool:
        return self.motor.relay != "none"

    @property
    def sees_break(self) -> bool:
        """Whether the board itself can tell a break, so that the speed need not be watched for one."""
        return self.sensors.break_switch or self.sensors.driven_shaft


def parse_rig(settings: dict[str, Any], source: str) -> Rig:
    """Check settings that came from `source`, which the error names."""
    try:
        return Rig.model_validate(settings)
    except ValidationError as error:
        raise InputError(f"{source}: {_explain(error.errors()[0])}") from error


def _explain(error: ErrorDetails) -> str:
    key = ".".join(str(part) for part in error["loc"])
    if error["type"] == "model_type":
        return f"{key} is a section: write [{key}] on a line of its own, with its keys under it."
    if error["type"] != "extra_forbidden":
        hints = {
            "float_type": "a number, with a point and no quotes",
            "int_type": "a whole number, with no quotes",
            "bool_type": "true or false, with no quotes",
        }
        remedy = f"Write {hints[error['type']]}" if error["type"] in hints else error["msg"]
        return f"{key} cannot be {reprlib.repr(error['input'])}. {remedy}."
    sections = Rig().model_dump()
    # Sections share some names: the one that the key was written under goes last, and so wins.
    order = sorted(sections, key=lambda section: section == error["loc"][0])
    known = {name: f"`{name}` under [{section}]" for section in order for name in sections[section]}
    known |= {section: f"[{section}]" for section in sections}
    close = difflib.get_close_matches(str(error["loc"][-1]).lower(), known, n=1)
    remedy = f"did you mean {known[close[0]]}?" if close else "`rotabend init` writes a file with every key."
    return f"unknown key `{key}`: {remedy}"
