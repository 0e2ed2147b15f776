"""The rig file's sections on the machine's own parts, which `rotabend check` reads."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator
from pydantic_core import PydanticCustomError

# A description that starts so marks a default that nobody has measured.
ASSUMED = "Assumed: "


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class Shaft(Section):
    diameter_mm: float = Field(25, ge=1, le=200, description="In the bearings, so also their bore.")
    step_diameter_mm: float = Field(11, ge=1, le=200, description="Where it is turned down for a chuck.")
    step_kf: float = Field(
        1.552,
        ge=1,
        le=10,
        description="The step's fatigue notch factor in bending. The default is for a 1 mm fillet from "
        "25 to 11 mm: change it with the step.",
    )
    step_kfs: float = Field(1.36, ge=1, le=10, description="The same in torsion.")
    fatigue_limit_mpa: float = Field(
        138.28, ge=10, le=1500, description="With its Marin factors but no notch. The default is SAE 1020's."
    )
    yield_strength_mpa: float = Field(
        393, ge=10, le=3000, validate_default=True, description="Of the shaft's steel."
    )
    overhang_mm: float = Field(
        100,
        ge=0,
        le=5000,
        description=ASSUMED + "from the specimen's neck to the nearest bearing. Single-point loading only.",
    )

    @field_validator("yield_strength_mpa")
    @classmethod
    def _yields_last(cls, yield_mpa: float, info: ValidationInfo) -> float:
        """Otherwise the fatigue check could pass a shaft that bends for good at its first turn."""
        if yield_mpa < info.data.get("fatigue_limit_mpa", 0):
            raise PydanticCustomError("yield", "Give a yield strength of at least fatigue_limit_mpa")
        return yield_mpa


class Bearings(Section):
    type: Literal["ball", "roller"] = Field("ball", description='"ball", as the UC205 is, or "roller".')
    dynamic_rating_kn: float = Field(14.0, ge=0.1, le=1000, description="C in the maker's catalogue.")
    static_rating_kn: float = Field(7.85, ge=0.1, le=1000, description="C0 in the maker's catalogue.")
    speed_limit_rpm: float = Field(
        4080,
        ge=30,
        le=200_000,
        description=ASSUMED + "a UC205 on a shaft finished to h7. On an h8 shaft it is only 2550.",
    )
    wanted_life_h: float = Field(
        20_000, ge=1, le=1_000_000, description=ASSUMED + "the running time before they are replaced."
    )
    load_share: float = Field(
        1.0,
        ge=0.1,
        le=100,
        description="The force on the most loaded bearing, over the weight. 1 is on the safe side for "
        "four-point loading; an overhung load can give several times that.",
    )
    friction: float = Field(0.0015, ge=0.0001, le=0.1, description="Their coefficient of friction.")


class Hanger(Section):
    rod_diameter_mm: float = Field(19, ge=1, le=200, description="The rod that carries the weights.")
    rod_yield_mpa: float = Field(210, ge=10, le=3000, description="Its yield strength in tension.")
    disc_thickness_mm: float = Field(5, ge=0.1, le=200, description="The disc that the weights rest on.")
    disc_shear_yield_mpa: float = Field(125, ge=5, le=2000, description="Its yield strength in shear.")
    board_span_mm: float = Field(400, ge=10, le=5000, description="The board that the rod hangs from.")
    board_modulus_gpa: float = Field(13.7, ge=0.1, le=500, description="Its Young's modulus.")
    board_second_moment_mm4: float = Field(
        171_000, ge=1, le=1e10, description="Of its cross-section: width times thickness cubed, over 12."
    )
    board_deflection_limit_mm: float = Field(
        1.0, ge=0.001, le=100, description=ASSUMED + "the most that it may sag."
    )


class Bolts(Section):
    diameter_mm: float = Field(
        10, ge=3, le=64, description=ASSUMED + "M10 bolts hold the bearings' housings."
    )
    pitch_mm: float = Field(
        1.5, ge=0.2, le=6, validate_default=True, description=ASSUMED + "a coarse thread."
    )
    torque_nm: float = Field(20, ge=0.1, le=10_000, description=ASSUMED + "what they are tightened to.")
    friction: float = Field(0.15, ge=0.02, le=0.5, description=ASSUMED + "in the thread and under the head.")
    joint_constant: float = Field(
        0.3, ge=0.01, le=0.99, description=ASSUMED + "the share of a load that stretches the bolt."
    )
    thread_kf: float = Field(5, ge=1, le=10, description=ASSUMED + "the thread's fatigue notch factor.")
    mean_stress_sensitivity: float = Field(
        0.1, ge=0, le=1, description=ASSUMED + "what a mean stress counts for, against an amplitude."
    )
    fatigue_limit_mpa: float = Field(280, ge=10, le=1500, description=ASSUMED + "of their steel, unnotched.")
    yield_strength_mpa: float = Field(640, ge=10, le=3000, description=ASSUMED + "property class 8.8.")

    @field_validator("pitch_mm")
    @classmethod
    def _leaves_a_core(cls, pitch_mm: float, info: ValidationInfo) -> float:
        if "diameter_mm" in info.data and pitch_mm > info.data["diameter_mm"] / 4:
            raise PydanticCustomError("pitch", "Give a pitch of at most a quarter of the bolt's diameter")
        return pitch_mm


class Drive(Section):
    power_w: float = Field(186.4, ge=1, le=100_000, description="The motor's, at its shaft. 1 HP is 745.7 W.")
    coupling_radius_mm: float = Field(33.5, ge=1, le=500, description="The defaults are a Madeflex GR 067's.")
    coupling_mass_kg: float = Field(0.96, ge=0.001, le=100, description="From the maker's catalogue.")
    coupling_inertia_kgm2: float = Field(0.0004, ge=1e-8, le=10, description="Its moment of inertia.")
    coupling_rating_n: float = Field(1170, ge=1, le=1_000_000, description="The force that it may carry.")
