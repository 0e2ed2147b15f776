"""The rig file's sections on the machine's own parts, which `rotabend check` reads."""

from typing import Literal

from pydantic import ValidationInfo, field_validator

from rotabend.errors import InputError
from rotabend.language.message import say, say_in
from rotabend.rig.fields import Section, setting


class Shaft(Section):
    diameter_mm: float = setting(
        25, say("Diameter (mm)"), say("In the bearings, so also their bore."), ge=1, le=200
    )
    step_diameter_mm: float = setting(
        11,
        # Translators: the step is the thinner end of the shaft.
        say("Step diameter (mm)"),
        say("Where the shaft is turned down for a chuck."),
        ge=1,
        le=200,
    )
    step_radius_mm: float = setting(
        1, say("Step fillet (mm)"), say("The radius of the step's fillet."), ge=0.05, le=100
    )
    step_kf: float = setting(
        1.611,
        say("Step Kf"),
        say(
            "The step's fatigue notch factor in bending. Left at its default, it is worked out from the "
            "diameters and the fillet."
        ),
        ge=1,
        le=10,
    )
    step_kfs: float = setting(1.31, say("Step Kfs"), say("The same in torsion."), ge=1, le=10)
    fatigue_limit_mpa: float = setting(
        138.28,
        say("Fatigue limit (MPa)"),
        say("With its Marin factors but no notch. The default is for SAE 1020."),
        ge=10,
        le=1500,
    )
    yield_strength_mpa: float = setting(
        393, say("Yield strength (MPa)"), say("Of the shaft's steel."), ge=10, le=3000, validate_default=True
    )
    overhang_mm: float = setting(
        100,
        say("Overhang (mm)"),
        say("From the specimen's neck to the nearest bearing. Single-point loading only."),
        assumed=True,
        ge=0,
        le=5000,
    )

    @field_validator("yield_strength_mpa")
    @classmethod
    def _not_below_fatigue_limit(cls, yield_mpa: float, info: ValidationInfo) -> float:
        """Otherwise the fatigue check could pass a shaft that bends permanently at its first turn."""
        if yield_mpa < info.data.get("fatigue_limit_mpa", 0):
            raise InputError(say("Give a yield strength of at least the fatigue limit."))
        return yield_mpa


class Bearings(Section):
    type: Literal["ball", "roller"] = setting(
        "ball", say("Bearing type"), say("The UC205 is a ball bearing.")
    )
    dynamic_rating_kn: float = setting(
        14.0, say("Dynamic rating (kN)"), say("C in the maker's catalogue."), ge=0.1, le=1000
    )
    static_rating_kn: float = setting(
        7.85, say("Static rating (kN)"), say("C0 in the maker's catalogue."), ge=0.1, le=1000
    )
    speed_limit_rpm: float = setting(
        4080,
        say("Speed limit (rpm)"),
        say("4080 for a UC205 on a shaft finished to h7. On an h8 shaft it is only 2550."),
        assumed=True,
        ge=30,
        le=200_000,
    )
    wanted_life_h: float = setting(
        20_000,
        say("Wanted life (h)"),
        say("The running time before the bearings are replaced."),
        assumed=True,
        ge=1,
        le=1_000_000,
    )
    load_share: float = setting(
        1.0,
        say("Load share"),
        say(
            "The force on the most loaded bearing, divided by the weight. 1 is on the safe side for four-"
            "point loading; an overhung load can give several times that."
        ),
        ge=0.1,
        le=100,
    )
    friction: float = setting(
        0.0015, say("Friction"), say("The bearings' coefficient of friction."), ge=0.0001, le=0.1
    )


