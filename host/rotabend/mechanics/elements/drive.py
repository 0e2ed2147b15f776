"""The motor and its coupling, as the rig's builders check them (Brito and others, 2018)."""

import math

from rotabend.language.message import say_in
from rotabend.mechanics.working import Working


def torque_nmm(power_w: float, rpm: float, work: Working) -> float:
    """The motor's rated torque."""
    torque = 30_000 * power_w / (math.pi * rpm)
    return work.step("T", "30000·{power}/(π·{rpm})", torque, "N·mm", power=power_w, rpm=rpm)


def friction_power_w(friction: float, load_n: float, bore_mm: float, rpm: float, work: Working) -> float:
    """What four bearings take with `load_n` on each. Their seals and grease take more."""
    torque = 4 * friction * load_n * bore_mm / 2
    work.step("Tf", "4·{μ}·{P}·{d}/2", torque, "N·mm", μ=friction, P=load_n, d=bore_mm)
    loss = torque * math.pi * rpm / 30_000
    # Translators: the power lost to friction.
    return work.step(
        say_in("symbol in a formula", "loss"), "{Tf}·π·{rpm}/30000", loss, "W", Tf=torque, rpm=rpm
    )


def coupling_force_n(
    inertia_kgm2: float, mass_kg: float, radius_mm: float, torque_nm: float, work: Working
) -> float:
    """The force at the rim when the whole torque goes to speeding up the coupling."""
    radius_m = radius_mm / 1000
    rate = work.step("α", "{T}/{J}", torque_nm / inertia_kgm2, "rad/s²", T=torque_nm, J=inertia_kgm2)
    return work.step("F", "{m}·{α}·{r}", mass_kg * rate * radius_m, "N", m=mass_kg, α=rate, r=radius_m)
