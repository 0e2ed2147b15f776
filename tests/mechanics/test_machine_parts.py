"""Published worked examples. Brito and others (2018) unless another author is named."""

import math

from pytest import approx

from rotabend.mechanics.elements import bearing, bolt, drive, hanger, shaft
from rotabend.mechanics.working import Working
from rotabend.rig.parts import Drive

WORK = Working()


def shaft_factor(diameter_mm, moment_nmm=24_164.5):
    stresses = shaft.stresses_mpa(diameter_mm, moment_nmm, 516, WORK)
    return shaft.fatigue_factor(stresses, 1.552, 1.36, 138.28, 393, WORK)


def test_the_shaft_needs_19_mm_and_the_step_has_11():
    assert shaft_factor(19.044) == approx(2.5, abs=0.001)
    assert shaft_factor(11) == approx(0.48, abs=0.005)


def test_torsion_alone():
    _, shear = shaft.stresses_mpa(3.08, 0, 516, WORK)
    assert shear == approx(90.4, rel=0.006)
    assert shaft_factor(3.08, 0) == approx(393 / math.sqrt(3) / (1.36 * shear))


def test_the_thinnest_rod_and_disc_are_millimetres_not_micrometres():
    rod_mm, disc_mm = 1.89, 0.79
    assert 210 / hanger.rod_stress_mpa(rod_mm, 294, WORK) == approx(2, abs=0.01)
    assert 125 / hanger.disc_shear_mpa(rod_mm, disc_mm, 294, WORK) == approx(2, abs=0.01)


def test_the_board_sags_far_less_than_the_printed_2_34_mm():
    assert hanger.beam_bending(400, 13.7, 171_000, 294, WORK) == approx((0.167, 1.255e-3), rel=0.003)


def test_the_motor():
    assert drive.torque_nmm(Drive().power_w, 3450, WORK) == approx(516, abs=0.5)
    assert drive.friction_power_w(0.0015, 294, 25, 3450, WORK) / 745.7 == approx(0.0107, abs=5e-5)


def test_the_coupling():
    assert drive.coupling_force_n(0.0004, 0.96, 33.5, 0.516, WORK) == approx(41.5, abs=0.05)
    assert WORK.lines[-2] == "α = T/J = 0.516/0.0004 = 1290 rad/s²"


def test_ball_bearing_lives_of_domingues_and_of_massaroppi_and_lirani():
    ball = bearing.LIFE_EXPONENT["ball"]
    assert bearing.life_h(16_800, 4250, 212, ball, WORK) == approx(4856, abs=0.5)
    a23 = 1.05
    assert a23 * bearing.life_h(30_700, 12_000, 200, ball, WORK) == approx(1465, abs=0.5)


def test_the_roller_bearing_of_mugunda():
    hours = 337.54e6 / (60 * 1000)
    rating = bearing.needed_rating_n(23_398.48, hours, 1000, bearing.LIFE_EXPONENT["roller"], WORK)
    assert rating == approx(134_179, abs=1)


def test_the_preload_of_domingues():
    assert bolt.preload_n(16, 1.5, 0.15, 90, WORK) == approx(29_500, abs=50)


def test_the_root_of_an_m10_thread():
    assert bolt.root_diameter_mm(10, 1.5, WORK) == approx(8.160, abs=0.001)


def test_the_bolt_of_mugunda():
    stresses = bolt.stresses_mpa(20.76, 4 * 1499.9, 1499.9, 0.3, WORK)
    assert stresses == approx((0.665, 18.39), rel=0.001)
    assert 280 / bolt.fatigue_stress_mpa(5, 0.1, *stresses, WORK) == approx(54.2, abs=0.05)
    assert 640 / bolt.peak_stress_mpa(*stresses, WORK) == approx(33.6, abs=0.05)


def test_a_bolt_takes_the_whole_pull_once_the_joint_opens():
    assert sum(bolt.stresses_mpa(10, 100, 1000, 0.3, WORK)) == approx(1000 / (25 * math.pi))