class Hanger(Section):
    rod_diameter_mm: float = setting(
        19, say("Rod diameter (mm)"), say("The rod carries the weights."), ge=1, le=200
    )
    rod_yield_mpa: float = setting(
        210, say("Rod yield (MPa)"), say("The rod's yield strength in tension."), ge=10, le=3000
    )
    disc_thickness_mm: float = setting(
        5, say("Disc thickness (mm)"), say("The weights rest on the disc."), ge=0.1, le=200
    )
    disc_shear_yield_mpa: float = setting(
        125, say("Disc shear yield (MPa)"), say("The disc's yield strength in shear."), ge=5, le=2000
    )
    board_span_mm: float = setting(
        400, say_in("plank", "Board span (mm)"), say("The rod hangs from this plank."), ge=10, le=5000
    )
    board_modulus_gpa: float = setting(
        13.7,
        say_in("plank", "Board modulus (GPa)"),
        say("The plank's modulus of elasticity."),
        ge=0.1,
        le=500,
    )
    board_second_moment_mm4: float = setting(
        171_000,
        say_in("plank", "Board second moment (mm⁴)"),
        say("Of the plank's cross-section: width times thickness cubed, divided by 12."),
        ge=1,
        le=1e10,
    )
    board_deflection_limit_mm: float = setting(
        1.0,
        say_in("plank", "Board deflection limit (mm)"),
        say("The most that the plank may bend."),
        assumed=True,
        ge=0.001,
        le=100,
    )


class Bolts(Section):
    diameter_mm: float = setting(
        10,
        say("Diameter (mm)"),
        say("Of the bolts that hold the bearings' housings: 10 for M10."),
        assumed=True,
        ge=3,
        le=64,
    )
    pitch_mm: float = setting(
        1.5,
        say("Pitch (mm)"),
        say("Of the thread: {pitch} for a coarse M10.", pitch=1.5),
        assumed=True,
        ge=0.2,
        le=6,
        validate_default=True,
    )
    torque_nm: float = setting(
        20,
        say("Torque (N·m)"),
        say("The torque to which the bolts are tightened."),
        assumed=True,
        ge=0.1,
        le=10_000,
    )
    friction: float = setting(
        0.15,
        say("Friction"),
        say("The coefficient of friction in the thread and under the head."),
        assumed=True,
        ge=0.02,
        le=0.5,
    )
    joint_constant: float = setting(
        0.3,
        say("Joint constant"),
        say("The share of a load that stretches the bolt."),
        assumed=True,
        ge=0.01,
        le=0.99,
    )
    thread_kf: float = setting(
        5, say("Thread Kf"), say("The thread's fatigue notch factor."), assumed=True, ge=1, le=10
    )
    mean_stress_sensitivity: float = setting(
        0.1,
        say("Mean stress sensitivity"),
        say("The harm of a mean stress, as a share of the harm of an equal amplitude."),
        assumed=True,
        ge=0,
        le=1,
    )
    fatigue_limit_mpa: float = setting(
        280,
        say("Fatigue limit (MPa)"),
        say("Of the bolts' steel, with no notch."),
        assumed=True,
        ge=10,
        le=1500,
    )
    yield_strength_mpa: float = setting(
        640,
        say("Yield strength (MPa)"),
        say("Of the bolts' steel: 640 for property class {grade}.", grade="8.8"),
        assumed=True,
        ge=10,
        le=3000,
    )

    @field_validator("pitch_mm")
    @classmethod
    def _leaves_a_core(cls, pitch_mm: float, info: ValidationInfo) -> float:
        if "diameter_mm" in info.data and pitch_mm > info.data["diameter_mm"] / 4:
            raise InputError(say("Give a pitch of at most a quarter of the bolt's diameter."))
        return pitch_mm


class Drive(Section):
    power_w: float = setting(
        186.4,
        say("Power (W)"),
        say("The motor's power at its shaft. 1 HP is {watts} W.", watts=745.7),
        ge=1,
        le=100_000,
    )
    coupling_radius_mm: float = setting(
        33.5, say("Coupling radius (mm)"), say("The defaults are for a Madeflex GR 067."), ge=1, le=500
    )
    coupling_mass_kg: float = setting(
        0.96, say("Coupling mass (kg)"), say("From the maker's catalogue."), ge=0.001, le=100
    )
    coupling_inertia_kgm2: float = setting(
        0.0004, say("Coupling inertia (kg·m²)"), say("The coupling's moment of inertia."), ge=1e-8, le=10
    )
    coupling_rating_n: float = setting(
        1170, say("Coupling rating (N)"), say("The force that the coupling may carry."), ge=1, le=1_000_000
    )
