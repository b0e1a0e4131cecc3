"""Worked examples of shafts and keys, from Shigley's Mechanical Engineering Design.

The figures were read in excerpts or at second hand, unless a test says that they are recalled. Where the book uses a
formula that gearopt does not (an older surface factor, another failure line), the test applies it to gearopt's values.
"""

from math import hypot, sqrt

import numpy as np
import pytest
from pytest import approx

from gearopt.parts import beam, fatigue, keys
from gearopt.parts.beam import Beam, PointLoad, Step

INCH, LBF, KPSI = 25.4, 4.4482216, 6.8947573
LBF_IN = LBF * INCH


def section_of(d, tensile, yield_, kt, kts, q, qs, reliability, edition):
    """From inches and kpsi."""
    endurance_mpa = fatigue.endurance_limit_mpa(tensile * KPSI, d * INCH, reliability)
    if edition < 11:
        endurance_mpa *= 4.51 * (tensile * KPSI) ** -0.265 / fatigue.surface_factor(tensile * KPSI)
    stresses = fatigue.unit_stresses(d * INCH, 1 + q * (kt - 1), 1 + qs * (kts - 1))
    return fatigue.Section(*stresses, endurance_mpa, tensile * KPSI, yield_ * KPSI)


def test_example_7_1_as_recalled():
    section = section_of(1.1, 105, 82, 1.68, 1.42, 0.85, 0.88, 0.99, edition=9)
    moment, torque = 1260 * LBF_IN, 1100 * LBF_IN
    alternating, mean, endurance = (
        mpa / KPSI for mpa in (section.bending * moment, section.torsion * torque, section.endurance_mpa)
    )
    assert [fatigue.size_factor(1.1 * INCH), endurance, alternating, mean] == approx(
        [0.870, 29.3, 15.235, 9.988], rel=0.01
    )
    assert 1 / section.fatigue_use(moment, torque) == approx(1.63, rel=0.01)
    assert 1 / section.yield_use(moment, torque) == approx(4.50, rel=0.01)
    assert section.yield_use(moment, torque) * 82 == approx(18.22, rel=0.01)
    used = alternating / endurance
    gerber, elliptic, soderberg = (used + hypot(used, 2 * mean / 105)) / 2, hypot(used, mean / 82), used + mean / 82
    assert [1 / gerber, 1 / elliptic, 1 / soderberg] == approx([1.87, 1.88, 1.56], rel=0.01)


def test_example_7_2_at_its_shoulder():
    section = section_of(1.625, 68, 57, 1.6, 1.35, 0.82, 0.85, 0.5, edition=11)
    moment, torque = 3651 * LBF_IN, 3240 * LBF_IN
    alternating, mean = section.bending * moment / KPSI, section.torsion * torque / KPSI
    factors = [fatigue.surface_factor(68 * KPSI), fatigue.size_factor(1.625 * INCH), section.endurance_mpa / KPSI]
    assert factors == approx([0.801, 0.835, 22.7], rel=0.006)
    assert [alternating, mean, 57 / (alternating + mean)] == approx([12.91, 8.659, 2.64], rel=0.006)
    assert 1 / section.fatigue_use(moment, torque) == approx(1.44, rel=0.006)
    older = section_of(1.625, 68, 57, 1.6, 1.35, 0.82, 0.85, 0.5, edition=9)
    assert [older.endurance_mpa / KPSI, 1 / older.fatigue_use(moment, torque)] == approx([25.1, 1.55], rel=0.006)


def test_example_6_6_of_a_notch():
    q, q_torsion = fatigue.notch_sensitivity(690, 3)
    assert [q, q_torsion, 1 + q * 0.65] == approx([0.8468, 0.8792, 1.55], rel=0.003)
    assert [(1 / each - 1) * sqrt(3) for each in (q, q_torsion)] == approx([0.31335, 0.23794], rel=0.003)


def test_a_torque_that_reverses_counts_as_alternating():
    section = section_of(1, 100, 80, 2, 2, 1, 1, 0.5, edition=11)
    assert section.fatigue_use(0, 1e5, True) / section.fatigue_use(0, 1e5) == approx(100 * KPSI / section.endurance_mpa)


def bent(ends, diameters, bearings, places, *planes, stations=()):
    """Return a beam in inches and pounds, and how it bends in each plane."""
    steps = list(map(Step, [0, *ends], ends, diameters))
    shaft = Beam(steps, bearings, np.unique([0, *ends, *bearings, *places, *stations]), modulus_mpa=30e6)
    return shaft, [shaft.bending(list(map(PointLoad, places, forces))) for forces in planes]


def resultants(shaft, planes, name, places):
    return [hypot(*(getattr(plane, name)[shaft.node_at(place)] for plane in planes)) for place in places]


COUNTERSHAFT = (
    [1.25, 1.75, 3.5, 7.5, 9.75, 10.25, 11.5],
    [1.0, 1.4, 1.625, 2.0, 1.625, 1.4, 1.0],
    (0.75, 10.75),
    [2.75, 8.5],
    [197, 885],
    [-540, 2431],
)


