"""Each part of the rig against what it bears, at one load."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.mechanics.elements import bearing, bolt, drive, hanger, shaft
from rotabend.mechanics.working import Working
from rotabend.rig.loading import GRAVITY_M_S2, bending_moment_nmm
from rotabend.rig.settings import Rig

MAX_MASS_KG = 10_000


@dataclass(frozen=True)
class Check:
    part: str
    safety_factor: float
    ratio: str  # what the factor is a ratio of

    @property
    def ok(self) -> bool:
        return self.safety_factor >= 1


def check_parts(rig: Rig, mass_kg: float, work: Working) -> list[Check]:
    """Every check with `mass_kg` hung on top of the tare. No factor rises with the load."""
    if not 0 <= mass_kg <= MAX_MASS_KG:
        raise InputError(
            f"A mass of {mass_kg:g} kg cannot be right: give the weights hung, from 0 to {MAX_MASS_KG} kg."
        )
    work.note("Loads")
    weight, tare = weight_n(rig, mass_kg), rig.loading.tare_kg
    work.step("W", "({m} + {tare})·{g}", weight, "N", m=mass_kg, tare=tare, g=GRAVITY_M_S2)
    share = rig.bearings.load_share
    load = work.step("P", "{share}·{W}", share * weight, "N", share=share, W=weight)
    torque = drive.torque_nmm(rig.drive.power_w, rig.motor.rated_rpm, work)
    return [
        *_shaft(rig, _shaft_moment_nmm(rig, mass_kg, work), torque, work),
        *_bearings(rig, load, work),
        *_hanger(rig, weight, work),
        *_bolts(rig, load, work),
        *_drive(rig, load, torque, work),
    ]


def weight_n(rig: Rig, mass_kg: float) -> float:
    return (mass_kg + rig.loading.tare_kg) * GRAVITY_M_S2


def _shaft_moment_nmm(rig: Rig, mass_kg: float, work: Working) -> float:
    """The specimen's moment, but for a cantilever, whose moment goes on growing as far as the bearing."""
    weight, overhang = weight_n(rig, mass_kg), rig.shaft.overhang_mm
    moment = bending_moment_nmm(rig.loading, mass_kg)
    if rig.loading.type == "single-point":
        moment += weight * overhang
    formula = {"four-point": "{W}·{a}/2", "two-point": "{W}·{a}", "single-point": "{W}·({a} + {overhang})"}
    return work.step(
        "M", formula[rig.loading.type], moment, "N·mm", W=weight, a=rig.loading.arm_mm, overhang=overhang
    )


def _ratio(part: str, ratio: str, allowed: float, acting: float, work: Working) -> Check:
    factor = allowed / acting if acting else math.inf
    work.step(f"n ({part})", "{allowed}/{acting}", factor, allowed=allowed, acting=acting)
    return Check(part, factor, ratio)


def _shaft(rig: Rig, moment: float, torque: float, work: Working) -> Iterator[Check]:
    s = rig.shaft
    for part, diameter, kf, kfs in (
        (say("shaft body"), s.diameter_mm, 1.0, 1.0),
        (say("chuck step"), s.step_diameter_mm, s.step_kf, s.step_kfs),
    ):
        work.note(f"\n{part.capitalize()} (ASME ellipse)")
        stresses = shaft.stresses_mpa(diameter, moment, torque, work)
        factor = shaft.fatigue_factor(stresses, kf, kfs, s.fatigue_limit_mpa, s.yield_strength_mpa, work)
        yield Check(part, factor, f"fatigue strength / bending with torque, at {diameter:g} mm")


def _bearings(rig: Rig, load: float, work: Working) -> Iterator[Check]:
    b, rpm = rig.bearings, rig.motor.rated_rpm
    work.note("\nBearings (ISO 281)")
    needed = bearing.needed_rating_n(load, b.wanted_life_h, rpm, bearing.LIFE_EXPONENT[b.type], work)
    ratio = "dynamic rating / rating for the wanted L10 life"
    yield _ratio(say("bearing life"), ratio, 1000 * b.dynamic_rating_kn, needed, work)
    yield _ratio(say("bearing static load"), "static rating / load", 1000 * b.static_rating_kn, load, work)
    yield _ratio(
        say("bearing speed"), "speed limit / motor's speed, at any load", b.speed_limit_rpm, rpm, work
    )


def _hanger(rig: Rig, weight: float, work: Working) -> Iterator[Check]:
    h = rig.hanger
    work.note("\nRod in tension, disc in shear, board as a simply supported beam")
    tension = hanger.rod_stress_mpa(h.rod_diameter_mm, weight, work)
    yield _ratio(say("rod"), "yield strength / tension", h.rod_yield_mpa, tension, work)
    shear = hanger.disc_shear_mpa(h.rod_diameter_mm, h.disc_thickness_mm, weight, work)
    yield _ratio(
        say("disc"), "shear yield strength / shear round the rod", h.disc_shear_yield_mpa, shear, work
    )
    sag, _ = hanger.beam_bending(
        h.board_span_mm, h.board_modulus_gpa, h.board_second_moment_mm4, weight, work
    )
    yield _ratio(
        say("board"),
        f"deflection allowed / deflection of {sag:.3g} mm",
        h.board_deflection_limit_mm,
        sag,
        work,
    )


def _bolts(rig: Rig, pull: float, work: Working) -> Iterator[Check]:
    b = rig.bolts
    work.note("\nBolts (Shigley; Mugunda), one of which takes a bearing's whole load")
    preload = bolt.preload_n(b.diameter_mm, b.pitch_mm, b.friction, b.torque_nm, work)
    relief = work.step(
        "relief", "(1 - {χ})·{P}", (1 - b.joint_constant) * pull, "N", χ=b.joint_constant, P=pull
    )
    yield _ratio(say("bolt preload"), "preload / clamping force lost to the load", preload, relief, work)
    root_mm = bolt.root_diameter_mm(b.diameter_mm, b.pitch_mm, work)
    stresses = bolt.stresses_mpa(root_mm, preload, pull, b.joint_constant, work)
    stress = bolt.fatigue_stress_mpa(b.thread_kf, b.mean_stress_sensitivity, *stresses, work)
    yield _ratio(
        say("bolt fatigue"), "fatigue limit / equivalent amplitude", b.fatigue_limit_mpa, stress, work
    )
    peak = bolt.peak_stress_mpa(*stresses, work)
    yield _ratio(say("bolt static load"), "yield strength / peak stress", b.yield_strength_mpa, peak, work)


def _drive(rig: Rig, load: float, torque: float, work: Working) -> Iterator[Check]:
    d = rig.drive
    work.note("\nCoupling and motor (Brito and others)")
    force = drive.coupling_force_n(
        d.coupling_inertia_kgm2, d.coupling_mass_kg, d.coupling_radius_mm, torque / 1000, work
    )
    yield _ratio(say("coupling"), "rating / force at start, at any load", d.coupling_rating_n, force, work)
    loss = drive.friction_power_w(
        rig.bearings.friction, load, rig.shaft.diameter_mm, rig.motor.rated_rpm, work
    )
    yield _ratio(say("motor power"), "rated power / bearings' friction", d.power_w, loss, work)
