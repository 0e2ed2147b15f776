"""A tightened bolt with an ISO metric thread, under a pull that comes and goes."""

import math

from rotabend.language.message import say, say_in
from rotabend.mechanics.working import Working


def preload_n(diameter_mm: float, pitch_mm: float, friction: float, torque_nm: float, work: Working) -> float:
    """From the torque on a 60° thread and a collar of 1.25·d (Shigley's Mechanical Engineering Design)."""
    d = diameter_mm
    p = pitch_mm
    mu = friction
    torque = 1000 * torque_nm  # N·mm
    mean = work.step("d2", "{d} - 0.6495·{p}", d - 0.6495 * p, "mm", d=d, p=p)
    angle = math.atan(p / (math.pi * mean)) + math.atan(mu / math.cos(math.pi / 6))
    work.step("φ", "atan({p}/(π·{d2})) + atan({μ}/cos 30°)", angle, "rad", p=p, d2=mean, μ=mu)
    force = torque / (mean / 2 * math.tan(angle) + 0.625 * mu * d)
    formula = "{T}/({d2}/2·tan({φ}) + 0.625·{μ}·{d})"
    return work.step("Fi", formula, force, "N", T=torque, d2=mean, φ=angle, μ=mu, d=d)


def root_diameter_mm(diameter_mm: float, pitch_mm: float, work: Working) -> float:
    """The minor diameter of an external thread (ISO 898-1)."""
    root = diameter_mm - 1.2269 * pitch_mm
    return work.step("d3", "{d} - 1.2269·{p}", root, "mm", d=diameter_mm, p=pitch_mm)


def stresses_mpa(
    root_mm: float, preload: float, pull: float, share: float, work: Working
) -> tuple[float, float]:
    """The amplitude and mean at the root, for a pull from zero to `pull` newtons (Mugunda, 2022)."""
    area = work.step("A", "π·{d3}²/4", math.pi * root_mm**2 / 4, "mm²", d3=root_mm)
    if pull * (1 - share) <= preload:
        rise = work.step("ΔF", "{χ}·{P}", share * pull, "N", χ=share, P=pull)
    else:
        work.note(say("The joint opens, so the bolt takes the whole pull."))
        rise = work.step("ΔF", "{P} - {Fi}", pull - preload, "N", P=pull, Fi=preload)
    amplitude = work.step("σa", "{ΔF}/(2·{A})", rise / (2 * area), "MPa", ΔF=rise, A=area)
    mean = preload / area + amplitude
    work.step("σm", "{Fi}/{A} + {σa}", mean, "MPa", Fi=preload, A=area, σa=amplitude)
    return amplitude, mean


def fatigue_stress_mpa(
    thread_kf: float, mean_stress_sensitivity: float, amplitude: float, mean: float, work: Working
) -> float:
    """The reversed stress that does the same harm (Mugunda, 2022)."""
    k = thread_kf
    psi = mean_stress_sensitivity
    stress = k * amplitude + psi * mean
    return work.step("σ", "{K}·{σa} + {ψ}·{σm}", stress, "MPa", K=k, σa=amplitude, ψ=psi, σm=mean)


def peak_stress_mpa(amplitude: float, mean: float, work: Working) -> float:
    """The highest stress of the cycle at the thread's root, from its amplitude and mean in MPa."""
    return work.step(
        say_in("symbol in a formula", "σmax"), "{σm} + {σa}", mean + amplitude, "MPa", σm=mean, σa=amplitude
    )