def test_example_7_2_statics_as_recalled():
    stations = [7.5, 8.5, 9.5, 10.25]
    shaft, (y, z) = bent(*COUNTERSHAFT, stations=stations)
    assert [*-y.reactions_n, *-z.reactions_n] == approx([356.7, 725.3, 115.0, 1776.0], rel=0.002)
    assert np.hypot(y.reactions_n, z.reactions_n) == approx([375, 1918], rel=0.002)
    assert resultants(shaft, (y, z), "moment_after_nmm", stations) == approx([3651, 4316, 2398, 959], rel=0.002)


def test_example_7_3_of_deflection():
    shaft, planes = bent(*COUNTERSHAFT)
    bearings, gears = COUNTERSHAFT[2:4]
    assert resultants(shaft, planes, "slope_rad", bearings) == approx([0.000501, 0.001095], rel=0.003)
    assert resultants(shaft, planes, "slope_rad", gears) == approx([0.000414, 0.000426], rel=0.003)
    assert resultants(shaft, planes, "deflection_mm", gears) == approx([0.0009155, 0.0017567], rel=0.003)
    in_each_deg = [np.degrees(resultants(shaft, [plane], "slope_rad", bearings)) for plane in planes]
    assert np.concatenate(in_each_deg) == approx([0.01770, 0.02599, 0.02263, 0.05711], rel=0.003)


def test_example_7_4_of_stiffening():
    stiffer = beam.diameter_for_mm(beam.second_moment_mm4(np.array([1.0, 1.4, 1.625, 2.0])) * 0.001095 / 0.0005)
    assert stiffer == approx([1.216, 1.702, 1.976, 2.432], rel=0.001)


def test_problem_7_8_of_a_plain_shaft():
    shaft, planes = bent([11], [1.875], (0, 11), [9], [1449])
    assert resultants(shaft, planes, "slope_rad", [0, 11, 9]) == approx([0.0002823, 0.0004342, 0.000304], rel=0.002)


def test_example_7_5_of_critical_speed():
    places, weights = [7, 20], np.array([35, 55])
    shaft, (weighed, under_the_first) = bent([31], [1], (0, 31), places, weights, [1, 0])
    own, (crossed,) = (
        [shaft.compliance_mm_n(x) for x in places],
        resultants(shaft, [under_the_first], "deflection_mm", [20]),
    )
    sags = np.array(resultants(shaft, [weighed], "deflection_mm", places))
    assert [*own, crossed, *sags] == approx([2.061e-4, 3.534e-4, 2.224e-4, 0.01945, 0.02722], rel=0.001)
    assert sqrt(386.1 * (weights @ sags) / (weights @ sags**2)) == approx(124.8, rel=0.001)  # Rayleigh
    masses_kg, compliances_mm_n = weights * 0.45359237, [each * INCH / LBF for each in own]
    assert beam.critical_speed_rad_s(masses_kg, compliances_mm_n, np.inf) == approx(120.3, rel=0.001)


def test_a_bare_shaft_whirls_at_the_first_frequency_of_a_beam():
    stiffness_nm2, kg_m = 207e9 * np.pi / 64 * 0.025**4, 7850 * np.pi / 4 * 0.025**2
    assert beam.bare_critical_speed_rad_s(800, 25) == approx((np.pi / 0.8) ** 2 * sqrt(stiffness_nm2 / kg_m))


@pytest.mark.parametrize(
    ("torque", "d", "yield_kpsi", "safety", "force", "crushing", "rel"),
    [(4200, 1.4375, 54, 1.5, 5843, 0.87, 0.005), (3240, 1.625, 57, 2, 3988, 0.75, 0.006)],
    ids=["example 7-6", "chapter 18, as recalled"],
)
def test_keys_bear_what_the_book_says_on_the_same_flank(torque, d, yield_kpsi, safety, force, crushing, rel):
    """Its ⅜ in key bears Sy/n on half its height. DIN's bears 0.9 Sy on what stands out of the shaft."""
    key, length_mm = keys.key_size(d * INCH), 30.0
    key_n = keys.key_torque_nmm(d * INCH, length_mm + key.width_mm, 300) / (d * INCH / 2)
    flank_share = key_n / (0.9 * 300 * length_mm * (key.height_mm - key.shaft_depth_mm))
    assert 2 * torque / d == approx(force, rel=rel)
    assert 2 * torque / d * safety / (flank_share * 1000 * yield_kpsi * 0.375 / 2) == approx(crushing, rel=rel)


def test_shear_never_governs_a_standard_key():
    diameters_mm = np.arange(7.0, 501)
    key = keys.key_size(diameters_mm)
    shear_nmm = 0.577 * keys.KEY_YIELD_MPA * key.width_mm * diameters_mm * diameters_mm / 2
    assert np.all(keys.key_torque_nmm(diameters_mm, diameters_mm + key.width_mm) < shear_nmm)
