"""Each part of the rig against what it bears, at one load."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from rotabend.errors import InputError
from rotabend.language.message import Message, capitalized, figures, say, say_in
from rotabend.mechanics.elements import bearing, bolt, drive, hanger, shaft
from rotabend.mechanics.elements.parts import PART_NAMES, Part
from rotabend.mechanics.working import Working
from rotabend.rig.chuck_step import step_factors
from rotabend.rig.loading import GRAVITY_M_S2, bending_moment_nmm
from rotabend.rig.settings import Rig

MAX_MASS_KG = 10_000


@dataclass(frozen=True)
class Check:
    part: Part
    safety_factor: float
    ratio: Message  # what the factor is a ratio of

    @property
    def ok(self) -> bool:
        return self.safety_factor >= 1


def check_parts(rig: Rig, mass_kg: float, work: Working) -> list[Check]:
    """Every check with `mass_kg` hung on top of the tare. No factor rises with the load."""
    if not 0 <= mass_kg <= MAX_MASS_KG:
        raise InputError(
            say(
                "A mass of {mass:g} kg cannot be right: give the weights hung, from 0 to {most} kg.",
                mass=mass_kg,
                most=MAX_MASS_KG,
            )
        )
    work.heading(say("Loads"))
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
    """The same as the specimen's, except in a cantilever, where it keeps growing up to the bearing."""
    weight, overhang = weight_n(rig, mass_kg), rig.shaft.overhang_mm
    moment = bending_moment_nmm(rig.loading, mass_kg)
    if rig.loading.type == "single-point":
        moment += weight * overhang
    formula = {"four-point": "{W}·{a}/2", "two-point": "{W}·{a}", "single-point": "{W}·({a} + {overhang})"}
    return work.step(
        "M", formula[rig.loading.type], moment, "N·mm", W=weight, a=rig.loading.arm_mm, overhang=overhang
    )


def _ratio(part: Part, ratio: Message, allowed: float, acting: float, work: Working) -> Check:
    factor = allowed / acting if acting else math.inf
    work.step(
        figures("n ({part})", part=PART_NAMES[part]),
        "{allowed}/{acting}",
        factor,
        allowed=allowed,
        acting=acting,
    )
    return Check(part, factor, ratio)


def _shaft(rig: Rig, moment: float, torque: float, work: Working) -> Iterator[Check]:
    s = rig.shaft
    for part, diameter in ((Part.SHAFT_BODY, s.diameter_mm), (Part.CHUCK_STEP, s.step_diameter_mm)):
        work.heading(say("{part} (ASME ellipse)", part=capitalized(PART_NAMES[part])))
        kf, kfs = step_factors(s, work) if part is Part.CHUCK_STEP else (1.0, 1.0)
        stresses = shaft.stresses_mpa(diameter, moment, torque, work)
        factor = shaft.fatigue_factor(stresses, kf, kfs, s.fatigue_limit_mpa, s.yield_strength_mpa, work)
        ratio = say("fatigue strength / bending with torque, at {diameter:g} mm", diameter=diameter)
        yield Check(part, factor, ratio)


def _bearings(rig: Rig, load: float, work: Working) -> Iterator[Check]:
    b, rpm = rig.bearings, rig.motor.rated_rpm
    work.heading(say("Bearings (ISO 281)"))
    needed = bearing.needed_rating_n(load, b.wanted_life_h, rpm, bearing.LIFE_EXPONENT[b.type], work)
    ratio = say("dynamic rating / rating for the wanted L10 life")
    yield _ratio(Part.BEARING_LIFE, ratio, 1000 * b.dynamic_rating_kn, needed, work)
    yield _ratio(Part.BEARING_STATIC_LOAD, say("static rating / load"), 1000 * b.static_rating_kn, load, work)
    yield _ratio(
        Part.BEARING_SPEED, say("speed limit / motor's speed, at any load"), b.speed_limit_rpm, rpm, work
    )


def _hanger(rig: Rig, weight: float, work: Working) -> Iterator[Check]:
    h = rig.hanger
    # Translators: the board is the plank that the weights hang from.
    work.heading(say("Rod in tension, disc in shear, board as a simply supported beam"))
    tension = hanger.rod_stress_mpa(h.rod_diameter_mm, weight, work)
    yield _ratio(Part.ROD, say("yield strength / tension"), h.rod_yield_mpa, tension, work)
    shear = hanger.disc_shear_mpa(h.rod_diameter_mm, h.disc_thickness_mm, weight, work)
    yield _ratio(
        Part.DISC, say("shear yield strength / shear round the rod"), h.disc_shear_yield_mpa, shear, work
    )
    sag, _ = hanger.beam_bending(
        h.board_span_mm, h.board_modulus_gpa, h.board_second_moment_mm4, weight, work
    )
    yield _ratio(
        Part.BOARD,
        say("deflection allowed / deflection of {deflection:.3g} mm", deflection=sag),
        h.board_deflection_limit_mm,
        sag,
        work,
    )


def _bolts(rig: Rig, pull: float, work: Working) -> Iterator[Check]:
    b = rig.bolts
    work.heading(say("Bolts (Shigley; Mugunda), one of which takes a bearing's whole load"))
    preload = bolt.preload_n(b.diameter_mm, b.pitch_mm, b.friction, b.torque_nm, work)
    # Translators: the clamping force that a bolted joint loses to the load.
    name = say_in("symbol in a formula", "relief")
    relief = work.step(name, "(1 - {χ})·{P}", (1 - b.joint_constant) * pull, "N", χ=b.joint_constant, P=pull)
    yield _ratio(Part.BOLT_PRELOAD, say("preload / clamping force lost to the load"), preload, relief, work)
    root_mm = bolt.root_diameter_mm(b.diameter_mm, b.pitch_mm, work)
    stresses = bolt.stresses_mpa(root_mm, preload, pull, b.joint_constant, work)
    stress = bolt.fatigue_stress_mpa(b.thread_kf, b.mean_stress_sensitivity, *stresses, work)
    yield _ratio(
        Part.BOLT_FATIGUE, say("fatigue limit / equivalent amplitude"), b.fatigue_limit_mpa, stress, work
    )
    peak = bolt.peak_stress_mpa(*stresses, work)
    yield _ratio(Part.BOLT_STATIC_LOAD, say("yield strength / peak stress"), b.yield_strength_mpa, peak, work)


def _drive(rig: Rig, load: float, torque: float, work: Working) -> Iterator[Check]:
    d = rig.drive
    work.heading(say("Coupling and motor (Brito and others)"))
    force = drive.coupling_force_n(
        d.coupling_inertia_kgm2, d.coupling_mass_kg, d.coupling_radius_mm, torque / 1000, work
    )
    yield _ratio(Part.COUPLING, say("rating / force at start, at any load"), d.coupling_rating_n, force, work)
    loss = drive.friction_power_w(
        rig.bearings.friction, load, rig.shaft.diameter_mm, rig.motor.rated_rpm, work
    )
    yield _ratio(Part.MOTOR_POWER, say("rated power / bearings' friction"), d.power_w, loss, work)
